//! The part of the connectivity graph that holds the vehicle. As in the paper (section IV-B), the rest is left out.

use petgraph::visit::{Bfs, EdgeFiltered, EdgeRef, IntoEdgeReferences, NodeIndexable};

use super::connectivity::ConnectivityGraph;
use super::zones::ZoneId;
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Zone, ZoneEdge};
use crate::search::{Roadmap, nearest_safe_point};

/// For each zone id, the zone's index in a list, if it is in it.
type ZoneNumbers = Vec<Option<u32>>;

/// The zones that the vehicle may be able to get to. A *flyable* one it can get to now, through free zones alone.
pub(super) struct ReachableZones<'a> {
    /// The vehicle's own comes first.
    pub zones: Vec<Zone>,
    pub edges: Vec<ZoneEdge>,
    flyable: ZoneNumbers,
    graph: &'a ConnectivityGraph,
    roadmap: &'a Roadmap,
}

impl<'a> ReachableZones<'a> {
    /// There are none if the vehicle cannot get onto the roadmap.
    pub fn new(
        graph: &'a ConnectivityGraph,
        map: &Map,
        roadmap: &'a Roadmap,
        vehicle: &Vec3,
    ) -> Self {
        let mut reachable = Self {
            zones: Vec::new(),
            edges: Vec::new(),
            flyable: Vec::new(),
            graph,
            roadmap,
        };
        let safe_point = nearest_safe_point(map, roadmap, vehicle);
        if let Some(vertex) = safe_point.and_then(|point| roadmap.vertex_at(&point)) {
            let start = graph.zone_of(vertex);
            let numbers = reachable.add_zones(start);
            reachable.add_edges(&numbers);
            reachable.mark_flyable(start, &numbers);
        }
        reachable
    }

    /// The index in `zones` of the zone that holds a point, if it is flyable.
    pub fn flyable_zone_at(&self, point: &Vec3) -> Option<u32> {
        let zone = self.graph.zone_of(self.roadmap.vertex_at(point)?);
        *self.flyable.get(zone.index())?
    }

    pub fn is_flyable(&self, point: &Vec3) -> bool {
        self.flyable_zone_at(point).is_some()
    }

    pub fn flyable_count(&self) -> usize {
        self.flyable.iter().flatten().count()
    }

    fn add_zones(&mut self, start: ZoneId) -> ZoneNumbers {
        let graph = &self.graph.zones;
        let mut numbers = vec![None; graph.node_bound()];
        let mut search = Bfs::new(graph, start);
        while let Some(zone) = search.next(graph) {
            numbers[zone.index()] = Some(self.zones.len() as u32);
            self.zones.push(graph[zone].clone());
        }
        numbers
    }

    fn add_edges(&mut self, numbers: &[Option<u32>]) {
        for edge in self.graph.zones.edge_references() {
            if let Some(source) = numbers[edge.source().index()]
                && let Some(target) = numbers[edge.target().index()]
            {
                self.edges.push(ZoneEdge {
                    zones: [source, target],
                    length: *edge.weight(),
                });
            }
        }
    }

    fn mark_flyable(&mut self, start: ZoneId, numbers: &[Option<u32>]) {
        let graph = &self.graph.zones;
        let free_subgraph = EdgeFiltered::from_fn(graph, |edge| {
            graph[edge.source()].is_free && graph[edge.target()].is_free
        });

        self.flyable = vec![None; numbers.len()];
        let mut search = Bfs::new(&free_subgraph, start);
        while let Some(zone) = search.next(&free_subgraph) {
            self.flyable[zone.index()] = numbers[zone.index()];
        }
    }
}
