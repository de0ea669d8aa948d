//! Small, varied worlds with varied vehicles, for flying by the thousand.
//!
//! Each range stands where it is drawn from. The order of the draws decides what world a seed gives.

use std::f64::consts::TAU;

use falcon_planner::{Settings, Vec3};
use rand::{Rng, SeedableRng};

use super::assemble::shift;
use super::recipe::{Layout, Recipe};
use super::tuning::{
    GREATEST_ALTITUDE, GREATEST_OFFSETS, OPEN_SHARE, OTHER_LIMITS_SHARE, OTHER_RADIUS_SHARE,
    SPARE_WIDTH, START_GAP, TIGHT_START_INSET, TIGHT_START_SHARE, TIGHT_START_STEP, TURNED_SHARE,
};
use crate::draft::Draft;
use crate::geometry::Geometry;
use crate::random::Random;
use crate::robot::Robot;
use crate::sensor::{Camera, Sensor};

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

/// The world, vehicle and settings of one seed.
pub(crate) struct SoakDraft {
    pub kind: &'static str,
    pub robot: Robot,
    pub settings: Settings,
    pub draft: Draft,
}

impl SoakDraft {
    pub fn new(seed: u64) -> Self {
        let kind = KINDS[(seed % KINDS.len() as u64) as usize];
        let mut random = Random::seed_from_u64(seed);

        let robot = robot(&mut random);
        let mut settings = robot.settings();
        if random.random_bool(OTHER_RADIUS_SHARE) {
            let centimetres: i32 = random.random_range(15..=45);
            settings.vehicle.radius = f64::from(centimetres) / 100.0;
        }
        let radius = settings.vehicle.radius;

        let mut draft = recipe(kind, &robot, radius, &mut random).build();
        draft.start_yaw = random.random_range(0.0..TAU) - TAU / 2.0;
        if random.random_bool(TIGHT_START_SHARE) {
            draft.start = beside_an_obstacle(&draft, radius + START_GAP, &mut random);
        }

        let farthest =
            GREATEST_OFFSETS[random.random_range(0..GREATEST_OFFSETS.len() as u32) as usize];
        let offset = Vec3::from_fn(|_, _| random.random_range(-1.0..1.0) * farthest);
        shift(&mut draft, offset.xy().push(offset.z % GREATEST_ALTITUDE));
        Self {
            kind,
            robot,
            settings,
            draft,
        }
    }
}

fn robot(random: &mut Random) -> Robot {
    let mut robot = match random.random_range(0..10) {
        0..4 => Robot::paper(),
        4..6 => Robot::d435i(),
        6 => Robot::lidar(),
        _ => with_any_camera(random),
    };
    if random.random_bool(OTHER_LIMITS_SHARE) {
        let speed = random.random_range(0.5..4.0);
        let acceleration = random.random_range(1.0..4.0);
        let yaw_rate = random.random_range(0.8..2.5);
        let yaw_acceleration = random.random_range(0.8..3.0);
        robot.limits = [speed, acceleration, yaw_rate, yaw_acceleration];
    }
    robot
}

fn with_any_camera(random: &mut Random) -> Robot {
    let horizontal_fov = random.random_range(70.0..110.0);
    let range = random.random_range(3.5..8.0);
    let vertical_fov = horizontal_fov * random.random_range(0.7..0.8);
    let camera = Camera::ideal(160, 120, [horizontal_fov, vertical_fov], range);
    Robot {
        name: "camera".into(),
        sensor: Sensor::Camera(camera),
        mapped_range: range,
        ..Robot::paper()
    }
}

fn recipe(kind: &str, robot: &Robot, radius: f64, random: &mut Random) -> Recipe {
    let mut between = |low: f64, high: f64| random.random_range(low..high);
    let passage = 2.0 * radius + SPARE_WIDTH + between(0.0, 0.3);
    let volume = between(100.0, 500.0);
    let height = between(2.0, 3.0).max(passage + 0.7);
    let aspect = between(1.0, 2.0);
    let sized = |height: f64| {
        let floor = volume / height;
        Vec3::new((floor * aspect).sqrt(), (floor / aspect).sqrt(), height)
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
        turn: if between(0.0, 1.0) < TURNED_SHARE {
            between(-45.0, 45.0)
        } else {
            0.0
        },
        is_open: false,
        box_size: None,
    };

    // A sensor that gives no reading for the sky can never know the sky to be free.
    let sees_sky = matches!(&robot.sensor, Sensor::Camera(camera) if camera.noise == 0.0);
    let is_open = sees_sky && plain.turn == 0.0 && between(0.0, 1.0) < OPEN_SHARE;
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
    let geometry = Geometry::new(draft.model.clone(), draft.start);
    let (sin, cos) = random.random_range(0.0..TAU).sin_cos();
    let stride = Vec3::new(cos, sin, 0.0) * TIGHT_START_STEP;
    let line = (0..).map(|step| draft.start + stride * f64::from(step));
    let allowed = draft.task_box.grown(-TIGHT_START_INSET);
    let is_clear = |point: &Vec3| geometry.distance(point) >= clearance && allowed.contains(point);
    line.take_while(is_clear).last().unwrap_or(draft.start)
}
