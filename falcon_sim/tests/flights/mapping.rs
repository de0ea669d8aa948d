//! One view, delivered in different ways, gives one map.

use std::collections::BTreeSet;

use falcon_planner::input::RawDepth;
use falcon_planner::{Frame, Mapper, Measurement};
use falcon_sim::{Robot, Scene, Sensor, Simulator};

use crate::support::{area, room};

fn first_frame(scene: &Scene, robot: &Robot) -> Frame {
    Simulator::new(scene, robot, &robot.settings(), 0)
        .unwrap()
        .take_frame()
        .unwrap()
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
