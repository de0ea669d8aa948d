use nalgebra::UnitQuaternion;
use rand::Rng;

use crate::geometry::{Aabb, Pose, Vec3, heading};
use crate::map::Map;
use crate::mapping::Mapper;
use crate::sensing::{Frame, Measurement};
use crate::settings::Settings;
use crate::testing::{World, is_free, is_occupied, settings};

const SENSOR: Vec3 = Vec3::new(-1.0, 0.5, 1.3);

/// A Mid-360 in a closed room.
struct Rig {
    world: World,
    mapper: Mapper,
    pose: Pose,
    stamp: f64,
}

impl Rig {
    fn new(change: impl FnOnce(&mut Settings)) -> Self {
        let room = Aabb::new(Vec3::new(-5.02, -4.02, 0.02), Vec3::new(5.02, 4.02, 3.02));
        Self::in_room(room, change)
    }

    fn in_room(room: Aabb, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = settings();
        settings.sensor.horizontal_fov = 360.0;
        settings.sensor.vertical_fov = 59.0;
        settings.sensor.elevation = 22.5;
        settings.sensor.range = 15.0;
        change(&mut settings);
        Self {
            world: World::empty(room, 0),
            mapper: Mapper::new(&settings, room.grown(2.0)).unwrap(),
            pose: SENSOR.into(),
            stamp: 0.0,
        }
    }

    /// Maps scans of `rays` rays. `fault` gets each true return, in the sensor's frame, and gives what is reported.
    fn scan(&mut self, scans: usize, rays: usize, fault: impl Fn(Vec3) -> Option<Vec3>) {
        for _ in 0..scans {
            let mut points = Vec::new();
            for _ in 0..rays {
                let azimuth = self.world.random.random_range(-180.0..180.0);
                let ray = direction(azimuth, self.world.random.random_range(-7.0..52.0));
                let range = self.world.cast(&SENSOR, &(self.pose * ray));
                if let Some(point) = fault(ray * range) {
                    points.push(point.cast::<f32>().into());
                }
            }
            self.stamp += 0.1;
            let frame = Frame {
                stamp: self.stamp,
                sensor_pose: self.pose,
                measurement: Measurement::Points(points),
            };
            self.mapper.integrate(&frame).unwrap();
        }
    }

    fn map(&self) -> &Map {
        self.mapper.map()
    }

    fn is_free(&self, point: Vec3) -> bool {
        is_free(self.map(), self.map().grid.voxel_at(&point))
    }

    fn centres(&self, area: Aabb) -> impl Iterator<Item = Vec3> {
        let grid = &self.map().grid;
        let voxels = grid.voxel_at(&area.min).through(grid.voxel_at(&area.max));
        voxels.map(|voxel| grid.centre(voxel))
    }

    fn free_centres(&self) -> impl Iterator<Item = Vec3> {
        self.centres(self.map().task_box())
            .filter(|centre| self.is_free(*centre))
    }

    /// Nothing is free outside the room, nothing occupied within it, and at least this volume is known.
    fn assert_true_map(&self, least_volume: f64) {
        // A cell is up to 0.2 m wide at the far walls.
        let room = self.world.room.grown(0.2);
        let outside = self.free_centres().filter(|at| !room.contains(at));
        assert_eq!(outside.count(), 0);
        let mut occupied = self.map().occupied_centres();
        assert!(occupied.all(|centre| self.world.clearance(&centre) < 0.1));
        let volume = self.map().coverage();
        assert!(volume > least_volume, "{volume} m³");
    }
}

fn direction(azimuth: f64, elevation: f64) -> Vec3 {
    UnitQuaternion::from_euler_angles(0.0, -elevation.to_radians(), azimuth.to_radians())
        * Vec3::x()
}

fn is_in_sector(point: &Vec3, middle: f64, half_width: f64) -> bool {
    (heading(point).to_degrees() - middle).abs() < half_width
}

fn hide_sector(point: Vec3) -> Option<Vec3> {
    (!is_in_sector(&point, 130.0, 20.0)).then_some(point)
}

#[test]
fn free_space_comes_at_once_and_without_specks() {
    let mut rig = Rig::new(|_| {});
    let specks_within = |rig: &Rig, range: f64| {
        let is_in_view = |offset: &Vec3| {
            let elevation = offset.normalize().z.asin().to_degrees();
            (-4.0..49.0).contains(&elevation) && (0.2..range).contains(&offset.norm())
        };
        let centres = rig.centres(rig.world.room.grown(-0.4));
        centres
            .filter(|centre| is_in_view(&(centre - SENSOR)) && !rig.is_free(*centre))
            .count()
    };
    rig.scan(1, 20_000, Some);
    assert_eq!(specks_within(&rig, 2.0), 0);
    rig.scan(5, 20_000, Some);
    // Of some 100,000 voxels.
    assert!(specks_within(&rig, 15.0) < 50);
    rig.assert_true_map(140.0);
}

#[test]
fn a_hidden_sector_stays_unknown() {
    let mut rig = Rig::new(|_| {});
    rig.scan(5, 20_000, hide_sector);
    rig.assert_true_map(120.0);
    let is_hidden = |offset: Vec3| offset.xy().norm() > 1.0 && is_in_sector(&offset, 130.0, 16.0);
    assert!(!rig.free_centres().any(|centre| is_hidden(centre - SENSOR)));
}

