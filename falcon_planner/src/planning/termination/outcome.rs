//! Tells a finished exploration from one that cannot go on.

use std::f64::consts::TAU;

use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Frontier, Verdict};
use crate::search::{PathSearch, Roadmap, UnknownSpace};
use crate::settings::Settings;

/// The end is declared after this many surveys in a row with nothing to visit.
const EMPTY_SURVEYS: usize = 3;
/// With this many viewpoints missed since the map last grew, an end is no evidence that all is seen.
const SUSPICIOUS_MISSES: usize = 3;
/// A frontier is at hand if a point that the vehicle can fly to is this near to it, and in sight of it, m.
const AT_HAND: f64 = 2.0;
/// With more frontier than this at hand, for each m³ mapped, the site is not explored, m².
const MOST_LEFT: f64 = 0.08;

/// How long there has been nothing to visit.
#[derive(Default)]
pub(crate) struct Ending {
    pub empty_surveys: usize,
    looked_round_for: f64,
}

impl Ending {
    /// `missed` counts the viewpoints that were not reached since the map last grew.
    pub fn verdict(
        &self,
        map: &Map,
        roadmap: &Roadmap,
        left: &[&Frontier],
        vehicle: &Vec3,
        missed: usize,
    ) -> Verdict {
        match (
            self.empty_surveys >= EMPTY_SURVEYS,
            missed >= SUSPICIOUS_MISSES,
        ) {
            (false, _) => Verdict::Explore,
            (true, true) => Verdict::Stuck,
            (true, false) => judge(map, roadmap, left, vehicle),
        }
    }

    /// Before it gives up, the vehicle turns a full circle once: facing a wall, it may just not have seen its way.
    pub fn has_to_look_round(&mut self, elapsed: f64, settings: &Settings) -> bool {
        let rate = settings
            .vehicle
            .max_yaw_rate
            .min(settings.vehicle.max_yaw_acceleration.sqrt());
        self.looked_round_for += elapsed;
        !settings.sensor.is_all_round() && self.looked_round_for < 1.3 * TAU / rate
    }
}

/// The verdict when none of the frontiers that are `left` can be visited. That is evidence of the end only if
/// they lie behind openings too narrow for the body, and not just where the sensor fails to see.
fn judge(map: &Map, roadmap: &Roadmap, left: &[&Frontier], vehicle: &Vec3) -> Verdict {
    let Some(mut legs) = PathSearch::from_vehicle(map, roadmap, vehicle, UnknownSpace::Avoided)
    else {
        return Verdict::Stuck;
    };
    let mut is_at_hand = |frontier: &Frontier| {
        let places = roadmap
            .vertices_around(&frontier.centre, &Vec3::repeat(AT_HAND))
            .map(|id| roadmap.vertex(id));
        let mut near = places
            .filter(|place| place.is_free && (place.centre - frontier.centre).norm() < AT_HAND);
        near.any(|place| {
            map.is_in_sight(&place.centre, &frontier.centre, 1.0)
                && legs.to(&place.centre, true).is_some()
        })
    };
    let area: f64 = left
        .iter()
        .filter(|frontier| is_at_hand(frontier))
        .map(|frontier| frontier.area)
        .sum();
    if area <= MOST_LEFT * map.coverage() && map.has_seen_anything() {
        Verdict::Complete
    } else {
        Verdict::Stuck
    }
}
