//! The hybrid search (paper, section V-A): on the roadmap nearby, and on the connectivity graph beyond.

use petgraph::algo::dijkstra;
use petgraph::graph::NodeIndex;

use super::layout::Layout;
use super::timing;
use super::tour::NO_WAY;
use crate::Vec3;
use crate::planning::{Leg, Legs, Situation};
use crate::roadmap::Terrain;
use crate::survey::UNKNOWN_PENALTY;

/// The paper's `d_thr`, m.
const HYBRID_RADIUS: f64 = 10.0;
/// A search of the roadmap is left to the graph once the path is this long, m.
const LONGEST_DETOUR: f64 = 2.0 * HYBRID_RADIUS;
/// The same once it has been through this many places, which happens only in tall, open space.
const MOST_PLACES: usize = 1000;
const THROUGH_UNKNOWN: Terrain = Terrain::Penalised(UNKNOWN_PENALTY as f32);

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
        let legs = Legs::new(
            self.situation.map,
            &from.position,
            from.is_free,
            THROUGH_UNKNOWN,
        );
        let mut legs = legs.map(|legs| {
            if self.has_graph {
                legs.bounded(MOST_PLACES)
            } else {
                legs
            }
        });
        let mut on_graph = None;
        let mut leg_to = |to: &Stop| {
            if !self.has_graph {
                return legs.as_mut()?.to(&to.position, to.is_free);
            }
            let straight = Leg::straight(&from.position, &to.position);
            let near = legs.as_mut().filter(|_| straight.length < HYBRID_RADIUS);
            near.and_then(|legs| legs.within(&to.position, to.is_free, LONGEST_DETOUR))
                .or_else(|| {
                    let lengths = on_graph.get_or_insert_with(|| {
                        dijkstra(&self.layout.graph, from.zone, None, |edge| *edge.weight())
                    });
                    Some(Leg {
                        length: straight.length.max(*lengths.get(&to.zone)?),
                        ..straight
                    })
                })
        };
        let time =
            |leg: Leg| timing::flight(&leg, &Vec3::zeros(), &self.situation.settings.vehicle);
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
            vehicle,
            settings,
            ..
        } = self.situation;
        let mut legs = [THROUGH_UNKNOWN, Terrain::Free]
            .map(|over| Legs::from_vehicle(map, &vehicle.position, over));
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
