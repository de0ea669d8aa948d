//! Lays the control points of yaw, within the yaw limits. Every sequence of them ends at rest.

use std::f64::consts::TAU;

use super::committed_prefix::CommittedPrefix;
use super::reference_path::ReferencePath;
use super::tuning::{
    FACING_LOOKAHEAD, KNOT_SPAN, MAX_TIMED_YAW_POINTS, MIN_FACING_DISTANCE, MIN_TIMED_YAW_OVERLAP,
    SPARE_FULL_TURNS, SPARE_YAW_POINTS, YAW_LIMIT_SHARE, YAW_TOLERANCE,
};
use super::turn::quickest_turn;
use crate::geometry::{heading, wrap_angle};
use crate::messages::TimedYaw;
use crate::settings::VehicleSettings;

/// Only stops turning.
pub(super) fn stop(prefix: &CommittedPrefix, vehicle: &VehicleSettings) -> Vec<f64> {
    YawPoints::new(prefix, vehicle).finish()
}

/// Turns once round, and stops.
pub(super) fn full_turn(prefix: &CommittedPrefix, vehicle: &VehicleSettings) -> Vec<f64> {
    let mut points = YawPoints::new(prefix, vehicle);
    let end = points.yaw + TAU;
    while end - points.yaw > YAW_TOLERANCE && points.count() < MAX_TIMED_YAW_POINTS {
        points.step_through(end - points.yaw);
    }
    points.finish()
}

/// Turns to each yaw for as long as it holds.
pub(super) fn timed(
    prefix: &CommittedPrefix,
    timed_yaws: &[TimedYaw],
    vehicle: &VehicleSettings,
) -> Vec<f64> {
    let time_after =
        |count: usize| prefix.time() + (count as f64 + MIN_TIMED_YAW_OVERLAP) * KNOT_SPAN;

    let mut points = YawPoints::new(prefix, vehicle);
    for wanted in timed_yaws {
        while time_after(points.count()) < wanted.until && points.count() < MAX_TIMED_YAW_POINTS {
            points.step_through(wrap_angle(wanted.yaw - points.yaw));
        }
    }
    points.finish()
}

/// Turns at once to each viewpoint's yaw, and after the last one faces the way of flight. `arcs`
/// says how far along the path each control point of position is.
pub(super) fn through_viewpoints(
    prefix: &CommittedPrefix,
    path: &ReferencePath,
    arcs: &[f64],
    vehicle: &VehicleSettings,
) -> Vec<f64> {
    let spare_time = SPARE_FULL_TURNS * TAU / vehicle.max_yaw_rate;
    let max_count = arcs.len() + (spare_time / KNOT_SPAN) as usize + SPARE_YAW_POINTS;
    let mut points = YawPoints::new(prefix, vehicle);

    for viewpoint in &path.viewpoints {
        let ends_path = viewpoint.point + 1 == path.points.len();
        while points.count() < max_count {
            let error = wrap_angle(viewpoint.yaw - points.yaw).abs();
            let has_turned = if ends_path {
                error + points.rate.abs() < 1e-3
            } else {
                error < YAW_TOLERANCE
            };
            let arc = arcs.get(points.count()).copied().unwrap_or(f64::INFINITY);
            if has_turned && arc >= path.arcs[viewpoint.point] {
                break;
            }
            points.step_towards(viewpoint.yaw);
        }
    }

    for &arc in arcs.iter().skip(points.count()) {
        let ahead = path.point_at(arc + FACING_LOOKAHEAD) - path.point_at(arc);
        if ahead.xy().norm() > MIN_FACING_DISTANCE {
            points.step_towards(heading(&ahead));
        } else {
            points.step_at(0.0);
        }
    }
    points.finish()
}

/// The control points that have been laid after the committed prefix.
pub(super) struct YawPoints<'a> {
    laid: Vec<f64>,
    /// The newest control point.
    pub yaw: f64,
    /// Its difference from the one before, per second.
    rate: f64,
    vehicle: &'a VehicleSettings,
}

impl<'a> YawPoints<'a> {
    pub fn new(prefix: &CommittedPrefix, vehicle: &'a VehicleSettings) -> Self {
        Self {
            laid: Vec::new(),
            yaw: prefix.yaw(),
            rate: prefix.yaw_rate(),
            vehicle,
        }
    }

    pub fn count(&self) -> usize {
        self.laid.len()
    }

    /// Adds a control point, with a rate as near to the wanted one as the limits allow.
    #[inline]
    pub fn step_at(&mut self, wanted_rate: f64) {
        let top_rate = YAW_LIMIT_SHARE * self.vehicle.max_yaw_rate;
        let max_change = YAW_LIMIT_SHARE * self.vehicle.max_yaw_acceleration * KNOT_SPAN;
        self.rate = wanted_rate
            .clamp(-top_rate, top_rate)
            .clamp(self.rate - max_change, self.rate + max_change);
        self.yaw += self.rate * KNOT_SPAN;
        self.laid.push(self.yaw);
    }

    /// Adds a step of the quickest turn that ends at rest on a yaw.
    fn step_towards(&mut self, yaw: f64) {
        let turn = quickest_turn(yaw - self.yaw, self.rate, self.vehicle);
        self.step_through(turn.angle);
    }

    /// Adds a step of the quickest turn through a signed angle that ends at rest.
    pub fn step_through(&mut self, angle: f64) {
        let acceleration = YAW_LIMIT_SHARE * self.vehicle.max_yaw_acceleration;
        let half_step_change = acceleration * (0.5 * KNOT_SPAN);

        // The fastest rate from which braking in whole knot spans ends within the angle.
        let stoppable_rate =
            (2.0 * acceleration * angle.abs() + half_step_change.powi(2)).sqrt() - half_step_change;
        let arriving_rate = angle.abs() / KNOT_SPAN;
        self.step_at(stoppable_rate.min(arriving_rate).copysign(angle));
    }

    /// Brakes to rest, and returns all the control points.
    pub fn finish(mut self) -> Vec<f64> {
        while self.rate != 0.0 {
            self.step_at(0.0);
        }
        self.laid
    }
}
