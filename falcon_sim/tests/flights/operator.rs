//! The operator's controls.

use falcon_planner::{MissionState, Vec3};

use super::flight::{Flight, corridor, two_rooms};
use crate::support::{area, room};

#[test]
fn the_mission_waits_for_the_start() {
    let mut flight = Flight::with(&corridor(), "paper", &[("mission.auto_start", "false")]);
    flight.assert_hovers(2.0, MissionState::Waiting, "start");
    flight.explorer.mission_mut().start();
    flight.assert_completes();
}

#[test]
fn a_pause_at_full_speed_hovers_until_resumed() {
    let mut flight = Flight::at_full_speed();
    flight.explorer.mission_mut().pause();
    flight.assert_hovers(2.0, MissionState::Paused, "operator");
    flight.explorer.mission_mut().start();
    flight.assert_completes();
}

#[test]
fn the_mission_resumes_from_where_a_pilot_left_the_vehicle() {
    let mut flight = Flight::at_full_speed();
    flight.explorer.mission_mut().set_piloted(true);
    (flight.simulator.faults_mut().pinned, flight.may_jump) = (true, true);
    for _ in 0..100 {
        flight
            .simulator
            .push((Vec3::new(2.0, 1.0, 1.2) - flight.position()).cap_magnitude(0.02));
        flight.step();
    }
    flight.assert_status(MissionState::Paused, "pilot");
    assert!((flight.commands.last().unwrap().position - flight.position()).norm() < 0.15);
    flight.explorer.mission_mut().set_piloted(false);
    (flight.simulator.faults_mut().pinned, flight.may_jump) = (false, false);
    flight.assert_completes();
}

#[test]
fn the_vehicle_returns_home_round_a_wall_on_request() {
    let mut flight = Flight::new(&room(
        [20.0, 6.0, 2.0],
        &[area([5.0, 1.4, 0.0], [5.2, 6.0, 2.0])],
        [2.0, 4.0, 1.0],
    ));
    flight.fly_until(90.0, |flight| flight.position().x > 9.0);
    flight.explorer.mission_mut().return_home();
    flight.assert_ends(MissionState::Home);
    assert!((flight.position() - flight.home).norm() < 0.5);
}

#[test]
fn the_vehicle_returns_home_at_the_end_if_set_to_or_asked_afterwards() {
    for is_set in ["true", "false"] {
        let mut flight = Flight::with(&corridor(), "paper", &[("mission.return_home", is_set)]);
        flight.assert_completes();
        if is_set == "false" {
            flight.explorer.mission_mut().return_home();
            flight.assert_completes();
        }
        assert!((flight.position() - flight.home).norm() < 0.5);
    }
}

#[test]
fn the_vehicle_is_home_within_its_flight_time_budget() {
    let mut flight = Flight::with(
        &room([80.0, 3.0, 2.0], &[], [1.5, 1.5, 1.0]),
        "paper",
        &[("mission.flight_time_budget", "40")],
    );
    flight.assert_ends(MissionState::Home);
    flight.assert_status(MissionState::Home, "budget");
    assert!(
        (25.0..=40.0).contains(&flight.simulator.time()),
        "{} s",
        flight.simulator.time()
    );
    assert!((flight.position() - flight.home).norm() < 0.5);
}

#[test]
fn the_body_stays_out_of_a_no_fly_box() {
    let barred = area([4.0, 0.0, 0.0], [9.0, 4.0, 2.0]);
    let hall = room([16.0, 6.0, 2.0], &[], [1.5, 1.5, 1.0]);
    let mut flight = Flight::with(
        &hall,
        "paper",
        &[("map.no_fly_boxes", "[4, 0, 0, 9, 4, 2]")],
    );
    flight.assert_completes();
    assert!(
        flight
            .commands
            .iter()
            .any(|command| command.position.x > 9.0)
    );
    assert!(
        flight
            .commands
            .iter()
            .all(|command| (barred.clamp(&command.position) - command.position).norm() >= 0.25)
    );
}

#[test]
fn a_saved_map_is_loaded_and_only_the_rest_is_explored() {
    let scene = two_rooms(&[[1.0, 2.2]]);
    let mut first = Flight::new(&scene);
    first.fly_until(60.0, |flight| flight.scorer.seen_share() > 0.6);
    let (partial, scorer) = (first.explorer.map().to_bytes(), first.scorer.clone());
    let coverage = first.explorer.map().coverage();
    first.assert_completes();

    let mut second = Flight::new(&scene);
    second.explorer.mapper_mut().load(&partial).unwrap();
    assert_eq!(second.explorer.map().coverage(), coverage);
    // The scorer goes on from the first flight, so its clock must too.
    for _ in 0..(first.simulator.time() * 100.0) as usize {
        second.simulator.step(None);
    }
    second.scorer = scorer;
    second.assert_completes();

    let mut third = Flight::new(&scene);
    third
        .explorer
        .mapper_mut()
        .load(&first.explorer.map().to_bytes())
        .unwrap();
    third.assert_ends(MissionState::Complete);
    assert!(third.simulator.time() < 0.5 * first.simulator.time());
}
