//! From a plan to the next trajectory.

use super::committed_prefix::CommittedPrefix;
use super::lookout::Lookout;
use super::optimisation::{minimum_time, smooth_yaw};
use super::pursuit::{PursuitPoints, pursue};
use super::reference_path::ReferencePath;
use super::speed_profile::SpeedProfile;
use super::spline::Trajectory;
use super::tuning::{
    FAR_VIOLATION_DISTANCE, FAR_VIOLATION_TIME, PATH_SPACING, PURSUIT_ATTEMPTS, STAND_OFF,
};
use super::{caution, gaze, verify, yaw};
use crate::geometry::Vec3;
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
    let lookout = Lookout::new(settings);
    let waypoints = match &lookout {
        Some(lookout) if plan.cues.is_empty() => {
            gaze::until_first_stop(&plan.path, &prefix, lookout)
        }
        _ => &plan.path,
    };
    let planned = ReferencePath::joining(prefix.position(), waypoints);
    let along = |path: &ReferencePath| match &lookout {
        Some(lookout) => follow_among_people(map, path, &prefix, plan, lookout, settings),
        None => follow(map, path, &prefix, plan, settings),
    };

    // Too short a way has no shape to optimise.
    if planned.length() <= PATH_SPACING {
        return along(&planned);
    }

    let mut profile = SpeedProfile::new(&planned, &settings.vehicle);
    let mut turn_times = Vec::new();
    if lookout.is_none() && faces_viewpoints(plan, settings) {
        turn_times = profile.wait_for_turns(&prefix);
    }
    let guess = pursue(&profile, &prefix, planned.length());
    let quickest = minimum_time(map, &planned, &guess, &turn_times, &prefix, settings);

    let positions = &quickest.points[1..];
    if lookout.is_none()
        && verify::keeps_jerk_limit(&prefix.after_switch(positions), &settings.vehicle)
        && first_collision(map, &prefix, positions, settings).is_none()
    {
        let yaws = yaws_along(&quickest, &quickest.arcs[1..], &prefix, plan, settings);
        return Some(prefix.continued(positions, &yaws));
    }

    // Among people, and where it strays, the spline gives only the way, which is flown more slowly.
    // The path as planned is slower still, but is known to fit.
    along(&quickest.resampled()).or_else(|| along(&planned))
}

/// Whether the yaw is that of the viewpoints, so that the flight has to wait for it.
fn faces_viewpoints(plan: &Plan, settings: &Settings) -> bool {
    !settings.sensor.is_all_round() && plan.cues.is_empty()
}

/// The control points of yaw for those of position, which lie at these arcs of a path.
fn yaws_along(
    path: &ReferencePath,
    arcs: &[f64],
    prefix: &CommittedPrefix,
    plan: &Plan,
    settings: &Settings,
) -> Vec<f64> {
    let vehicle = &settings.vehicle;
    if settings.sensor.is_all_round() {
        return yaw::stop(prefix, vehicle);
    }
    let quickest = if plan.cues.is_empty() {
        yaw::through_viewpoints(prefix, path, arcs, vehicle)
    } else {
        yaw::timed(prefix, &plan.cues, vehicle)
    };
    smooth_yaw(&quickest, prefix, vehicle)
}

/// The trajectory that pursues one reference path, if there is a safe one.
fn follow(
    map: &Map,
    path: &ReferencePath,
    prefix: &CommittedPrefix,
    plan: &Plan,
    settings: &Settings,
) -> Option<Trajectory> {
    let mut profile = SpeedProfile::new(path, &settings.vehicle);
    if faces_viewpoints(plan, settings) {
        profile.wait_for_turns(prefix);
    }
    let points = pursue_safely(
        profile,
        path.length(),
        |profile, end| pursue(profile, prefix, end),
        |points| first_collision(map, prefix, &points.positions, settings),
    )?;

    let yaws = yaws_along(path, &points.arcs, prefix, plan, settings);
    Some(prefix.continued(&points.positions, &yaws))
}

/// As [`follow`], but looking where it flies and slow enough to stop short of a walker.
fn follow_among_people(
    map: &Map,
    path: &ReferencePath,
    prefix: &CommittedPrefix,
    plan: &Plan,
    lookout: &Lookout,
    settings: &Settings,
) -> Option<Trajectory> {
    let mut profile = SpeedProfile::new(path, &settings.vehicle);
    let end = caution::slow_down(map, lookout, &mut profile);

    let sensor = &settings.sensor;
    let lay = |profile: &SpeedProfile<'_>, end: f64| {
        if sensor.is_all_round() {
            PursuitPoints {
                yaws: yaw::stop(prefix, &settings.vehicle),
                ..pursue(profile, prefix, end)
            }
        } else {
            gaze::pursue_looking(profile, prefix, end, &plan.cues, lookout)
        }
    };
    let first_violation = |points: &PursuitPoints| {
        let collision = first_collision(map, prefix, &points.positions, settings);
        let blind = gaze::first_blind_span(prefix, points, sensor);
        collision.into_iter().chain(blind).min()
    };

    let points = pursue_safely(profile, end, lay, first_violation)?;
    Some(prefix.continued(&points.positions, &points.yaws))
}

/// The first span in which the body leaves space seen free, or its centre the box.
fn first_collision(
    map: &Map,
    prefix: &CommittedPrefix,
    positions: &[Vec3],
    settings: &Settings,
) -> Option<usize> {
    let control_points = prefix.after_switch(positions);
    verify::first_violation(map, &control_points, settings.vehicle.clearance())
}

/// Lays control points up to the arc `end`, slower wherever that is needed for the spline to pass
/// verification.
fn pursue_safely(
    mut profile: SpeedProfile<'_>,
    end: f64,
    lay: impl Fn(&SpeedProfile<'_>, f64) -> PursuitPoints,
    first_violation: impl Fn(&PursuitPoints) -> Option<usize>,
) -> Option<PursuitPoints> {
    let vehicle = profile.vehicle;
    let mut violation_arc = 0.0;
    for _ in 0..PURSUIT_ATTEMPTS {
        let points = lay(&profile, end);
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
    let cut_short = lay(&profile, violation_arc - STAND_OFF);
    first_violation(&cut_short).is_none().then_some(cut_short)
}
