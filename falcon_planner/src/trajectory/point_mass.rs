//! Steps from one control point of position to the next, within the limits on speed, acceleration
//! and jerk.
//!
//! A B-spline's velocity and acceleration are averages of its control points' differences, so
//! bounding the differences here bounds the commands exactly.

use super::committed_prefix::CommittedPrefix;
use super::limits::{usable_acceleration, usable_jerk, usable_speed};
use super::tuning::{
    EASING_SHARE, JERK_SHARE, KNOT_SPAN, LIMIT_SHARE, MAX_PROJECTIONS, MIN_RESPONSE_TIME,
    STOP_RESPONSE_SHARE,
};
use crate::geometry::Vec3;
use crate::settings::VehicleSettings;

/// The newest control point, and its differences.
pub(super) struct PointMass<'a> {
    pub position: Vec3,
    pub velocity: Vec3,
    acceleration: Vec3,
    /// The time constant with which velocity follows what is wanted of it, s.
    pub response_time: f64,
    vehicle: &'a VehicleSettings,
}

impl<'a> PointMass<'a> {
    pub fn new(prefix: &CommittedPrefix, vehicle: &'a VehicleSettings) -> Self {
        Self {
            position: prefix.position(),
            velocity: prefix.velocity(),
            acceleration: prefix.acceleration(),
            response_time: (vehicle.max_acceleration / usable_jerk(vehicle)).max(MIN_RESPONSE_TIME),
            vehicle,
        }
    }

    /// Moves on by a knot span, towards a velocity.
    pub fn steer(&mut self, wanted_velocity: &Vec3) {
        self.accelerate(&((wanted_velocity - self.velocity) / self.response_time));
    }

    /// Moves on by a knot span with an acceleration, but eases it off in time for the speed limit.
    pub fn follow(&mut self, wanted: &Vec3) {
        let max_change = self.max_acceleration_change();
        let change = wanted.cap_magnitude(usable_acceleration(self.vehicle)) - self.acceleration;
        let wanted = self.acceleration + change.cap_magnitude(max_change);

        // The most that can be eased off to zero within the speed that is left to gain.
        let way = self.velocity.try_normalize(1e-9).unwrap_or_default();
        let headroom = (usable_speed(self.vehicle) - self.velocity.norm()).max(0.0);
        let half_change = 0.5 * EASING_SHARE * max_change;
        let most = (half_change * (half_change + 4.0 * headroom / KNOT_SPAN)).sqrt() - half_change;
        self.accelerate(&(wanted - way * (wanted.dot(&way) - most).max(0.0)));
    }

    /// Brakes in a straight line, and adds the control points of that to `positions`.
    pub fn stop(&mut self, positions: &mut Vec<Vec3>) {
        while !self.can_halt() {
            self.accelerate(&(-self.velocity / (STOP_RESPONSE_SHARE * self.response_time)));
            positions.push(self.position);
        }
    }

    /// Moves on by a knot span, with an acceleration as near to the wanted one as the limits allow.
    fn accelerate(&mut self, wanted: &Vec3) {
        let max_acceleration = usable_acceleration(self.vehicle);
        let max_speed = usable_speed(self.vehicle);
        let within_limits = |acceleration: Vec3| {
            let velocity = self.velocity + acceleration.cap_magnitude(max_acceleration) * KNOT_SPAN;
            (velocity.cap_magnitude(max_speed) - self.velocity) / KNOT_SPAN
        };

        // The limits on speed and acceleration come first; projecting in turn finds what also keeps
        // that on jerk.
        let mut acceleration = within_limits(*wanted);
        for _ in 0..MAX_PROJECTIONS {
            let change = acceleration - self.acceleration;
            if change.norm() <= usable_jerk(self.vehicle) * KNOT_SPAN * LIMIT_SHARE {
                break;
            }
            let allowed_change = change.cap_magnitude(self.max_acceleration_change());
            acceleration = within_limits(self.acceleration + allowed_change);
        }

        let velocity = self.velocity + acceleration * KNOT_SPAN;
        self.acceleration = (velocity - self.velocity) / KNOT_SPAN;
        self.velocity = velocity;
        self.position += velocity * KNOT_SPAN;
    }

    /// How much acceleration may change from one control point to the next.
    fn max_acceleration_change(&self) -> f64 {
        JERK_SHARE * usable_jerk(self.vehicle) * KNOT_SPAN
    }

    /// Whether holding the newest control point would keep the limits.
    fn can_halt(&self) -> bool {
        let braking = -self.velocity / KNOT_SPAN;
        let max_change = self.max_acceleration_change();
        braking.norm() <= max_change.min(usable_acceleration(self.vehicle))
            && (braking - self.acceleration).norm() <= max_change
    }
}
