//! How much unknown space lies behind a frontier.

use rustc_hash::FxHashMap;

use crate::geometry::Vec3;
use crate::grid::{BLOCK, FACES, Index, cube};
use crate::map::Map;

impl Map {
    /// The sight cells of a block that are wholly in the task box.
    pub(crate) fn cells_in_box(&self, block: Index) -> u64 {
        !cube::any_voxel(
            &self
                .grid
                .voxels_within(block, &self.grid.task_box)
                .map(|word| !word),
        )
    }

    /// The volume of the unknown space in the box that is connected to any of the points and within `reach` of
    /// their centroid. `None` if it is over `limit`, or goes on beyond `reach` as more than a thin sheet.
    pub(crate) fn enclosed_volume(&self, points: &[Vec3], reach: f64, limit: f64) -> Option<f64> {
        let centre = points.iter().sum::<Vec3>() / points.len() as f64;
        let is_near = |block: &Index| {
            (self.grid.centre(block * BLOCK + Index::repeat(BLOCK / 2)) - centre).norm() < reach
        };
        let cells = points.iter().map(|point| self.coarse_voxel_at(point));
        let mut seeds: Vec<(Index, u64)> = cells
            .map(|cell| (cube::block_of(cell), cube::bit_of(cell)))
            .collect();
        let mut unvisited = FxHashMap::default();
        let mut volume = 0.0;
        while let Some((block, seed)) = seeds.pop() {
            let left = unvisited
                .entry(block)
                .or_insert_with(|| self.coarse_block(block).unknown() & self.cells_in_box(block));
            let part = cube::component(seed, *left);
            *left &= !part;
            if !is_near(&block) {
                if cube::is_thick(part) {
                    return None;
                }
                continue;
            }
            volume += f64::from(part.count_ones()) * self.coarse_voxel_size().powi(3);
            if volume > limit {
                return None;
            }
            let onward = FACES
                .iter()
                .enumerate()
                .map(|(face, step)| (block + step, cube::touching(part, face ^ 1)));
            seeds.extend(onward.filter(|(_, seed)| *seed != 0));
        }
        Some(volume)
    }
}
