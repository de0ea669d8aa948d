//! A vehicle's limits and sensors, and the built-in ones.

use falcon_planner::{Pose, Settings};

use crate::error::Error;
use crate::sensor::{Camera, Lidar, Sensor};

/// The tracking margin grows by this many standard deviations of odometry's wander, which it then seldom passes.
const WANDER_MARGIN: f64 = 3.0;
/// The widest lens that a setting can give a camera, degrees. A wider pinhole leaves few pixels for the middle.
const WIDEST_LENS: f64 = 150.0;
/// The most pixels along a side of an image.
pub(super) const MAX_IMAGE_SIDE: usize = 4096;

/// A vehicle's limits and sensors.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Robot {
    /// Its built-in name, or its file's.
    pub name: String,
    /// Its range sensor.
    pub sensor: Sensor,
    /// Standard deviation of the slowly wandering error in its odometry, m on each axis.
    pub odometry_wander: f64,
    /// Standard deviation of the error that is new in each odometry reading, m on each axis.
    pub odometry_noise: f64,
    /// Speed, acceleration, yaw rate and yaw acceleration.
    pub(crate) limits: [f64; 4],
    /// How far its readings are mapped.
    pub(crate) mapped_range: f64,
    /// The fields of view that the planner is told of are no wider than these, in degrees.
    pub(crate) planned_fov: [f64; 2],
    /// Whether it is meant to fly among people.
    pub(crate) is_among_people: bool,
}

impl Robot {
    /// The robot of the benchmark protocol.
    pub const DEFAULT: &str = "paper";

    pub(crate) fn paper() -> Self {
        Self {
            name: Self::DEFAULT.into(),
            sensor: Sensor::Camera(Camera::ideal(160, 120, [80.0, 60.0], 5.0)),
            odometry_wander: 0.0,
            odometry_noise: 0.0,
            limits: [2.0, 3.0, 1.57, 1.57],
            mapped_range: 5.0,
            planned_fov: [360.0, 180.0],
            is_among_people: false,
        }
    }

    pub(crate) fn d435i() -> Self {
        // The noise is that of a disparity error of 0.08 px, at a focal length of 424 px and a baseline of 50 mm.
        let camera = Camera {
            min_depth: 0.17,
            latency: 0.05,
            noise: 0.0038,
            ..Camera::ideal(160, 90, [87.0, 58.0], 10.0)
        };
        Self {
            name: "d435i".into(),
            sensor: Sensor::Camera(camera),
            odometry_wander: 0.01,
            odometry_noise: 0.003,
            limits: [1.0, 1.0, 1.05, 1.05],
            is_among_people: true,
            ..Self::paper()
        }
    }

    pub(crate) fn lidar() -> Self {
        let mid_360 = Lidar {
            elevations: [-7.0, 52.0],
            rays: 20_000,
            reach: 40.0,
            rate: 10.0,
            noise: 0.01,
            near_cut: 0.1,
            // A mast stands behind it.
            hidden_sectors: vec![[154.0, 166.0]],
        };
        Self {
            name: "lidar".into(),
            sensor: Sensor::Lidar(mid_360),
            mapped_range: 15.0,
            is_among_people: true,
            ..Self::paper()
        }
    }

    /// The default settings, with this robot's limits and sensor.
    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        let Settings {
            vehicle, sensor, ..
        } = &mut settings;
        [
            vehicle.max_speed,
            vehicle.max_acceleration,
            vehicle.max_yaw_rate,
            vehicle.max_yaw_acceleration,
        ] = self.limits;
        vehicle.tracking_margin += WANDER_MARGIN * self.odometry_wander;

        let view = self.sensor.view();
        sensor.horizontal_fov = view.horizontal.min(self.planned_fov[0]);
        sensor.vertical_fov = view.vertical.min(self.planned_fov[1]);
        sensor.elevation = view.elevation;
        sensor.range = self.mapped_range;
        if let Sensor::Camera(camera) = &self.sensor {
            sensor.noise = camera.noise;
        }
        settings.safety.people = self.is_among_people;
        settings
    }

    /// Refuses settings that count on more than the sensor can be made to see.
    pub(crate) fn check(&self, settings: &Settings) -> Result<(), Error> {
        let sensor = &settings.sensor;
        let view = self.sensor.view();
        let mut widest = [view.horizontal, view.vertical];
        if let Sensor::Camera(camera) = &self.sensor {
            widest = widest.map(|fov| fov.max(WIDEST_LENS));
            if sensor.range > camera.reach {
                return Err(Error::RangeBeyondSensor {
                    robot: self.name.clone(),
                    range: sensor.range,
                    reach: camera.reach,
                });
            }
        }

        for (key, fov, widest) in [
            ("sensor.horizontal_fov", sensor.horizontal_fov, widest[0]),
            ("sensor.vertical_fov", sensor.vertical_fov, widest[1]),
        ] {
            if fov > widest {
                return Err(Error::ViewBeyondSensor {
                    robot: self.name.clone(),
                    key,
                    fov,
                    widest,
                });
            }
        }
        Ok(())
    }

    /// The same robot, with a camera that has each field of view that the settings have changed.
    pub(crate) fn following(&self, settings: &Settings) -> Self {
        let (own, wanted) = (self.settings().sensor, &settings.sensor);
        let mut robot = self.clone();
        if let Sensor::Camera(camera) = &mut robot.sensor {
            if wanted.horizontal_fov != own.horizontal_fov {
                camera.set_horizontal_fov(wanted.horizontal_fov.min(WIDEST_LENS));
            }
            if wanted.vertical_fov != own.vertical_fov {
                camera.set_vertical_fov(wanted.vertical_fov.min(WIDEST_LENS));
            }
        }
        robot
    }

    /// The sensor's frame in the body's. For a camera this is the optical frame.
    pub fn mounting(&self) -> Pose {
        self.sensor.mounting()
    }

    /// The same robot with 1 to 4096 pixels a side over the same field of view. A LiDAR stays as it is.
    pub fn with_image_size(mut self, width: usize, height: usize) -> Self {
        if let Sensor::Camera(camera) = &mut self.sensor {
            camera.resize(
                width.clamp(1, MAX_IMAGE_SIDE),
                height.clamp(1, MAX_IMAGE_SIDE),
            );
        }
        self
    }
}
