//! The unknown space near the vehicle, as a few hundred points that a rollout can see.

use super::elements::TourElement;
use super::seen_set::{MAX_GROUP_SIZE, SampleId};
use super::tuning::{
    DISTANCE_PER_RANK, FRONTIER_CERTAIN_SHARE, FRONTIER_WORTH, INWARD_PROBE_VOXELS,
    MAX_COUNTED_RANK, MAX_ELEMENT_GROUPS, MAX_SAMPLE_DEPTH, MAX_SAMPLE_GROUPS,
    MAX_SMALL_FRONTIER_GAIN, MIN_INWARD_NORM, SAMPLE_DEPTH_SHARES, SMALL_FRONTIER_BASE_WORTH,
    SMALL_FRONTIER_REACH_SHARE, SMALL_FRONTIER_WORTH, SURFACE_SAMPLE_PERIOD, ZONE_CERTAIN_SHARE,
    ZONE_LATTICE_SIDE, ZONE_SAMPLE_HEIGHTS, ZONE_SAMPLE_WORTH,
};
use crate::geometry::Vec3;
use crate::grid::{Index, span};
use crate::map::Map;
use crate::messages::Frontier;
use crate::planning::shared::Situation;

/// The offsets to a voxel's eight horizontal neighbours.
const COMPASS: [(f64, f64); 8] = [
    (1.0, 0.0),
    (1.0, 1.0),
    (0.0, 1.0),
    (-1.0, 1.0),
    (-1.0, 0.0),
    (-1.0, -1.0),
    (0.0, -1.0),
    (1.0, -1.0),
];

/// The samples of one tour element or small frontier. There is at least one.
pub(super) struct SampleGroup {
    /// Its element's rank in the tour; `None` for a small frontier.
    pub rank: Option<usize>,
    /// With this share of its samples unseen, it is sure to need a visit.
    pub certain_share: f64,
    pub points: Vec<Vec3>,
    /// The centre of a sphere around the points.
    pub centre: Vec3,
    pub radius: f64,
    /// What it costs until it is seen, besides the way to it, s.
    pub worth: f64,
}

impl SampleGroup {
    fn new(rank: Option<usize>, mut points: Vec<Vec3>, worth: f64, certain_share: f64) -> Self {
        points.truncate(MAX_GROUP_SIZE);
        let centre = points.iter().sum::<Vec3>() / points.len() as f64;
        let distances = points.iter().map(|point| (point - centre).norm());
        let radius = distances.fold(0.0, f64::max);
        Self {
            rank,
            certain_share,
            points,
            centre,
            radius,
            worth,
        }
    }

    fn of_element(situation: &Situation<'_>, element: &TourElement, rank: usize) -> Self {
        if let Some(index) = element.frontier {
            let points = frontier_samples(situation.map, &situation.frontiers[index]);
            return Self::new(Some(rank), points, FRONTIER_WORTH, FRONTIER_CERTAIN_SHARE);
        }

        let points = zone_samples(situation, &element.position);
        let worth = ZONE_SAMPLE_WORTH * points.len() as f64;
        Self::new(Some(rank), points, worth, ZONE_CERTAIN_SHARE)
    }

    fn of_small_frontier(frontier: &Frontier) -> Self {
        let gain = frontier.viewpoints[0].gain.min(MAX_SMALL_FRONTIER_GAIN);
        Self::new(
            None,
            frontier.points.clone(),
            SMALL_FRONTIER_BASE_WORTH + SMALL_FRONTIER_WORTH * gain,
            1.0,
        )
    }

    /// Whether any of the points may be within `reach` of a position.
    #[inline]
    pub fn may_be_within(&self, reach: f64, position: &Vec3) -> bool {
        (self.centre - position).norm_squared() < (self.radius + reach).powi(2)
    }
}

/// The groups within `reach` of the vehicle: those of the tour's elements, and then those of small
/// frontiers.
pub(super) fn find(
    situation: &Situation<'_>,
    elements: &[TourElement],
    reach: f64,
) -> Vec<SampleGroup> {
    let mut groups = Vec::new();

    let ranks = ranks_within(elements, reach);
    for &rank in ranks.iter().take(MAX_ELEMENT_GROUPS) {
        groups.push(SampleGroup::of_element(situation, &elements[rank], rank));
    }

    let small_frontiers = small_frontiers_within(situation, SMALL_FRONTIER_REACH_SHARE * reach);
    for frontier in small_frontiers
        .iter()
        .take(MAX_SAMPLE_GROUPS - groups.len())
    {
        groups.push(SampleGroup::of_small_frontier(frontier));
    }
    groups
}

