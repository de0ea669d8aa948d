//! Turns a plan's path into splines that keep the flight rules.

mod band;
mod guide;
mod pursuit;
mod spline;
#[cfg(test)]
mod tests;
mod verify;
mod yaw;

use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::Plan;
use crate::sensing::Odometry;
use crate::settings::{Settings, VehicleSettings};
use guide::Guide;
use pursuit::{Course, Run};
use spline::Stub;
pub use spline::Trajectory;
pub(crate) use spline::{KNOT_SPAN, LATENCY};
use yaw::Turn;
pub(crate) use yaw::turn_time;

/// How often a guide is tried again, slower where the spline strayed.
const ATTEMPTS: usize = 4;
/// How many viewpoints ahead the vehicle slows down for, to have time to turn.
const WAITED_VIEWS: usize = 4;
/// A trajectory that is cut short before a tight spot stops this far from it, m.
const STAND_OFF: f64 = 0.15;

/// The quickest trajectory along a plan's path that follows on from `previous` and passes verification.
pub(crate) fn generate(
    map: &Map,
    previous: &Trajectory,
    plan: &Plan,
    now: f64,
    settings: &Settings,
) -> Option<Trajectory> {
    let stub = previous.stub(now);
    let path = Guide::joining(stub.position(), &plan.path);
    let smooth = band::smoothed(
        map,
        &path,
        &(stub.velocity() / settings.vehicle.max_speed),
        settings,
    );
    // The path as planned is slower, but is known to fit where the smooth one may not.
    let (run, yaws) = [&smooth, &path]
        .into_iter()
        .find_map(|guide| follow(map, guide, &stub, plan, settings))?;
    Some(stub.continued(&run.positions, &yaws))
}

/// The control points of position and yaw along a guide.
fn follow(
    map: &Map,
    guide: &Guide,
    stub: &Stub,
    plan: &Plan,
    settings: &Settings,
) -> Option<(Run, Vec<f64>)> {
    let vehicle = &settings.vehicle;
    let mut course = Course::new(guide, vehicle);
    if settings.sensor.is_all_round() {
        return Some((
            fly(map, course, stub, settings)?,
            stopped_yaws(stub, vehicle),
        ));
    }
    if !plan.cues.is_empty() {
        return Some((
            fly(map, course, stub, settings)?,
            yaw::cued(stub, &plan.cues, vehicle),
        ));
    }
    course.wait_for_turns(stub, WAITED_VIEWS);
    let run = fly(map, course, stub, settings)?;
    let yaws = yaw::direct(stub, guide, &run, vehicle);
    Some((run, yaws))
}

/// Runs a course, slower wherever that is needed for the spline to pass verification.
fn fly(map: &Map, mut course: Course<'_>, stub: &Stub, settings: &Settings) -> Option<Run> {
    let breach = |run: &Run| {
        let span = verify::first_breach(
            map,
            &from_switch(stub, &run.positions),
            settings.vehicle.clearance(),
        )?;
        Some(
            run.arcs
                .get(span.saturating_sub(1))
                .or(run.arcs.last())
                .copied()
                .unwrap_or(0.0),
        )
    };
    let mut reached = 0.0;
    for _ in 0..ATTEMPTS {
        let run = course.run(stub, course.guide.length());
        let Some(arc) = breach(&run) else {
            return Some(run);
        };
        course.slow_down_at(arc);
        reached = arc;
    }
    // A tight spot that is still far off can wait for a later plan, which knows more.
    let is_far = reached > 1.0 + settings.vehicle.max_speed;
    is_far
        .then(|| course.run(stub, reached - STAND_OFF))
        .filter(|run| breach(run).is_none())
}

/// The control points that shape the spline after the switch.
fn from_switch(stub: &Stub, positions: &[Vec3]) -> Vec<Vec3> {
    [&stub.positions[stub.positions.len() - 3..], positions].concat()
}

fn stopped_yaws(stub: &Stub, vehicle: &VehicleSettings) -> Vec<f64> {
    let mut yaws = Vec::new();
    Turn::new(stub).stop(&mut yaws, vehicle);
    yaws
}

/// Whether what is left of a trajectory still keeps clear.
pub(crate) fn is_clear(
    map: &Map,
    trajectory: &Trajectory,
    now: f64,
    vehicle: &VehicleSettings,
) -> bool {
    let ahead = trajectory
        .positions()
        .get(trajectory.switch_index(now)..)
        .unwrap_or_default();
    trajectory.end_time() <= now || verify::first_breach(map, ahead, vehicle.clearance()).is_none()
}

/// The stop that keeps most clear: in a straight line, or along the way that `previous` takes.
pub(crate) fn brake(map: &Map, previous: &Trajectory, now: f64, settings: &Settings) -> Trajectory {
    let (stub, vehicle) = (previous.stub(now), &settings.vehicle);
    let ahead = previous
        .positions()
        .get(previous.switch_index(now) + 2..)
        .unwrap_or_default();
    let mut stops = vec![pursuit::stop(&stub, vehicle)];
    if ahead.len() > 1 {
        let guide = Guide::new(ahead.to_vec(), Vec::new());
        let (course, speed) = (Course::new(&guide, vehicle), stub.velocity().norm());
        let shortest = speed * (0.5 * speed / vehicle.max_acceleration + KNOT_SPAN);
        stops.extend([1.2, 1.8].map(|factor| {
            course
                .run(&stub, (factor * shortest).min(guide.length()))
                .positions
        }));
        stops.push(ahead[1..].to_vec());
    }
    let is_safe = |stop: &&Vec<Vec3>| {
        verify::first_breach(map, &from_switch(&stub, stop), vehicle.clearance()).is_none()
    };
    let room = |stop: &Vec<Vec3>| {
        verify::least_clearance(map, &from_switch(&stub, stop), vehicle.clearance())
    };
    let roomiest = || {
        stops
            .iter()
            .rev()
            .max_by(|a, b| room(a).total_cmp(&room(b)))
            .unwrap_or(&stops[0])
    };
    let stop = stops.iter().find(is_safe).unwrap_or_else(roomiest);
    let yaws = stopped_yaws(&stub, vehicle);
    stub.continued(stop, &yaws)
}

/// A stop from where the vehicle really is, for when it has lost its trajectory.
pub(crate) fn restart(
    id: u64,
    odometry: &Odometry,
    now: f64,
    vehicle: &VehicleSettings,
) -> Trajectory {
    let velocity = odometry
        .velocity
        .cap_magnitude(pursuit::usable_speed(vehicle));
    let start_time = now + LATENCY - KNOT_SPAN;
    let at = |knot: f64| {
        odometry.position() + velocity * ((start_time - odometry.stamp).min(0.1) + knot * KNOT_SPAN)
    };
    let stub = Stub {
        id,
        start_time,
        positions: vec![at(-1.0), at(0.0), at(1.0)],
        yaws: vec![odometry.yaw(); 3],
    };
    let stop = pursuit::stop(&stub, vehicle);
    stub.continued(&stop, &[])
}
