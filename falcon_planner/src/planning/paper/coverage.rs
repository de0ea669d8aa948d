//! The coverage path: an ATSP over the active free zones and the unknown zones (paper, section V-A).

use super::layout::Layout;
use super::search::{Search, Stop, Times};
use crate::geometry::Vec3;
use crate::planning::shared::Situation;
use crate::planning::shared::tour::{Tour, least_by, nearest};

/// Unknown zones of fewer roadmap nodes, about a tenth of a cell, are left to their frontiers.
const LEAST_ZONE_NODES: f64 = 72.0;

pub(super) struct CoveragePath {
    /// In the order of their visits.
    pub stops: Vec<Stop>,
    /// Each stop's index in `times`.
    order: Vec<usize>,
    times: Times,
}

impl CoveragePath {
    pub fn time(&self, from: usize, to: usize) -> f64 {
        self.times.between(self.order[from], self.order[to])
    }
}

/// The viewpoint centre of each free zone that holds a representative, and the centre of each unknown zone.
pub(super) fn targets(situation: &Situation<'_>, layout: &Layout) -> Vec<Stop> {
    let mut representatives = vec![Vec::new(); layout.graph.node_count()];
    for frontier in situation.frontiers {
        if let Some(zone) = layout.vertex(frontier.zone) {
            representatives[zone.index()].push(frontier.viewpoints[0].position);
        }
    }
    let least_volume = LEAST_ZONE_NODES * situation.roadmap.node_size().powi(3);
    let targets = layout.graph.node_indices().filter_map(|zone| {
        let is_free = layout.graph[zone].is_free;
        let position = match is_free {
            true => viewpoint_centre(situation, &representatives[zone.index()])?,
            false => {
                (layout.graph[zone].volume >= least_volume).then_some(layout.graph[zone].centre)?
            }
        };
        Some(Stop {
            position,
            is_free,
            zone,
        })
    });
    targets.collect()
}

/// The mean, or the nearest of the points if the mean is in or behind an obstacle.
fn viewpoint_centre(situation: &Situation<'_>, points: &[Vec3]) -> Option<Vec3> {
    let mean = points.iter().sum::<Vec3>() / points.len() as f64;
    let nearest = *least_by(points.iter(), |point| (*point - mean).norm())?;
    let map = situation.map;
    Some(
        if map.is_segment_clear(&nearest, &mean, situation.roadmap.route_clearance) {
            mean
        } else {
            nearest
        },
    )
}

pub(super) fn plan(search: &Search<'_>, targets: Vec<Stop>, tour: &mut Tour) -> CoveragePath {
    let approaches = search.approaches(&targets);
    let (targets, approaches) = nearest(targets.into_iter().zip(approaches));
    let times = Times::measure(search, &targets, targets.len());
    let points: Vec<Vec3> = targets.iter().map(|stop| stop.position).collect();
    let order = tour.solve(&points, &approaches, |from, to| times.between(from, to));
    CoveragePath {
        stops: order.iter().map(|&index| targets[index]).collect(),
        order,
        times,
    }
}
