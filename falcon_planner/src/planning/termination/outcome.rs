//! Tells a finished exploration from one that cannot go on.

use std::f64::consts::TAU;

use super::tuning::{EMPTY_ITERATIONS, LOOK_ROUND_TURNS, SUSPICIOUS_MISSES};
use crate::messages::Verdict;
use crate::planning::shared::Situation;
use crate::search::UnknownSpace;
use crate::settings::Settings;

#[derive(Default)]
pub(super) struct OutcomeCheck {
    /// Iterations in a row with nothing to visit.
    empty_iterations: usize,
    /// Time spent turning on the spot in search of a way out, s.
    look_round_time: f64,
    /// Whether such a turn is under way.
    is_looking_round: bool,
}

impl OutcomeCheck {
    pub fn count_empty_iteration(&mut self) {
        self.empty_iterations += 1;
    }

    pub fn reset_count(&mut self) {
        self.empty_iterations = 0;
        self.is_looking_round = false;
    }

    /// Whether there has been nothing to visit for long enough to end.
    pub fn is_due(&self) -> bool {
        self.empty_iterations >= EMPTY_ITERATIONS
    }

    /// Before it gives up, the vehicle turns a full circle once: facing a wall, it may just not
    /// have seen its way.
    pub fn begin_look_round(&mut self) {
        self.is_looking_round = true;
    }

    /// Counts the time of that turn, and returns whether it goes on.
    pub fn look_round(&mut self, elapsed: f64, settings: &Settings) -> bool {
        if !self.is_looking_round {
            return false;
        }
        self.look_round_time += elapsed;
        let limits = &settings.vehicle;
        let rate = limits.max_yaw_rate.min(limits.max_yaw_acceleration.sqrt());
        !settings.sensor.is_all_round() && self.look_round_time < LOOK_ROUND_TURNS * TAU / rate
    }
}

/// That nothing can be visited is evidence of the end only if all that is left lies behind gaps too
/// tight for the body. `missed` counts the viewpoints that were not reached since the map last grew.
pub(super) fn verdict(situation: &Situation<'_>, is_any_reachable: bool, missed: usize) -> Verdict {
    let can_fly = situation
        .search_from_vehicle(UnknownSpace::Avoided)
        .is_some();
    let has_evidence = can_fly && missed < SUSPICIOUS_MISSES && situation.map.has_seen_anything();
    if has_evidence && !is_any_reachable {
        Verdict::Complete
    } else {
        Verdict::Stuck
    }
}
