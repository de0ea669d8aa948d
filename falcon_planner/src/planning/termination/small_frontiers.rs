//! Decides which frontiers hide too little to be worth a visit.
//!
//! The small frontiers share a budget of unseen volume, so that a cluttered site ends as well
//! covered as a plain one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::access::Access;
use super::tuning::{
    AIR_IN_VIEW, ALL_ROUND_BUDGET, BOX_SHARE, BUDGET_PER_SLOPE, DOOR_SHARE_OF_BOX, ENCLOSED_REACH,
    EXPECTED_GROWTH, LARGE_SITE, LARGEST_ENCLOSED_VOLUME, LARGEST_PATCH, LEAST_AIR,
    LEAST_DOOR_HEIGHT, MOST_AIR, OPENING_SLACK, PATCH_DEPTH, PATCH_OPENINGS, SAME_OPENING,
    SHARE_OF_BUDGET, UNCHANGED_BEYOND_RANGE, UNSEEN_FRINGE,
};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::Frontier;
use crate::planning::shared::Situation;
use crate::settings::Settings;

#[derive(Default)]
pub(super) struct SmallFrontiers {
    /// The volume that each frontier hides, by id, m³; infinite if it is much.
    volumes: FxHashMap<u64, f64>,
    /// A frontier near one of these points is not small.
    recalled: Vec<Vec3>,
}

impl SmallFrontiers {
    /// All frontiers but the small ones.
    pub fn leave_out<'a>(&mut self, situation: &Situation<'a>) -> Vec<&'a Frontier> {
        let frontiers = &situation.survey.frontiers;
        self.measure(situation);
        let small = self.spend(unseen_budget(situation.map, situation.settings), frontiers);
        frontiers
            .iter()
            .filter(|frontier| {
                !small.contains(&frontier.id)
                    || frontier.points.iter().any(|point| self.is_recalled(point))
            })
            .collect()
    }

    /// Has the frontier at a point visited after all. Returns whether that is new.
    pub fn recall(&mut self, point: &Vec3) -> bool {
        let is_new = !self.is_recalled(point);
        if is_new {
            self.recalled.push(*point);
        }
        is_new
    }

    fn is_recalled(&self, point: &Vec3) -> bool {
        let mut recalled = self.recalled.iter();
        recalled.any(|other| (other - point).norm() < SAME_OPENING)
    }

    /// Measures the frontiers that are new, or near enough to the sensor to have changed.
    fn measure(&mut self, situation: &Situation<'_>) {
        let unchanged_beyond = situation.settings.sensor.range + UNCHANGED_BEYOND_RANGE;
        let mut volumes = FxHashMap::default();
        for frontier in &situation.survey.frontiers {
            let distance = (frontier.centre - situation.vehicle.position).norm();
            let volume = match self.volumes.get(&frontier.id) {
                Some(&volume) if distance > unchanged_beyond => volume,
                _ => hidden_volume(situation, frontier),
            };
            volumes.insert(frontier.id, volume);
        }
        self.volumes = volumes;
    }

    /// The ids of the frontiers that fit in the budget.
    fn spend(&self, mut budget: f64, frontiers: &[Frontier]) -> FxHashSet<u64> {
        // The oldest have first call on the budget, so that the vehicle never goes back for one.
        let mut by_age: Vec<&Frontier> = frontiers.iter().collect();
        by_age.sort_by_key(|frontier| frontier.id);

        let mut small = FxHashSet::default();
        for frontier in by_age {
            let volume = self.volumes[&frontier.id];
            if frontier.viewpoints.is_empty() {
                // It cannot be visited anyway, so it takes nothing from the budget.
                if volume.is_finite() {
                    small.insert(frontier.id);
                }
            } else if volume <= SHARE_OF_BUDGET * budget {
                budget -= volume;
                small.insert(frontier.id);
            }
        }
        small
    }
}

/// The volume that may be left unseen, m³.
fn unseen_budget(map: &Map, settings: &Settings) -> f64 {
    // Early on, little is mapped of a site that is likely to be much larger.
    let expected = (BOX_SHARE * map.task_box().volume()).min(EXPECTED_GROWTH * map.coverage());
    let site = map.coverage().max(expected);

    let size_factor = (site / LARGE_SITE).min(1.0).powi(2);
    let sensor_factor = (BUDGET_PER_SLOPE * settings.sensor.shallowest_slope()).min(1.0);
    // A sparse scan frees less than its rays have crossed, so most of its pockets hide nothing.
    let factor = if settings.sensor.is_all_round() {
        ALL_ROUND_BUDGET
    } else {
        size_factor * sensor_factor
    };
    settings.planning.unseen_share * site * factor
}

