//! Looks where the vehicle flies. The yaw is laid together with the position, knot by knot: the yaw keeps to a cone
//! about the way of flight, and the speed to what lets the vehicle stop within the part of the way that is in view.

use super::committed_prefix::CommittedPrefix;
use super::lookout::{Lookout, within_cone};
use super::pursuit::{PursuitPoints, pursue_within};
use super::reference_path::ReferencePath;
use super::speed_profile::SpeedProfile;
use super::tuning::{
    CREEP_SPEED, FACING_LOOKAHEAD, KNOT_SPAN, MAX_TIMED_YAW_POINTS, NEAR_WAY, SPEED_TOLERANCE,
    STEEP_WAY_SHARE, VIEW_STEP, VIEWPOINT_REACHED, YAW_TOLERANCE,
};
use super::yaw::YawPoints;
use crate::geometry::{Vec3, heading, wrap_angle};
use crate::messages::{TimedYaw, Waypoint};
use crate::settings::SensorSettings;

/// The waypoints up to the first viewpoint whose yaw faces too far from the way to be taken in passing.
pub(super) fn until_first_stop<'a>(
    waypoints: &'a [Waypoint],
    prefix: &CommittedPrefix,
    lookout: &Lookout,
) -> &'a [Waypoint] {
    let mut before = prefix.position();
    for (index, pair) in waypoints.windows(2).enumerate() {
        let position = pair[0].position;
        let ways = [position - before, pair[1].position - position];
        before = position;
        let Some(yaw) = pair[0].yaw else {
            continue;
        };

        let is_aside = |way: &Vec3| {
            Lookout::has_heading(way) && wrap_angle(yaw - heading(way)).abs() > lookout.cone
        };
        let is_reached = (position - prefix.position()).norm() < VIEWPOINT_REACHED
            && wrap_angle(yaw - prefix.yaw()).abs() < YAW_TOLERANCE;
        if ways.iter().any(is_aside) && !is_reached {
            return &waypoints[..=index];
        }
    }
    waypoints
}

/// Follows the profile's path to rest at the arc `end`, with yaws as near to the plan's as the cone allows.
pub(super) fn pursue_looking(
    profile: &SpeedProfile<'_>,
    prefix: &CommittedPrefix,
    end: f64,
    timed_yaws: &[TimedYaw],
    lookout: &Lookout,
) -> PursuitPoints {
    let mut gaze = Gaze {
        path: profile.path,
        timed_yaws,
        lookout,
        start_time: prefix.time(),
        yaws: YawPoints::new(prefix, profile.vehicle),
    };
    let mut points = pursue_within(profile, prefix, end, |position, arc| {
        gaze.turn(position, arc);
        gaze.top_speed(position, arc)
            .min(gaze.previewing_speed(position, arc))
    });

    // At rest the turn goes on. A vehicle that waits keeps facing its way, and so sees it clear.
    let rest = points.positions.last().copied();
    let rest = rest.unwrap_or(prefix.position());
    let arc = points.arcs.last().copied().unwrap_or(0.0);
    while !gaze.is_settled(&rest, arc) && gaze.yaws.count() < MAX_TIMED_YAW_POINTS {
        gaze.turn(&rest, arc);
    }
    points.yaws = gaze.yaws.finish();
    points
}

/// The first span in which the vehicle flies out of its view at more than a creep, and is not braking.
pub(super) fn first_blind_span(
    prefix: &CommittedPrefix,
    points: &PursuitPoints,
    sensor: &SensorSettings,
) -> Option<usize> {
    if sensor.is_all_round() {
        return None;
    }
    let mut position = prefix.position();
    let mut speed = prefix.velocity().norm();

    for (span, (next, yaw)) in points.positions.iter().zip(&points.yaws).enumerate() {
        let velocity = (next - position) / KNOT_SPAN;
        let is_braking = velocity.norm() < speed;
        let is_creeping = velocity.xy().norm() <= CREEP_SPEED + SPEED_TOLERANCE;
        let aside = wrap_angle(heading(&velocity) - yaw).abs();
        let is_in_view = aside.to_degrees() <= 0.5 * sensor.horizontal_fov;
        if !(is_creeping || is_in_view || is_braking) {
            return Some(span + 1);
        }
        position = *next;
        speed = velocity.norm();
    }
    None
}

struct Gaze<'a> {
    path: &'a ReferencePath,
    timed_yaws: &'a [TimedYaw],
    lookout: &'a Lookout,
    /// When the vehicle passes the last committed control point.
    start_time: f64,
    yaws: YawPoints<'a>,
}

