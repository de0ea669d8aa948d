//! Connectivity-aware decomposition and the connectivity graph (paper, section IV-A and B).

use petgraph::stable_graph::{NodeIndex, StableUnGraph};
use petgraph::visit::{Bfs, EdgeFiltered, EdgeRef, IntoEdgeReferences, NodeIndexable};
use rustc_hash::FxHashMap;

use crate::geometry::Vec3;
use crate::grid::Index;
use crate::messages::{Zone, ZoneEdge};
use crate::search::{DIAGONAL, Queue, Roadmap, VertexId};

#[derive(Clone, Copy)]
struct Membership {
    zone: NodeIndex,
    /// The cost of the cheapest path from the zone's centre that stays in the zone.
    depth: f32,
}

const NO_ZONE: fn() -> Membership = || Membership {
    zone: NodeIndex::end(),
    depth: f32::INFINITY,
};

#[derive(Default)]
pub(super) struct Zones {
    graph: StableUnGraph<Zone, f64>,
    of_cell: FxHashMap<Index, Vec<NodeIndex>>,
    of_place: Vec<Membership>,
    revision: u32,
    /// The paper's `a_penal`.
    unknown_penalty: f32,
}

/// The part of the graph that the vehicle may be able to get to.
#[derive(Default)]
pub(super) struct Reach {
    pub zones: Vec<Zone>,
    pub edges: Vec<ZoneEdge>,
    /// For each of the graph's nodes that can be flown to now, its index in `zones`.
    flyable: Vec<Option<u32>>,
}

impl Reach {
    pub fn flyable_count(&self) -> usize {
        self.flyable.iter().flatten().count()
    }
}

impl Zones {
    pub fn new(unknown_penalty: f64) -> Self {
        Self {
            unknown_penalty: unknown_penalty as f32,
            ..Self::default()
        }
    }

    fn penalty(&self, is_free: bool) -> f32 {
        if is_free { 1.0 } else { self.unknown_penalty }
    }

    /// Redoes the zones of the cells that changed, and their edges.
    pub fn update(&mut self, roadmap: &Roadmap) {
        let cells = roadmap.changed_cells(&mut self.revision);
        self.of_place.resize_with(roadmap.places.len(), NO_ZONE);
        for &cell in &cells {
            self.of_cell
                .remove(&cell)
                .into_iter()
                .flatten()
                .for_each(|zone| _ = self.graph.remove_node(zone));
            roadmap
                .vertices_in_cell(cell)
                .for_each(|place| self.of_place[place as usize] = NO_ZONE());
            for place in roadmap.vertices_in_cell(cell) {
                if self.of_place[place as usize].zone == NodeIndex::end() {
                    let zone = self.label(roadmap, place, cell);
                    self.of_cell.entry(cell).or_default().push(zone);
                }
            }
        }
        cells
            .iter()
            .flat_map(|&cell| roadmap.vertices_in_cell(cell))
            .for_each(|place| self.connect(roadmap, place));
    }

    /// Makes a zone of the places of a cell that are connected to one, and of its kind.
    fn label(&mut self, roadmap: &Roadmap, seed: VertexId, cell: Index) -> NodeIndex {
        let is_free = roadmap.vertex(seed).is_free;
        let zone = self.graph.add_node(Zone {
            centre: Vec3::zeros(),
            is_free,
            volume: 0.0,
        });
        let mut members = vec![seed];
        self.of_place[seed as usize].zone = zone;
        let mut next = 0;
        while let Some(&place) = members.get(next) {
            next += 1;
            for link in roadmap
                .vertex(place)
                .links
                .iter()
                .filter(|link| link.to_free == is_free && link.face != DIAGONAL)
            {
                if roadmap.cell_of(roadmap.vertex(link.to).tile) == cell
                    && self.of_place[link.to as usize].zone != zone
                {
                    self.of_place[link.to as usize].zone = zone;
                    members.push(link.to);
                }
            }
        }
        let places = || members.iter().map(|&id| roadmap.vertex(id));
        let nodes = f64::from(places().map(|place| place.nodes).sum::<u32>());
        let centroid = places()
            .map(|place| place.centre * f64::from(place.nodes))
            .sum::<Vec3>()
            / nodes;
        let off_centre = |id: VertexId| (roadmap.vertex(id).centre - centroid).norm_squared();
        let centre = members
            .iter()
            .copied()
            .min_by(|&a, &b| off_centre(a).total_cmp(&off_centre(b)))
            .unwrap_or(seed);
        self.graph[zone] = Zone {
            centre: roadmap.vertex(centre).centre,
            is_free,
            volume: nodes * roadmap.node_size().powi(3),
        };
        self.measure_depths(roadmap, centre, cell);
        zone
    }

