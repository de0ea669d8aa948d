//! Path lengths on the roadmap between the tour's elements, kept from one iteration to the next.

use rustc_hash::FxHashMap;

use super::elements::{THROUGH_UNKNOWN, TourElement};
use super::tuning::{
    MAX_VERTICES_PER_ITERATION, MAX_VERTICES_PER_SEARCH, NO_PATH_BETWEEN_ELEMENTS,
    REFRESHED_ELEMENTS,
};
use crate::grid::NodeIndex;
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
    pub fn between(&mut self, roadmap: &Roadmap, elements: &[TourElement]) -> &[f32] {
        self.iteration += 1;
        let new_count = self.carry_over(roadmap, elements);

        // The new rows, and then the stalest.
        let mut due: Vec<usize> = (0..elements.len()).collect();
        due.sort_by_key(|&row| self.searched_at[row]);
        due.truncate(new_count + REFRESHED_ELEMENTS);

        let max_vertices =
            MAX_VERTICES_PER_SEARCH.min(MAX_VERTICES_PER_ITERATION / due.len().max(1));
        for row in due {
            if self.searched_at[row] != self.iteration {
                self.search_from(row, roadmap, elements, max_vertices);
            }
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

    /// Renews the row and column of an element, and of every other at its vertex.
    fn search_from(
        &mut self,
        from: usize,
        roadmap: &Roadmap,
        elements: &[TourElement],
        max_vertices: usize,
    ) {
        let count = elements.len();
        let vertex = elements[from].vertex;
        let mut search = Dijkstra::new(roadmap, vertex, THROUGH_UNKNOWN).bounded(max_vertices);

        let mut lengths = Vec::with_capacity(count);
        for element in elements {
            let length = search.estimate(element.vertex);
            lengths.push(length.map_or(NO_PATH_BETWEEN_ELEMENTS, |length| length as f32));
        }

        for row in (0..count).filter(|&row| elements[row].vertex == vertex) {
            self.searched_at[row] = self.iteration;
            for (to, &length) in lengths.iter().enumerate() {
                self.lengths[row * count + to] = length;
                self.lengths[to * count + row] = length;
            }
        }
    }
}
