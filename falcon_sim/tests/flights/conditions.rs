//! The simulator's conditions, and its own check of flight rule 2.

use falcon_planner::{Measurement, Setpoint, Vec3};
use falcon_sim::{Conditions, Person, Robot, Scene, Scorer, Simulator};

use crate::flight::two_rooms;
use crate::support::{area, room};

fn simulator(scene: &Scene, robot: &str, assignments: &[&str], seed: u64) -> Simulator {
    let robot = Robot::load(robot).unwrap();
    let mut conditions = Conditions::default();
    for assignment in assignments {
        conditions.assign(assignment).unwrap();
    }
    let simulator = Simulator::new(scene, &robot, &robot.settings(), seed).unwrap();
    simulator.with_conditions(&conditions).unwrap()
}

fn depths(simulator: &mut Simulator) -> Vec<f32> {
    match simulator.take_frame().unwrap().measurement {
        Measurement::Depth(image) => image.depth,
        Measurement::Points(_) => panic!("not a camera"),
    }
}

/// Flies a straight line at 1 m/s, facing along x, and gives the worst intrusion into unseen space.
fn fly_by(simulator: &mut Simulator, offset: Vec3) -> f64 {
    let from = simulator.odometry().pose.translation.vector;
    let steps = (offset.norm() / Simulator::STEP) as u32;
    let mut worst: f64 = 0.0;
    for step in 0..steps + 200 {
        simulator.take_frame();
        simulator.step(Some(&Setpoint {
            position: from + offset * (f64::from(step) / f64::from(steps)).min(1.0),
            ..Setpoint::default()
        }));
        worst = worst.max(simulator.check_seen_space());
    }
    worst
}

