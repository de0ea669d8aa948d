//! The quickest turn to a yaw, within the limits on yaw rate and yaw acceleration.

use std::f64::consts::TAU;

use super::tuning::YAW_TOLERANCE;
use crate::geometry::wrap_angle;
use crate::settings::VehicleSettings;

pub(super) struct Turn {
    /// Signed, and more than half a circle if the long way round is quicker.
    pub angle: f64,
    pub time: f64,
}

/// The time in which the yaw can first pass through an angle, whichever way round is quicker.
pub(crate) fn turn_time(angle: f64, rate: f64, vehicle: &VehicleSettings) -> f64 {
    quickest_turn(angle, rate, vehicle).time
}

/// A vehicle that already turns at `rate` may be quicker the long way round.
pub(super) fn quickest_turn(angle: f64, rate: f64, vehicle: &VehicleSettings) -> Turn {
    let turn_through = |angle: f64| Turn {
        angle,
        time: time_to_pass(angle, rate, vehicle),
    };
    let short = turn_through(wrap_angle(angle));
    let long = turn_through(short.angle - TAU * short.angle.signum());
    if short.time <= long.time { short } else { long }
}

/// The time to pass through a signed angle, without braking for it.
fn time_to_pass(angle: f64, rate: f64, vehicle: &VehicleSettings) -> f64 {
    let top_rate = vehicle.max_yaw_rate;
    let acceleration = vehicle.max_yaw_acceleration;
    let distance = angle.abs();
    let rate = (rate * angle.signum()).min(top_rate);
    let distance_to_top_rate = (top_rate * top_rate - rate * rate) / (2.0 * acceleration);

    if distance < YAW_TOLERANCE {
        0.0
    } else if distance < distance_to_top_rate {
        let final_rate = (rate * rate + 2.0 * acceleration * distance).sqrt();
        (final_rate - rate) / acceleration
    } else {
        (top_rate - rate) / acceleration + (distance - distance_to_top_rate) / top_rate
    }
}
