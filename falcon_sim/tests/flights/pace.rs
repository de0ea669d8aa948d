//! The default planner explores about as fast, and as fully, as it did when released.

use falcon_sim::{Robot, Scene};

use crate::flight::Flight;

/// The mean of release 0.1 over eight seeds, s, from `falcon bench office --planners falcon --runs 8`. Its runs have a
/// standard deviation of 4.4 s.
const RELEASED_TIME: f64 = 90.0;
/// How much longer the mean may be. That is five standard deviations of a mean of three flights, and half of the way
/// to a planner 1.3 times as slow.
const TIME_ALLOWANCE: f64 = 1.15;
/// The same runs saw 99.2% on average, and 99.0% at least.
const LEAST_SEEN_SHARE: f64 = 0.988;
const SEEDS: u32 = 3;

#[test]
fn the_office_is_explored_as_fast_and_as_fully_as_when_released() {
    let scene = Scene::load("office").unwrap();
    let robot = Robot::load("paper").unwrap();

    let mut time = 0.0;
    let mut seen_share = 0.0;
    for seed in 0..SEEDS {
        let mut flight = Flight::seeded(&scene, &robot, robot.settings(), seed.into());
        flight.fly_until(2.0 * RELEASED_TIME, |flight| flight.state().has_ended());
        time += flight.simulator.time() / f64::from(SEEDS);
        seen_share += flight.scorer.seen_share() / f64::from(SEEDS);
        flight.assert_completes();
    }

    println!("the means are {time:.1} s and {seen_share:.4} seen");
    assert!(
        time <= TIME_ALLOWANCE * RELEASED_TIME,
        "{time:.1} s, against {RELEASED_TIME} s when released"
    );
    assert!(seen_share >= LEAST_SEEN_SHARE, "only {seen_share:.4} seen");
}