    /// The paper's restricted search, done once for all of a zone's edges.
    fn measure_depths(&mut self, roadmap: &Roadmap, centre: VertexId, cell: Index) {
        let (zone, factor) = (
            self.of_place[centre as usize].zone,
            self.penalty(roadmap.vertex(centre).is_free),
        );
        let mut queue = Queue::default();
        queue.push(0.0, centre);
        self.of_place[centre as usize].depth = 0.0;
        while let Some((depth, place)) = queue.pop() {
            for link in &roadmap.vertex(place).links {
                let (next, depth) = (
                    &mut self.of_place[link.to as usize],
                    depth + factor * link.length,
                );
                if next.zone == zone
                    && depth < next.depth
                    && roadmap.cell_of(roadmap.vertex(link.to).tile) == cell
                {
                    next.depth = depth;
                    queue.push(depth, link.to);
                }
            }
        }
    }

    fn connect(&mut self, roadmap: &Roadmap, id: VertexId) {
        let (place, here) = (roadmap.vertex(id), self.of_place[id as usize]);
        for link in place.links.iter().filter(|link| link.face != DIAGONAL) {
            let there = self.of_place[link.to as usize];
            if there.zone != here.zone {
                let crossing =
                    0.5 * link.length * (self.penalty(place.is_free) + self.penalty(link.to_free));
                let length = f64::from(here.depth + crossing + there.depth);
                match self.graph.find_edge(here.zone, there.zone) {
                    Some(edge) => self.graph[edge] = self.graph[edge].min(length),
                    None => _ = self.graph.add_edge(here.zone, there.zone, length),
                }
            }
        }
    }

    pub fn reach_from(&self, place: VertexId) -> Reach {
        let (start, mut reach) = (self.of_place[place as usize].zone, Reach::default());
        let mut indices = vec![None; self.graph.node_bound()];
        let mut search = Bfs::new(&self.graph, start);
        while let Some(zone) = search.next(&self.graph) {
            indices[zone.index()] = Some(reach.zones.len() as u32);
            reach.zones.push(self.graph[zone].clone());
        }
        reach
            .edges
            .extend(self.graph.edge_references().filter_map(|edge| {
                Some(ZoneEdge {
                    zones: [
                        indices[edge.source().index()]?,
                        indices[edge.target().index()]?,
                    ],
                    length: *edge.weight(),
                })
            }));

        reach.flyable = vec![None; indices.len()];
        let is_free = |zone: NodeIndex| self.graph[zone].is_free;
        let free = EdgeFiltered::from_fn(&self.graph, |edge| {
            is_free(edge.source()) && is_free(edge.target())
        });
        let mut search = Bfs::new(&free, start);
        while let Some(zone) = search.next(&free) {
            reach.flyable[zone.index()] = indices[zone.index()];
        }
        reach
    }

    /// The index of the zone that holds a point, if the vehicle can fly there now.
    pub fn flyable_zone(&self, roadmap: &Roadmap, reach: &Reach, point: &Vec3) -> Option<u32> {
        let place = roadmap.vertex_of_node(roadmap.node_at(point))?;
        *reach
            .flyable
            .get(self.of_place[place as usize].zone.index())?
    }
}
