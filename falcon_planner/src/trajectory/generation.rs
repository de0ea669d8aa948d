//! From a plan to the next trajectory.

use super::committed_prefix::CommittedPrefix;
use super::pursuit::{PursuitPoints, pursue};
use super::reference_path::ReferencePath;
use super::speed_profile::SpeedProfile;
use super::spline::Trajectory;
use super::tuning::{FAR_VIOLATION_DISTANCE, FAR_VIOLATION_TIME, PURSUIT_ATTEMPTS, STAND_OFF};
use super::{smoother, verify, yaw};
use crate::map::Map;
use crate::messages::Plan;
use crate::settings::Settings;

/// The quickest trajectory along a plan's path that follows on from `previous` and passes
/// verification.
pub(crate) fn generate(
    map: &Map,
    previous: &Trajectory,
    plan: &Plan,
    now: f64,
    settings: &Settings,
) -> Option<Trajectory> {
    let prefix = CommittedPrefix::of(previous, now);
    let planned = ReferencePath::joining(prefix.position(), &plan.path);
    let momentum = prefix.velocity() / settings.vehicle.max_speed;
    let smooth = smoother::smoothed(map, &planned, &momentum, settings);

    // The path as planned is slower, but is known to fit where the smooth one may not.
    follow(map, &smooth, &prefix, plan, settings)
        .or_else(|| follow(map, &planned, &prefix, plan, settings))
}

/// The trajectory along one reference path, if there is a safe one.
fn follow(
    map: &Map,
    path: &ReferencePath,
    prefix: &CommittedPrefix,
    plan: &Plan,
    settings: &Settings,
) -> Option<Trajectory> {
    let vehicle = &settings.vehicle;
    let needs_yaw = !settings.sensor.is_all_round();
    let faces_viewpoints = needs_yaw && plan.cues.is_empty();

    let mut profile = SpeedProfile::new(path, vehicle);
    if faces_viewpoints {
        profile.wait_for_turns(prefix);
    }
    let points = pursue_safely(map, profile, prefix, settings)?;

    let yaws = if faces_viewpoints {
        yaw::through_viewpoints(prefix, path, &points.arcs, vehicle)
    } else if needs_yaw {
        yaw::timed(prefix, &plan.cues, vehicle)
    } else {
        yaw::stop(prefix, vehicle)
    };
    Some(prefix.continued(&points.positions, &yaws))
}

/// Pursues a path, slower wherever that is needed for the spline to pass verification.
fn pursue_safely(
    map: &Map,
    mut profile: SpeedProfile<'_>,
    prefix: &CommittedPrefix,
    settings: &Settings,
) -> Option<PursuitPoints> {
    let vehicle = &settings.vehicle;
    let first_violation = |points: &PursuitPoints| {
        let control_points = prefix.after_switch(&points.positions);
        verify::first_violation(map, &control_points, vehicle.clearance())
    };

    let mut violation_arc = 0.0;
    for _ in 0..PURSUIT_ATTEMPTS {
        let points = pursue(&profile, prefix, profile.path.length());
        let Some(span) = first_violation(&points) else {
            return Some(points);
        };
        violation_arc = points.arc_of_span(span);
        profile.slow_down_at(violation_arc);
    }

    // A tight spot that is still far off can wait for a later plan, which knows more.
    let is_far = violation_arc > FAR_VIOLATION_DISTANCE + FAR_VIOLATION_TIME * vehicle.max_speed;
    if !is_far {
        return None;
    }
    let cut_short = pursue(&profile, prefix, violation_arc - STAND_OFF);
    first_violation(&cut_short).is_none().then_some(cut_short)
}
