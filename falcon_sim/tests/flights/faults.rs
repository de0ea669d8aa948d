//! A vehicle that does not go where it is told, and a world that changes.

use falcon_planner::{MissionState, Vec3, heading, wrap_angle};
use falcon_sim::Scene;

use super::flight::{Flight, corridor, two_rooms};
use crate::support::{area, room, shell};

#[test]
fn commands_stay_smooth_under_lag_noise_and_frequent_replans() {
    // The lag alone puts the vehicle 0.2 m behind its command, along a path that is known to be clear.
    let mut flight = Flight::with(
        &two_rooms(&[[1.0, 2.4]]),
        "paper",
        &[("planning.period", "0.05")],
    );
    flight.simulator.faults_mut().control_lag = 0.1;
    flight.simulator.faults_mut().odometry_noise = 0.02;
    flight.assert_completes();
}

#[test]
fn a_pinned_vehicle_is_not_left_behind_by_its_commands() {
    let mut flight = Flight::at_full_speed();
    (flight.simulator.faults_mut().pinned, flight.may_jump) = (true, true);
    let (pinned_at, mut has_said_why) = (flight.commands.len(), false);
    for _ in 0..300 {
        flight.step();
        has_said_why |= flight.explorer.status().reason.contains("tracking error");
    }
    let farthest = flight.settings.mission.max_tracking_error + 0.05;
    assert!(
        has_said_why
            && flight.commands[pinned_at..]
                .iter()
                .all(|to| (to.position - flight.position()).norm() < farthest)
    );
    flight.simulator.faults_mut().pinned = false;
    flight.fly_for(1.0);
    flight.may_jump = false;
    flight.assert_completes();
}

#[test]
fn a_steady_offset_neither_breaks_the_commands_nor_builds_up() {
    let mut flight = Flight::with(
        &two_rooms(&[[1.0, 2.4]]),
        "paper",
        &[("vehicle.tracking_margin", "0.12")],
    );
    flight.fly_for(0.5);
    flight.simulator.faults_mut().tracking_offset = Vec3::y() * 0.1;
    flight.fly_until(120.0, |flight| {
        assert!((flight.commands.last().unwrap().position - flight.position()).norm() < 0.14);
        flight.state().has_ended()
    });
    flight.assert_completes();
}

#[test]
fn a_vehicle_pushed_out_of_the_box_holds_and_says_why_until_it_is_back() {
    let hall = area([0.0, -4.0, 0.0], [16.0, 3.0, 2.0]);
    let task_box = area([0.0; 3], [16.0, 3.0, 2.0]);
    let mut flight = Flight::new(
        &Scene::from_boxes(
            "hall",
            &shell(&hall),
            task_box,
            Vec3::new(1.5, 1.5, 1.0),
            0.0,
        )
        .unwrap(),
    );
    flight.reach_full_speed();
    flight.may_jump = true;
    // A shove takes time, which tells it from a jump in odometry.
    let shove_to = |flight: &mut Flight, y: f64| {
        while (y - flight.position().y).abs() > 0.05 {
            flight
                .simulator
                .push(Vec3::y() * 0.05f64.copysign(y - flight.position().y));
            flight.step();
        }
    };
    shove_to(&mut flight, -2.0);
    flight.assert_hovers(4.0, MissionState::Holding, "outside the task box");
    shove_to(&mut flight, 1.5);
    flight.fly_for(3.0);
    flight.may_jump = false;
    flight.assert_completes();
}

/// Where the trajectory first gets 2 m away, if the camera faces there, so that an obstacle would be seen at once.
fn way_ahead(flight: &Flight) -> Option<Vec3> {
    let ahead = flight
        .trajectory()
        .find(|point| (point - flight.position()).norm() > 2.0)?;
    let bearing = heading(&(ahead - flight.position()));
    (wrap_angle(bearing - flight.simulator.odometry().yaw()).abs() < 0.3).then_some(ahead)
}

#[test]
fn a_path_that_is_blocked_again_and_again_is_left_within_limits_each_time() {
    let mut flight = Flight::new(&room([40.0, 6.0, 2.0], &[], [1.5, 3.0, 1.0]));
    // Every second pillar comes while the vehicle is still dodging the one before.
    for least_speed in [1.8, 0.0, 1.8, 0.0] {
        flight.fly_until(30.0, |flight| {
            flight.speed() >= least_speed && way_ahead(flight).is_some()
        });
        let at = way_ahead(&flight).unwrap();
        let pillar = area(
            [at.x - 0.25, at.y - 0.25, 0.0],
            [at.x + 0.25, at.y + 0.25, 2.0],
        );
        flight.simulator.clear_obstacles();
        flight.simulator.add_obstacle(pillar);
        flight.fly_until(0.4, |flight| {
            flight
                .trajectory()
                .all(|point| (pillar.clamp(&point) - point).norm() > 0.1)
        });
        flight.fly_for(0.3);
    }
    flight.assert_completes();
}

#[test]
fn a_corridor_that_is_shut_at_full_speed_brings_the_vehicle_to_a_stop() {
    let mut flight = Flight::new(&corridor());
    flight.fly_until(15.0, |flight| {
        flight.simulator.velocity().x > 1.9 && way_ahead(flight).is_some()
    });
    let x = flight.position().x + 2.0;
    flight
        .simulator
        .add_obstacle(area([x, 0.0, 0.0], [x + 0.2, 3.0, 2.0]));
    flight.assert_ends(MissionState::Complete);
}

#[test]
fn what_has_moved_away_is_cleared_from_the_map() {
    let mut flight = Flight::with(&corridor(), "paper", &[("mission.auto_start", "false")]);
    let trolley = area([3.55, 1.05, 0.55], [3.95, 1.95, 1.45]);
    let is_mapped = |flight: &Flight| {
        flight
            .explorer
            .map()
            .occupied_centres()
            .any(|at| trolley.grown(0.1).contains(&at))
    };
    flight.simulator.add_obstacle(trolley);
    flight.fly_for(2.0);
    assert!(is_mapped(&flight));
    flight.simulator.clear_obstacles();
    flight.fly_until(2.0, |flight| !is_mapped(flight));
}
