//! The hybrid search (paper, section V-A): on the roadmap nearby, and on the connectivity graph beyond.

use petgraph::algo::dijkstra;
use petgraph::graph::NodeIndex;

use super::layout::Layout;
use crate::geometry::Vec3;
use crate::planning::shared::tour::NO_WAY;
use crate::planning::shared::{Situation, timing};
use crate::search::{PathCost, PathSearch, UnknownSpace};

/// A search of the roadmap is left to the graph once the path is this many times `d_thr`.
const LONGEST_DETOUR: f64 = 2.0;
/// The same once it has been through this many places, which happens only in tall, open space.
const MOST_PLACES: usize = 1000;

/// A point to visit, and the zone that holds it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    pub position: Vec3,
    pub is_free: bool,
    pub zone: NodeIndex,
}

pub(super) struct Search<'a> {
    situation: &'a Situation<'a>,
    layout: &'a Layout,
    has_graph: bool,
}

impl<'a> Search<'a> {
    pub fn new(situation: &'a Situation<'a>, layout: &'a Layout, has_graph: bool) -> Self {
        Self {
            situation,
            layout,
            has_graph,
        }
    }

    /// The flight time between one stop and each of some others. It is the same both ways.
    pub fn times(&self, from: &Stop, others: &[Stop]) -> Vec<f64> {
        let legs = PathSearch::new(
            self.situation.roadmap,
            &from.position,
            from.is_free,
            self.situation.through_unknown(),
        );
        let mut legs = legs.map(|legs| {
            if self.has_graph {
                legs.bounded(MOST_PLACES)
            } else {
                legs
            }
        });
        let threshold = self.situation.settings.planning.hybrid_search_distance;
        let mut on_graph = None;
        let mut leg_to = |to: &Stop| {
            if !self.has_graph {
                return legs.as_mut()?.to(&to.position, to.is_free);
            }
            let straight = PathCost::straight(&from.position, &to.position);
            let near = legs.as_mut().filter(|_| straight.length < threshold);
            near.and_then(|legs| legs.within(&to.position, to.is_free, LONGEST_DETOUR * threshold))
                .or_else(|| {
                    let lengths = on_graph.get_or_insert_with(|| {
                        dijkstra(&self.layout.graph, from.zone, None, |edge| *edge.weight())
                    });
                    Some(PathCost {
                        length: straight.length.max(*lengths.get(&to.zone)?),
                        ..straight
                    })
                })
        };
        let time =
            |leg: PathCost| timing::flight(&leg, &Vec3::zeros(), &self.situation.settings.vehicle);
        others
            .iter()
            .map(|to| leg_to(to).map_or(NO_WAY, time))
            .collect()
    }

    /// The flight time from the vehicle, with its momentum, to each stop. The way to a free stop is the one
    /// that would be flown. An unknown stop costs more than any free one, so that a tour starts in free space.
    pub fn approaches(&self, stops: &[Stop]) -> Vec<f64> {
        let Situation {
            map,
            roadmap,
            vehicle,
            settings,
            ..
        } = self.situation;
        let mut legs = [self.situation.through_unknown(), UnknownSpace::Avoided]
            .map(|over| PathSearch::from_vehicle(map, roadmap, &vehicle.position, over));
        let approach = |stop: &Stop| {
            let leg = legs[usize::from(stop.is_free)]
                .as_mut()
                .and_then(|legs| legs.to(&stop.position, stop.is_free));
            let time = leg.map_or(NO_WAY, |leg| {
                timing::flight(&leg, &vehicle.velocity, &settings.vehicle)
            });
            if stop.is_free { time } else { NO_WAY + time }
        };
        stops.iter().map(approach).collect()
    }
}

/// The times between each two of some stops.
pub(super) struct Times(Vec<Vec<f64>>);

impl Times {
    /// Measures the first `count` stops against all.
    pub fn measure(search: &Search<'_>, stops: &[Stop], count: usize) -> Self {
        Self(
            (0..count)
                .map(|from| search.times(&stops[from], &stops[from + 1..]))
                .collect(),
        )
    }

    pub fn between(&self, a: usize, b: usize) -> f64 {
        if a == b {
            0.0
        } else {
            self.0[a.min(b)][a.abs_diff(b) - 1]
        }
    }
}
