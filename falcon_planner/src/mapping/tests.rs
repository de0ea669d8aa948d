use rand::Rng;

use super::Mapper;
use crate::geometry::{Aabb, Vec3};
use crate::grid::VoxelIndex;
use crate::map::Map;
use crate::sensing::{DepthImage, Frame, Intrinsics, Measurement};
use crate::settings::Settings;
use crate::testing::{CAMERA, World, is_free, is_occupied, ray_of, settings};

fn hall() -> World {
    World::empty(
        Aabb::new(Vec3::new(-2.0, -4.0, 0.0), Vec3::new(4.02, 4.0, 3.0)),
        0,
    )
}

fn voxels_in(map: &Map, area: Aabb) -> impl Iterator<Item = VoxelIndex> {
    map.grid
        .voxel_at(&area.min)
        .through(map.grid.voxel_at(&area.max))
}

fn depths(frame: &mut Frame) -> &mut Vec<f32> {
    let Measurement::Depth(image) = &mut frame.measurement else {
        unreachable!()
    };
    &mut image.depth
}

#[test]
fn a_frame_maps_as_plain_ray_casting_does() {
    for seed in 0..4 {
        let mut world = World::cluttered(seed);
        let (mut mapper, mut frame) = (world.mapped(0), world.any_frame(0.0));
        mapper.integrate(&frame).unwrap();
        let (map, pose) = (mapper.map(), frame.sensor_pose);
        let ends = depths(&mut frame)
            .iter()
            .enumerate()
            .map(|(pixel, &depth)| ray_of(pixel) * f64::from(depth));
        for end in ends.filter(|end| end.norm() < 5.0).collect::<Vec<_>>() {
            let behind = pose * nalgebra::Point3::from(end * (1.0 + 0.002 / end.norm()));
            let mut around = voxels_in(map, Aabb::new(behind.coords, behind.coords).grown(1e-4));
            assert!(
                around.any(|voxel| is_occupied(map, voxel)),
                "seed {seed}: {behind}"
            );
        }
        assert!(
            map.occupied_centres()
                .all(|centre| world.clearance(&centre) < 0.09)
        );

        let (mut free, mut differing) = (0, 0);
        for voxel in voxels_in(map, world.room) {
            let centre = pose.inverse_transform_point(&map.grid.centre(voxel).into());
            let u = (centre.x / centre.z * CAMERA.fx + CAMERA.cx).round();
            let v = (centre.y / centre.z * CAMERA.fy + CAMERA.cy).round();
            let is_seen = centre.z > 0.0
                && centre.coords.norm() <= 5.0
                && (0.0..160.0).contains(&u)
                && (0.0..120.0).contains(&v);
            let is_passed =
                is_seen && f64::from(depths(&mut frame)[v as usize * 160 + u as usize]) > centre.z;
            free += usize::from(is_passed);
            differing +=
                usize::from(is_free(map, voxel) != (is_passed && !is_occupied(map, voxel)));
        }
        assert!(
            free > 100 && differing * 2000 <= free,
            "seed {seed}: {differing} of {free}"
        );
    }
}

#[test]
fn what_moved_away_is_cleared_and_walls_stay() {
    let (mut world, position) = (hall(), Vec3::new(0.0, 0.0, 1.5));
    world.solids.push(Aabb::new(
        Vec3::new(2.02, -0.3, 1.2),
        Vec3::new(2.3, 0.3, 1.8),
    ));
    let mut mapper = world.mapped(0);
    let (person, wall) = (Vec3::new(2.05, 0.0, 1.5), Vec3::new(4.05, 2.0, 1.5));
    for stamp in 0..20 {
        assert_eq!(
            is_occupied(mapper.map(), mapper.map().grid.voxel_at(&person)),
            (1..18).contains(&stamp),
            "frame {stamp}"
        );
        world.solids.truncate(usize::from(stamp < 10));
        mapper
            .integrate(&world.frame(stamp.into(), position, 0.0))
            .unwrap();
    }
    assert_eq!(mapper.map().clearance(&person, 0.5), 0.5);
    assert!(is_occupied(mapper.map(), mapper.map().grid.voxel_at(&wall)));
}

#[test]
fn missing_readings_free_nothing_but_no_return_does() {
    for (reading, frees) in [
        (0.0, false),
        (f32::NAN, false),
        (f32::NEG_INFINITY, false),
        (-1.0, false),
        (f32::INFINITY, true),
    ] {
        let mut world = hall();
        let (mut mapper, mut frame) = (
            world.mapped(0),
            world.frame(0.0, Vec3::new(0.0, 0.0, 1.5), 0.0),
        );
        depths(&mut frame).fill(reading);
        mapper.integrate(&frame).unwrap();
        assert_eq!(mapper.map().coverage() > 0.0, frees, "{reading}");
        assert_eq!(mapper.map().occupied_centres().count(), 0);
    }
}

