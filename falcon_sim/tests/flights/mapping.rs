//! What depth images make of the map.

use std::collections::BTreeSet;

use falcon_planner::input::RawDepth;
use falcon_planner::{DepthImage, Frame, Mapper, Measurement, Vec3};
use falcon_sim::{Robot, Scene, Sensor, Simulator};

use crate::flight::Flight;
use crate::support::{area, room};

fn first_frame(scene: &Scene, robot: &Robot) -> Frame {
    let mut simulator = Simulator::new(scene, robot, &robot.settings(), 0).unwrap();
    loop {
        if let Some(frame) = simulator.take_frame() {
            return frame;
        }
        simulator.step(None);
    }
}

/// The occupied voxels, in whole voxels from the origin.
fn mapped(scene: &Scene, robot: &Robot, frame: &Frame) -> BTreeSet<[i64; 3]> {
    let mut mapper = Mapper::new(&robot.settings(), scene.task_box()).unwrap();
    mapper.integrate(frame).unwrap();
    mapper
        .map()
        .occupied_centres()
        .map(|at| at.map(|at| (at * 10.0).floor() as i64).into())
        .collect()
}

#[test]
fn a_wall_maps_alike_in_either_encoding_at_any_resolution() {
    let scene = room(
        [20.0, 20.0, 10.0],
        &[area([13.05, 0.0, 0.0], [14.0, 20.0, 10.0])],
        [10.0, 10.0, 5.0],
    );
    let mut maps = Vec::new();
    for (width, height) in [(160, 120), (640, 480)] {
        let robot = Robot::load("paper").unwrap().with_image_size(width, height);
        let frame = first_frame(&scene, &robot);
        let Measurement::Depth(image) = &frame.measurement else {
            panic!("not an image")
        };
        let metres: Vec<u8> = image
            .depth
            .iter()
            .flat_map(|depth| depth.to_le_bytes())
            .collect();
        let millimetres: Vec<u8> = image
            .depth
            .iter()
            .flat_map(|depth| ((depth * 1e3).round() as u16).to_le_bytes())
            .collect();
        let decode = |encoding, data: &[u8]| {
            RawDepth {
                width,
                height,
                encoding,
                is_big_endian: false,
                step: data.len() / height,
                data,
            }
            .decode(&image.intrinsics, usize::MAX)
        };
        for image in [decode("32FC1", &metres), decode("16UC1", &millimetres)] {
            maps.push(mapped(
                &scene,
                &robot,
                &Frame {
                    measurement: Measurement::Depth(image.unwrap()),
                    ..frame.clone()
                },
            ));
        }
        assert!(
            decode("mono8", &metres[..width * height])
                .unwrap_err()
                .to_string()
                .contains("mono8")
        );
    }
    assert!(maps[0].len() > 1500);
    assert!(
        maps.iter()
            .all(|map| map.symmetric_difference(&maps[0]).count() < maps[0].len() / 20)
    );
}

#[test]
fn a_camera_pitched_down_maps_a_level_floor_and_an_upright_wall() {
    let scene = room([20.0, 20.0, 10.0], &[], [16.95, 10.0, 1.0]);
    let mut robot = Robot::load("paper").unwrap();
    let Sensor::Camera(camera) = &mut robot.sensor else {
        panic!("not a camera")
    };
    camera.elevation = -15.0;
    let voxels = mapped(&scene, &robot, &first_frame(&scene, &robot));
    let (floor, rest): (Vec<[i64; 3]>, Vec<[i64; 3]>) = voxels
        .into_iter()
        .partition(|[_, _, z]| (-1..=0).contains(z));
    // A level camera at this height would see no floor nearer than 1.7 m.
    assert!(floor.len() > 500 && floor.iter().any(|[x, ..]| *x < 182));
    assert!(rest.len() > 500 && rest.iter().all(|[x, ..]| (199..=200).contains(x)));
}

/// The depth of the wall that a [`StillCamera`] faces, m.
const WALL: f32 = 3.0;

/// A camera on a stand, whose images are drawn by the test.
struct StillCamera {
    frame: Frame,
    mapper: Mapper,
}

impl StillCamera {
    fn new(robot: &str, assume_open_air: bool) -> Self {
        let scene = room([20.0, 20.0, 10.0], &[], [10.0, 10.0, 5.0]);
        let robot = Robot::load(robot).unwrap();
        let mut settings = robot.settings();
        settings.map.start_bubble = 0.0;
        settings.sensor.assume_open_air = assume_open_air;
        Self {
            frame: first_frame(&scene, &robot),
            mapper: Mapper::new(&settings, scene.task_box()).unwrap(),
        }
    }

    /// Maps some frames of an image that is given by the slopes of its rays, to the right and down.
    fn show(&mut self, frames: usize, depth_at: impl Fn(f32, f32) -> f32) {
        let Measurement::Depth(DepthImage { intrinsics, depth }) = &mut self.frame.measurement
        else {
            panic!("not an image")
        };
        for (pixel, depth) in depth.iter_mut().enumerate() {
            let right = ((pixel % intrinsics.width) as f64 - intrinsics.cx) / intrinsics.fx;
            let down = ((pixel / intrinsics.width) as f64 - intrinsics.cy) / intrinsics.fy;
            *depth = depth_at(right as f32, down as f32);
        }
        for _ in 0..frames {
            self.frame.stamp += 1.0 / 15.0;
            self.mapper.integrate(&self.frame).unwrap();
        }
    }

