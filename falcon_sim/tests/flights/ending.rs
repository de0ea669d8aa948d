//! How missions end: what is left, where and why.

use falcon_planner::{Aabb, MissionState, Planner, Verdict};
use falcon_sim::{Conditions, Robot, Scene, Simulator};

use super::flight::{Flight, two_rooms};
use crate::support::{area, room, shell};

const DOOR: [f64; 2] = [2.5, 3.5];
const AMONG_PEOPLE: [(&str, &str); 1] = [("safety.people", "true")];

/// Someone who stands in the door of `two_rooms`, with a little space on each side.
fn person_in_door() -> Aabb {
    area([4.9, 2.75, 0.0], [5.3, 3.25, 2.0])
}

fn in_the_dark(scene: &Scene, share: f64) -> Flight {
    let mut conditions = Conditions::default();
    conditions.dark = share;
    let mut flight = Flight::with(scene, "d435i", &[]);
    let robot = Robot::load("d435i").unwrap();
    let simulator = Simulator::new(scene, &robot, &flight.settings, 0).unwrap();
    flight.simulator = simulator.with_conditions(&conditions).unwrap();
    flight
}

#[track_caller]
fn assert_leaves_the_second_room(flight: &mut Flight, state: MissionState, why: &str) {
    flight.assert_ends(state);
    flight.assert_status(state, why);
    let places = &flight.explorer.plan().unreachable;
    assert!(places.len() == 1 && places[0].x > 5.0, "{places:?}");
}

#[test]
fn a_furnished_room_that_was_seen_lists_nothing() {
    let furniture = [
        area([3.0, 0.15, 0.0], [5.0, 0.9, 2.1]),
        area([6.0, 2.0, 0.3], [7.8, 4.0, 0.6]),
        area([2.0, 4.2, 0.0], [4.0, 4.8, 0.9]),
    ];
    let mut flight = Flight::new(&room([8.0, 5.0, 2.4], &furniture, [1.5, 2.5, 1.2]));
    flight.assert_completes();
    let places = &flight.explorer.plan().unreachable;
    assert!(places.is_empty(), "{places:?}");
}

#[test]
fn a_room_behind_a_gap_too_tight_for_the_body_is_one_place() {
    let mut flight = Flight::with(&two_rooms(&[[2.7, 3.25]]), "d435i", &[]);
    assert_leaves_the_second_room(&mut flight, MissionState::Complete, "too narrow at (4.");
}

#[test]
fn a_door_or_a_low_passage_that_only_the_bare_body_fits_ends_stuck() {
    let lintel = area([5.0, 0.0, 0.9], [5.2, 6.0, 2.4]);
    let low_passage = room([12.0, 6.0, 2.4], &[lintel], [2.0, 3.0, 1.2]);
    for scene in [two_rooms(&[[2.5, 3.4]]), low_passage] {
        let mut flight = Flight::with(&scene, "paper", &[("vehicle.tracking_margin", "0.2")]);
        assert_leaves_the_second_room(&mut flight, MissionState::Stuck, "behind a passage");
    }
}

#[test]
fn dark_patches_are_given_up_and_named() {
    // Its walls lie in the task box, so the dark parts of them stay frontiers.
    let block = area([3.5, 2.0, 0.0], [7.5, 4.5, 2.4]);
    let mut flight = in_the_dark(&room([10.0, 6.5, 2.4], &[block], [1.7, 3.0, 1.2]), 0.17);
    flight.fly_until(300.0, |flight| flight.explorer.status().state.has_ended());
    let reason = &flight.explorer.status().reason;
    assert!(reason.contains("no readings"), "{reason}");
    let seen = flight.scorer.seen_share();
    assert!(seen > 0.98, "{seen}");
}

#[test]
fn someone_who_stood_in_the_door_from_the_first_gets_a_second_look() {
    let scene = two_rooms(&[DOOR]);
    let mut heedless = Flight::new(&scene);
    heedless.simulator.add_obstacle(person_in_door());
    heedless.assert_ends(MissionState::Complete);

    let mut flight = Flight::with(&scene, "paper", &AMONG_PEOPLE);
    flight.simulator.add_obstacle(person_in_door());
    flight.fly_for(heedless.simulator.time() + 4.0);
    flight.simulator.clear_obstacles();
    flight.assert_completes();
}

#[test]
fn someone_who_steps_into_the_door_is_waited_for_and_named_if_they_stay() {
    for leaves in [true, false] {
        let mut flight = Flight::with(&two_rooms(&[DOOR]), "paper", &AMONG_PEOPLE);
        flight.explorer.mission_mut().pause();
        flight.fly_for(2.0);
        flight.simulator.add_obstacle(person_in_door());
        flight.fly_for(1.0);
        flight.explorer.mission_mut().start();

        flight.fly_for(35.0);
        if leaves {
            flight.simulator.clear_obstacles();
            flight.assert_completes();
        } else {
            assert_leaves_the_second_room(&mut flight, MissionState::Stuck, "behind a person");
        }
    }
}

#[test]
fn nothing_is_planned_after_the_end_until_a_new_start() {
    let mut flight = Flight::new(&two_rooms(&[[2.8, 3.2]]));
    flight.assert_ends(MissionState::Complete);
    let last = flight.explorer.plan().clone();
    flight.fly_for(2.0);
    assert_eq!(*flight.explorer.plan(), last);

    flight.explorer.mission_mut().start();
    flight.fly_until(1.0, |flight| {
        flight.explorer.plan().verdict == Verdict::Explore
    });
    flight.assert_ends(MissionState::Complete);
}

#[test]
fn an_end_that_came_too_late_for_the_mission_is_declared_again() {
    let mut flight = Flight::new(&room([5.0, 4.0, 2.4], &[], [1.5, 2.0, 1.2]));
    flight.assert_completes();
    let explorer = &flight.explorer;
    let trajectory = explorer.mission().trajectory().unwrap();

    let mut planner = Planner::named("falcon", &flight.settings, 0).unwrap();
    let (mut survey, mut status) = (explorer.survey().clone(), explorer.status().clone());
    let mut verdict_when = |state| {
        survey.stamp += 0.2;
        status.state = state;
        let plan = planner.plan(explorer.map(), &survey, trajectory, &status);
        plan.verdict
    };
    assert!((0..10).any(|_| verdict_when(MissionState::Exploring) == Verdict::Complete));
    // The mission holds, since it has had no fresh plan.
    assert_eq!(verdict_when(MissionState::Holding), Verdict::Complete);
}

#[test]
fn a_wide_door_to_the_open_air_is_not_called_a_narrow_passage() {
    let mut solids = shell(&area([0.0; 3], [5.0, 6.0, 2.4]));
    solids.retain(|solid| solid.min.x < 4.0);
    solids.extend([
        area([5.0, 0.0, 0.0], [5.2, 2.2, 2.4]),
        area([5.0, 3.8, 0.0], [5.2, 6.0, 2.4]),
        area([5.0, -5.0, -0.2], [20.0, 11.0, 0.0]),
    ]);
    let task_box = area([0.0; 3], [10.0, 6.0, 2.4]);
    let scene = Scene::from_boxes("yard", &solids, task_box, [2.0, 3.0, 1.2].into(), 0.0).unwrap();

    let mut flight = Flight::with(&scene, "d435i", &[("safety.people", "false")]);
    // It may work its way out along the ground for some time.
    flight.fly_until(900.0, |flight| flight.state().has_ended());
    flight.assert_status(MissionState::Stuck, "sensor.assume_open_air");
    assert!(!flight.explorer.status().reason.contains("passage"));
}
