//! Lays control points along a reference path by pure pursuit, as fast as its speed profile allows.

use super::committed_prefix::CommittedPrefix;
use super::point_mass::PointMass;
use super::speed_profile::SpeedProfile;
use super::tuning::{
    ARRIVAL_DISTANCE, KNOT_SPAN, MAX_PURSUIT_POINTS, MIN_LOOKAHEAD, NEAR_PREVIEW_EXCESS,
    NEAR_PREVIEW_SHARE,
};
use crate::geometry::Vec3;

/// Control points of position, each with how far along the reference path it is.
#[derive(Default)]
pub(super) struct PursuitPoints {
    pub positions: Vec<Vec3>,
    pub arcs: Vec<f64>,
    /// The control points of yaw, if they were laid together with these.
    pub yaws: Vec<f64>,
}

impl PursuitPoints {
    /// About how far along the path a span of the spline lies, counted from the switch.
    pub fn arc_of_span(&self, span: usize) -> f64 {
        let arc = self.arcs.get(span.saturating_sub(1)).or(self.arcs.last());
        arc.copied().unwrap_or(0.0)
    }
}

/// Follows the profile's path from the committed prefix, to rest at the arc `end`.
pub(super) fn pursue(
    profile: &SpeedProfile<'_>,
    prefix: &CommittedPrefix,
    end: f64,
) -> PursuitPoints {
    pursue_within(profile, prefix, end, |_, _| f64::INFINITY)
}

/// As [`pursue`], and no faster than `speed_limit` says. That is asked once for each control point,
/// with the position and arc before it.
pub(super) fn pursue_within(
    profile: &SpeedProfile<'_>,
    prefix: &CommittedPrefix,
    end: f64,
    mut speed_limit: impl FnMut(&Vec3, f64) -> f64,
) -> PursuitPoints {
    let path = profile.path;
    let top_speed = profile.with_braking(end);
    let mut body = PointMass::new(prefix, profile.vehicle);
    let mut points = PursuitPoints::default();
    let mut arc = 0.0;

    while end - arc > ARRIVAL_DISTANCE && points.positions.len() < MAX_PURSUIT_POINTS {
        let speed = body.velocity.norm();

        // At this distance, pursuit of a circle stays on it.
        let lookahead = (speed * (2.0 * body.response_time - KNOT_SPAN)).max(MIN_LOOKAHEAD);
        let aim = path.point_at((arc + lookahead).min(end)) - body.position;
        let direction = aim.try_normalize(1e-9).unwrap_or_default();

        // Velocity lags, so the profile is read ahead.
        let far_speed = top_speed(arc + speed * body.response_time);
        let near_speed = top_speed(arc + NEAR_PREVIEW_SHARE * speed * body.response_time);
        let wanted_speed = far_speed.min(near_speed + NEAR_PREVIEW_EXCESS);
        let allowed_speed = speed_limit(&body.position, arc);
        body.steer(&(direction * wanted_speed.min(allowed_speed)));

        let farthest_arc = (arc + lookahead + speed * KNOT_SPAN).min(end);
        arc = path.nearest_arc(&body.position, arc, farthest_arc);
        points.positions.push(body.position);
        points.arcs.push(arc);
    }

    body.stop(&mut points.positions);
    points.arcs.resize(points.positions.len(), arc);
    points
}
