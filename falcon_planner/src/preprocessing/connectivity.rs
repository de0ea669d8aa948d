//! The incremental connectivity graph (section IV-B, algorithm 1).

use petgraph::stable_graph::StableUnGraph;
use rustc_hash::FxHashMap;

use super::zones::{Decomposition, ZoneId};
use crate::geometry::Vec3;
use crate::grid::CellIndex;
use crate::messages::Zone;
use crate::search::{Roadmap, VertexId};

/// The zones, joined by the cost of the cheapest path between their centres that stays in the two.
pub(super) struct ConnectivityGraph {
    pub zones: StableUnGraph<Zone, f64>,
    decomposition: Decomposition,
    zones_of_cell: FxHashMap<CellIndex, Vec<ZoneId>>,
    roadmap_revision: u32,
}

impl ConnectivityGraph {
    pub fn new(unknown_penalty: f64) -> Self {
        Self {
            zones: StableUnGraph::default(),
            decomposition: Decomposition::new(unknown_penalty),
            zones_of_cell: FxHashMap::default(),
            roadmap_revision: 0,
        }
    }

    pub fn zone_of(&self, vertex: VertexId) -> ZoneId {
        self.decomposition.membership(vertex).zone
    }

    /// Redoes the zones of the cells that changed, and their edges.
    pub fn update(&mut self, roadmap: &Roadmap) {
        let cells = roadmap.cells_changed_since(self.roadmap_revision);
        self.roadmap_revision = roadmap.revision();
        self.decomposition.resize_for(roadmap);

        for &cell in &cells {
            self.remove_zones(roadmap, cell);
            self.add_zones(roadmap, cell);
        }
        for &cell in &cells {
            for vertex in roadmap.vertices_in_cell(cell) {
                self.add_edges_through(roadmap, vertex);
            }
        }
    }

    fn remove_zones(&mut self, roadmap: &Roadmap, cell: CellIndex) {
        for zone in self.zones_of_cell.remove(&cell).unwrap_or_default() {
            self.zones.remove_node(zone);
        }
        self.decomposition.clear_cell(roadmap, cell);
    }

    fn add_zones(&mut self, roadmap: &Roadmap, cell: CellIndex) {
        for vertex in roadmap.vertices_in_cell(cell) {
            if self.decomposition.has_zone(vertex) {
                continue;
            }
            // The labelling needs the zone's id first.
            let id = self.zones.add_node(Zone {
                centre: Vec3::zeros(),
                is_free: false,
                volume: 0.0,
            });
            self.zones[id] = self.decomposition.make_zone(roadmap, cell, vertex, id);
            self.zones_of_cell.entry(cell).or_default().push(id);
        }
    }

    /// Joins a vertex's zone to each other zone that it borders, or lowers the cost between them.
    fn add_edges_through(&mut self, roadmap: &Roadmap, id: VertexId) {
        let decomposition = &self.decomposition;
        let vertex = roadmap.vertex(id);
        let here = decomposition.membership(id);

        for edge in vertex.edges.iter().filter(|edge| !edge.is_diagonal()) {
            let there = decomposition.membership(edge.to);
            if there.zone == here.zone {
                continue;
            }
            let penalties =
                decomposition.penalty(vertex.is_free) + decomposition.penalty(edge.to_free);
            let crossing = 0.5 * edge.length * penalties;
            let cost = f64::from(here.cost_from_centre + crossing + there.cost_from_centre);

            if let Some(known) = self.zones.find_edge(here.zone, there.zone) {
                self.zones[known] = self.zones[known].min(cost);
            } else {
                self.zones.add_edge(here.zone, there.zone, cost);
            }
        }
    }
}
