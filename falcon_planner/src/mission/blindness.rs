//! Decides when a vehicle whose sensor gets no returns has tried for long enough.

use std::f64::consts::TAU;

use super::tuning::{BLIND_RADIUS, BLIND_TURNS};
use crate::geometry::Vec3;
use crate::settings::VehicleSettings;

/// The time spent blind in one place. A glimpse of something while turning does not wipe it out.
#[derive(Default)]
pub(super) struct Blindness {
    place: Vec3,
    duration: f64,
    /// The time of the last observation, if the sensor was blind then.
    blind_at: Option<f64>,
}

impl Blindness {
    pub fn observe(&mut self, is_blind: bool, position: Vec3, now: f64) {
        if (position - self.place).norm() > BLIND_RADIUS {
            self.place = position;
            self.duration = 0.0;
        }
        if is_blind && let Some(last) = self.blind_at {
            self.duration += (now - last).max(0.0);
        }
        self.blind_at = is_blind.then_some(now);
    }

    pub fn is_hopeless(&self, vehicle: &VehicleSettings) -> bool {
        let run_up = vehicle.max_yaw_rate / vehicle.max_yaw_acceleration;
        self.duration > BLIND_TURNS * (TAU / vehicle.max_yaw_rate + run_up)
    }
}
