//! Runs the checks on a stream of frames.

use super::clamp::Clamp;
use super::level::Level;
use super::thinning::Thinning;
use super::tuning::{FITTED_POINTS, PERIOD};
use crate::geometry::{Pose, Vec3, heading};
use crate::sensing::{Frame, Measurement};
use crate::settings::Settings;

/// Watches frames for a wrong mounting, a tilted world, clamped depth and a thinned cloud.
#[derive(Debug)]
pub struct SetupCheck {
    range: f64,
    checked_at: f64,
    clamp: Clamp,
    thinning: Thinning,
    level: Level,
}

impl SetupCheck {
    /// A check that has seen nothing yet.
    pub fn new(settings: &Settings) -> Self {
        Self {
            range: settings.sensor.range,
            checked_at: f64::NEG_INFINITY,
            clamp: Clamp::default(),
            thinning: Thinning::default(),
            level: Level::default(),
        }
    }

    /// Takes in a frame, and the body's pose at its stamp. It looks at a few frames a second.
    pub fn observe(&mut self, frame: &Frame, body: &Pose) {
        if (frame.stamp - self.checked_at).abs() < PERIOD || frame.validate().is_err() {
            return;
        }
        self.checked_at = frame.stamp;

        let yaw = heading(&(body.rotation * Vec3::x()));
        match &frame.measurement {
            Measurement::Depth(image) => self.clamp.observe(&image.depth, yaw),
            Measurement::Points(points) => self.thinning.observe(points),
        }

        let in_range = sample(&frame.measurement)
            .into_iter()
            .filter(|point| point.norm() <= self.range);
        self.level.observe(
            in_range.map(|point| frame.sensor_pose.rotation * point),
            yaw,
        );
    }

    /// What is wrong, each with what to change.
    pub fn warnings(&self) -> Vec<String> {
        let others = [self.clamp.warning(self.range), self.thinning.warning()];
        others
            .into_iter()
            .flatten()
            .chain(self.level.warnings())
            .collect()
    }
}

/// Some of a measurement's points, in the sensor's frame.
fn sample(measurement: &Measurement) -> Vec<Vec3> {
    // An odd stride does not keep to the same columns of an image.
    let stride = |count: usize| (count / FITTED_POINTS) | 1;
    match measurement {
        Measurement::Points(points) => {
            let some = points.iter().step_by(stride(points.len()));
            some.map(|point| Vec3::from(point.map(f64::from))).collect()
        }
        Measurement::Depth(image) => {
            let camera = &image.intrinsics;
            let point = |(pixel, depth): (usize, &f32)| {
                let (u, v) = ((pixel % camera.width) as f64, (pixel / camera.width) as f64);
                Vec3::new(
                    (u - camera.cx) / camera.fx,
                    (v - camera.cy) / camera.fy,
                    1.0,
                ) * f64::from(*depth)
            };
            let some = image
                .depth
                .iter()
                .enumerate()
                .step_by(stride(image.depth.len()));
            some.filter(|(_, depth)| **depth > 0.0).map(point).collect()
        }
    }
}
