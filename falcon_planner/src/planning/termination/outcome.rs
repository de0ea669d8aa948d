//! Tells a finished exploration from one that cannot go on.

use std::f64::consts::TAU;

use super::tuning::{
    EMPTY_ITERATIONS, LOOK_ROUND_TURNS, MOST_AREA_LEFT, REACH, SUSPICIOUS_MISSES,
    TOLERATED_UNKNOWN_LENGTH,
};
use crate::geometry::Vec3;
use crate::messages::{Frontier, Verdict};
use crate::planning::shared::Situation;
use crate::search::{PathSearch, UnknownSpace};
use crate::settings::Settings;

#[derive(Default)]
pub(super) struct OutcomeCheck {
    /// Iterations in a row with nothing to visit.
    empty_iterations: usize,
    /// Time spent turning on the spot in search of a way out, s.
    look_round_time: f64,
}

impl OutcomeCheck {
    pub fn count_empty_iteration(&mut self) {
        self.empty_iterations += 1;
    }

    pub fn reset_count(&mut self) {
        self.empty_iterations = 0;
    }

    /// `missed` counts the viewpoints that were not reached since the map last grew.
    pub fn verdict(
        &self,
        situation: &Situation<'_>,
        given_up: &[&Frontier],
        missed: usize,
    ) -> Verdict {
        if self.empty_iterations < EMPTY_ITERATIONS {
            Verdict::Explore
        } else if missed < SUSPICIOUS_MISSES && is_explored(situation, given_up) {
            Verdict::Complete
        } else {
            Verdict::Stuck
        }
    }

    pub fn count_look_round(&mut self, elapsed: f64) {
        self.look_round_time += elapsed;
    }

    /// Before it gives up, the vehicle turns a full circle once: facing a wall, it may just not
    /// have seen its way.
    pub fn has_to_look_round(&self, settings: &Settings) -> bool {
        let limits = &settings.vehicle;
        let rate = limits.max_yaw_rate.min(limits.max_yaw_acceleration.sqrt());
        !settings.sensor.is_all_round() && self.look_round_time < LOOK_ROUND_TURNS * TAU / rate
    }
}

/// That no frontier can be visited is evidence of the end only if they lie behind openings too
/// narrow for the body, and not just where the sensor fails to see.
fn is_explored(situation: &Situation<'_>, given_up: &[&Frontier]) -> bool {
    let Some(mut search) = situation.search_from_vehicle(UnknownSpace::Avoided) else {
        return false;
    };
    let area: f64 = given_up
        .iter()
        .filter(|frontier| is_within_reach(situation, &mut search, &frontier.centre))
        .map(|frontier| frontier.area)
        .sum();
    area <= MOST_AREA_LEFT * situation.map.coverage() && situation.map.has_seen_anything()
}

/// Whether the vehicle can fly to a roadmap vertex that is near a point and in sight of it.
fn is_within_reach(situation: &Situation<'_>, search: &mut PathSearch<'_>, point: &Vec3) -> bool {
    let Situation { map, roadmap, .. } = situation;
    roadmap
        .vertices_around(point, &Vec3::repeat(REACH))
        .map(|id| roadmap.vertex(id))
        .filter(|vertex| vertex.is_free && (vertex.centre - point).norm() < REACH)
        .filter(|vertex| map.is_in_sight(&vertex.centre, point, TOLERATED_UNKNOWN_LENGTH))
        .any(|vertex| search.to(&vertex.centre, true).is_some())
}
