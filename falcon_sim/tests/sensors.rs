//! The sensors and the clearance, against plain ray casts and distances by parry3d.

use falcon_planner::{DepthImage, Frame, Measurement, Setpoint, Vec3};
use falcon_sim::{Placement, Robot, Scene, Sensor, Simulator};
use nalgebra::Point3;
use parry3d::query::{PointQuery, Ray, RayCast};
use parry3d::shape::{Ball, Triangle};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::{Folder, area, pcd, room, simulator, surface_points};

fn triangles(scene: &Scene, from: Vec3) -> impl Iterator<Item = Triangle> {
    scene.model().triangles().map(move |corners| {
        corners
            .map(|corner| Point3::from((corner - from).cast()))
            .into()
    })
}

/// The distance to the first hit, trying every triangle and point.
fn cast(scene: &Scene, from: Vec3, direction: Vec3) -> f64 {
    let ray = |origin: Vec3| Ray::new(origin.cast().into(), direction.normalize().cast());
    let on_triangles = triangles(scene, from)
        .filter_map(|shape| shape.cast_local_ray(&ray(Vec3::zeros()), 1e3, true));
    let on_balls = scene
        .model()
        .points()
        .filter_map(|point| Ball::new(0.1).cast_local_ray(&ray(from - point), 1e3, true));
    on_triangles
        .chain(on_balls)
        .fold(f32::INFINITY, f32::min)
        .into()
}

fn next_frame(simulator: &mut Simulator) -> Frame {
    loop {
        if let Some(frame) = simulator.take_frame() {
            return frame;
        }
        simulator.step(None);
    }
}

fn image(frame: &Frame) -> &DepthImage {
    let Measurement::Depth(image) = &frame.measurement else {
        panic!("not an image")
    };
    image
}

/// A frame from a random place, taken while the vehicle is tilted.
fn random_frame(scene: &Scene, robot: &str, random: &mut Pcg64Mcg) -> Frame {
    let (mut simulator, task_box) = (simulator(scene, robot, random.random()), scene.task_box());
    let ahead = Setpoint {
        position: scene.start() + Vec3::new(2.0, 2.0, 0.0),
        yaw: random.random_range(-3.0..3.0),
        ..Default::default()
    };
    for _ in 0..random.random_range(10..300) {
        simulator.step(Some(&ahead));
    }
    let mut places = std::iter::repeat_with(|| {
        task_box.min + task_box.size().map(|side| side * random.random::<f64>())
    });
    simulator.push(
        places.find(|place| scene.clearance(place) > 0.15).unwrap()
            - simulator.pose().translation.vector,
    );
    next_frame(&mut simulator)
}

fn scenes() -> [Scene; 4] {
    let points = [
        area([0.013; 3], [4.013, 3.013, 2.013]),
        area([2.513, 1.013, 0.113], [2.913, 1.513, 1.013]),
    ];
    let placement = Placement {
        start: Some(Vec3::repeat(1.0)),
        ..Placement::default()
    };
    let cloud = Scene::load_with(
        Folder::new().write(
            "a.pcd",
            pcd(&points.map(|area| surface_points(&area)).concat()),
        ),
        &placement,
    );
    let far = Vec3::new(5e5, 4e6, 100.0);
    let far_boxes = [area(
        (far - Vec3::z()).into(),
        (far + Vec3::new(9.0, 9.0, 0.0)).into(),
    )];
    let far_away = Scene::from_boxes(
        "far",
        &far_boxes,
        area(far.into(), far.add_scalar(4.0).into()),
        far.add_scalar(1.0),
        0.0,
    );
    [
        Scene::load("office"),
        Scene::load("refinery"),
        cloud,
        far_away,
    ]
    .map(Result::unwrap)
}

#[test]
fn depth_equals_ray_casts() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    for scene in scenes() {
        let (mut hits, mut wrong) = (0, 0);
        for _ in 0..12 {
            let frame = random_frame(&scene, "paper", &mut random);
            let DepthImage {
                intrinsics: camera,
                depth,
            } = image(&frame);
            for pixel in (random.random_range(0..67)..depth.len()).step_by(67) {
                let (column, row) = ((pixel % camera.width) as f64, (pixel / camera.width) as f64);
                let ray = Vec3::new(
                    (column - camera.cx) / camera.fx,
                    (row - camera.cy) / camera.fy,
                    1.0,
                );
                let expected = cast(
                    &scene,
                    frame.sensor_pose.translation.vector,
                    frame.sensor_pose.rotation * ray,
                );
                let found = f64::from(depth[pixel]) * ray.norm();
                hits += usize::from(expected <= 5.0);
                wrong += usize::from(if expected > 5.0 {
                    found != f64::INFINITY
                } else {
                    (found - expected).abs() > 0.002
                });
            }
        }
        // Single precision may decide a ray that grazes an edge either way.
        assert!(
            hits > 200 && wrong <= 2,
            "{}: {wrong} wrong, {hits} hits",
            scene.name()
        );
    }
}

