//! Puts the end of the exploration into words.

use super::state::status;
use crate::map::Map;
use crate::messages::{MissionState, Plan, Status, Verdict};
use crate::settings::Settings;

/// What the operator is told of a plan that ends the exploration.
pub(super) fn outcome_of(plan: &Plan, _map: &Map, _settings: &Settings) -> Status {
    match (plan.verdict, plan.unreachable.len()) {
        (Verdict::Complete, 0) => status(MissionState::Complete, "no frontier is left"),
        (Verdict::Complete, left) => status(
            MissionState::Complete,
            format!("all that can be reached is seen; unreachable frontiers: {left}"),
        ),
        (_, left) => status(
            MissionState::Stuck,
            format!("the vehicle finds no way on; unreachable frontiers: {left}"),
        ),
    }
}
