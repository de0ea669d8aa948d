//! Reads the file that the ROS nodes fly with.

use std::path::{Path, PathBuf};

use falcon_planner::input::checked_pose;
use falcon_planner::{Aabb, Pose, Settings, Vec3};
use nalgebra::UnitQuaternion;

use crate::error::{Error, Parsed, quote};
use crate::settings;

/// A vehicle's file, such as `config/robot.yaml`: settings, and the parameters of the ROS nodes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct VehicleFile {
    /// `box`: the space to explore, in the odometry's frame.
    pub task_box: Option<Aabb>,
    /// `sensor_mount`: the sensor's x-forward frame in the body's.
    pub sensor_mount: Option<Pose>,
    /// `odometry_mount`: the frame that odometry tracks, in the body's.
    pub odometry_mount: Option<Pose>,
    /// `odometry_origin`: the estimator's world, in a level one.
    pub odometry_origin: Option<Pose>,
    /// `body_frame`: the body's name on `/tf_static`.
    pub body_frame: Option<String>,
    /// Whether `input` is `points`, and not `depth`.
    pub maps_points: Option<bool>,
    /// The names of its other parameters, which only the nodes use.
    pub others: Vec<String>,
    path: PathBuf,
    settings: Vec<(String, String)>,
}

/// The on-board nodes' parameters that [`VehicleFile`] has no field for.
const OTHER_PARAMETERS: [&str; 14] = [
    "controller",
    "frame",
    "load_map",
    "odometry",
    "planner",
    "radio_delay",
    "radio_loss",
    "radio_range",
    "save_map",
    "seed",
    "setpoint_rate",
    "use_sim_time",
    "vehicle_id",
    "vehicles",
];

impl VehicleFile {
    /// Reads a file in any layout that [`read_settings`](crate::settings::read_settings) takes.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut file = Self {
            path: path.into(),
            ..Self::default()
        };
        for (key, text) in settings::entries(path)? {
            file.take(&key, text.trim()).map_err(|cause| {
                Error::malformed(path)(format!("`{key}` is {}, but {cause}", quote(&text)))
            })?;
        }
        Ok(file)
    }

    /// Applies its settings. On an error `settings` is unchanged.
    pub fn apply(&self, settings: &mut Settings) -> Result<(), Error> {
        settings::apply(&self.path, &self.settings, settings)
    }

    fn take(&mut self, key: &str, text: &str) -> Parsed<()> {
        match key {
            "box" => self.task_box = six_numbers(text)?.map(task_box).transpose()?,
            "sensor_mount" => self.sensor_mount = six_numbers(text)?.map(mount).transpose()?,
            "odometry_mount" => self.odometry_mount = six_numbers(text)?.map(mount).transpose()?,
            "odometry_origin" => {
                self.odometry_origin = six_numbers(text)?.map(mount).transpose()?
            }
            "body_frame" => self.body_frame = Some(text.into()),
            "input" if ["depth", "points"].contains(&text) => {
                self.maps_points = Some(text == "points");
            }
            "input" => return Err("it must be depth or points".into()),
            _ if OTHER_PARAMETERS.contains(&key) => self.others.push(key.into()),
            _ => self.settings.push((key.into(), text.into())),
        }
        Ok(())
    }
}

/// `None` for no text, as in the nodes.
fn six_numbers(text: &str) -> Parsed<Option<[f64; 6]>> {
    if text.is_empty() {
        return Ok(None);
    }
    let words = text.split([',', ' ', '[', ']']);
    let numbers: Option<Vec<f64>> = words
        .filter(|word| !word.is_empty())
        .map(|word| word.parse().ok().filter(|n: &f64| n.is_finite()))
        .collect();
    let six = numbers.and_then(|numbers| numbers.try_into().ok());
    six.map(Some).ok_or("it must be six numbers".into())
}

fn task_box([x0, y0, z0, x1, y1, z1]: [f64; 6]) -> Parsed<Aabb> {
    let area = Aabb::new(Vec3::new(x0, y0, z0), Vec3::new(x1, y1, z1));
    if area.size().min() <= 0.0 {
        return Err("min x, y and z must be below max x, y and z".into());
    }
    Ok(area)
}

fn mount([x, y, z, roll, pitch, yaw]: [f64; 6]) -> Parsed<Pose> {
    let turn =
        UnitQuaternion::from_euler_angles(roll.to_radians(), pitch.to_radians(), yaw.to_radians());
    checked_pose([x, y, z], turn.coords.into()).map_err(|error| error.to_string())
}
