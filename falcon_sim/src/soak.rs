//! The flights of the soak.

use falcon_planner::Settings;

use crate::error::Error;
use crate::generate::SoakDraft;
use crate::robot::Robot;
use crate::scene::Scene;

/// The time that every world gets, s. Each m³ adds the time that a metre takes at the speed limit.
const LEAST_TIME_LIMIT: f64 = 120.0;
/// A larger box earns no more time, so that a flight that is lost still ends soon, m³.
const TIMED_VOLUME: f64 = 600.0;
/// A higher speed limit takes no time away, since small worlds leave little room to use it, m/s.
const TIMED_SPEED: f64 = 1.5;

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
    })
}