#[test]
fn any_depths_at_any_size_are_mapped_without_a_panic() {
    let mut world = hall();
    let mut mapper = Mapper::new(&Settings::default(), world.room).unwrap();
    for (stamp, (width, height)) in [
        (1, 1),
        (2, 2),
        (3, 700),
        (700, 1),
        (1, 2000),
        (161, 90),
        (848, 480),
    ]
    .into_iter()
    .enumerate()
    {
        let odd = [
            0.0,
            1e-30,
            1e30,
            f32::MAX,
            f32::INFINITY,
            f32::NAN,
            0.3,
            4.0,
            4.9,
        ];
        let depth = (0..width * height)
            .map(|_| odd[world.random.random_range(0..odd.len())])
            .collect();
        let intrinsics = Intrinsics {
            width,
            height,
            ..CAMERA
        };
        let frame = Frame {
            measurement: Measurement::Depth(DepthImage { intrinsics, depth }),
            ..world.any_frame(stamp as f64)
        };
        assert_eq!(mapper.integrate(&frame).unwrap().sequence, stamp as u64 + 1);
    }
}

#[test]
fn a_refused_frame_changes_nothing() {
    let mut world = hall();
    let mut mapper = world.mapped(3);
    let before = mapper.map().snapshot();
    let mut short = world.any_frame(4.0);
    depths(&mut short).pop();
    for frame in [short, world.any_frame(1.0), world.any_frame(f64::NAN)] {
        assert!(mapper.integrate(&frame).is_err());
    }
    assert_eq!(mapper.map().snapshot(), before);
}

#[test]
fn no_fly_boxes_count_as_obstacles_for_the_body() {
    let (world, mut settings) = (hall(), settings());
    settings.map.no_fly_boxes.push(Aabb::new(
        Vec3::new(2.0, -1.0, 0.0),
        Vec3::new(3.0, 1.0, 3.0),
    ));
    let mut mapper = Mapper::new(&settings, world.room).unwrap();
    mapper
        .integrate(&world.frame(0.0, Vec3::new(-1.0, 0.0, 1.5), 0.0))
        .unwrap();
    assert!((mapper.map().clearance(&Vec3::new(1.7, 0.0, 1.5), 0.6) - 0.3).abs() < 1e-9);
}

#[test]
fn the_start_bubble_is_where_the_mission_starts_and_not_on_the_ground() {
    let (world, mut settings) = (hall(), Settings::default());
    settings.mission.auto_start = false;
    let mut mapper = Mapper::new(&settings, world.room).unwrap();
    let (ground, hover) = (Vec3::new(0.0, 0.0, 0.1), Vec3::new(0.0, 0.0, 1.5));
    mapper.integrate(&world.frame(0.0, ground, 0.0)).unwrap();
    mapper.set_off();
    mapper.integrate(&world.frame(1.0, hover, 0.0)).unwrap();
    assert_eq!(
        mapper.map().clearance(&(ground - Vec3::x() * 0.2), 0.3),
        0.0
    );
    assert!((0..15).all(|step| {
        mapper
            .map()
            .clearance(&(hover + Vec3::x() * 0.1 * f64::from(step)), 0.33)
            == 0.33
    }));
    assert_eq!(mapper.map().clearance(&(hover - Vec3::x() * 0.6), 0.3), 0.0);
}

#[test]
fn a_sparse_scan_frees_nothing_behind_the_walls() {
    let (mut world, mut settings, position) = (hall(), settings(), Vec3::new(0.5, 0.0, 1.5));
    settings.sensor.horizontal_fov = 360.0;
    settings.sensor.vertical_fov = 59.0;
    settings.sensor.elevation = 22.5;
    settings.sensor.range = 15.0;
    let mut mapper = Mapper::new(&settings, world.room.grown(3.0)).unwrap();
    for stamp in 0..30 {
        let scan = (0..12_000).map(|_| {
            let (azimuth, elevation) = (
                world.random.random_range(-180.0..180.0f64),
                world.random.random_range(-7.0..52.0f64),
            );
            let (azimuth, elevation) = (azimuth.to_radians(), elevation.to_radians());
            let ray = Vec3::new(
                azimuth.cos() * elevation.cos(),
                azimuth.sin() * elevation.cos(),
                elevation.sin(),
            );
            (ray * world.cast(&position, &ray)).cast::<f32>().into()
        });
        let measurement = Measurement::Points(scan.collect());
        mapper
            .integrate(&Frame {
                stamp: stamp.into(),
                sensor_pose: position.into(),
                measurement,
            })
            .unwrap();
    }
    let (map, outside) = (mapper.map(), world.room.grown(1.0));
    let voxels = voxels_in(map, outside);
    let free: Vec<Vec3> = voxels
        .filter(|voxel| is_free(map, *voxel))
        .map(|voxel| map.grid.centre(voxel))
        .collect();
    assert!(
        free.len() > 50_000
            && free
                .iter()
                .all(|centre| world.room.grown(0.3).contains(centre))
    );
}