    fn obstacles_before(&self, depth: f64) -> usize {
        let pose = self.frame.sensor_pose;
        let centres = self.mapper.map().occupied_centres();
        centres
            .filter(|centre| pose.inverse_transform_point(&(*centre).into()).z < depth)
            .count()
    }

    /// The point is in the optical frame.
    fn is_free(&self, point: Vec3) -> bool {
        let pose = self.frame.sensor_pose;
        let point = pose.translation.vector + pose.rotation * point;
        self.mapper.map().clearance(&point, 0.1) > 0.0
    }
}

/// An image of the wall, with an upright strip that reads `depth` between two slopes.
fn strip(from: f32, to: f32, depth: f32) -> impl Fn(f32, f32) -> f32 {
    move |right, _| {
        if (from..to).contains(&right) {
            depth
        } else {
            WALL
        }
    }
}

#[test]
fn a_cable_that_is_read_in_one_frame_of_ten_is_an_obstacle_until_it_is_long_gone() {
    for robot in ["paper", "d435i"] {
        let mut camera = StillCamera::new(robot, false);
        camera.show(5, |_, _| WALL);
        for _ in 0..4 {
            camera.show(1, strip(0.0, 0.012, 2.0));
            camera.show(9, |_, _| WALL);
            assert!(camera.obstacles_before(2.5) >= 20, "{robot}");
        }
        camera.show(150, |_, _| WALL);
        assert!(camera.is_free(Vec3::new(0.012, 0.0, 2.0)), "{robot}");
    }
}

#[test]
fn a_walker_and_its_flying_pixels_leave_no_trail() {
    let mut camera = StillCamera::new("d435i", false);
    for step in (0..10).chain((0..10).rev()).chain(0..10) {
        let left = 0.06 * step as f32 - 0.4;
        let walker = strip(left, left + 0.25, 1.5);
        let flying = strip(left + 0.25, left + 0.262, 2.2);
        camera.show(1, |right, down| {
            let is_in_height = down.abs() < 0.35;
            let depth = walker(right, down).min(flying(right, down));
            if is_in_height { depth } else { WALL }
        });
    }
    assert!(camera.obstacles_before(2.5) > 30);
    camera.show(10, |_, _| WALL);
    assert_eq!(camera.obstacles_before(2.5), 0);
}

#[test]
fn an_obstacle_that_falls_silent_stays() {
    for robot in ["paper", "d435i"] {
        let mut camera = StillCamera::new(robot, false);
        camera.show(5, strip(0.0, 0.06, 1.0));
        let seen = camera.obstacles_before(2.5);
        camera.show(30, strip(0.0, 0.06, f32::NAN));
        assert!(seen > 8 && camera.obstacles_before(2.5) == seen, "{robot}");
    }
}

#[test]
fn a_pole_that_gives_no_reading_is_not_taken_as_free() {
    let mut camera = StillCamera::new("d435i", false);
    camera.show(5, strip(0.0, 0.012, f32::NAN));
    for step in 10..25 {
        let along_pole = Vec3::new(0.006, 0.0, 1.0) * 0.1 * f64::from(step);
        assert!(!camera.is_free(along_pole));
        assert!(camera.is_free(along_pole + Vec3::x() * 0.3));
    }
}

#[test]
fn air_above_open_ground_is_free_only_by_assumption_which_clears_no_obstacle() {
    let ground = |_: f32, down: f32| if down > 0.1 { 1.0 / down } else { f32::NAN };
    for is_assumed in [false, true] {
        let mut camera = StillCamera::new("d435i", is_assumed);
        camera.show(5, |right, down| {
            let is_on_board = right.abs() < 0.2 && down.abs() < 0.05;
            if is_on_board {
                1.2
            } else {
                ground(right, down)
            }
        });
        let seen = camera.obstacles_before(1.5);
        camera.show(30, ground);
        assert!(seen > 4 && camera.obstacles_before(1.5) == seen);
        assert_eq!(camera.is_free(Vec3::new(1.0, -0.5, 2.5)), is_assumed);
    }
}

#[test]
fn the_greatest_depth_of_16_bits_is_no_reading() {
    let Measurement::Depth(mut image) = StillCamera::new("d435i", false).frame.measurement else {
        panic!("not an image")
    };
    (image.intrinsics.width, image.intrinsics.height) = (1, 1);
    let (millimetres, metres) = (u16::MAX.to_le_bytes(), 65.535f32.to_le_bytes());
    for (encoding, data) in [("16UC1", &millimetres[..]), ("32FC1", &metres[..])] {
        let raw = RawDepth {
            width: 1,
            height: 1,
            encoding,
            is_big_endian: false,
            step: data.len(),
            data,
        };
        assert!(raw.decode(&image.intrinsics, 1).unwrap().depth[0].is_nan());
    }
}

#[test]
fn a_noisy_camera_explores_a_yard_if_open_air_is_assumed() {
    let ground = area([-20.0, -20.0, -0.2], [30.0, 30.0, 0.0]);
    let yard = area([0.0; 3], [9.0, 9.0, 2.5]);
    let scene = Scene::from_boxes("yard", &[ground], yard, Vec3::new(2.0, 2.0, 1.2), 0.0).unwrap();
    let changes = [
        ("sensor.assume_open_air", "true"),
        ("safety.people", "false"),
    ];
    Flight::with(&scene, "d435i", &changes).assert_completes();
}
