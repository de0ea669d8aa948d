//! Awkward starts, boxes and settings.

use falcon_planner::MissionState;
use falcon_sim::Scene;

use super::flight::{Flight, corridor, two_rooms};
use crate::support::{area, room, shell};

#[test]
fn a_start_just_above_the_floor_gets_going() {
    let scene = room([7.0, 5.0, 2.5], &[], [2.0, 2.5, 0.35]);
    Flight::with(&scene, "d435i", &[]).assert_completes();
}

#[test]
fn a_box_two_voxels_high_is_flown() {
    let hall = shell(&area([0.0; 3], [14.0, 4.0, 2.5]));
    let task_box = area([0.0, 0.0, 0.9], [14.0, 4.0, 1.1]);
    let scene = Scene::from_boxes("flat", &hall, task_box, [2.0, 2.0, 1.0].into(), 0.0).unwrap();
    Flight::new(&scene).assert_completes();
}

#[test]
fn a_pillar_with_no_ground_ends_soon_and_says_why() {
    let pillar = area([4.0, 2.0, 0.0], [4.5, 2.5, 3.0]);
    let task_box = area([0.0; 3], [10.0, 10.0, 3.0]);
    let scene =
        Scene::from_boxes("void", &[pillar], task_box, [2.0, 2.5, 1.0].into(), 0.0).unwrap();
    let mut flight = Flight::with(&scene, "d435i", &[]);
    flight.fly_until(60.0, |flight| flight.state().has_ended());
    flight.assert_status(MissionState::Stuck, "no returns");
}

#[test]
fn nothing_beyond_the_start_bubble_setting_is_taken_as_free() {
    // The camera looks along x, so all that is free behind it was assumed.
    let mut flight = Flight::with(&corridor(), "d435i", &[("map.start_bubble", "0.4")]);
    flight.fly_until(1.0, |flight| flight.explorer.map().stamp().is_finite());
    let behind = flight.home - falcon_planner::Vec3::x() * 0.46;
    assert_eq!(flight.explorer.map().clearance(&behind, 0.1), 0.0);
    assert!(flight.explorer.map().clearance(&flight.home, 0.2) > 0.19);
}

#[test]
fn the_highest_jerk_setting_keeps_the_flown_acceleration_within_its_allowance() {
    let mut flight = Flight::with(
        &two_rooms(&[[2.2, 3.8]]),
        "paper",
        &[("vehicle.max_jerk", "200")],
    );
    while !flight.state().has_ended() {
        let before = flight.simulator.velocity();
        flight.fly_for(0.1);
        let acceleration = (flight.simulator.velocity() - before).norm() / 0.1;
        assert!(
            acceleration < 1.15 * flight.settings.vehicle.max_acceleration,
            "{acceleration}"
        );
        assert!(flight.simulator.time() < 60.0);
    }
}
