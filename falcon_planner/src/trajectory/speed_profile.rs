//! How fast each part of a reference path may be flown.

use super::committed_prefix::CommittedPrefix;
use super::limits::{usable_acceleration, usable_speed};
use super::reference_path::ReferencePath;
use super::tuning::{
    AWAITED_VIEWPOINTS, BRAKING_SHARE, MIN_SPEED, SLOWDOWN_AFTER, SLOWDOWN_BEFORE, SLOWDOWN_FACTOR,
    TURNING_SHARE, VIEWPOINT_OVERRUN,
};
use super::turn::turn_time;
use crate::settings::VehicleSettings;

/// A reference path, with the top speed at each of its points.
pub(super) struct SpeedProfile<'a> {
    pub path: &'a ReferencePath,
    pub vehicle: &'a VehicleSettings,
    speeds: Vec<f64>,
}

impl<'a> SpeedProfile<'a> {
    /// Slow enough to take each bend.
    pub fn new(path: &'a ReferencePath, vehicle: &'a VehicleSettings) -> Self {
        let lateral_acceleration = TURNING_SHARE * usable_acceleration(vehicle);
        let mut speeds = vec![usable_speed(vehicle); path.points.len()];
        for (i, corner) in path.points.windows(3).enumerate() {
            let incoming = corner[1] - corner[0];
            let outgoing = corner[2] - corner[1];
            let bend = incoming.angle(&outgoing).max(1e-6);
            let radius = 0.5 * (path.arcs[i + 2] - path.arcs[i]) / bend;
            speeds[i + 1] = speeds[i + 1].min((lateral_acceleration * radius).sqrt());
        }
        Self {
            path,
            vehicle,
            speeds,
        }
    }

    /// Slows down enough to have turned by each of the next viewpoints. Returns how soon each
    /// of those turns can end.
    pub fn wait_for_turns(&mut self, prefix: &CommittedPrefix) -> Vec<f64> {
        let mut turn_times: Vec<f64> = Vec::new();
        let path = self.path;
        let mut from = 0;
        let mut yaw = prefix.yaw();
        let mut yaw_rate = prefix.yaw_rate();
        let mut overrun = VIEWPOINT_OVERRUN;

        for viewpoint in path.viewpoints.iter().take(AWAITED_VIEWPOINTS) {
            // At the end the vehicle can turn at rest.
            if viewpoint.point + 1 >= path.points.len() {
                continue;
            }

            let length = path.arcs[viewpoint.point] - path.arcs[from] + overrun;
            let duration = turn_time(viewpoint.yaw - yaw, yaw_rate, self.vehicle).max(1e-6);
            turn_times.push(turn_times.last().unwrap_or(&0.0) + duration);
            let top_speed = length.max(VIEWPOINT_OVERRUN) / duration;
            for speed in &mut self.speeds[from..=viewpoint.point] {
                *speed = speed.min(top_speed);
            }

            // The next turn starts from rest, and as late as this one ends.
            from = viewpoint.point;
            yaw = viewpoint.yaw;
            yaw_rate = 0.0;
            overrun = 0.0;
        }
        turn_times
    }

    /// Lowers the top speed at a point of the path, unless it is lower already.
    pub fn limit(&mut self, point: usize, speed: f64) {
        self.speeds[point] = self.speeds[point].min(speed);
    }

    /// Goes slower around an arc at which the spline strayed from the path.
    pub fn slow_down_at(&mut self, arc: f64) {
        let first = self.path.locate(arc - SLOWDOWN_BEFORE).before;
        let last = self.path.locate(arc + SLOWDOWN_AFTER).after;
        let speeds = &mut self.speeds[first..=last];
        let slowest = speeds.iter().copied().fold(f64::INFINITY, f64::min);
        speeds.fill(SLOWDOWN_FACTOR * slowest);
    }

    /// The top speed as a function of the arc. It leaves room to brake for all that follows, and to
    /// rest at `end`.
    pub fn with_braking(&self, end: f64) -> impl Fn(f64) -> f64 {
        let path = self.path;
        let deceleration = BRAKING_SHARE * usable_acceleration(self.vehicle);

        // Under constant braking, the square of the speed is linear in the arc.
        let mut squared: Vec<f64> = self
            .speeds
            .iter()
            .map(|speed| speed.max(MIN_SPEED).powi(2))
            .collect();
        for i in (1..squared.len()).rev() {
            let length = path.arcs[i] - path.arcs[i - 1];
            squared[i - 1] = squared[i - 1].min(squared[i] + 2.0 * deceleration * length);
        }

        move |arc| {
            let at = path.locate(arc);
            let on_profile =
                squared[at.before] + (squared[at.after] - squared[at.before]) * at.share;
            let to_rest = 2.0 * deceleration * (end - arc);
            on_profile.min(to_rest).max(0.0).sqrt()
        }
    }
}
