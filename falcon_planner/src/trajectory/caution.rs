//! Slows a path down for people: those who are seen, and those whom a corner, a door or the edge of the view may hide.

use super::lookout::Lookout;
use super::reference_path::ReferencePath;
use super::speed_profile::SpeedProfile;
use super::spline::Trajectory;
use super::tuning::{
    HIDING_OFFSET, KNOT_SPAN, MIN_SPEED, SPEED_TOLERANCE, WALL_END_SHARES, WATCHED_TIME,
};
use crate::geometry::Vec3;
use crate::map::Map;

/// Lowers a profile's speeds, and returns the arc at which the vehicle has to wait, or else the path's length.
pub(super) fn slow_down(map: &Map, lookout: &Lookout, profile: &mut SpeedProfile<'_>) -> f64 {
    let path = profile.path;
    let people = map.people_near(&path.points[0], path.length() + lookout.reach());
    let places = places_on_the_way(map, path);

    for (index, pair) in path.points.windows(2).enumerate() {
        let Some(way) = (pair[1] - pair[0]).try_normalize(1e-9) else {
            continue;
        };
        let among_people = lookout.speed_among(&people, &pair[0], &way);
        if among_people < MIN_SPEED {
            // The point before is the last that is known to keep the berth.
            return path.arcs[index.saturating_sub(1)];
        }

        let climbing = lookout.climbing_speed(&way);
        let clear = clear_distance(map, &pair[0], &places[index + 1..], lookout.reach());
        profile.limit(index, among_people.min(climbing));
        profile.limit(index, lookout.speed_before_blind_spot(clear));
        profile.limit(index + 1, climbing);
    }
    path.length()
}

/// For each point of a path, the places from which a walker would be in the way at once: the point itself, and
/// the open space to either side of it.
fn places_on_the_way(map: &Map, path: &ReferencePath) -> Vec<Vec<Vec3>> {
    let mut places = vec![vec![path.points[0]]];
    let mut was_open = [true; 2];
    for pair in path.points.windows(2) {
        let mut here = vec![pair[1]];
        let Some(left) = Vec3::z().cross(&(pair[1] - pair[0])).try_normalize(1e-6) else {
            places.push(here);
            continue;
        };

        for (side, was_open) in [left, -left].into_iter().zip(&mut was_open) {
            let open_beside = |share: f64| {
                let point = pair[0].lerp(&pair[1], share);
                let place = point + side * HIDING_OFFSET;
                map.is_in_sight(&point, &place, f64::INFINITY)
                    .then_some(place)
            };
            let beside = open_beside(1.0);

            // A wall ends here. What it hides longest is right behind it, between two points.
            if beside.is_some() && !*was_open {
                here.extend(WALL_END_SHARES.into_iter().find_map(open_beside));
            }
            here.extend(beside);
            *was_open = beside.is_some();
        }
        places.push(here);
    }
    places
}

/// The distance to the first of the places ahead that an obstacle hides, if that is within `reach`.
fn clear_distance(map: &Map, from: &Vec3, ahead: &[Vec<Vec3>], reach: f64) -> f64 {
    let distances = ahead.iter().flatten().map(|to| (to, (to - from).norm()));
    for (place, distance) in distances {
        if distance > reach {
            break;
        }
        if !map.is_in_sight(from, place, f64::INFINITY) {
            return distance;
        }
    }
    f64::INFINITY
}

/// Whether the next part of a trajectory is slow enough for the people that the map now shows.
pub(crate) fn gives_way(map: &Map, lookout: &Lookout, trajectory: &Trajectory, now: f64) -> bool {
    let position = trajectory.setpoint(now).position;
    let people = map.people_near(&position, lookout.reach() + lookout.stopping_distance());

    let knots = (WATCHED_TIME / KNOT_SPAN) as u32;
    (1..=knots).all(|knot| {
        let command = trajectory.setpoint(now + f64::from(knot) * KNOT_SPAN);
        let top_speed = lookout.speed_among(&people, &command.position, &command.velocity);
        command.velocity.norm() <= top_speed + SPEED_TOLERANCE
    })
}
