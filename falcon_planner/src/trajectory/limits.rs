//! How much of the vehicle's limits a command may use.
//!
//! A low limit has to leave more to the controller's corrections, which do not shrink with it.

use super::tuning::{
    ACCELERATION_CORRECTION, FLOWN_ACCELERATION_ALLOWANCE, FLOWN_SPEED_ALLOWANCE, LIMIT_SHARE,
    MAX_USABLE_JERK, MIN_ACCELERATION_SHARE, MIN_SPEED_SHARE, SPEED_CORRECTION,
};
use crate::settings::VehicleSettings;

pub(super) fn usable_speed(vehicle: &VehicleSettings) -> f64 {
    let limit = vehicle.max_speed;
    let after_corrections = FLOWN_SPEED_ALLOWANCE * limit - SPEED_CORRECTION;
    after_corrections.clamp(MIN_SPEED_SHARE * limit, LIMIT_SHARE * limit)
}

pub(super) fn usable_acceleration(vehicle: &VehicleSettings) -> f64 {
    let limit = vehicle.max_acceleration;
    let after_corrections = FLOWN_ACCELERATION_ALLOWANCE * limit - ACCELERATION_CORRECTION;
    after_corrections.clamp(MIN_ACCELERATION_SHARE * limit, LIMIT_SHARE * limit)
}

pub(super) fn usable_jerk(vehicle: &VehicleSettings) -> f64 {
    vehicle.max_jerk.min(MAX_USABLE_JERK)
}
