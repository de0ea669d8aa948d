//! How much enclosed unknown space lies behind a frontier.

use rustc_hash::FxHashMap;

use super::storage::Map;
use crate::geometry::Vec3;
use crate::grid::{BLOCK, BlockIndex, Index, cube};

impl Map {
    /// The volume of the unknown space in the box that is connected to any of the points and within `reach` of
    /// their centroid. `None` if it is over `limit`, or goes on beyond `reach` as more than a thin sheet.
    pub(crate) fn enclosed_volume(&self, points: &[Vec3], reach: f64, limit: f64) -> Option<f64> {
        let centroid = points.iter().sum::<Vec3>() / points.len() as f64;
        let is_near = |block: BlockIndex| {
            let middle = block.first_voxel() + Index::repeat(BLOCK / 2);
            (self.grid.centre(middle) - centroid).norm() < reach
        };

        // A flood fill over coarse voxels, a block at a time.
        let voxels = points.iter().map(|point| self.coarse_voxel_at(point));
        let mut pending: Vec<_> = voxels
            .map(|voxel| (voxel.block(), voxel.bit_in_block()))
            .collect();
        let mut unfilled_by_block = FxHashMap::default();
        let mut volume = 0.0;
        while let Some((block, seeds)) = pending.pop() {
            let unfilled = unfilled_by_block.entry(block).or_insert_with(|| {
                self.coarse_block(block).unknown() & self.coarse_voxels_in_box(block)
            });
            let filled = cube::component(seeds, *unfilled);
            *unfilled &= !filled;

            if !is_near(block) {
                if cube::is_thick(filled) {
                    return None;
                }
                continue;
            }
            volume += f64::from(filled.count_ones()) * self.coarse_voxel_size().powi(3);
            if volume > limit {
                return None;
            }

            for (face, neighbour) in block.face_neighbours().into_iter().enumerate() {
                let opposite_face = face ^ 1;
                let seeds = cube::touching(filled, opposite_face);
                if seeds != 0 {
                    pending.push((neighbour, seeds));
                }
            }
        }
        Some(volume)
    }
}