#[test]
fn a_black_pillar_is_not_freed() {
    let mut rig = Rig::new(|_| {});
    let pillar = Aabb::new(Vec3::new(3.0, 0.3, 0.0), Vec3::new(3.3, 0.6, 3.1));
    rig.world.solids.push(pillar);
    rig.scan(20, 20_000, |point| {
        (!pillar.grown(0.001).contains(&(SENSOR + point))).then_some(point)
    });
    let core = Aabb::new(Vec3::new(3.15, 0.45, 0.2), Vec3::new(3.15, 0.45, 2.8));
    assert!(!rig.centres(core).any(|centre| rig.is_free(centre)));
}

#[test]
fn rays_that_graze_a_wall_free_nothing_behind_it_and_little_where_it_is_black() {
    let corridor = Aabb::new(Vec3::new(-3.02, -0.52, 0.02), Vec3::new(13.02, 1.52, 3.02));
    let freed_behind = |is_black: fn(&Vec3) -> bool| {
        let mut rig = Rig::in_room(corridor, |_| {});
        rig.scan(30, 20_000, |point| (!is_black(&point)).then_some(point));
        assert!(rig.free_centres().count() > 15_000);
        let allowed = corridor.grown(0.1);
        rig.free_centres()
            .filter(|centre| !allowed.contains(centre))
            .count()
    };
    assert_eq!(freed_behind(|_| false), 0);
    // Half of the corridor is black. Plain closing frees 272 voxels there.
    assert!(freed_behind(|point| point.x.rem_euclid(4.0) > 2.0) < 60);
}

#[test]
fn a_near_cut_frees_nothing_behind_a_near_wall() {
    let mut rig = Rig::new(|_| {});
    rig.scan(5, 20_000, |point| (point.norm() > 4.0).then_some(point));
    rig.assert_true_map(50.0);
}

#[test]
fn any_tilt_maps_truly_whatever_the_elevation_is_set_to() {
    for (pitch, elevation) in [(25.0_f64, -2.5), (90.0, 22.5), (180.0, 60.0)] {
        let mut rig = Rig::new(|settings| settings.sensor.elevation = elevation);
        rig.pose.rotation = UnitQuaternion::from_euler_angles(0.0, pitch.to_radians(), 0.3);
        rig.scan(3, 20_000, Some);
        rig.assert_true_map(50.0);
    }
}

#[test]
fn a_thinned_cloud_maps_truly_in_time() {
    let mut rig = Rig::new(|_| {});
    rig.scan(40, 700, Some);
    rig.assert_true_map(100.0);
}

#[test]
fn returns_from_the_vehicle_are_no_obstacles_and_free_nothing_even_in_open_air() {
    for assume_open_air in [false, true] {
        let mut rig = Rig::new(|settings| {
            settings.vehicle.radius = 0.35;
            settings.sensor.assume_open_air = assume_open_air;
        });
        rig.scan(3, 20_000, |point| {
            Some(hide_sector(point).unwrap_or(point.normalize() * 0.3))
        });
        rig.assert_true_map(120.0);
        assert!(!rig.is_free(SENSOR + direction(130.0, 10.0) * 2.0));
    }
}

#[test]
fn open_air_is_assumed_only_if_asked_for_and_only_in_the_band() {
    for assume_open_air in [false, true] {
        let mut rig = Rig::new(|settings| settings.sensor.assume_open_air = assume_open_air);
        rig.scan(1, 20_000, |point| (point.z < 0.0).then_some(point));
        let is_free = |elevation: f64| rig.is_free(SENSOR + direction(20.0, elevation) * 3.0);
        assert_eq!([is_free(6.0), is_free(45.0)], [assume_open_air; 2]);
        assert!(!is_free(60.0) && !is_free(-15.0));
    }
}

#[test]
fn open_air_neither_clears_a_wall_that_falls_silent_nor_passes_it() {
    let mut rig = Rig::new(|settings| settings.sensor.assume_open_air = true);
    rig.scan(10, 20_000, Some);
    let walls: Vec<Vec3> = rig.map().occupied_centres().collect();
    rig.scan(12, 2_000, |point| (point.x > 0.0).then_some(point));

    let map = rig.map();
    assert!(
        walls
            .iter()
            .all(|at| is_occupied(map, map.grid.voxel_at(at)))
    );
    rig.assert_true_map(140.0);
}

#[test]
fn a_blind_scan_is_mapped_but_leaves_the_stamp() {
    for assume_open_air in [false, true] {
        let mut rig = Rig::new(|settings| settings.sensor.assume_open_air = assume_open_air);
        rig.scan(1, 0, Some);
        rig.scan(1, 1_000, |point| Some(point.normalize() * 0.2));
        assert_eq!((rig.map().stamp(), rig.map().sequence()), (0.1, 2));
        assert_eq!(rig.map().coverage(), 0.0);

        rig.scan(1, 3, Some);
        assert_eq!(rig.map().stamp() == rig.stamp, assume_open_air);
        assert_eq!(rig.map().occupied_centres().count(), 3);
    }
}

#[test]
fn a_cable_that_gives_a_return_now_and_then_stays_an_obstacle() {
    let mut rig = Rig::new(|_| {});
    // It runs along y, 2 m ahead of the sensor and 0.35 m above it.
    let with_cable = |point: Vec3| {
        let at = point * (2.03 / point.x);
        let is_hit = point.x > 0.0 && (at.z - 0.35).abs() < 0.005 && at.y.abs() < 1.0;
        Some(if is_hit { at } else { point })
    };
    rig.scan(5, 20_000, Some);
    for _ in 0..3 {
        rig.scan(1, 20_000, with_cable);
        rig.scan(7, 20_000, Some);
    }

    // The body finds no gap in it.
    for step in -8..=8 {
        let on_cable = SENSOR + Vec3::new(2.03, 0.1 * f64::from(step), 0.35);
        assert!(rig.map().clearance(&on_cable, 1.0) < 0.2, "{on_cable}");
    }
}
