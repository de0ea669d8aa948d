//! The vehicle, its view, its spline, the path that it has flown, and its TF frame.

use anyhow::{Result, bail};
use falcon_planner::{Odometry, SensorSettings, Settings, Trajectory, Vec3};
use rclrs::{DynamicMessageViewMut, SequenceValueMut, ValueMut};
use visualization_msgs::msg::Marker;

use super::layer::{Layer, Style};
use super::tuning::{
    FLOWN_PATH_PERIOD, FLOWN_PATH_SPACING, FRUSTUM_STEPS, MAX_MARKER_POINTS, SPLINE_PERIOD,
    SPLINE_SAMPLES, TF_PERIOD, VEHICLE_PERIOD,
};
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
    tf: Option<DynamicOutput>,
    tf_throttle: Throttle,
    /// A name of our own, since the estimator may publish the body's frame itself.
    tf_frame: String,
    health: Health,
}

impl VehicleDisplay {
    pub fn new(node: &Node, frame: &str, settings: &Settings) -> Result<Self> {
        let tf = if dynamic::installed(&topics::TF).is_ok() {
            Some(DynamicOutput::new(node, topics::TF)?)
        } else {
            None
        };
        Ok(Self {
            vehicle: Layer::new(node, topics::VEHICLE, frame, VEHICLE_PERIOD)?,
            spline: Layer::new(node, topics::SPLINE, frame, SPLINE_PERIOD)?,
            flown: Layer::new(node, topics::FLOWN_PATH, frame, FLOWN_PATH_PERIOD)?,
            body: Style {
                size: 2.0 * settings.vehicle.radius,
                ..BODY
            },
            frustum: frustum(&settings.sensor),
            path: Vec::new(),
            path_spacing: FLOWN_PATH_SPACING,
            tf,
            tf_throttle: Throttle::every(TF_PERIOD),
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
        self.spline.show(|| [(SPLINE, sampled(trajectory))]);

        if let Some(output) = &self.tf
            && self.tf_throttle.is_due()
            && output.has_subscribers()
        {
            let sent = output
                .send(|message| fill_tf(message, odometry, &self.vehicle.frame, &self.tf_frame));
            self.health.count_failure("failed sends", sent);
        }
    }

    fn extend_path(&mut self, position: Vec3) {
        let last = self.path.last();
        if last.is_none_or(|last| (last - position).norm() >= self.path_spacing) {
            self.path.push(position);
        }
        if self.path.len() >= MAX_MARKER_POINTS {
            self.path = self.path.iter().step_by(2).copied().collect();
            self.path_spacing *= 2.0;
        }
    }
}

fn sampled(trajectory: &Trajectory) -> Vec<Vec3> {
    let start = trajectory.start_time();
    let span = trajectory.end_time() - start;
    let times = (0..=SPLINE_SAMPLES)
        .map(|index| start + span * f64::from(index) / f64::from(SPLINE_SAMPLES));
    times
        .map(|time| trajectory.setpoint(time).position)
        .collect()
}

/// The lines of the view's outline, 1 m out.
fn frustum(sensor: &SensorSettings) -> Vec<Vec3> {
    let rim = |step: u32, side: f64| {
        let azimuth = (sensor.horizontal_fov * (f64::from(step) / f64::from(FRUSTUM_STEPS) - 0.5))
            .to_radians();
        let elevation = (sensor.elevation + side * sensor.vertical_fov / 2.0).to_radians();
        Vec3::new(
            azimuth.cos() * elevation.cos(),
            azimuth.sin() * elevation.cos(),
            elevation.sin(),
        )
    };

    let mut ends = Vec::new();
    for step in 0..FRUSTUM_STEPS {
        for side in [-1.0, 1.0] {
            ends.extend([rim(step, side), rim(step + 1, side)]);
        }
    }
    if !sensor.is_all_round() {
        for step in [0, FRUSTUM_STEPS] {
            let (bottom, top) = (rim(step, -1.0), rim(step, 1.0));
            ends.extend([Vec3::zeros(), bottom, Vec3::zeros(), top, bottom, top]);
        }
    }
    ends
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