/// The sample that is nearest to a position, if one is within `reach`.
pub(super) fn nearest(groups: &[SampleGroup], position: &Vec3, reach: f64) -> Option<SampleId> {
    let mut nearest = None;
    let mut least_squared_distance = reach * reach;
    for (number, group) in groups.iter().enumerate() {
        if !group.may_be_within(reach, position) {
            continue;
        }
        for (index, point) in group.points.iter().enumerate() {
            let squared_distance = (point - position).norm_squared();
            if squared_distance < least_squared_distance {
                least_squared_distance = squared_distance;
                nearest = Some(SampleId::new(number, index));
            }
        }
    }
    nearest
}

/// The ranks of the elements within `reach`, with those first that are near and early in the tour.
fn ranks_within(elements: &[TourElement], reach: f64) -> Vec<usize> {
    let remoteness = |rank: usize| {
        elements[rank].distance + DISTANCE_PER_RANK * rank.min(MAX_COUNTED_RANK) as f64
    };
    let mut ranks: Vec<usize> = (0..elements.len())
        .filter(|&rank| elements[rank].distance < reach)
        .collect();
    ranks.sort_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b)));
    ranks
}

/// The frontiers within `reach` that have a viewpoint but are not worth a visit, the nearest first.
fn small_frontiers_within<'a>(situation: &Situation<'a>, reach: f64) -> Vec<&'a Frontier> {
    let distance = |frontier: &Frontier| (frontier.centre - situation.vehicle.position).norm();
    let is_active = |frontier: &Frontier| {
        situation
            .frontiers
            .iter()
            .any(|active| active.id == frontier.id)
    };
    let is_wanted = |frontier: &&Frontier| {
        distance(frontier) < reach && !frontier.viewpoints.is_empty() && !is_active(frontier)
    };

    let mut frontiers: Vec<&Frontier> = situation
        .survey
        .frontiers
        .iter()
        .filter(is_wanted)
        .collect();
    frontiers.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    frontiers
}

/// Points on a frontier and behind it: the edge of a shadow is seen at once, but the rest only from
/// farther on.
fn frontier_samples(map: &Map, frontier: &Frontier) -> Vec<Vec3> {
    let mut samples = Vec::new();
    for (number, point) in frontier.points.iter().enumerate() {
        let share = SAMPLE_DEPTH_SHARES[number % SAMPLE_DEPTH_SHARES.len()];
        samples.push(behind(map, point, MAX_SAMPLE_DEPTH * share));
        if number % SURFACE_SAMPLE_PERIOD == 0 {
            samples.push(*point);
        }
    }
    samples
}

/// A point up to `depth` into the unknown space behind a frontier point.
fn behind(map: &Map, point: &Vec3, depth: f64) -> Vec3 {
    let step = map.coarse_voxel_size();
    let probes = COMPASS.map(|(x, y)| Vec3::new(x, y, 0.0) * INWARD_PROBE_VOXELS);
    let closed = probes
        .iter()
        .filter(|probe| !map.is_open(&(point + *probe * step)));
    let inwards: Vec3 = closed.map(Vec3::normalize).sum();
    let Some(inwards) = inwards.try_normalize(MIN_INWARD_NORM) else {
        return *point;
    };

    let mut deepest = *point;
    for steps in 1..=(depth / step) as usize {
        let next = point + inwards * (steps as f64 * step);
        if !map.is_unexplored(&next) {
            break;
        }
        deepest = next;
    }
    deepest
}

/// A zone's centre, and the points of a lattice in its cell that are unknown and in sight of it.
fn zone_samples(situation: &Situation<'_>, centre: &Vec3) -> Vec<Vec3> {
    let Situation { map, roadmap, .. } = situation;
    let cell = roadmap.cell_box(centre);
    let height_in_box = map.task_box().clamp(&cell.max).z - cell.min.z;
    let size = cell.size().xy().push(height_in_box);

    let mut samples = vec![*centre];
    let last = ZONE_LATTICE_SIDE - 1;
    for column in span(Index::zeros(), Index::new(last, last, 0)) {
        let across = column.xy().cast::<f64>().add_scalar(0.5) / f64::from(ZONE_LATTICE_SIDE);
        let up = ZONE_SAMPLE_HEIGHTS[column.sum() as usize % ZONE_SAMPLE_HEIGHTS.len()];
        let point = cell.min + size.component_mul(&across.push(up));
        if map.is_unexplored(&point) && map.is_in_sight(centre, &point, f64::INFINITY) {
            samples.push(point);
        }
    }
    samples
}