#[test]
fn a_bad_condition_is_refused_with_its_cause() {
    for (assignment, cause) in [
        ("peple=3", "did you mean `people`"),
        ("people", "KEY=VALUE"),
        ("people=1.5", "a whole number"),
        ("dark=17", "from 0 to 1"),
        ("drift=NaN", "`drift`"),
    ] {
        let error = Conditions::default().assign(assignment).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn people_use_the_door_and_keep_off_walls_and_the_vehicle() {
    let scene = two_rooms(&[[1.0, 1.9]]);
    let mut simulator = simulator(&scene, "paper", &["people=6"], 1);
    let vehicle = simulator.pose().translation.vector;
    let distance = |feet: &Vec3| (feet - vehicle).xy().norm();

    let (mut crossings, mut steps_stood_in_door) = (0, 0);
    for _ in 0..12_000 {
        let before = simulator.people();
        simulator.step(None);
        for (from, to) in before.iter().zip(&simulator.people()) {
            assert!((to - from).norm() <= 1.4 * Simulator::STEP);
            assert!(to.z.abs() < 0.02 && distance(to) > 1.499, "{to}");
            assert!(scene.clearance(&(to + Vec3::z())) > 0.2, "{to}");
            crossings += usize::from((from.x < 5.1) != (to.x < 5.1));
            steps_stood_in_door += usize::from(from == to && (to.x - 5.1).abs() < 0.4);
        }
    }
    assert!(
        crossings > 5 && steps_stood_in_door > 500,
        "{crossings}, {steps_stood_in_door}"
    );
}

#[test]
fn a_person_is_seen_even_in_the_dark_and_only_a_heedless_one_walks_into_the_vehicle() {
    let scene = two_rooms(&[[1.0, 1.9]]);
    let walker = Person::at(Vec3::new(4.0, 3.0, 0.0))
        .wait(1.0)
        .walk_to(Vec3::new(1.0, 3.0, 0.0), 1.4);
    for (person, touches) in [(walker.clone(), false), (walker.heedless(), true)] {
        let mut simulator = simulator(&scene, "paper", &["dark=1"], 0);
        simulator.add_person(person);
        let readings: Vec<f32> = depths(&mut simulator)
            .into_iter()
            .filter(|depth| depth.is_finite())
            .collect();
        assert!(readings.len() > 1000 && readings.iter().all(|depth| (1.4..2.3).contains(depth)));

        for _ in 0..400 {
            simulator.step(None);
        }
        assert_eq!(
            [simulator.has_collided(), simulator.has_touched_person()],
            [touches; 2]
        );
    }
}

#[test]
fn dark_patches_take_their_share_of_readings_and_change_no_others() {
    let scene = room([4.0, 4.0, 2.4], &[], [1.0, 2.0, 1.2]);
    let (mut lost, mut pixels) = (0.0, 0.0);
    for seed in 0..60 {
        let lit = depths(&mut simulator(&scene, "paper", &[], seed));
        let dark = depths(&mut simulator(&scene, "paper", &["dark=0.17"], seed));
        for (lit, dark) in lit.iter().zip(dark) {
            assert!(dark.is_nan() || dark == *lit);
            lost += f64::from(u8::from(dark.is_nan()));
            pixels += 1.0;
        }
    }
    assert!((0.12..0.22).contains(&(lost / pixels)), "{}", lost / pixels);
}

#[test]
fn odometry_drifts_with_the_distance_and_the_controller_follows_it() {
    let scene = room([24.0, 6.0, 3.0], &[], [1.5, 3.0, 1.5]);
    let mut simulator = simulator(&scene, "paper", &["drift=0.02"], 0);
    let target = simulator.pose().translation.vector + Vec3::x() * 10.0;
    fly_by(&mut simulator, Vec3::x() * 10.0);

    let (believed, truth) = (simulator.odometry().pose, simulator.pose());
    assert!((believed.translation.vector - target).norm() < 0.03);
    assert!(
        (0.15..0.26).contains(&(believed.translation.vector - truth.translation.vector).norm())
    );
    assert!(believed.rotation.angle_to(&truth.rotation) > 0.005);
}

#[test]
fn flying_where_no_ray_has_been_breaks_the_rule() {
    let hall = room([12.0, 12.0, 3.0], &[], [6.0, 6.0, 1.5]);
    let intrusion = |scene, offset| fly_by(&mut simulator(scene, "paper", &[], 0), offset);
    assert_eq!(intrusion(&hall, Vec3::x() * 4.0), 0.0);
    assert_eq!(intrusion(&hall, Vec3::x() * -0.4), 0.0);
    assert!(intrusion(&hall, Vec3::x() * -2.0) > 0.1);
    assert!(intrusion(&hall, Vec3::y() * 2.0) > 0.1);

    // What is in view behind a wall has not been seen.
    let wall = area([7.0, 0.0, 0.0], [7.1, 12.0, 3.0]);
    let parted = room([12.0, 12.0, 3.0], &[wall], [6.0, 6.0, 1.5]);
    for (scene, is_hidden) in [(&hall, false), (&parted, true)] {
        let mut simulator = simulator(scene, "paper", &[], 0);
        simulator.take_frame();
        simulator.push(Vec3::x() * 3.0);
        assert_eq!(simulator.check_seen_space() > 0.0, is_hidden);
    }
}

#[test]
fn the_room_behind_a_door_counts_if_the_door_is_ordinary() {
    let robot = Robot::load("d435i").unwrap();
    for offset in [1.0, 1.03, 1.05, 1.08] {
        for (width, counts) in [(0.9, true), (0.55, false)] {
            let scene = two_rooms(&[[offset, offset + width]]);
            let volume = Scorer::new(&scene, &robot, &robot.settings()).accessible_volume();
            assert_eq!(volume > 150.0, counts, "{width} m at {offset}: {volume}");
        }
    }
}

#[test]
fn the_camera_follows_the_field_of_view_that_is_set() {
    let (scene, robot) = (two_rooms(&[]), Robot::load("paper").unwrap());
    let with_fov = |degrees: f64| {
        let mut settings = robot.settings();
        settings.sensor.horizontal_fov = degrees;
        Simulator::new(&scene, &robot, &settings, 0)
    };
    for degrees in [40.0, 120.0] {
        let frame = with_fov(degrees).unwrap().take_frame().unwrap();
        let Measurement::Depth(image) = frame.measurement else {
            panic!("not a camera");
        };
        assert!((2.0 * (80.0 / image.intrinsics.fx).atan().to_degrees() - degrees).abs() < 1e-6);
    }
    let error = with_fov(360.0).unwrap_err().to_string();
    assert!(error.contains("sensor.horizontal_fov"), "{error}");
}
