//! Awkward worlds, boxes, vehicles and sensors.

use falcon_planner::{Aabb, Explorer, MissionState, Planner, Settings, Vec3, heading, wrap_angle};
use falcon_sim::{Placement, Scene};

use super::flight::{Flight, two_rooms};
use crate::support::{Folder, area, pcd, room, shell, surface_points};

/// The y at which each command crossed the wall of `two_rooms`.
fn crossings(flight: &Flight) -> Vec<f64> {
    flight
        .commands
        .iter()
        .filter(|command| (command.position.x - 5.1).abs() < 0.1)
        .map(|command| command.position.y)
        .collect()
}

#[test]
fn a_box_off_the_voxel_grid_is_explored_and_a_swapped_one_refused() {
    let task_box = area([3.05, -27.3, 0.1], [23.05, -7.3, 2.1]);
    let scene = Scene::from_boxes(
        "site",
        &shell(&task_box),
        task_box,
        Vec3::new(5.0, -25.0, 1.1),
        0.0,
    )
    .unwrap();
    Flight::new(&scene).assert_completes();

    let settings = Settings::default();
    let swapped = Explorer::new(
        &settings,
        Aabb::new(task_box.max, task_box.min),
        Planner::named("falcon", &settings, 0).unwrap(),
    );
    assert!(swapped.err().unwrap().to_string().contains("task box"));
}

#[test]
fn a_door_of_ninety_centimetres_is_flown_through_wherever_it_lies_on_the_grid() {
    for edge in [1.0, 1.03, 1.07] {
        let mut flight = Flight::new(&two_rooms(&[[edge, edge + 0.9]]));
        flight.assert_completes();
        assert!(!crossings(&flight).is_empty(), "door at {edge}");
    }
}

#[test]
fn a_large_vehicle_takes_only_the_wide_door() {
    let mut flight = Flight::with(
        &two_rooms(&[[2.7, 3.3], [4.4, 5.8]]),
        "paper",
        &[("vehicle.radius", "0.4")],
    );
    flight.assert_completes();
    assert!(!crossings(&flight).is_empty() && crossings(&flight).iter().all(|y| *y > 4.4));
}

#[test]
fn a_room_behind_a_narrow_door_or_a_slit_is_reported_as_unreachable() {
    for (door, radius) in [([2.7, 3.3], "0.4"), ([2.9, 3.1], "0.25")] {
        let mut flight = Flight::with(&two_rooms(&[door]), "paper", &[("vehicle.radius", radius)]);
        flight.assert_completes();
        flight.assert_status(MissionState::Complete, "unreachable");
        let unreachable = &flight.explorer.plan().unreachable;
        assert!(
            unreachable.iter().any(|centre| centre.x > 5.0),
            "{door:?}: {unreachable:?}"
        );
        assert!(crossings(&flight).is_empty() && flight.simulator.time() < 60.0);
    }
}

#[test]
fn a_door_that_shuts_on_the_way_is_given_up_for_another() {
    let doors = [[0.4, 1.6], [4.4, 5.6]];
    let mut flight = Flight::new(&two_rooms(&doors));
    // The door is shut while the vehicle flies towards it and faces it: a change out of view cannot be known.
    let door_ahead = |flight: &Flight| {
        doors.into_iter().find(|[from, to]| {
            let way = Vec3::new(5.1, 0.5 * (from + to), 1.2) - flight.position();
            let is_faced =
                wrap_angle(heading(&way) - flight.simulator.odometry().yaw()).abs() < 0.45;
            is_faced
                && (1.5..4.0).contains(&way.norm())
                && flight.simulator.velocity().dot(&way.normalize()) > 0.5
        })
    };
    flight.fly_until(60.0, |flight| door_ahead(flight).is_some());
    let [from, to] = door_ahead(&flight).unwrap();
    flight
        .simulator
        .add_obstacle(area([5.1, from, 0.0], [5.2, to, 2.4]));
    flight.assert_completes();
    assert!(
        !crossings(&flight).is_empty()
            && crossings(&flight).iter().all(|y| !(from..to).contains(y))
    );
}

#[test]
fn two_storeys_joined_by_an_opening_are_both_covered() {
    let slab = [
        ([0.0, 0.0], [5.0, 7.0]),
        ([7.0, 0.0], [8.0, 7.0]),
        ([5.0, 0.0], [7.0, 4.0]),
        ([5.0, 6.0], [7.0, 7.0]),
    ];
    let slab =
        slab.map(|([left, front], [right, back])| area([left, front, 3.0], [right, back, 3.2]));
    for height in [1.0, 4.2] {
        Flight::new(&room([8.0, 7.0, 6.2], &slab, [1.5, 1.5, height])).assert_completes();
    }
}

