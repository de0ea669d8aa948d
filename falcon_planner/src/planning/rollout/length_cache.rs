//! Path lengths between the tour's elements by the hybrid search, kept from one iteration to the next.

use rustc_hash::FxHashMap;

use super::elements::{THROUGH_UNKNOWN, TourElement};
use super::tuning::{
    LEAST_PARALLEL_SEARCHES, MAX_VERTICES_PER_ITERATION, NO_PATH_BETWEEN_ELEMENTS,
    REFRESHED_ELEMENTS,
};
use super::zone_search::ZoneGraph;
use crate::grid::NodeIndex;
use crate::messages::Zone;
use crate::parallel;
use crate::search::{Dijkstra, Roadmap};

/// Elements at the same vertex share their lengths. A vertex is known by its node, which outlasts
/// its id.
#[derive(PartialEq, Eq, Hash)]
struct ElementKey {
    node: NodeIndex,
    is_free: bool,
}

impl ElementKey {
    fn of(roadmap: &Roadmap, element: &TourElement) -> Self {
        Self {
            node: roadmap.node_at(&roadmap.vertex(element.vertex).centre),
            is_free: element.is_free,
        }
    }
}

#[derive(Default)]
pub(super) struct LengthCache {
    rows: FxHashMap<ElementKey, usize>,
    lengths: Vec<f32>,
    /// For each row, the iteration of its last search; 0 if it has had none.
    searched_at: Vec<u64>,
    iteration: u64,
}

impl LengthCache {
    /// The length between each two elements, row by row.
    pub fn between(
        &mut self,
        roadmap: &Roadmap,
        graph: &ZoneGraph<'_>,
        elements: &[TourElement],
    ) -> &[f32] {
        self.iteration += 1;
        let new_count = self.carry_over(roadmap, elements);

        // The new rows, and then the stalest.
        let mut due: Vec<usize> = (0..elements.len()).collect();
        due.sort_by_key(|&row| self.searched_at[row]);
        due.truncate(new_count + REFRESHED_ELEMENTS);

        // Elements at one vertex share a search.
        due.sort_by_key(|&row| elements[row].vertex);
        due.dedup_by_key(|row| elements[*row].vertex);
        let share = MAX_VERTICES_PER_ITERATION / due.len().max(1);
        let most_vertices = graph.most_vertices.min(share);
        let search =
            |&row: &usize| legs_from(&elements[row], roadmap, graph, elements, most_vertices);
        for (&row, legs) in due
            .iter()
            .zip(parallel::map(&due, LEAST_PARALLEL_SEARCHES, search))
        {
            self.store(&elements[row], &legs, elements);
        }
        &self.lengths
    }

    /// Gives each element a row, with the lengths that are known of it. Returns how many are new.
    fn carry_over(&mut self, roadmap: &Roadmap, elements: &[TourElement]) -> usize {
        let key = |element: &TourElement| ElementKey::of(roadmap, element);
        let old_rows: Vec<Option<usize>> = elements
            .iter()
            .map(|element| self.rows.get(&key(element)).copied())
            .collect();
        let old_count = self.searched_at.len();

        let mut lengths = Vec::with_capacity(elements.len() * elements.len());
        for &from in &old_rows {
            for &to in &old_rows {
                lengths.push(match (from, to) {
                    (Some(from), Some(to)) => self.lengths[from * old_count + to],
                    _ => NO_PATH_BETWEEN_ELEMENTS,
                });
            }
        }

        self.lengths = lengths;
        self.searched_at = old_rows
            .iter()
            .map(|row| row.map_or(0, |row| self.searched_at[row]))
            .collect();
        self.rows = elements.iter().map(key).zip(0..).collect();
        old_rows.iter().filter(|row| row.is_none()).count()
    }

    /// Renews the row and column of each element at the vertex of `from`.
    fn store(&mut self, from: &TourElement, legs: &[Leg], elements: &[TourElement]) {
        let count = elements.len();
        for row in (0..count).filter(|&row| elements[row].vertex == from.vertex) {
            self.searched_at[row] = self.iteration;
            for (to, leg) in legs.iter().enumerate() {
                // A leg on the graph is exact only where it starts, and the end near the vehicle
                // is the one that decides the order.
                let is_known = self.lengths[row * count + to] < NO_PATH_BETWEEN_ELEMENTS;
                if leg.is_on_graph && is_known && elements[to].distance < from.distance {
                    continue;
                }
                self.lengths[row * count + to] = leg.length;
                self.lengths[to * count + row] = leg.length;
            }
        }
    }
}

struct Leg {
    length: f32,
    is_on_graph: bool,
}

/// The leg from one element to each.
fn legs_from(
    from: &TourElement,
    roadmap: &Roadmap,
    graph: &ZoneGraph<'_>,
    elements: &[TourElement],
    most_vertices: usize,
) -> Vec<Leg> {
    let reach = graph.roadmap_reach;
    let mut on_roadmap =
        Dijkstra::new(roadmap, from.vertex, THROUGH_UNKNOWN).bounded(most_vertices);
    let to_centre = |_: &Zone, centre| on_roadmap.cost_within(centre, reach);
    let mut on_graph = graph.search_from(&from.position, from.zone, THROUGH_UNKNOWN, to_centre);

    let leg_to = |to: &TourElement| {
        if let Some(length) = on_roadmap.cost_within(to.vertex, reach) {
            return Leg {
                length: length as f32,
                is_on_graph: false,
            };
        }
        let straight = (to.position - from.position).norm() as f32;
        let path = on_graph.to(to.zone);
        Leg {
            length: path.map_or(NO_PATH_BETWEEN_ELEMENTS, |path| path.length.max(straight)),
            is_on_graph: true,
        }
    };
    elements.iter().map(leg_to).collect()
}
