//! Chooses where someone goes next.

use falcon_planner::Vec3;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::person::Person;
use super::tuning::{
    DOOR_SHARE, IN_THE_WAY_SHARE, IN_THE_WAY_TIME, LONGEST_WALK, SPEEDS, STANDING_TIMES,
};
use super::walkway::Walkway;
use crate::random::Random;

/// The same person with a new walk: to a door, into the nearest vehicle's way or to anywhere, and then a wait.
pub(super) fn next_errand(
    person: &Person,
    walkway: &Walkway,
    vehicles: &[Vec3],
    velocities: &[Vec3],
    random: &mut Random,
) -> Person {
    let may_step = |from: &Vec3, to: &Vec3| person.may_step(from, to, vehicles);
    let routes = walkway.routes(&person.feet, LONGEST_WALK, may_step);
    let ends = routes.ends.iter().copied();

    let luck: f64 = random.random();
    let chosen = if luck < DOOR_SHARE {
        let doors: Vec<usize> = ends.filter(|end| walkway.is_in_door(*end)).collect();
        doors.choose(random).copied()
    } else if luck < DOOR_SHARE + IN_THE_WAY_SHARE {
        let distance = |vehicle: &Vec3| (vehicle - person.feet).norm();
        let nearest = vehicles
            .iter()
            .zip(velocities)
            .min_by(|a, b| distance(a.0).total_cmp(&distance(b.0)));
        nearest.and_then(|(vehicle, velocity)| {
            walkway.nearest(ends, &(vehicle + velocity * IN_THE_WAY_TIME))
        })
    } else {
        None
    };
    let end = chosen.or_else(|| routes.ends.choose(random).copied());

    let mut next = Person::at(person.feet);
    next.gives_way = person.gives_way;
    if let Some(end) = end {
        let speed = random.random_range(SPEEDS);
        for corner in walkway.corners(person.feet, &routes, end) {
            next = next.walk_to(corner, speed);
        }
    }
    next.wait(random.random_range(STANDING_TIMES))
}
