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

    fn is_behind_someone(&self) -> bool {
        self.opening.cause == Cause::Person && self.opening.is_behind_gap()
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
    let mut places = measured(&access, openings, LEAST_PLACE_SHARE * allowance);

    let reachable = places.iter().filter(|place| place.is_reachable());
    if reachable.map(|place| place.volume).sum::<f64>() <= allowance {
        // What is behind someone is never let off: it may be only the rest of a room that was not entered.
        places.retain(|place| !place.is_reachable() || place.is_behind_someone());
    }
    let mut places = joined(places);
    places.sort_by(|a, b| b.volume.total_cmp(&a.volume));
    places.sort_by_key(|place| !place.is_reachable());
    places
}

/// The places behind the openings that have at least a volume.
fn measured(access: &Access<'_>, openings: Vec<Opening>, least_volume: f64) -> Vec<Place> {
    let mut places: Vec<Place> = Vec::new();
    // A room that was seen only through its door is left in many small parts, which count together.
    let mut parted: Vec<Place> = Vec::new();
    for opening in openings {
        let holds = |place: &&mut Place| place.space.contains(opening.inside);
        if let Some(place) = places.iter_mut().find(holds) {
            if !place.has_gap_near(&opening.gap) {
                place.gaps.push(opening.gap);
            }
            continue;
        }

        let space = access.space_behind(&opening);
        let place = Place {
            opening,
            volume: access.volume_of(&space),
            space,
            gaps: vec![opening.gap],
        };
        if place.volume >= least_volume {
            places.push(place);
        } else if opening.is_behind_gap() && matches!(opening.cause, Cause::Person | Cause::Passage)
        {
            match parted
                .iter_mut()
                .find(|room| room.has_gap_near(&opening.gap))
            {
                Some(room) => {
                    room.space.add(&place.space);
                    room.volume = access.volume_of(&room.space);
                }
                None => parted.push(place),
            }
        }
    }
    places.extend(
        parted
            .into_iter()
            .filter(|room| room.volume >= least_volume),
    );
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Aabb;
    use crate::map::Map;
    use crate::testing::{draw, settings};

    /// Two rooms with a door of 0.6 m. Of the second, a strip 0.3 m deep along the far wall is unknown.
    fn map_with_strip() -> Map {
        let task_box = Aabb::new(Vec3::zeros(), Vec3::new(8.0, 6.4, 2.4));
        let mut map = Map::new(&settings(), task_box).unwrap();
        draw(&mut map, 0.0, |x, y| {
            if (4.0..4.2).contains(&x) && !(2.9..3.5).contains(&y) {
                '#'
            } else if x < 7.7 {
                '.'
            } else {
                '?'
            }
        });
        map
    }

    #[test]
    fn the_small_parts_of_a_room_behind_a_passage_count_together() {
        let (map, settings) = (map_with_strip(), settings());
        let access = Access::new(&map, &settings, Vec3::new(2.0, 3.2, 1.2));
        let points = (1..6).map(|y| Vec3::new(7.75, f64::from(y), 1.25));
        let openings: Vec<Opening> = points.filter_map(|at| access.opening_at(&at)).collect();
        assert_eq!(openings.len(), 5);
        assert!(openings.iter().all(|part| access.volume_behind(part) < 1.5));

        let places = measured(&access, openings, 1.5);
        assert!(places.len() == 1 && places[0].is_reachable());
    }
}