/// The air that a frontier hides, m³. It is infinite unless the frontier is a patch of wall, or the
/// unknown space behind it is enclosed.
fn hidden_volume(situation: &Situation<'_>, frontier: &Frontier) -> f64 {
    let as_patch = if is_patch(situation, frontier) {
        frontier.area * PATCH_DEPTH
    } else {
        f64::INFINITY
    };

    let map = situation.map;
    let Some(enclosed) =
        map.enclosed_volume(&frontier.points, ENCLOSED_REACH, LARGEST_ENCLOSED_VOLUME)
    else {
        return as_patch;
    };
    let gain = frontier.viewpoints.first().map_or(0.0, |first| first.gain);
    let air = (AIR_IN_VIEW * gain).clamp(LEAST_AIR * enclosed, MOST_AIR * enclosed);
    as_patch.min(UNSEEN_FRINGE * frontier.area + air)
}

/// Whether a frontier, with those that it touches, is too small to be a door.
pub(super) fn is_patch(situation: &Situation<'_>, frontier: &Frontier) -> bool {
    let body = 2.0 * situation.settings.vehicle.clearance();
    let door = body + OPENING_SLACK * situation.map.voxel_size();
    let largest = LARGEST_PATCH.min(PATCH_OPENINGS * door * door);

    let frontiers = situation.survey.frontiers.iter();
    let parts = frontiers.filter(|other| touch(frontier, other));
    frontier.area < largest
        && parts.map(|part| part.area).sum::<f64>() < largest
        && !may_be_door(situation, frontier)
}

/// Seen from the side, a door leaves a frontier between its jambs that is no larger than a patch.
fn may_be_door(situation: &Situation<'_>, frontier: &Frontier) -> bool {
    let Situation {
        map,
        settings,
        vehicle,
        ..
    } = situation;
    let least_height = LEAST_DOOR_HEIGHT.min(DOOR_SHARE_OF_BOX * map.task_box().size().z);
    height_of(frontier) >= least_height
        && Access::new(map, settings, vehicle.position).has_room_behind(frontier)
}

/// From its lowest point to its highest.
pub(super) fn height_of(frontier: &Frontier) -> f64 {
    let heights = frontier.points.iter().map(|point| point.z);
    heights.clone().fold(f64::NEG_INFINITY, f64::max) - heights.fold(f64::INFINITY, f64::min)
}

fn touch(frontier: &Frontier, other: &Frontier) -> bool {
    (other.centre - frontier.centre).norm() < ENCLOSED_REACH
        && frontier.points.iter().any(|here| {
            let mut points = other.points.iter();
            points.any(|there| (here - there).norm() < SAME_OPENING)
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planning::shared::site::{Site, at};

    /// A hall whose far wall is unseen for a width.
    fn hall(width: f64) -> Site {
        let mut site = Site::new([30.0, 30.0], at(2.0, 3.2), |x, y| {
            if x < 28.0 {
                '.'
            } else if x < 28.2 && !(3.0..3.0 + width).contains(&y) {
                '#'
            } else {
                '?'
            }
        });
        site.settings.planning.unseen_share = 0.01;
        site
    }

    #[test]
    fn a_door_that_is_as_small_as_a_patch_is_visited() {
        let site = hall(0.7);
        assert!(site.survey.frontiers[0].area < LARGEST_PATCH);
        assert_eq!(
            SmallFrontiers::default().leave_out(&site.situation()).len(),
            1
        );
    }

    #[test]
    fn a_patch_of_wall_is_left_until_it_is_recalled() {
        let site = hall(0.4);
        let mut small = SmallFrontiers::default();
        assert!(small.leave_out(&site.situation()).is_empty());

        let point = site.survey.frontiers[0].points[0];
        assert!(small.recall(&point) && !small.recall(&point));
        assert_eq!(small.leave_out(&site.situation()).len(), 1);
    }
}
