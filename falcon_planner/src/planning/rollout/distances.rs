//! Path lengths between the stops of the coverage path, kept from one iteration to the next.

use rustc_hash::FxHashMap;

use super::stops::Stop;

use crate::grid::Index;
use crate::search::{Dijkstra, Roadmap, UnknownSpace};

/// How many known stops are measured again in each iteration, the longest unmeasured first.
const REFRESHES: usize = 3;
/// One search covers this many places at most, so that a large site costs no more than a building.
const MOST_PLACES: usize = 2000;
/// All of an iteration's searches share this many, as in open space most stops may be new at once.
const MOST_IN_ALL: usize = 30_000;
/// The length given to a pair of stops with no way between them, m.
const NO_WAY: f32 = 500.0;

/// Stops in the same place of the roadmap share their lengths.
type Key = (Index, bool);

#[derive(Default)]
pub(super) struct Distances {
    rows: FxHashMap<Key, usize>,
    lengths: Vec<f32>,
    measured_at: Vec<u64>,
    iteration: u64,
}

impl Distances {
    /// The length between each two stops, row by row.
    pub fn between(&mut self, roadmap: &Roadmap, stops: &[Stop], terrain: UnknownSpace) -> &[f32] {
        self.iteration += 1;
        let count = stops.len();
        let key = |stop: &Stop| {
            (
                roadmap.node_at(&roadmap.vertex(stop.place).centre),
                stop.is_free,
            )
        };
        let old_rows: Vec<Option<usize>> = stops
            .iter()
            .map(|stop| self.rows.get(&key(stop)).copied())
            .collect();
        let old_count = self.measured_at.len();
        let old_length = |from: usize, to: usize| {
            Some(self.lengths[old_rows[from]? * old_count + old_rows[to]?])
        };
        self.lengths = (0..count * count)
            .map(|pair| old_length(pair / count, pair % count).unwrap_or(NO_WAY))
            .collect();
        self.measured_at = old_rows
            .iter()
            .map(|row| row.map_or(0, |row| self.measured_at[row]))
            .collect();
        self.rows = stops
            .iter()
            .enumerate()
            .map(|(row, stop)| (key(stop), row))
            .collect();

        let mut due: Vec<usize> = (0..count).collect();
        due.sort_by_key(|&row| self.measured_at[row]);
        due.truncate(old_rows.iter().filter(|row| row.is_none()).count() + REFRESHES);
        let most_places = MOST_PLACES.min(MOST_IN_ALL / due.len().max(1));
        for from in due {
            if self.measured_at[from] == self.iteration {
                continue;
            }
            let mut tree = Dijkstra::new(roadmap, stops[from].place, terrain).bounded(most_places);
            let row: Vec<f32> = stops
                .iter()
                .map(|stop| tree.estimate(stop.place).map_or(NO_WAY, |cost| cost as f32))
                .collect();
            for twin in (0..count).filter(|&twin| stops[twin].place == stops[from].place) {
                self.measured_at[twin] = self.iteration;
                for (to, &length) in row.iter().enumerate() {
                    (
                        self.lengths[twin * count + to],
                        self.lengths[to * count + twin],
                    ) = (length, length);
                }
            }
        }
        &self.lengths
    }
}
