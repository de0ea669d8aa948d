//! The accessible space and the share of it that is seen.

use std::collections::HashSet;

use falcon_planner::{Aabb, Pose, Settings, Vec3};
use falcon_sim::{Robot, Scene, Scorer};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::{area, room};

fn scorer(scene: &Scene, settings: &Settings) -> Scorer {
    Scorer::new(scene, &Robot::load("paper").unwrap(), settings)
}

fn two_rooms(door: f64) -> Scene {
    room(
        [10.0, 4.0, 2.0],
        &[area([5.0, door, 0.0], [5.15, 4.0, 2.0])],
        [2.0, 2.0, 1.0],
    )
}

#[test]
fn accessible_space_follows_the_radius_and_the_no_fly_boxes() {
    let volume = |door: f64, radius: f64, no_fly_boxes: &[Aabb]| {
        let mut settings = Settings::default();
        (settings.vehicle.radius, settings.map.no_fly_boxes) = (radius, no_fly_boxes.to_vec());
        scorer(&two_rooms(door), &settings).accessible_volume()
    };
    let (one_room, both) = (35.0..42.0, 73.0..80.0);
    assert!(both.contains(&volume(1.0, 0.25, &[])) && both.contains(&volume(1.4, 0.4, &[])));
    assert!(
        one_room.contains(&volume(1.0, 0.4, &[])) && one_room.contains(&volume(0.4, 0.25, &[]))
    );
    assert!(one_room.contains(&volume(
        1.4,
        0.25,
        &[area([5.0, 0.0, 0.0], [5.2, 1.4, 2.0])]
    )));
}

#[test]
fn a_generous_box_changes_nothing_around_a_closed_model_and_counts_around_an_open_one() {
    let volume = |scene: Scene| scorer(&scene, &Settings::default()).accessible_volume();
    let [tight, generous] =
        ["incline", "incline_unbounded"].map(|name| volume(Scene::load(name).unwrap()));
    assert!(
        tight > 400.0 && (generous / tight - 1.0).abs() < 0.03,
        "{tight}, {generous}"
    );
    let open = Scene::from_boxes(
        "post",
        &[area([0.0; 3], [0.2; 3])],
        area([-10.0; 3], [10.0; 3]),
        Vec3::x(),
        0.0,
    );
    assert!(volume(open.unwrap()) > 7990.0);
}

/// The plain way: every ray to its end, in small steps.
fn look(pose: &Pose, is_solid: impl Fn(&Vec3) -> bool, seen: &mut HashSet<[i64; 3]>) {
    let slope = |half: f64, index: u32, last: u32| {
        half.to_radians().tan() * (2.0 * f64::from(index) / f64::from(last) - 1.0)
    };
    for (column, row) in (0..=84).flat_map(|column| (0..=58).map(move |row| (column, row))) {
        let ray = pose.rotation
            * Vec3::new(1.0, slope(40.0, column, 84), slope(30.0, row, 58)).normalize();
        let points = (0..=1000).map(|step| pose.translation.vector + ray * 0.005 * f64::from(step));
        let mut voxels: Vec<_> = points
            .take_while(|point| !is_solid(point))
            .map(|point| voxel(&point))
            .collect();
        voxels.dedup();
        seen.extend(voxels);
    }
}

fn voxel(point: &Vec3) -> [i64; 3] {
    point.map(|at| (at * 10.0).floor() as i64).into()
}

#[test]
fn the_seen_share_equals_that_of_plain_rays() {
    let (scene, mut random) = (two_rooms(1.45), Pcg64Mcg::seed_from_u64(0));
    let (mut scorer, mut seen) = (scorer(&scene, &Settings::default()), HashSet::new());
    let accessible: Vec<_> = scorer.missed().iter().map(voxel).collect();
    // The floor and the walls at zero lie just outside the box, as do the others.
    let is_solid =
        |at: &Vec3| !scene.task_box().contains(at) || ((5.0..5.2).contains(&at.x) && at.y >= 1.4);
    for second in 0..8 {
        let position = Vec3::new([1.0, 7.0][second % 2], 1.0, 0.5)
            + Vec3::from_fn(|_, _| random.random::<f64>());
        let pose = Pose::new(
            position,
            Vec3::new(0.1, 0.2, random.random_range(-3.0..3.0)),
        );
        scorer.observe(second as f64, &pose);
        look(&pose, is_solid, &mut seen);
        let expected = accessible
            .iter()
            .filter(|voxel| seen.contains(*voxel))
            .count() as f64
            / accessible.len() as f64;
        assert!(
            (scorer.seen_share() - expected).abs() < 5e-4,
            "{} against {expected}",
            scorer.seen_share()
        );
    }
    assert!(scorer.seen_share() > 0.2);
}

#[test]
fn a_lidar_sees_behind_the_vehicle_but_not_below_it() {
    let scene = room([8.0, 8.0, 4.0], &[], [4.0, 4.0, 2.0]);
    let robot = Robot::load("lidar").unwrap();
    let mut scorer = Scorer::new(&scene, &robot, &robot.settings());
    for second in 0..10 {
        scorer.observe(second.into(), &Pose::translation(4.0, 4.0, 2.0));
    }
    let elevation = |point: &Vec3| (point - scene.start()).normalize().z.asin().to_degrees();
    assert!(
        scorer
            .missed()
            .iter()
            .all(|point| !(-6.0..51.0).contains(&elevation(point)))
    );
    assert!(
        (0.5..0.65).contains(&scorer.seen_share()),
        "{}",
        scorer.seen_share()
    );
}