#[test]
fn clearance_equals_the_least_distance_to_any_triangle_or_point() {
    let mut random = Pcg64Mcg::seed_from_u64(0);
    for scene in scenes() {
        for _ in 0..200 {
            let from = scene.task_box().min
                + scene
                    .task_box()
                    .size()
                    .map(|side| side * random.random_range(-0.2..1.2));
            let to_triangles = triangles(&scene, from).map(|shape| {
                shape
                    .distance_to_local_point(&Point3::origin(), true)
                    .into()
            });
            let least = to_triangles
                .chain(scene.model().points().map(|point| (point - from).norm()))
                .fold(f64::MAX, f64::min);
            assert!((scene.clearance(&from) - least).abs() < 1e-4);
        }
    }
}

#[test]
fn no_ray_leaks_out_of_a_closed_room() {
    let (scene, mut random) = (room([2.8; 3], &[], [1.4; 3]), Pcg64Mcg::seed_from_u64(0));
    for _ in 0..100 {
        assert!(
            image(&random_frame(&scene, "paper", &mut random))
                .depth
                .iter()
                .all(|depth| depth.is_finite())
        );
    }
}

#[test]
fn frames_come_at_the_sensors_rate_and_latency_unless_dropped() {
    for (robot, count, latency) in [("paper", 30, 0.0), ("d435i", 30, 0.05), ("lidar", 20, 0.05)] {
        let mut simulator = simulator(&room([4.0; 3], &[], [2.0; 3]), robot, 0);
        let mut ages = Vec::new();
        for step in 0..300 {
            simulator.faults_mut().drop_frames = step >= 200;
            ages.extend(
                simulator
                    .take_frame()
                    .map(|frame| simulator.time() - frame.stamp),
            );
            simulator.step(None);
        }
        // A scan is stamped at the middle of its sweep, and the first takes no time.
        let swept = &ages[usize::from(robot == "lidar")..];
        assert!(
            ages.len() == count && swept.iter().all(|age| (age - latency).abs() < 1e-6),
            "{robot}: {ages:?}"
        );
    }
}

#[test]
fn the_d435i_has_noise_that_grows_with_the_square_of_range_and_zeros_beyond_reach() {
    let facing_a_wall_at = |distance: f64| {
        let mut simulator = simulator(&room([60.0; 3], &[], [30.0; 3]), "d435i", 0);
        simulator.push(Vec3::x() * (60.0 - distance - simulator.pose().translation.x));
        let frame = next_frame(&mut simulator);
        let DepthImage {
            intrinsics: camera,
            depth,
        } = image(&frame);
        let error = |pixel: usize| {
            let ray = Vec3::new(
                ((pixel % camera.width) as f64 - camera.cx) / camera.fx,
                0.0,
                1.0,
            );
            f64::from(depth[pixel]) - distance / (frame.sensor_pose.rotation * ray).x
        };
        let errors: Vec<f64> = (0..depth.len())
            .filter(|pixel| depth[*pixel] != 0.0)
            .map(error)
            .collect();
        let deviation =
            (errors.iter().map(|error| error * error).sum::<f64>() / errors.len() as f64).sqrt();
        (errors.len() as f64 / depth.len() as f64, deviation)
    };
    for (distance, expected) in [(1.0, 0.0038), (4.0, 0.061)] {
        let (valid, deviation) = facing_a_wall_at(distance);
        assert!(
            (0.9..0.995).contains(&valid) && (deviation / expected - 1.0).abs() < 0.1,
            "{valid}, {deviation}"
        );
    }
    assert_eq!(facing_a_wall_at(10.5).0, 0.0);
}

#[test]
fn the_d435i_has_flying_pixels_at_edges() {
    let scene = room(
        [6.0, 20.0, 20.0],
        &[area([2.0, 10.0, 0.0], [2.01, 20.0, 20.0])],
        [1.0, 10.0, 10.0],
    );
    let between = |robot| {
        image(&next_frame(&mut simulator(&scene, robot, 0)))
            .depth
            .iter()
            .filter(|depth| (2.0..3.5).contains(*depth))
            .count()
    };
    assert!(between("d435i") > 3 && between("paper") == 0);
}

