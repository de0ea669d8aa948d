//! The zones and their graph: as surveyed, or merged cell by cell for the uniform decomposition.

use petgraph::graph::{NodeIndex, UnGraph};
use rustc_hash::FxHashMap;

use crate::geometry::Vec3;
use crate::messages::Zone;
use crate::planning::shared::Situation;

pub(super) struct Layout {
    /// The edges are path lengths, with the penalty on unknown space.
    pub graph: UnGraph<Zone, f64>,
    /// The vertex of each of the survey's zones.
    vertices: Vec<NodeIndex>,
}

impl Layout {
    pub fn zones(situation: &Situation<'_>) -> Self {
        Self::merged(situation, |index, _| index)
    }

    pub fn uniform(situation: &Situation<'_>) -> Self {
        Self::merged(situation, |_, zone| {
            (situation.roadmap.cell_at(&zone.centre), zone.is_free)
        })
    }

    /// Zones with the same key become one, at their centroid.
    fn merged<K: Eq + std::hash::Hash>(
        situation: &Situation<'_>,
        key: impl Fn(usize, &Zone) -> K,
    ) -> Self {
        let (mut graph, mut known) = (UnGraph::<Zone, f64>::default(), FxHashMap::default());
        let mut vertices = Vec::new();
        for (index, zone) in situation.survey.zones.iter().enumerate() {
            let vertex = *known.entry(key(index, zone)).or_insert_with(|| {
                graph.add_node(Zone {
                    volume: 0.0,
                    ..*zone
                })
            });
            let whole = &mut graph[vertex];
            whole.volume += zone.volume;
            let shift: Vec3 = (zone.centre - whole.centre) * zone.volume / whole.volume.max(1e-9);
            whole.centre += shift;
            vertices.push(vertex);
        }
        for edge in &situation.survey.edges {
            if let [Some(&from), Some(&to)] = edge.zones.map(|zone| vertices.get(zone as usize)) {
                graph.add_edge(from, to, edge.length);
            }
        }
        Self { graph, vertices }
    }

    /// The vertex of one of the survey's zones.
    pub fn vertex(&self, zone: Option<u32>) -> Option<NodeIndex> {
        self.vertices.get(zone? as usize).copied()
    }

    /// The survey lists zones from the vehicle's outwards.
    pub fn vehicle_zone(&self) -> Option<NodeIndex> {
        self.vertex(Some(0))
    }
}
