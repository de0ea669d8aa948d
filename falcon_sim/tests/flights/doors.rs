//! The robot with a noisy camera passes ordinary doors, and keeps its distance from their jambs.

use falcon_planner::{Aabb, MissionState, Vec3};
use falcon_sim::{Placement, Scene};

use crate::flight::Flight;
use crate::support::{Folder, area, shell};

/// A box's faces in the OBJ format. `place` moves its corners.
fn obj_box(area: &Aabb, place: impl Fn(Vec3) -> Vec3) -> String {
    let mut text = String::new();
    for corner in 0..8 {
        let ends = [area.min, area.max];
        let at = place(Vec3::from_fn(|axis, _| ends[corner >> axis & 1][axis]));
        text += &format!("v {} {} {}\n", at.x, at.y, at.z);
    }
    text + "f -8 -7 -5 -6\nf -4 -2 -1 -3\nf -8 -4 -3 -7\nf -6 -5 -1 -2\nf -8 -6 -2 -4\nf -7 -3 -1 -5\n"
}

/// Two rooms with a 0.9 m door between them, in a wall that is turned and moved against the voxels.
fn rooms_with_door(degrees: f64, offset: f64) -> Scene {
    let inside = area([0.0; 3], [9.0, 4.0, 2.4]);
    let (sin, cos) = degrees.to_radians().sin_cos();
    let middle = Vec3::new(4.0 + offset, 2.0 + offset, 0.0);
    let turned =
        |at: Vec3| middle + Vec3::new(cos * at.x - sin * at.y, sin * at.x + cos * at.y, at.z);

    let mut obj = String::new();
    for part in shell(&inside) {
        obj += &obj_box(&part, |at| at);
    }
    for [from, to, bottom] in [[-3.2, -0.45, 0.0], [-0.45, 0.45, 2.0], [0.45, 3.2, 0.0]] {
        obj += &obj_box(&area([-0.075, from, bottom], [0.075, to, 2.4]), turned);
    }
    let placement = Placement {
        start: Some(Vec3::new(1.2, 1.5, 1.2)),
        task_box: Some(inside),
        ..Placement::default()
    };
    Scene::load_with(Folder::new().write("door.obj", obj), &placement).unwrap()
}

#[test]
fn a_noisy_camera_passes_a_door_of_90_cm_at_any_angle() {
    for (degrees, offset) in [(0.0, 0.05), (10.0, 0.03), (30.0, 0.02), (45.0, 0.0)] {
        let scene = rooms_with_door(degrees, offset);
        let mut flight = Flight::with(&scene, "d435i", &[("safety.people", "false")]);
        flight.fly_until(60.0, |flight| {
            let at = flight.position();
            assert!(scene.clearance(&at) > 0.3, "{degrees}, {offset}: {at}");
            at.x > 5.0
        });
    }
}

#[test]
fn a_door_with_no_room_for_the_margin_is_named_but_not_taken_for_too_narrow() {
    let scene = rooms_with_door(45.0, 0.04);
    let changes = [
        ("safety.people", "false"),
        ("vehicle.tracking_margin", "0.22"),
    ];
    let mut flight = Flight::with(&scene, "d435i", &changes);
    flight.assert_ends(MissionState::Stuck);
    flight.assert_status(MissionState::Stuck, "behind a passage");
}
