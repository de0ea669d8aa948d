//! Small, varied worlds with varied vehicles, for flying by the thousand.

use std::f64::consts::TAU;

use falcon_planner::{Settings, Vec3};
use rand::{Rng, SeedableRng};

use super::recipe::{Layout, Recipe, shift};
use crate::geometry::Geometry;
use crate::scene::Draft;
use crate::{Camera, Error, Random, Robot, Scene, Sensor};

/// Every way through is at least this much wider than the body, m. The scorer asks for 0.4, and its voxels may take 0.2.
const SPARE_WIDTH: f64 = 0.6;
/// The least gap between the body and a surface at the start, and what the seed's jitter may take from it, m.
const START_GAP: f64 = 0.25 + 0.1;
/// A world's kind follows from its seed, so that a short run of seeds has them all.
const KINDS: [&str; 10] = [
    "rooms",
    "maze",
    "tunnel",
    "storeys",
    "forest",
    "thin walls",
    "shaft",
    "plant",
    "tiny",
    "rooms",
];

/// One flight of the soak.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SoakCase {
    /// The world. Its name is `soak:SEED`, under which [`Scene::load`] gives it too.
    pub scene: Scene,
    /// The vehicle.
    pub robot: Robot,
    /// The settings that go with the vehicle.
    pub settings: Settings,
    /// The kind of world, such as `maze`.
    pub kind: &'static str,
    /// The world and the vehicle, in one line.
    pub description: String,
    /// A generous limit on the flight time, s.
    pub time_limit: f64,
}

/// The world, vehicle and settings of one seed.
pub fn soak_case(seed: u64) -> Result<SoakCase, Error> {
    let (kind, robot, settings, draft) = generate(seed);
    let scene = Scene::new(&format!("soak:{seed}"), draft)?;
    let (
        size,
        Settings {
            vehicle, sensor, ..
        },
    ) = (scene.task_box().size(), &settings);
    let description = format!(
        "{kind}, {:.1} x {:.1} x {:.1} m; {} {:.0} x {:.0} degrees to {:.1} m; radius {:.2} m, {:.1} m/s, {:.1} m/s²",
        size.x,
        size.y,
        size.z,
        robot.name,
        sensor.horizontal_fov,
        sensor.vertical_fov,
        sensor.range,
        vehicle.radius,
        vehicle.max_speed,
        vehicle.max_acceleration
    );
    let time_limit = (120.0 + size.product().min(600.0) / vehicle.max_speed.min(1.5)).round();
    Ok(SoakCase {
        scene,
        robot,
        settings,
        kind,
        description,
        time_limit,
    })
}

pub(super) fn draft(seed: u64) -> Draft {
    generate(seed).3
}

fn generate(seed: u64) -> (&'static str, Robot, Settings, Draft) {
    let (kind, mut random) = (
        KINDS[(seed % KINDS.len() as u64) as usize],
        Random::seed_from_u64(seed),
    );
    let robot = robot(&mut random);
    let mut settings = robot.settings();
    if random.random_bool(0.6) {
        settings.vehicle.radius = f64::from(random.random_range(15..=45)) / 100.0;
    }
    let mut draft = recipe(kind, &robot, settings.vehicle.radius, &mut random).build();
    draft.start_yaw = random.random_range(0.0..TAU) - TAU / 2.0;
    if random.random_bool(0.3) {
        draft.start = beside_an_obstacle(&draft, settings.vehicle.radius + START_GAP, &mut random);
    }
    let farthest = [0.0, 1.0, 1.0, 100.0, 5e6][random.random_range(0..5u32) as usize];
    let offset = Vec3::from_fn(|_, _| random.random_range(-1.0..1.0) * farthest);
    shift(&mut draft, offset.xy().push(offset.z % 1000.0));
    (kind, robot, settings, draft)
}

