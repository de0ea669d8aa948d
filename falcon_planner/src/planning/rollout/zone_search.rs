//! The far half of the hybrid search (paper, section V-A): where a search of the roadmap stops, it
//! goes on over the connectivity graph from the zone centres that it reached.

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use super::tuning::{GRAPH_STRETCH, UNKNOWN_PENALTY, VERTICES_PER_SQUARED_REACH};
use crate::geometry::Vec3;
use crate::messages::Zone;
use crate::planning::shared::Situation;
use crate::search::{Queue, UnknownSpace, VertexId};

/// The connectivity graph, with lengths that compare with the tour's on the roadmap.
pub(super) struct ZoneGraph<'a> {
    zones: &'a [Zone],
    /// Each zone has the roadmap's vertex at its centre.
    graph: UnGraph<Option<VertexId>, f32>,
    /// The longest path that is searched on the roadmap: the paper's `d_thr`, m.
    pub roadmap_reach: f64,
    /// The most vertices that such a search covers. It ends sooner in tall, open space.
    pub most_vertices: usize,
}

impl<'a> ZoneGraph<'a> {
    pub fn new(situation: &Situation<'a>) -> Self {
        let (zones, edges) = (&situation.survey.zones, &situation.survey.edges);
        let planning = &situation.settings.planning;
        let mut graph = UnGraph::with_capacity(zones.len(), edges.len());
        for zone in zones {
            graph.add_node(situation.roadmap.vertex_near(&zone.centre, zone.is_free));
        }

        // Preprocessing's lengths have `a_penal` on their unknown part, and the tour has its own.
        let factors = [0.0, 0.5, 1.0].map(|unknown_share| {
            let with = |penalty: f64| 1.0 + unknown_share * (penalty - 1.0);
            with(UNKNOWN_PENALTY.into()) / with(planning.unknown_penalty) / GRAPH_STRETCH
        });
        for edge in edges {
            if let [Some(from), Some(to)] = edge.zones.map(|zone| zones.get(zone as usize)) {
                let unknown_ends = usize::from(!from.is_free) + usize::from(!to.is_free);
                let length = (edge.length * factors[unknown_ends]).max(0.0);
                graph.add_edge(edge.zones[0].into(), edge.zones[1].into(), length as f32);
            }
        }

        let roadmap_reach = planning.hybrid_search_distance;
        Self {
            zones,
            graph,
            roadmap_reach,
            most_vertices: (VERTICES_PER_SQUARED_REACH * roadmap_reach.powi(2)) as usize,
        }
    }

    /// A search from a point in zone `start`. `on_roadmap` gives the length of the path from there
    /// to a zone's centre, which is in the given vertex, if the search of the roadmap found it.
    pub fn search_from(
        &self,
        point: &Vec3,
        start: usize,
        unknown_space: UnknownSpace,
        mut on_roadmap: impl FnMut(&Zone, VertexId) -> Option<f64>,
    ) -> ZoneSearch<'_> {
        let unreached = GraphPath {
            length: f32::INFINITY,
            entry: 0,
        };
        let mut search = ZoneSearch {
            graph: self,
            avoids_unknown: matches!(unknown_space, UnknownSpace::Avoided),
            paths: vec![unreached; self.zones.len()],
            queue: Queue::default(),
        };

        for (index, zone) in self.zones.iter().enumerate() {
            let squared_distance = (zone.centre - point).norm_squared();
            let is_near = squared_distance < self.roadmap_reach.powi(2);
            let centre = self.graph[NodeIndex::new(index)].filter(|_| is_near);
            let mut length = centre.and_then(|centre| on_roadmap(zone, centre));
            if index == start {
                length = length.or(Some(squared_distance.sqrt()));
            }
            if let Some(length) = length {
                let path = GraphPath {
                    length: length as f32,
                    entry: index as u32,
                };
                search.offer(index, path);
            }
        }
        search
    }
}

/// A path to a zone's centre.
#[derive(Clone, Copy)]
pub(super) struct GraphPath {
    pub length: f32,
    /// The zone at whose centre it leaves the roadmap for the graph.
    pub entry: u32,
}

/// Dijkstra's search over the zones, grown only as far as it is asked about.
pub(super) struct ZoneSearch<'a> {
    graph: &'a ZoneGraph<'a>,
    avoids_unknown: bool,
    paths: Vec<GraphPath>,
    queue: Queue<u32>,
}

impl ZoneSearch<'_> {
    /// The shortest path to one of the survey's zones, if there is any.
    pub fn to(&mut self, goal: usize) -> Option<GraphPath> {
        while self.queue.least_cost().unwrap_or(f32::INFINITY) < self.paths.get(goal)?.length {
            self.expand();
        }
        let path = self.paths[goal];
        path.length.is_finite().then_some(path)
    }

    fn expand(&mut self) {
        let Some((length, zone)) = self.queue.pop() else {
            return;
        };
        let here = self.paths[zone as usize];
        let is_superseded = length > here.length;
        if is_superseded {
            return;
        }
        for edge in self.graph.graph.edges(NodeIndex::from(zone)) {
            let path = GraphPath {
                length: length + edge.weight(),
                ..here
            };
            self.offer(edge.target().index(), path);
        }
    }

    #[inline]
    fn offer(&mut self, zone: usize, path: GraphPath) {
        if path.length < self.paths[zone].length
            && (self.graph.zones[zone].is_free || !self.avoids_unknown)
        {
            self.paths[zone] = path;
            self.queue.push(path.length, zone as u32);
        }
    }
}
