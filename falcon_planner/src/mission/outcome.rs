//! Puts the end of the exploration into words.

use super::state::status;
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{MissionState, Plan, Status, Verdict};
use crate::planning::{Access, Cause};
use crate::settings::Settings;

/// The reason describes this many places, and counts the rest.
const NAMED_PLACES: usize = 3;

/// What the operator is told of a plan that ends the exploration. The plan has only the positions
/// of the places that were left, so their sizes and causes are read from the map.
pub(super) fn outcome_of(plan: &Plan, map: &Map, vehicle: Vec3, settings: &Settings) -> Status {
    let access = Access::new(map, settings, vehicle);
    let named = plan.unreachable.iter().take(NAMED_PLACES);
    let mut places: Vec<String> = named
        .clone()
        .map(|position| describe(&access, position))
        .collect();
    if plan.unreachable.len() > NAMED_PLACES {
        places.push(format!(
            "and {} more",
            plan.unreachable.len() - NAMED_PLACES
        ));
    }
    if plan.verdict == Verdict::Stuck
        && let Some(largest) = named
            .filter_map(|position| access.opening_at(position))
            .next()
    {
        places.extend(advice(largest.cause, settings));
    }
    let places = places.join("; ");

    match (plan.verdict, places.is_empty()) {
        (Verdict::Complete, true) => status(MissionState::Complete, "no frontier is left"),
        (Verdict::Complete, false) => status(
            MissionState::Complete,
            format!("all that can be reached is seen; left unreachable: {places}"),
        ),
        (_, true) => status(MissionState::Stuck, "the vehicle finds no way on"),
        (_, false) => status(
            MissionState::Stuck,
            format!("the vehicle finds no way on; left unreachable: {places}"),
        ),
    }
}

fn describe(access: &Access<'_>, position: &Vec3) -> String {
    let at = |point: &Vec3| format!("at ({:.1}, {:.1}, {:.1})", point.x, point.y, point.z);
    let Some(opening) = access.opening_at(position) else {
        return format!("a surface that gives no readings {}", at(position));
    };

    let why = match opening.cause {
        Cause::TooTight => "behind a gap that is too narrow",
        Cause::Passage => "behind a passage that the body fits, but not with its margin,",
        Cause::MissingReadings => "from which the sensor got no readings",
        Cause::Person => "behind a person, or something else that moved,",
    };
    let volume = access.volume_behind(&opening).ceil();
    format!("{volume} m³ or more {why} {}", at(&opening.gap))
}

/// The setting that may let the vehicle on.
fn advice(cause: Cause, settings: &Settings) -> Option<String> {
    match cause {
        Cause::Passage => Some("a smaller map.voxel_size may open a passage".into()),
        Cause::MissingReadings if !settings.sensor.assume_open_air => {
            Some("for open air or a large hall, see sensor.assume_open_air".into())
        }
        _ => None,
    }
}
