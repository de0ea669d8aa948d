//! The vehicle, its view, its spline, the path that it has flown, and its TF frame.

use anyhow::{Result, bail};
use falcon_planner::{Odometry, SensorSettings, Settings, Trajectory, Vec3};
use rclrs::{DynamicMessageViewMut, SequenceValueMut, ValueMut};
use visualization_msgs::msg::Marker;

use super::{Layer, MAX_POINTS, Style};
use crate::runtime::dynamic::{self, DynamicOutput, set_header, set_number, set_text, set_vector};
use crate::runtime::{Health, Node, Throttle, diagnostic_name};
use crate::topics;

const BODY: Style = Style {
    name: "body",
    kind: Marker::SPHERE_LIST,
    size: 0.0,
    colour: [0.9, 0.9, 0.9, 0.8],
};
const FRUSTUM: Style = Style {
    name: "frustum",
    kind: Marker::LINE_LIST,
    size: 0.02,
    colour: [1.0, 1.0, 1.0, 0.9],
};
const SPLINE: Style = Style {
    name: "spline",
    kind: Marker::LINE_STRIP,
    size: 0.06,
    colour: [1.0, 0.2, 0.2, 1.0],
};
const FLOWN: Style = Style {
    name: "flown",
    size: 0.04,
    colour: [1.0, 0.6, 0.2, 1.0],
    ..SPLINE
};
const SPLINE_SAMPLES: u32 = 60;

pub struct VehicleDisplay {
    vehicle: Layer,
    spline: Layer,
    flown: Layer,
    body: Style,
    /// In the body's frame.
    frustum: Vec<Vec3>,
    path: Vec<Vec3>,
    path_spacing: f64,
    /// `None` without tf2_msgs.
    tf: Option<(DynamicOutput, Throttle)>,
    /// A name of our own, since the estimator may publish the body's frame itself.
    tf_frame: String,
    health: Health,
}

impl VehicleDisplay {
    pub fn new(node: &Node, frame: &str, settings: &Settings) -> Result<Self> {
        let tf = dynamic::installed(&topics::TF)
            .ok()
            .map(|_| DynamicOutput::new(node, topics::TF))
            .transpose()?;
        Ok(Self {
            vehicle: Layer::new(node, topics::VEHICLE, frame, 0.066)?,
            spline: Layer::new(node, topics::SPLINE, frame, 0.2)?,
            flown: Layer::new(node, topics::FLOWN_PATH, frame, 1.0)?,
            body: Style {
                size: 2.0 * settings.vehicle.radius,
                ..BODY
            },
            frustum: frustum(&settings.sensor),
            path: Vec::new(),
            path_spacing: 0.1,
            tf: tf.map(|output| (output, Throttle::every(0.05))),
            tf_frame: diagnostic_name(&node.ros, "falcon")
                .trim_start_matches('/')
                .into(),
            health: node.health.clone(),
        })
    }

    pub fn show(&mut self, odometry: Option<&Odometry>, trajectory: Option<&Trajectory>) {
        let (Some(odometry), Some(trajectory)) = (odometry, trajectory) else {
            return;
        };
        self.extend_path(odometry.position());
        self.flown.show(|| [(FLOWN, self.path.clone())]);
        let in_world = |corner: &Vec3| odometry.position() + odometry.pose.rotation * corner;
        self.vehicle.show(|| {
            [
                (self.body, vec![odometry.position()]),
                (FRUSTUM, self.frustum.iter().map(in_world).collect()),
            ]
        });
        let (start, span) = (
            trajectory.start_time(),
            trajectory.end_time() - trajectory.start_time(),
        );
        let sample = |index| {
            trajectory
                .setpoint(start + span * f64::from(index) / f64::from(SPLINE_SAMPLES))
                .position
        };
        self.spline
            .show(|| [(SPLINE, (0..=SPLINE_SAMPLES).map(sample).collect())]);
        if let Some((output, throttle)) = &mut self.tf
            && throttle.is_due()
            && output.has_subscribers()
        {
            let sent = output
                .send(|message| fill_tf(message, odometry, &self.vehicle.frame, &self.tf_frame));
            self.health.count_failure("failed sends", sent);
        }
    }

    fn extend_path(&mut self, position: Vec3) {
        if self
            .path
            .last()
            .is_none_or(|last| (last - position).norm() >= self.path_spacing)
        {
            self.path.push(position);
        }
        if self.path.len() >= MAX_POINTS {
            self.path = self.path.iter().step_by(2).copied().collect();
            self.path_spacing *= 2.0;
        }
    }
}

/// The lines of the view's outline, 1 m out.
fn frustum(sensor: &SensorSettings) -> Vec<Vec3> {
    const STEPS: u32 = 16;
    let rim = |step: u32, side: f64| {
        let azimuth =
            (sensor.horizontal_fov * (f64::from(step) / f64::from(STEPS) - 0.5)).to_radians();
        let elevation = (sensor.elevation + side * sensor.vertical_fov / 2.0).to_radians();
        Vec3::new(
            azimuth.cos() * elevation.cos(),
            azimuth.sin() * elevation.cos(),
            elevation.sin(),
        )
    };
    let arcs =
        (0..STEPS).flat_map(|step| [-1.0, 1.0].map(|side| [rim(step, side), rim(step + 1, side)]));
    let side = |step| {
        [
            [Vec3::zeros(), rim(step, -1.0)],
            [Vec3::zeros(), rim(step, 1.0)],
            [rim(step, -1.0), rim(step, 1.0)],
        ]
    };
    arcs.chain(
        [0, STEPS]
            .into_iter()
            .filter(|_| !sensor.is_all_round())
            .flat_map(side),
    )
    .flatten()
    .collect()
}

fn fill_tf(
    message: &mut DynamicMessageViewMut,
    odometry: &Odometry,
    parent: &str,
    child: &str,
) -> Result<()> {
    let Some(ValueMut::Sequence(SequenceValueMut::MessageSequence(mut transforms))) =
        message.get_mut("transforms")
    else {
        bail!("the installed tf2_msgs has other fields");
    };
    transforms.reset(1);
    let transform = &mut transforms[0];
    set_header(transform, odometry.stamp, parent)?;
    set_text(transform, "child_frame_id", child)?;
    set_vector(transform, "transform.translation", &odometry.position())?;
    set_vector(
        transform,
        "transform.rotation",
        &odometry.pose.rotation.imag(),
    )?;
    set_number(transform, "transform.rotation.w", odometry.pose.rotation.w)
}
