//! Path lengths between each two of some points, searched again only where the map may have changed.

use rustc_hash::FxHashMap;

use crate::geometry::Vec3;
use crate::grid::Index;
use crate::planning::shared::Situation;
use crate::planning::shared::tour::NO_WAY;
use crate::search::{PathSearch, UnknownSpace};

/// Old points are searched from again in turn, this many in each update, as shortcuts and walls turn up.
const REFRESHES: usize = 4;

#[derive(Default)]
pub(super) struct Lengths {
    /// The row of each point, by its roadmap node and kind.
    rows: FxHashMap<(Index, bool), usize>,
    table: Vec<Vec<f64>>,
    /// How many updates ago each row was searched.
    ages: Vec<u32>,
}

impl Lengths {
    /// Each point comes with whether it is in free space.
    pub fn update(
        &mut self,
        situation: &Situation<'_>,
        points: &[(Vec3, bool)],
        terrain: UnknownSpace,
    ) {
        let no_way = NO_WAY * situation.settings.vehicle.max_speed;
        let keys = points
            .iter()
            .map(|(point, is_free)| (situation.roadmap.node_at(point), *is_free));
        let old: Vec<Option<usize>> = keys
            .clone()
            .map(|key| self.rows.get(&key).copied())
            .collect();
        let known = |from: &Option<usize>, to: &Option<usize>| {
            from.zip(*to).map_or(no_way, |(a, b)| self.table[a][b])
        };
        self.table = old
            .iter()
            .map(|from| old.iter().map(|to| known(from, to)).collect())
            .collect();
        self.ages = old
            .iter()
            .map(|row| row.map_or(u32::MAX, |row| self.ages[row] + 1))
            .collect();
        self.rows = keys.zip(0..).collect();

        let mut oldest: Vec<usize> = (0..points.len()).collect();
        oldest.sort_by_key(|&row| std::cmp::Reverse(self.ages[row]));
        for from in oldest
            .into_iter()
            .take(REFRESHES + old.iter().filter(|row| row.is_none()).count())
        {
            let mut legs =
                PathSearch::new(situation.roadmap, &points[from].0, points[from].1, terrain);
            for (to, (point, is_free)) in points.iter().enumerate() {
                let length = legs
                    .as_mut()
                    .and_then(|legs| legs.to(point, *is_free))
                    .map_or(no_way, |leg| leg.length);
                (self.table[from][to], self.table[to][from]) = (length, length);
            }
            self.ages[from] = 0;
        }
    }

    /// By the points' indices in the last update.
    pub fn between(&self, from: usize, to: usize) -> f64 {
        self.table[from][to]
    }
}
