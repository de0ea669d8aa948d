//! Trajectories that only bring the vehicle to rest.

use super::committed_prefix::CommittedPrefix;
use super::limits::usable_speed;
use super::point_mass::PointMass;
use super::pursuit::pursue;
use super::reference_path::ReferencePath;
use super::speed_profile::SpeedProfile;
use super::spline::Trajectory;
use super::tuning::{BRAKING_DISTANCE_FACTORS, KNOT_SPAN, LATENCY, MAX_ODOMETRY_EXTRAPOLATION};
use super::{verify, yaw};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::sensing::Odometry;
use crate::settings::{Settings, VehicleSettings};

/// The quickest safe stop, in a straight line or along the way that `previous` takes. If none is
/// safe, the one that keeps most clear; [`is_clear`](verify::is_clear) tells which it is.
pub(crate) fn brake(map: &Map, previous: &Trajectory, now: f64, settings: &Settings) -> Trajectory {
    let vehicle = &settings.vehicle;
    let prefix = CommittedPrefix::of(previous, now);
    let last_committed = previous.switch_index(now) + 2;
    let ahead = previous
        .positions()
        .get(last_committed..)
        .unwrap_or_default();
    let stops = candidate_stops(&prefix, ahead, vehicle);

    let is_safe = |stop: &[Vec3]| {
        verify::first_violation(map, &prefix.after_switch(stop), vehicle.clearance()).is_none()
    };
    let clearance = |stop: &[Vec3]| {
        verify::least_clearance(map, &prefix.after_switch(stop), vehicle.clearance())
    };
    let quickest_safe = stops.iter().find(|stop| is_safe(stop));
    // Reversed, so that a tie goes to the quicker stop.
    let clearest = || {
        stops
            .iter()
            .rev()
            .max_by(|a, b| clearance(a).total_cmp(&clearance(b)))
    };
    let stop = quickest_safe.or_else(clearest).unwrap_or(&stops[0]);

    prefix.continued(stop, &yaw::stop(&prefix, vehicle))
}

/// The control points of each way to stop, the quickest first. `ahead` holds those of the old
/// trajectory, from the last committed one on.
pub(super) fn candidate_stops(
    prefix: &CommittedPrefix,
    ahead: &[Vec3],
    vehicle: &VehicleSettings,
) -> Vec<Vec<Vec3>> {
    let mut stops = vec![straight_stop(prefix, vehicle)];
    if ahead.len() <= 1 {
        return stops;
    }

    let path = ReferencePath::new(ahead.to_vec(), Vec::new());
    let profile = SpeedProfile::new(&path, vehicle);
    let speed = prefix.velocity().norm();
    let shortest = speed * (0.5 * speed / vehicle.max_acceleration + KNOT_SPAN);
    for factor in BRAKING_DISTANCE_FACTORS {
        let end = (factor * shortest).min(path.length());
        stops.push(pursue(&profile, prefix, end).positions);
    }

    // The old trajectory ends at rest too.
    stops.push(ahead[1..].to_vec());
    stops
}

/// The control points of the quickest stop in a straight line.
fn straight_stop(prefix: &CommittedPrefix, vehicle: &VehicleSettings) -> Vec<Vec3> {
    let mut positions = Vec::new();
    PointMass::new(prefix, vehicle).stop(&mut positions);
    positions
}

/// A stop from where the vehicle really is, for when it has lost its trajectory.
pub(crate) fn restart(
    id: u64,
    odometry: &Odometry,
    now: f64,
    vehicle: &VehicleSettings,
) -> Trajectory {
    let velocity = odometry.velocity.cap_magnitude(usable_speed(vehicle));
    let start_time = now + LATENCY - KNOT_SPAN;
    let extrapolation = (start_time - odometry.stamp).min(MAX_ODOMETRY_EXTRAPOLATION);
    let at_knot = |knot: f64| odometry.position() + velocity * (extrapolation + knot * KNOT_SPAN);

    let prefix = CommittedPrefix {
        id,
        start_time,
        positions: vec![at_knot(-1.0), at_knot(0.0), at_knot(1.0)],
        yaws: vec![odometry.yaw(); 3],
    };
    prefix.continued(&straight_stop(&prefix, vehicle), &[])
}

/// A full turn on the spot, for a vehicle at rest.
pub(crate) fn look_round(previous: &Trajectory, now: f64, vehicle: &VehicleSettings) -> Trajectory {
    let prefix = CommittedPrefix::of(previous, now);
    prefix.continued(&[], &yaw::full_turn(&prefix, vehicle))
}
