//! The flights of the soak.

use std::ops::RangeInclusive;

use falcon_planner::Settings;
use rand::Rng;

use crate::conditions::Conditions;
use crate::error::Error;
use crate::generate::SoakDraft;
use crate::people::starting_area;
use crate::random::Stream;
use crate::robot::Robot;
use crate::scene::Scene;

/// The time that every world gets, s. Each m³ adds the time that a metre takes at the speed limit.
const LEAST_TIME_LIMIT: f64 = 120.0;
/// A larger box earns no more time, so that a flight that is lost still ends soon, m³.
const TIMED_VOLUME: f64 = 600.0;
/// A higher speed limit takes no time away, since small worlds leave little room to use it, m/s.
const TIMED_SPEED: f64 = 1.5;
/// The share of flights that get each condition. The rest show what fails without it.
const CONDITION_SHARE: f64 = 0.4;
/// The most people that are drawn.
const MOST_PEOPLE: usize = 6;
/// The least floor for each of them, m². With less, a small room is too full to fly in.
const FLOOR_PER_PERSON: f64 = 15.0;
/// The most surface that is drawn dark, in hundredths.
const MOST_DARK: u32 = 20;
/// The most drift that is drawn, in tenths of a millimetre for each metre.
const MOST_DRIFT: u32 = 30;
/// The share of a team's flights that get each fault of the radio.
const RADIO_SHARE: f64 = 0.6;
/// The radio ranges that are drawn, m.
const RADIO_RANGES: RangeInclusive<u32> = 5..=15;
/// The most loss that is drawn, in hundredths.
const MOST_LOSS: u32 = 50;
/// The longest delay that is drawn, in hundredths of a second.
const MOST_DELAY: u32 = 30;
/// The share of a team's flights that lose a vehicle.
const LOST_SHARE: f64 = 0.3;
/// When they lose it, s. A team finishes many of these worlds in under half a minute.
const LOST_TIMES: RangeInclusive<u32> = 1..=20;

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
    seed: u64,
}

impl SoakCase {
    /// The conditions that its seed draws. There are people only if `settings` has `safety.people` on.
    pub fn conditions(&self) -> Conditions {
        let mut random = Stream::SoakConditions.seeded(self.seed);
        let mut conditions = Conditions::default();
        if random.random_bool(CONDITION_SHARE) {
            conditions.dark = f64::from(random.random_range(1..=MOST_DARK)) / 100.0;
        }
        if random.random_bool(CONDITION_SHARE) {
            conditions.drift = f64::from(random.random_range(1..=MOST_DRIFT)) / 10_000.0;
        }
        if random.random_bool(CONDITION_SHARE) && self.settings.safety.people {
            let room_for = (starting_area(&self.scene) / FLOOR_PER_PERSON) as usize;
            conditions.people = random.random_range(1..=MOST_PEOPLE).min(room_for);
        }
        conditions
    }

    /// The conditions that its seed draws for a team: a bad radio and a lost vehicle too. There is no drift, since a team
    /// relies on one frame.
    pub fn team_conditions(&self) -> Conditions {
        let mut random = Stream::SoakTeam.seeded(self.seed);
        let mut conditions = self.conditions();
        conditions.drift = 0.0;
        if random.random_bool(RADIO_SHARE) {
            conditions.radio_range = Some(random.random_range(RADIO_RANGES).into());
        }
        if random.random_bool(RADIO_SHARE) {
            conditions.radio_loss = f64::from(random.random_range(1..=MOST_LOSS)) / 100.0;
        }
        if random.random_bool(RADIO_SHARE) {
            conditions.radio_delay = f64::from(random.random_range(1..=MOST_DELAY)) / 100.0;
        }
        if random.random_bool(LOST_SHARE) {
            conditions.lose_vehicle = Some(random.random_range(LOST_TIMES).into());
        }
        conditions
    }

    /// Whether people can stand in its world, clear of the start.
    pub fn has_room_for_people(&self) -> bool {
        starting_area(&self.scene) > 0.0
    }
}

/// The world, vehicle and settings of one seed.
pub fn soak_case(seed: u64) -> Result<SoakCase, Error> {
    let SoakDraft {
        kind,
        robot,
        settings,
        draft,
    } = SoakDraft::new(seed);
    let scene = Scene::new(&format!("soak:{seed}"), draft)?;

    let size = scene.task_box().size();
    let Settings {
        vehicle, sensor, ..
    } = &settings;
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
    let time_for_volume = size.product().min(TIMED_VOLUME) / vehicle.max_speed.min(TIMED_SPEED);
    let time_limit = (LEAST_TIME_LIMIT + time_for_volume).round();
    Ok(SoakCase {
        scene,
        robot,
        settings,
        kind,
        description,
        time_limit,
        seed,
    })
}
