//! Connectivity-aware space decomposition (section IV-A).
//!
//! A zone is a connected set of one cell's roadmap vertices, all free or all unknown.

use crate::geometry::Vec3;
use crate::grid::CellIndex;
use crate::messages::Zone;
use crate::search::{Queue, Roadmap, VertexId};

/// A zone's vertex in the connectivity graph.
pub(super) type ZoneId = petgraph::stable_graph::NodeIndex;

/// A roadmap vertex's part in its zone.
#[derive(Clone, Copy)]
pub(super) struct Membership {
    pub zone: ZoneId,
    /// The cost of the cheapest path from the zone's centre that stays in the zone.
    pub cost_from_centre: f32,
}

impl Membership {
    fn none() -> Self {
        Self {
            zone: ZoneId::end(),
            cost_from_centre: f32::INFINITY,
        }
    }
}

/// Which zone each of the roadmap's vertices is in.
pub(super) struct Decomposition {
    memberships: Vec<Membership>,
    /// The paper's `a_penal`.
    unknown_penalty: f32,
}

impl Decomposition {
    pub fn new(unknown_penalty: f64) -> Self {
        Self {
            memberships: Vec::new(),
            unknown_penalty: unknown_penalty as f32,
        }
    }

    pub fn membership(&self, vertex: VertexId) -> Membership {
        self.memberships[vertex.index()]
    }

    pub fn has_zone(&self, vertex: VertexId) -> bool {
        self.membership(vertex).zone != ZoneId::end()
    }

    /// The factor on a path's length in free or in unknown space.
    pub fn penalty(&self, is_free: bool) -> f32 {
        if is_free { 1.0 } else { self.unknown_penalty }
    }

    /// Makes an entry, in no zone, for each vertex that the roadmap has gained.
    pub fn resize_for(&mut self, roadmap: &Roadmap) {
        self.memberships
            .resize(roadmap.vertex_count(), Membership::none());
    }

    /// Leaves a cell's vertices in no zone.
    pub fn clear_cell(&mut self, roadmap: &Roadmap, cell: CellIndex) {
        for vertex in roadmap.vertices_in_cell(cell) {
            self.memberships[vertex.index()] = Membership::none();
        }
    }

    /// Makes zone `id` of the vertices of a cell that are connected to `seed`, and of its kind.
    pub fn make_zone(
        &mut self,
        roadmap: &Roadmap,
        cell: CellIndex,
        seed: VertexId,
        id: ZoneId,
    ) -> Zone {
        let members = self.label_component(roadmap, cell, seed, id);
        let vertices = members.iter().map(|&member| roadmap.vertex(member));
        let node_count = f64::from(
            vertices
                .clone()
                .map(|vertex| vertex.node_count)
                .sum::<u32>(),
        );
        let weighted_centres = vertices.map(|vertex| vertex.centre * f64::from(vertex.node_count));
        let centroid = weighted_centres.sum::<Vec3>() / node_count;

        // A zone need not be convex, so its centre is moved to the nearest of its vertices.
        let off_centre =
            |member: VertexId| (roadmap.vertex(member).centre - centroid).norm_squared();
        let nearest = members
            .iter()
            .copied()
            .min_by(|&a, &b| off_centre(a).total_cmp(&off_centre(b)));
        let centre = nearest.unwrap_or(seed);
        self.measure_costs_from(roadmap, cell, centre);

        Zone {
            centre: roadmap.vertex(centre).centre,
            is_free: roadmap.vertex(seed).is_free,
            volume: node_count * roadmap.node_size().powi(3),
        }
    }

    /// Connected-component labelling, breadth first. Returns the zone's vertices.
    fn label_component(
        &mut self,
        roadmap: &Roadmap,
        cell: CellIndex,
        seed: VertexId,
        zone: ZoneId,
    ) -> Vec<VertexId> {
        let is_free = roadmap.vertex(seed).is_free;
        self.memberships[seed.index()].zone = zone;
        let mut members = vec![seed];

        let mut expanded = 0;
        while let Some(&member) = members.get(expanded) {
            expanded += 1;
            for edge in &roadmap.vertex(member).edges {
                let joins = edge.to_free == is_free
                    && !edge.is_diagonal()
                    && roadmap.cell_of_vertex(edge.to) == cell;
                if joins && self.membership(edge.to).zone != zone {
                    self.memberships[edge.to.index()].zone = zone;
                    members.push(edge.to);
                }
            }
        }
        members
    }

    /// The paper's restricted search (section IV-B), done once for all of a zone's edges.
    fn measure_costs_from(&mut self, roadmap: &Roadmap, cell: CellIndex, centre: VertexId) {
        let zone = self.membership(centre).zone;
        let penalty = self.penalty(roadmap.vertex(centre).is_free);
        self.memberships[centre.index()].cost_from_centre = 0.0;

        let mut queue = Queue::starting_at(centre);
        while let Some((cost_here, vertex)) = queue.pop() {
            for edge in &roadmap.vertex(vertex).edges {
                let cost = cost_here + penalty * edge.length;
                let next = &mut self.memberships[edge.to.index()];
                // A cell that is yet to be redone may still use this zone's id for a zone that was removed.
                if next.zone == zone
                    && cost < next.cost_from_centre
                    && roadmap.cell_of_vertex(edge.to) == cell
                {
                    next.cost_from_centre = cost;
                    queue.push(cost, edge.to);
                }
            }
        }
    }
}