impl Gaze<'_> {
    /// Lays the next control point of yaw, for a vehicle at this position and arc.
    fn turn(&mut self, position: &Vec3, arc: f64) {
        match self.allowed_yaw(position, arc) {
            Some(yaw) => self.yaws.step_through(wrap_angle(yaw - self.yaws.yaw)),
            None => self.yaws.step_at(0.0),
        }
    }

    fn is_settled(&self, position: &Vec3, arc: f64) -> bool {
        let yaw = self.allowed_yaw(position, arc);
        let has_turned = yaw.is_none_or(|yaw| wrap_angle(yaw - self.yaws.yaw).abs() < 1e-3);
        has_turned && self.timed_yaw().is_none()
    }

    /// The plan's yaw, brought into the cones about the previewed point of the way and about its start.
    fn allowed_yaw(&self, position: &Vec3, arc: f64) -> Option<f64> {
        let mut yaw = self.planned_yaw(position, arc);
        let lookout = self.lookout;
        for (distance, cone) in [
            (lookout.preview, lookout.cone),
            (NEAR_WAY, lookout.near_cone),
        ] {
            let way = self.path.point_at(arc + distance) - position;
            if Lookout::has_heading(&way) {
                let wanted = yaw.unwrap_or(heading(&way));
                yaw = Some(within_cone(wanted, heading(&way), cone));
            }
        }
        yaw
    }

    /// The timed yaw, or that of the next viewpoint, or the way ahead.
    fn planned_yaw(&self, position: &Vec3, arc: f64) -> Option<f64> {
        let path = self.path;
        if !self.timed_yaws.is_empty() {
            return self.timed_yaw();
        }
        let next = path.viewpoints.iter().find(|viewpoint| {
            path.arcs[viewpoint.point] > arc || viewpoint.point + 1 == path.points.len()
        });
        let ahead = path.point_at(arc + FACING_LOOKAHEAD) - position;
        match next {
            Some(viewpoint) => Some(viewpoint.yaw),
            None => Lookout::has_heading(&ahead).then(|| heading(&ahead)),
        }
    }

    fn timed_yaw(&self) -> Option<f64> {
        let time = self.start_time + self.yaws.count() as f64 * KNOT_SPAN;
        let wanted = self.timed_yaws.iter().find(|wanted| time < wanted.until);
        wanted.map(|wanted| wanted.yaw)
    }

    /// The speed from which the vehicle stops before its way leaves the view.
    fn top_speed(&self, position: &Vec3, arc: f64) -> f64 {
        let steps = (self.lookout.stopping_distance() / VIEW_STEP).ceil() as u32;
        for step in 0..steps {
            let in_view = f64::from(step) * VIEW_STEP;
            let way = self.path.point_at(arc + in_view + VIEW_STEP) - position;
            let is_steep = way.xy().norm() <= STEEP_WAY_SHARE * way.norm();
            if is_steep || self.is_in_view(&way) {
                continue;
            }

            // The yaw does not follow a very short way or a kink at its start, so those are flown at a creep.
            let faced = self.path.point_at(arc + NEAR_WAY) - position;
            let has_to_turn = Lookout::has_heading(&faced) && !self.is_in_view(&faced);
            let floor = if has_to_turn { 0.0 } else { CREEP_SPEED };
            return self.lookout.stoppable_speed(in_view, 0.0).max(floor);
        }
        f64::INFINITY
    }

    /// Holds the vehicle back until the body's width ahead is in view.
    fn previewing_speed(&self, position: &Vec3, arc: f64) -> f64 {
        let way = self.path.point_at(arc + self.lookout.preview) - position;
        if !Lookout::has_heading(&way) || way.xy().norm() <= STEEP_WAY_SHARE * way.norm() {
            return f64::INFINITY;
        }
        let speed_at = |yaw: f64| {
            let aside = wrap_angle(heading(&way) - yaw).abs();
            self.lookout.speed_looking_aside(aside)
        };

        // In a hairpin no yaw shows both that and the start of the way, so it is flown at a creep.
        let allowed = self.allowed_yaw(position, arc).unwrap_or(self.yaws.yaw);
        let has_turned = wrap_angle(allowed - self.yaws.yaw).abs() < YAW_TOLERANCE;
        let floor = if has_turned { CREEP_SPEED } else { 0.0 };
        speed_at(self.yaws.yaw).max(floor)
    }

    fn is_in_view(&self, way: &Vec3) -> bool {
        wrap_angle(heading(way) - self.yaws.yaw).abs() <= self.lookout.half_view
    }
}
