//! The unknown space near the vehicle, as a few hundred points that a sortie can tick off.

use super::stops::Stop;
use crate::geometry::Vec3;
use crate::grid::{Index, span};
use crate::map::Map;
use crate::messages::Frontier;
use crate::planning::shared::Situation;

/// The most targets, and the most points in each.
pub(super) const TARGETS: usize = 24;
pub(super) const POINTS: usize = 32;
/// This many of the targets are kept for scraps.
const SCRAP_TARGETS: usize = 4;
/// How far behind a frontier its points lie at most, m.
const DEEPEST: f64 = 1.8;
/// A stop counts as this much farther for each one that comes before it (m), up to a limit.
const RANK_DISTANCE: f64 = 0.3;
const MOST_RANKS: usize = 20;
/// The worth of a frontier, and of each point of a zone, s.
const FRONTIER_WORTH: f64 = 2.0;
const ZONE_POINT_WORTH: f64 = 0.18;
/// A scrap is not worth a detour, but each m³ of it is worth this much, up to a limit, s.
const SCRAP_WORTH: f64 = 0.4;
const MOST_SCRAP_VOLUME: f64 = 2.0;

/// A set of points: one word for each target.
pub(super) type Marks = [u32; TARGETS];

/// One point of one target.
#[derive(Clone, Copy)]
pub(super) struct Point {
    target: u8,
    index: u8,
}

impl Point {
    pub fn new(target: usize, index: usize) -> Self {
        Self {
            target: target as u8,
            index: index as u8,
        }
    }

    #[inline]
    pub fn is_in(self, marks: &Marks) -> bool {
        marks[usize::from(self.target)] >> self.index & 1 == 1
    }
}

/// The unknown space of one stop or scrap. It has at least one point.
pub(super) struct Target {
    /// Its rank in the tour; `None` for a scrap.
    pub stop: Option<usize>,
    pub is_zone: bool,
    pub points: Vec<Vec3>,
    pub centre: Vec3,
    pub radius: f64,
    /// What it costs until it is seen, besides the way to it, s.
    pub worth: f64,
}

impl Target {
    fn new(stop: Option<usize>, is_zone: bool, mut points: Vec<Vec3>, worth: f64) -> Self {
        points.truncate(POINTS);
        let centre = points.iter().sum::<Vec3>() / points.len() as f64;
        let radius = points
            .iter()
            .map(|point| (point - centre).norm())
            .fold(0.0, f64::max);
        Self {
            stop,
            is_zone,
            points,
            centre,
            radius,
            worth,
        }
    }
}

/// The targets within `reach` of the vehicle.
pub(super) fn find(situation: &Situation<'_>, stops: &[Stop], reach: f64) -> Vec<Target> {
    let (map, position) = (situation.map, situation.vehicle.position);
    let mut near: Vec<usize> = (0..stops.len())
        .filter(|&rank| stops[rank].distance < reach)
        .collect();
    let remoteness =
        |rank: usize| stops[rank].distance + RANK_DISTANCE * rank.min(MOST_RANKS) as f64;
    near.sort_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b)));
    let stops =
        near.into_iter()
            .take(TARGETS - SCRAP_TARGETS)
            .map(|rank| match stops[rank].frontier {
                Some(index) => Target::new(
                    Some(rank),
                    false,
                    frontier_points(map, &situation.frontiers[index]),
                    FRONTIER_WORTH,
                ),
                None => {
                    let points = zone_points(situation, &stops[rank].position);
                    let worth = ZONE_POINT_WORTH * points.len() as f64;
                    Target::new(Some(rank), true, points, worth)
                }
            });
    let mut targets: Vec<Target> = stops.collect();

    let distance = |frontier: &Frontier| (frontier.centre - position).norm();
    let is_scrap = |frontier: &&Frontier| {
        distance(frontier) < 0.5 * reach
            && !frontier.viewpoints.is_empty()
            && situation
                .frontiers
                .iter()
                .all(|active| active.id != frontier.id)
    };
    let mut scraps: Vec<&Frontier> = situation.survey.frontiers.iter().filter(is_scrap).collect();
    scraps.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let scraps = scraps
        .into_iter()
        .take(TARGETS - targets.len())
        .map(|scrap| {
            let worth = SCRAP_WORTH * scrap.viewpoints[0].gain.min(MOST_SCRAP_VOLUME);
            Target::new(None, false, scrap.points.clone(), worth)
        });
    targets.extend(scraps.collect::<Vec<_>>());
    targets
}

/// The targets' point that is nearest to a position, if one is within `reach`.
pub(super) fn nearest_point(targets: &[Target], position: &Vec3, reach: f64) -> Option<Point> {
    let mut nearest = (reach * reach, None);
    for (number, target) in targets.iter().enumerate() {
        if (target.centre - position).norm_squared() < (target.radius + reach).powi(2) {
            for (index, point) in target.points.iter().enumerate() {
                if (point - position).norm_squared() < nearest.0 {
                    nearest = (
                        (point - position).norm_squared(),
                        Some(Point::new(number, index)),
                    );
                }
            }
        }
    }
    nearest.1
}

/// The edge of a shadow is seen at once, but the rest of it only from farther on.
fn frontier_points(map: &Map, frontier: &Frontier) -> Vec<Vec3> {
    let points = frontier
        .points
        .iter()
        .enumerate()
        .flat_map(|(number, point)| {
            let deep = behind(map, point, DEEPEST * [0.35, 1.0, 0.65][number % 3]);
            [Some(deep), (number % 2 == 0).then_some(*point)]
                .into_iter()
                .flatten()
        });
    points.collect()
}

/// A point up to `depth` into the unknown space behind a frontier point.
fn behind(map: &Map, point: &Vec3, depth: f64) -> Vec3 {
    let step = map.coarse_voxel_size();
    let around = [
        (2, 0),
        (2, 2),
        (0, 2),
        (-2, 2),
        (-2, 0),
        (-2, -2),
        (0, -2),
        (2, -2),
    ]
    .map(|(x, y)| Vec3::new(x.into(), y.into(), 0.0));
    let inwards: Vec3 = around
        .iter()
        .filter(|way| !map.is_open(&(point + *way * step)))
        .map(Vec3::normalize)
        .sum();
    let Some(inwards) = inwards.try_normalize(0.1) else {
        return *point;
    };
    let points = (1..=(depth / step) as usize).map(|steps| point + inwards * (steps as f64 * step));
    points
        .take_while(|point| map.is_unexplored(point))
        .last()
        .unwrap_or(*point)
}

/// The points of a lattice in a zone's cell that are unknown, and in sight of its centre.
fn zone_points(situation: &Situation<'_>, centre: &Vec3) -> Vec<Vec3> {
    let Situation { map, roadmap, .. } = situation;
    let cell = roadmap.cell_box(centre);
    let size = (cell.max - cell.min)
        .xy()
        .push(map.task_box().clamp(&cell.max).z - cell.min.z);
    let lattice = span(Index::zeros(), Index::new(3, 3, 0)).map(|column| {
        let shares = (column.xy().cast::<f64>().add_scalar(0.5) / 4.0)
            .push([0.3, 0.7][(column.sum() & 1) as usize]);
        cell.min + size.component_mul(&shares)
    });
    let inside = lattice
        .filter(|point| map.is_unexplored(point) && map.is_in_sight(centre, point, f64::INFINITY));
    std::iter::once(*centre).chain(inside).collect()
}
