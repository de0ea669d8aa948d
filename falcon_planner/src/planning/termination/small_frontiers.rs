//! Decides which frontiers hide too little to be worth a visit.
//!
//! The scraps left unseen share a budget, so that a cluttered site ends as well covered as a plain one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Frontier, Survey};
use crate::settings::Settings;

/// No scrap measures more than this, m³, or takes more than this share of what is left of the budget.
const LARGEST: f64 = 5.0;
const SHARE_OF_BUDGET: f64 = 0.6;
/// A pocket is measured this far from its frontier; beyond, it can only leak along the inside of a wall, m.
const POCKET_REACH: f64 = 3.2;
/// Some of a pocket's unknown cells are the inside of walls. Its air is this share of what its viewpoint would
/// reveal, but within these shares of the cells.
const AIR_IN_VIEW: f64 = 0.8;
const LEAST_AIR: f64 = 0.2;
const MOST_AIR: f64 = 0.8;
/// The cells before a frontier count as open, but this depth of them is unseen, m.
const FRINGE: f64 = 0.12;
/// A frontier that opens on much unknown space is a scrap only if it is too small to be a door. Mostly it is
/// then a patch of wall, and the space is the inside of that wall. This is its greatest area, m², and the
/// same as a multiple of the least opening that the body fits.
const LARGEST_PATCH: f64 = 1.55;
const PATCH_OPENINGS: f64 = 1.9;
/// The depth of the space before such a patch, m.
const PATCH_DEPTH: f64 = 0.25;
/// Frontiers with points this near to each other are parts of one opening, m.
const SAME_OPENING: f64 = 0.6;
/// A smaller site than this gets a smaller share: more of it lies along surfaces, and it is soon done anyway, m³.
const LARGE_SITE: f64 = 900.0;
/// A site is expected to fill this share of its box, but to be at most this many times what is mapped.
const BOX_SHARE: f64 = 0.4;
const EXPECTED_GROWTH: f64 = 5.0;

#[derive(Default)]
pub(crate) struct SmallFrontiers {
    /// The volume that each frontier hides; infinite if it is much.
    volumes: FxHashMap<u64, f64>,
}

fn hidden_volume(map: &Map, frontier: &Frontier, survey: &Survey, settings: &Settings) -> f64 {
    let door = 2.0 * settings.vehicle.clearance() + 3.0 * map.voxel_size();
    let largest_patch = LARGEST_PATCH.min(PATCH_OPENINGS * door * door);
    let touches = |other: &&Frontier| {
        (other.centre - frontier.centre).norm() < POCKET_REACH
            && frontier.points.iter().any(|here| {
                other
                    .points
                    .iter()
                    .any(|there| (here - there).norm() < SAME_OPENING)
            })
    };
    let opening = || {
        survey
            .frontiers
            .iter()
            .filter(touches)
            .map(|part| part.area)
            .sum::<f64>()
    };
    let is_patch = frontier.area < largest_patch && opening() < largest_patch;
    let guess = if is_patch {
        frontier.area * PATCH_DEPTH
    } else {
        f64::INFINITY
    };
    let in_view = AIR_IN_VIEW
        * frontier
            .viewpoints
            .first()
            .map_or(0.0, |viewpoint| viewpoint.gain);
    let air =
        |volume: f64| FRINGE * frontier.area + in_view.clamp(LEAST_AIR * volume, MOST_AIR * volume);
    map.enclosed_volume(&frontier.points, POCKET_REACH, LARGEST)
        .map_or(guess, |volume| guess.min(air(volume)))
}

fn budget(map: &Map, settings: &Settings) -> f64 {
    // Early on, little is mapped of a site that is likely to be much larger.
    let site = map
        .coverage()
        .max((BOX_SHARE * map.task_box().volume()).min(EXPECTED_GROWTH * map.coverage()));
    // A sensor that grazes the floor also leaves sheets too thin to show as frontiers.
    let steepness = (2.0 * settings.sensor.shallowest_slope()).min(1.0);
    settings.planning.unseen_share * site * (site / LARGE_SITE).min(1.0).powi(2) * steepness
}

impl SmallFrontiers {
    /// The ids of the scraps.
    pub fn find(
        &mut self,
        map: &Map,
        survey: &Survey,
        vehicle: &Vec3,
        settings: &Settings,
    ) -> FxHashSet<u64> {
        let volume = |frontier: &Frontier| {
            let is_unchanged = (frontier.centre - vehicle).norm() > settings.sensor.range + 2.0;
            let known = self
                .volumes
                .get(&frontier.id)
                .copied()
                .filter(|_| is_unchanged);
            (
                frontier.id,
                known.unwrap_or_else(|| hidden_volume(map, frontier, survey, settings)),
            )
        };
        self.volumes = survey.frontiers.iter().map(volume).collect();

        // The oldest have first call on the budget, so that the vehicle never has to go back for one.
        let mut by_age: Vec<&Frontier> = survey.frontiers.iter().collect();
        by_age.sort_by_key(|frontier| frontier.id);
        let mut budget = budget(map, settings);
        by_age.retain(|frontier| {
            let volume = self.volumes[&frontier.id];
            if frontier.viewpoints.is_empty() {
                return volume.is_finite();
            }
            let is_scrap = volume <= SHARE_OF_BUDGET * budget;
            budget -= if is_scrap { volume } else { 0.0 };
            is_scrap
        });
        by_age.into_iter().map(|frontier| frontier.id).collect()
    }
}
