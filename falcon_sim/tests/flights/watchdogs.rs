//! Each fault comes at full speed. The vehicle must hover, say why, and go on when the fault clears.

use falcon_planner::{MissionState, Vec3};

use super::flight::{Flight, corridor};
use crate::support::room;

#[test]
fn depth_that_stops() {
    let mut flight = Flight::at_full_speed();
    flight.simulator.faults_mut().drop_frames = true;
    flight.assert_hovers(3.5, MissionState::Holding, "no depth");
    flight.simulator.faults_mut().drop_frames = false;
    flight.assert_completes();
}

#[test]
fn odometry_that_stops() {
    let mut flight = Flight::at_full_speed();
    flight.has_odometry = false;
    flight.assert_hovers(2.5, MissionState::Holding, "no odometry");
    flight.has_odometry = true;
    flight.assert_completes();
}

#[test]
fn odometry_that_jumps_and_jumps_back() {
    for jump in [Vec3::y() * 0.8, Vec3::x() * 100.0] {
        let mut flight = Flight::at_full_speed();
        (
            flight.simulator.faults_mut().odometry_offset,
            flight.may_jump,
        ) = (jump, true);
        flight.assert_hovers(2.5, MissionState::Holding, "jumped");
        flight.simulator.faults_mut().odometry_offset = Vec3::zeros();
        flight.fly_for(0.1);
        flight.may_jump = false;
        flight.assert_completes();
    }
}

#[test]
fn a_planner_that_dies() {
    let mut flight = Flight::at_full_speed();
    flight.has_planner = false;
    flight.assert_hovers(3.5, MissionState::Holding, "no plan");
    flight.has_planner = true;
    flight.assert_completes();
}

#[test]
fn a_trajectory_that_is_never_replaced_ends_at_rest() {
    let mut flight = Flight::at_full_speed();
    for _ in 0..1500 {
        flight.command();
    }
    assert!(flight.speed() < 1e-3 && flight.commands.last().unwrap().yaw_rate.abs() < 1e-9);
}

#[test]
fn a_start_before_any_input_waits_and_says_for_what() {
    let mut flight = Flight::new(&corridor());
    (
        flight.has_odometry,
        flight.simulator.faults_mut().drop_frames,
    ) = (false, true);
    flight.explorer.mission_mut().start();
    flight.assert_hovers(8.0, MissionState::Waiting, "odometry");
    flight.has_odometry = true;
    flight.assert_hovers(8.0, MissionState::Waiting, "depth");
    flight.simulator.faults_mut().drop_frames = false;
    flight.assert_completes();
}

#[test]
fn a_camera_that_gives_only_zeros_is_no_evidence_of_completion() {
    // Every wall is beyond the camera's reach.
    let mut flight = Flight::with(&room([30.0; 3], &[], [15.0; 3]), "d435i", &[]);
    for _ in 0..3000 {
        flight.step();
        assert_ne!(flight.state(), MissionState::Complete);
    }
    assert!((flight.position() - flight.home).norm() < flight.settings.map.start_bubble);
}