#[test]
fn a_sloping_tunnel_takes_under_three_passes_even_in_a_huge_box() {
    // It is 60 m long, and in either box most flights turn back for a frontier near the start, some from midway.
    let three_passes = 3.0 * 60.0 / 2.0;
    for name in ["incline", "incline_unbounded"] {
        let mut flight = Flight::new(&Scene::load(name).unwrap());
        flight.assert_completes();
        let time = flight.simulator.time();
        assert!(time < three_passes, "{name}: {time} s");
    }
}

#[test]
fn a_sparse_lidar_in_a_long_hall_comes_to_an_end() {
    let hall = room([40.0, 8.0, 3.0], &[], [2.0, 4.0, 1.0]);
    Flight::with(
        &hall,
        "lidar",
        &[("sensor.range", "30"), ("map.voxel_size", "0.1")],
    )
    .assert_completes();
}

#[test]
fn a_lidar_starting_on_a_cell_border_explores_without_turning() {
    let task_box = area([-5.0, -5.0, -1.0], [10.0, 5.0, 1.5]);
    let solids = [
        shell(&task_box),
        vec![area([3.0, -5.0, -1.0], [3.2, 3.0, 1.5])],
    ]
    .concat();
    let mut flight = Flight::with(
        &Scene::from_boxes("a", &solids, task_box, Vec3::zeros(), 0.0).unwrap(),
        "lidar",
        &[],
    );
    flight.simulator.push(-flight.position());
    flight.assert_completes();
    let turned: f64 = flight
        .commands
        .windows(2)
        .map(|pair| wrap_angle(pair[1].yaw - pair[0].yaw).abs())
        .sum();
    assert!(turned < 0.1, "{turned} rad");
}

#[test]
fn a_noisy_camera_explores_two_rooms() {
    Flight::with(&two_rooms(&[[1.0, 2.2]]), "d435i", &[]).assert_completes();
}

#[test]
fn a_point_cloud_world_is_explored() {
    let points = [
        area([0.0; 3], [8.0, 5.0, 2.5]),
        area([4.0, 0.0, 0.0], [4.2, 3.2, 2.5]),
    ]
    .map(|area| surface_points(&area));
    let placement = Placement {
        start: Some(Vec3::new(2.0, 2.0, 1.2)),
        ..Placement::default()
    };
    Flight::new(
        &Scene::load_with(
            Folder::new().write("a.pcd", pcd(&points.concat())),
            &placement,
        )
        .unwrap(),
    )
    .assert_completes();
}

#[test]
fn a_world_is_covered_alike_as_text_or_binary_with_flipped_normals_or_a_shifted_origin() {
    let (scene, folder) = (two_rooms(&[[1.0, 2.2]]), Folder::new());
    let coverage = |path| {
        let mut flight = Flight::new(&Scene::load(path).unwrap());
        flight.assert_completes();
        flight.explorer.map().coverage()
    };
    let binary = coverage(folder.export(&scene));
    let facet = |[a, b, c]: [Vec3; 3]| {
        let vertices = [c, b, a]
            .map(|at| format!("vertex {} {} {}\n", at.x + 100.0, at.y, at.z))
            .concat();
        format!("facet normal 0 0 0\nouter loop\n{vertices}endloop\nendfacet\n")
    };
    folder.write(
        "text.stl",
        format!(
            "solid\n{}endsolid\n",
            scene.model().triangles().map(facet).collect::<String>()
        ),
    );
    let shifted = scene
        .to_yaml("text.stl")
        .replace("[[1.0, 0.0, 0.0, 0.000000]", "[[1.0, 0.0, 0.0, 100]");
    let text = coverage(folder.write("text.yaml", shifted));
    assert!(
        (text / binary - 1.0).abs() < 0.02,
        "{text} against {binary} m³"
    );
}

#[test]
fn a_vehicle_that_hovers_perfectly_still_sets_off_by_itself() {
    let mut flight = Flight::new(&two_rooms(&[[1.0, 2.2]]));
    flight.simulator.faults_mut().pinned = true;
    flight.fly_until(1.0, |flight| !flight.explorer.survey().frontiers.is_empty());
    flight.fly_until(1.0, |flight| {
        flight
            .commands
            .last()
            .is_some_and(|command| command.velocity.norm() + command.yaw_rate.abs() > 0.1)
    });
}

#[test]
fn a_gentle_lidar_vehicle_with_a_wide_margin_gets_going() {
    let changes = [
        ("vehicle.tracking_margin", "0.1"),
        ("vehicle.max_speed", "1"),
        ("vehicle.max_acceleration", "1"),
    ];
    Flight::with(&Scene::load("two_rooms").unwrap(), "lidar", &changes).assert_completes();
}
