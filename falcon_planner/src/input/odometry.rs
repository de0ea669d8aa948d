//! Odometry, as in `nav_msgs/Odometry`, whose twist each estimator fills in its own way.

use std::str::FromStr;

use super::error::InputError;
use super::preset::OdometryPreset;
use crate::geometry::{Pose, Vec3};
use crate::sensing::Odometry;

/// No multirotor is this fast, m/s.
const MAX_SPEED: f64 = 1000.0;
/// A step that departs further from the last velocity is a jump of the estimate, not motion, m.
const MAX_SURPRISE: f64 = 0.4;
/// Smooths a velocity taken from positions, s.
const SMOOTHING_TIME: f64 = 0.05;
/// After this many refused stamps that rise among themselves, it is the last accepted one that was wrong.
const CLOCK_RESET_RUN: u32 = 20;

impl FromStr for OdometryPreset {
    type Err = InputError;

    fn from_str(name: &str) -> Result<Self, InputError> {
        Self::ALL
            .into_iter()
            .find(|preset| preset.name() == name)
            .ok_or_else(|| InputError::UnknownPreset(name.into()))
    }
}

/// Reads one stream of odometry messages.
#[derive(Clone, Debug)]
pub struct OdometryReader {
    preset: OdometryPreset,
    last: Option<Odometry>,
    last_refused_stamp: f64,
    refused_run: u32,
}

impl OdometryReader {
    /// A reader that has seen nothing yet.
    pub fn new(preset: OdometryPreset) -> Self {
        Self {
            preset,
            last: None,
            last_refused_stamp: f64::NEG_INFINITY,
            refused_run: 0,
        }
    }

    /// Reads the next message, given its pose from [`checked_pose`](super::checked_pose) and its linear twist.
    /// Time going backwards is refused, until a steady run of such stamps shows that the clock was set back.
    pub fn read(
        &mut self,
        stamp: f64,
        pose: Pose,
        twist: [f64; 3],
    ) -> Result<Odometry, InputError> {
        if !stamp.is_finite() {
            return Err(InputError::NotFinite("stamp"));
        }
        if self.preset != OdometryPreset::FastLio
            && !twist.iter().all(|speed| speed.abs() < MAX_SPEED)
        {
            return Err(InputError::NotFinite("twist"));
        }
        self.check_order(stamp)?;
        let velocity = match self.preset {
            OdometryPreset::VinsFusion => Vec3::from(twist),
            OdometryPreset::FastLio => self.derived_velocity(stamp, &pose),
            _ => pose.rotation * Vec3::from(twist),
        };
        Ok(*self.last.insert(Odometry {
            stamp,
            pose,
            velocity,
        }))
    }

    fn check_order(&mut self, stamp: f64) -> Result<(), InputError> {
        if let Some(last) = self.last.filter(|last| stamp <= last.stamp) {
            self.refused_run = if stamp > self.last_refused_stamp {
                self.refused_run + 1
            } else {
                1
            };
            self.last_refused_stamp = stamp;
            if self.refused_run <= CLOCK_RESET_RUN {
                return Err(InputError::OutOfOrder(last.stamp - stamp));
            }
            self.last = None;
        }
        self.refused_run = 0;
        Ok(())
    }

    fn derived_velocity(&self, stamp: f64, pose: &Pose) -> Vec3 {
        let Some(last) = &self.last else {
            return Vec3::zeros();
        };
        let span = stamp - last.stamp;
        let step = pose.translation.vector - last.position();
        if (step - last.velocity * span).norm() > MAX_SURPRISE {
            return Vec3::zeros();
        }
        last.velocity
            .lerp(&(step / span), (span / SMOOTHING_TIME).min(1.0))
    }
}