fn points(frame: &Frame) -> impl Iterator<Item = Vec3> {
    let Measurement::Points(points) = &frame.measurement else {
        panic!("not points")
    };
    points.iter().map(|point| point.map(f64::from).into())
}

/// The points that are not from the vehicle.
fn returns(frame: &Frame) -> Vec<Vec3> {
    points(frame).filter(|point| point.norm() > 0.1).collect()
}

#[test]
fn the_lidar_sees_its_arms_but_nothing_in_a_hidden_sector_or_the_near_cut() {
    let scene = room([6.0; 3], &[], [0.7, 3.0, 3.0]);
    let frame_with = |near_cut: f64| {
        let mut robot = Robot::load("lidar").unwrap();
        if let Sensor::Lidar(lidar) = &mut robot.sensor {
            lidar.near_cut = near_cut;
        }
        next_frame(&mut Simulator::new(&scene, &robot, &robot.settings(), 0).unwrap())
    };

    let frame = frame_with(0.1);
    let from_arms = points(&frame).count() - returns(&frame).len();
    assert!((200..500).contains(&from_arms), "{from_arms}");
    let azimuth = |point: Vec3| point.y.atan2(point.x).to_degrees();
    assert!(!points(&frame).any(|point| (154.5..165.5).contains(&azimuth(point))));
    assert!(points(&frame_with(1.0)).all(|point| point.norm() > 0.999));
}

#[test]
fn a_scan_in_a_fast_turn_is_deskewed_by_odometry() {
    let scene = room([12.0, 12.0, 3.0], &[], [6.0, 6.0, 1.5]);
    let worst_error = |odometry_jump: f64| {
        let mut simulator = simulator(&scene, "lidar", 0);
        for step in 0..100 {
            simulator.take_frame();
            if step == 92 {
                simulator.faults_mut().odometry_offset.x = odometry_jump;
            }
            simulator.step(Some(&Setpoint {
                position: scene.start() + Vec3::x() * simulator.time(),
                velocity: Vec3::x(),
                yaw: 1.5 * simulator.time(),
                yaw_rate: 1.5,
                ..Default::default()
            }));
        }
        let frame = next_frame(&mut simulator);
        let offset = Vec3::x() * odometry_jump;
        let error = |point: Vec3| {
            scene.clearance(&(frame.sensor_pose * Point3::from(point) - offset).coords)
        };
        returns(&frame)
            .into_iter()
            .step_by(20)
            .map(error)
            .fold(0.0, f64::max)
    };
    assert!(worst_error(0.0) < 0.05);
    // The points from before a jump are placed by the odometry of their own time.
    assert!(worst_error(-0.3) > 0.2);
}

#[test]
fn the_lidar_sees_all_round_within_its_band_and_never_repeats() {
    let (scene, mut random) = (Scene::load("office").unwrap(), Pcg64Mcg::seed_from_u64(0));
    let frame = random_frame(&scene, "lidar", &mut random);
    let points: Vec<Vec3> = points(&frame).collect();
    // The mast takes a thirtieth of the rays.
    assert!((19_200..19_500).contains(&points.len()), "{}", points.len());
    assert!(
        points
            .iter()
            .all(|point| (-7.5..52.5).contains(&point.normalize().z.asin().to_degrees()))
    );
    assert!(
        (4_600..5_200).contains(
            &points
                .iter()
                .filter(|point| point.x < 0.0 && point.y < 0.0)
                .count()
        )
    );
    for point in returns(&frame).iter().step_by(100) {
        let expected = cast(
            &scene,
            frame.sensor_pose.translation.vector,
            frame.sensor_pose.rotation * point,
        );
        assert!((point.norm() - expected).abs() < 0.05);
    }
    let scans = |seed| {
        let mut simulator = simulator(&scene, "lidar", seed);
        [(); 2].map(|()| next_frame(&mut simulator).measurement)
    };
    assert!(scans(0)[0] != scans(0)[1] && scans(0) == scans(0));
}

#[test]
fn a_larger_image_keeps_the_field_of_view() {
    let robot = Robot::load("d435i").unwrap().with_image_size(848, 480);
    let frame = next_frame(
        &mut Simulator::new(&room([4.0; 3], &[], [2.0; 3]), &robot, &robot.settings(), 0).unwrap(),
    );
    assert_eq!(
        (
            image(&frame).depth.len(),
            robot.settings().sensor.horizontal_fov
        ),
        (848 * 480, 87.0)
    );
}