fn robot(random: &mut Random) -> Robot {
    let mut robot = match random.random_range(0..10) {
        0..4 => Robot::paper(),
        4..6 => Robot::d435i(),
        6 => Robot::lidar(),
        _ => {
            let (across, range) = (
                random.random_range(70.0..110.0),
                random.random_range(3.5..8.0),
            );
            let camera = Camera::ideal(
                160,
                120,
                [across, across * random.random_range(0.7..0.8)],
                range,
            );
            Robot {
                name: "camera".into(),
                sensor: Sensor::Camera(camera),
                mapped_range: range,
                ..Robot::paper()
            }
        }
    };
    if random.random_bool(0.7) {
        robot.limits =
            [0.5..4.0, 1.0..4.0, 0.8..2.5, 0.8..3.0].map(|range| random.random_range(range));
    }
    robot
}

fn recipe(kind: &str, robot: &Robot, radius: f64, random: &mut Random) -> Recipe {
    let mut between = |low: f64, high: f64| random.random_range(low..high);
    let (passage, volume) = (
        2.0 * radius + SPARE_WIDTH + between(0.0, 0.3),
        between(100.0, 500.0),
    );
    let (height, aspect) = (between(2.0, 3.0).max(passage + 0.7), between(1.0, 2.0));
    let sized = |height: f64| {
        Vec3::new(
            (volume / height * aspect).sqrt(),
            (volume / height / aspect).sqrt(),
            height,
        )
    };
    let plain = Recipe {
        layout: Layout::Rooms,
        seed: between(0.0, 1e15) as u64,
        size: sized(height),
        passage,
        room: between(3.5, 5.5),
        wall: between(0.1, 0.3),
        storeys: 1,
        loops: between(0.0, 0.4),
        slits: 0.3,
        clutter: between(2.0, 14.0),
        slope: 0.0,
        turn: if between(0.0, 1.0) < 0.25 {
            between(-45.0, 45.0)
        } else {
            0.0
        },
        is_open: false,
        box_size: None,
    };
    // A sensor that gives no reading for the sky can never know the sky to be free.
    let sees_sky = matches!(&robot.sensor, Sensor::Camera(camera) if camera.noise == 0.0);
    let is_open = sees_sky && plain.turn == 0.0 && between(0.0, 1.0) < 0.5;
    let tunnel = Vec3::new(between(15.0, 30.0), between(4.0, 13.0), height);
    let shaft = Vec3::new(between(3.2, 4.5), between(3.2, 4.5), between(8.0, 14.0));
    let stacked = sized(2.0 * height).sup(&Vec3::repeat(4.5));
    match kind {
        "maze" => Recipe {
            layout: Layout::Maze,
            size: sized(2.0).xy().push(2.2),
            room: 2.0,
            loops: 0.05,
            clutter: 0.0,
            ..plain
        },
        "tunnel" => Recipe {
            layout: Layout::Tunnel,
            size: tunnel,
            slope: between(-0.25, 0.25),
            ..plain
        },
        "storeys" => Recipe {
            size: stacked,
            storeys: 2,
            room: 5.5,
            ..plain
        },
        "forest" => Recipe {
            layout: Layout::Forest,
            clutter: between(10.0, 30.0),
            is_open,
            ..plain
        },
        "thin walls" => Recipe {
            wall: between(0.01, 0.04),
            turn: between(-45.0, 45.0),
            ..plain
        },
        "shaft" => Recipe {
            size: shaft,
            ..plain
        },
        "plant" => Recipe {
            layout: Layout::Plant,
            size: sized(between(4.0, 6.0)),
            clutter: 25.0,
            is_open,
            ..plain
        },
        "tiny" => Recipe {
            size: Vec3::new(between(2.6, 5.0), between(2.6, 4.0), height),
            ..plain
        },
        _ => plain,
    }
}

/// The start, moved in a level line until the nearest surface is just `clearance` away.
fn beside_an_obstacle(draft: &Draft, clearance: f64, random: &mut Random) -> Vec3 {
    let (geometry, (sin, cos)) = (
        Geometry::new(draft.model.clone(), draft.start),
        random.random_range(0.0..TAU).sin_cos(),
    );
    let line = (0..).map(|step| draft.start + Vec3::new(cos, sin, 0.0) * 0.02 * f64::from(step));
    let is_clear = |point: &Vec3| {
        geometry.distance(point) >= clearance && draft.task_box.grown(-0.5).contains(point)
    };
    line.take_while(is_clear).last().unwrap_or(draft.start)
}
