//! Groups the frontiers that are left into a few places, each with a size and a cause.

use super::access::{Access, Cause, Opening};
use super::faced::Faced;
use super::flood::Flood;
use super::silence::is_wall;
use super::small_frontiers::is_patch;
use super::tuning::{
    LEAST_PLACE_SHARE, LEAST_ROOM, MOST_SHARE_LEFT, MOST_VOLUME_LEFT, PLACE_SAMPLES, SAME_PLACE,
};
use crate::geometry::Vec3;
use crate::messages::{Frontier, Survey};
use crate::planning::shared::Situation;

/// Unseen space that the body would fit in.
pub(super) struct Place {
    /// The one that stands for it.
    pub opening: Opening,
    /// m³.
    pub volume: f64,
    space: Flood,
    /// Those of its openings, but none near another.
    pub gaps: Vec<Vec3>,
}

impl Place {
    /// Whether it counts against `complete`.
    pub fn is_reachable(&self) -> bool {
        self.opening.cause != Cause::TooTight
    }

    /// Whether it is worth going back to.
    pub fn is_room(&self) -> bool {
        self.volume >= LEAST_ROOM
    }

    /// How much of it the sensor has never faced, m³.
    pub fn unfaced_volume(&self, situation: &Situation<'_>, faced: &Faced) -> f64 {
        let Situation { map, settings, .. } = situation;
        let stride = self.space.count() / PLACE_SAMPLES + 1;
        let samples = self.space.voxels().step_by(stride);
        let unfaced = samples
            .filter(|voxel| !faced.may_hold(map, &map.grid.centre(*voxel), &settings.sensor));
        (unfaced.count() * stride) as f64 * map.voxel_size().powi(3)
    }

    fn has_gap_near(&self, point: &Vec3) -> bool {
        let is_near = |gap: &Vec3| (gap - point).norm() < SAME_PLACE;
        self.gaps.iter().any(is_near)
    }
}

/// The places that are left, those that count against `complete` first, and then by size. `given_up`
/// has the ids of the frontiers that are not small.
pub(super) fn find_places(
    situation: &Situation<'_>,
    survey: &Survey,
    given_up: &[u64],
) -> Vec<Place> {
    let access = Access::new(
        situation.map,
        situation.settings,
        situation.vehicle.position,
    );
    let mut openings = Vec::new();
    let mut frontiers: Vec<&Frontier> = survey.frontiers.iter().collect();
    frontiers.sort_by(|a, b| b.area.total_cmp(&a.area));
    for frontier in frontiers {
        // A pocket with no viewpoint is small, but was not paid for out of the budget.
        let is_pocket = frontier.viewpoints.is_empty() && !is_patch(situation, frontier);
        let counts = given_up.contains(&frontier.id) || is_pocket;
        // Any small frontier may still be all that shows of a room behind a gap.
        let may_count = |point: &&Vec3| counts || !access.is_within_reach(point);
        // Each point counts: the first may open on a mere pocket, and the next on a room.
        let points = frontier.points.iter().filter(may_count);
        let of_points = points.filter_map(|point| access.opening_at(point));
        openings.extend(of_points.filter(|opening| counts || opening.is_behind_gap()));
    }
    openings.sort_by_key(|opening| precedence(opening.cause));

    let allowance = MOST_VOLUME_LEFT.min(MOST_SHARE_LEFT * situation.map.coverage());
    let mut places: Vec<Place> = Vec::new();
    for opening in openings {
        let holds = |place: &&mut Place| place.space.contains(opening.inside);
        if let Some(place) = places.iter_mut().find(holds) {
            if !place.has_gap_near(&opening.gap) {
                place.gaps.push(opening.gap);
            }
            continue;
        }
        let space = access.space_behind(&opening);
        let volume = access.volume_of(&space);
        if volume >= LEAST_PLACE_SHARE * allowance {
            places.push(Place {
                opening,
                volume,
                space,
                gaps: vec![opening.gap],
            });
        }
    }

    let reachable = places.iter().filter(|place| place.is_reachable());
    if reachable.map(|place| place.volume).sum::<f64>() <= allowance {
        places.retain(|place| !place.is_reachable());
    }
    let mut places = joined(places);
    places.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    places.sort_by_key(|place| !place.is_reachable());
    places
}

/// Makes one of the places that lie behind the same gap. This comes after the allowance for small
/// ones, or a room would be let off with the pocket beside it.
fn joined(places: Vec<Place>) -> Vec<Place> {
    let mut joined: Vec<Place> = Vec::new();
    for place in places {
        match joined
            .iter_mut()
            .find(|earlier| earlier.has_gap_near(&place.opening.gap))
        {
            Some(earlier) => {
                earlier.volume += place.volume;
                earlier.gaps.extend(place.gaps);
            }
            None => joined.push(place),
        }
    }
    joined
}

/// A point of each wall that gave no readings, but hides no place.
pub(super) fn silent_walls(silent: &[&Frontier], places: &[Place]) -> Vec<Vec3> {
    let mut covered: Vec<Vec3> = places.iter().flat_map(|place| place.gaps.clone()).collect();
    let mut walls = Vec::new();
    for frontier in silent.iter().filter(|frontier| is_wall(frontier)) {
        let is_beside = |known: &Vec3| {
            let mut points = frontier.points.iter();
            points.any(|point| (point - known).norm() < SAME_PLACE)
        };
        if !covered.iter().any(is_beside) {
            walls.push(frontier.points[frontier.points.len() / 2]);
        }
        covered.extend(&frontier.points);
    }
    walls
}

/// A place with several ways in takes the cause that comes first. Space is behind a tight gap only
/// if it has no other.
fn precedence(cause: Cause) -> u8 {
    match cause {
        Cause::Person => 0,
        Cause::Passage => 1,
        Cause::MissingReadings => 2,
        Cause::TooTight => 3,
    }
}
