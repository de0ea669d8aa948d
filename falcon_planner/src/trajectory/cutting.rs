//! Cuts a trajectory short, for a vehicle that may fly only its first part as yet.

use super::braking::candidate_stops;
use super::committed_prefix::CommittedPrefix;
use super::reference_path::ReferencePath;
use super::spline::Trajectory;
use super::tuning::KNOT_SPAN;
use super::yaw;
use crate::geometry::Vec3;
use crate::messages::Waypoint;
use crate::settings::VehicleSettings;

/// The first control points of a trajectory, three or more.
pub(crate) struct Cut<'a> {
    whole: &'a Trajectory,
    kept: usize,
    /// Whether the yaw goes on as in the whole, or stops too.
    keeps_turning: bool,
}

impl<'a> Cut<'a> {
    pub fn new(whole: &'a Trajectory, kept: usize, keeps_turning: bool) -> Self {
        Self {
            whole,
            kept: kept.min(whole.positions().len()),
            keeps_turning,
        }
    }

    /// When the stop begins, and the least length and time that it takes.
    pub fn least_stop(&self, vehicle: &VehicleSettings) -> (f64, f64, f64) {
        let positions = self.whole.positions();
        let speed = (positions[self.kept - 1] - positions[self.kept - 2]).norm() / KNOT_SPAN;
        let begins = self.whole.start_time() + (self.kept as f64 - 2.0) * KNOT_SPAN;
        let duration = speed / vehicle.max_acceleration;
        (begins, 0.5 * speed * duration, duration + 3.0 * KNOT_SPAN)
    }

    /// Each way to go on to rest, the quickest first. None has been verified.
    pub fn stops(&self, vehicle: &VehicleSettings) -> Vec<Trajectory> {
        let Self { whole, kept, .. } = *self;
        let prefix = CommittedPrefix {
            id: whole.id(),
            start_time: whole.start_time(),
            positions: whole.positions()[..kept].to_vec(),
            yaws: whole.yaws()[..kept].to_vec(),
        };
        let yaws = if self.keeps_turning {
            whole.yaws()[kept..].to_vec()
        } else {
            yaw::stop(&prefix, vehicle)
        };
        let stops = candidate_stops(&prefix, &whole.positions()[kept - 1..], vehicle);
        stops
            .iter()
            .map(|stop| prefix.continued(stop, &yaws))
            .collect()
    }
}

impl Trajectory {
    /// How many control points a trajectory that is made at `now` has to keep.
    pub(crate) fn fixed_points(&self, now: f64) -> usize {
        self.switch_index(now) + 3
    }

    /// Until when those fix the motion.
    pub(crate) fn switch_time(&self, now: f64) -> f64 {
        self.start_time() + self.switch_index(now) as f64 * self.knot_span()
    }

    /// When the position comes to rest. The yaw may take longer.
    pub(crate) fn rest_time(&self) -> f64 {
        let last_move = self
            .positions()
            .windows(2)
            .rposition(|pair| pair[0] != pair[1]);
        last_move.map_or(f64::NEG_INFINITY, |index| {
            self.start_time() + (index + 1) as f64 * self.knot_span()
        })
    }

    /// The commanded position at an instant.
    pub(crate) fn position(&self, time: f64) -> Vec3 {
        self.setpoint(time).position
    }

    /// The same motion, as the one that replaces `previous`.
    pub(crate) fn succeeding(self, previous: &Self) -> Self {
        let (positions, yaws) = (self.positions().to_vec(), self.yaws().to_vec());
        Self::from_control_points(previous.id() + 1, self.start_time(), positions, yaws)
    }
}

/// Points about `step` apart along a plan's path, from where the vehicle joins it at `start`.
pub(crate) fn points_along(waypoints: &[Waypoint], start: Vec3, step: f64) -> Vec<Vec3> {
    let path = ReferencePath::joining(start, waypoints);
    let pieces = (path.length() / step).ceil().max(1.0);
    let arcs = (0..=pieces as u32).map(|piece| path.length() * f64::from(piece) / pieces);
    arcs.map(|arc| path.point_at(arc)).collect()
}
