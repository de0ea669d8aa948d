//! The map at half resolution, in coarse voxels of 2x2x2 voxels.
//!
//! Besides being eight times fewer, they close the gaps between rays that graze a surface, which
//! would otherwise look like ways into the unknown behind it.

use super::block::CoarseBlock;
use super::storage::Map;
use crate::geometry::Vec3;
use crate::grid::{BlockIndex, CoarseIndex, cube, floor};

impl Map {
    pub(crate) fn coarse_voxel_size(&self) -> f64 {
        2.0 * self.grid.voxel_size
    }

    #[inline]
    pub(super) fn coarse_voxel_at(&self, point: &Vec3) -> CoarseIndex {
        CoarseIndex::new(floor(&(self.grid.scaled(point) * 0.5)))
    }

    pub(crate) fn coarse_voxel_centre(&self, voxel: CoarseIndex) -> Vec3 {
        self.grid.origin + voxel.coords().cast::<f64>().add_scalar(0.5) * self.coarse_voxel_size()
    }

    #[inline(always)]
    pub(crate) fn coarse_block(&self, block: BlockIndex) -> CoarseBlock {
        self.coarse_blocks[self.slot(block)]
    }

    /// The coarse voxels of a block that are wholly in the task box.
    pub(crate) fn coarse_voxels_in_box(&self, block: BlockIndex) -> u64 {
        let inside = self.grid.voxels_within(block, &self.grid.task_box);
        let outside = inside.map(|layer| !layer);
        !cube::any_voxel(&outside)
    }

    #[inline]
    pub(super) fn is_coarse_voxel_unknown(&self, voxel: CoarseIndex) -> bool {
        self.coarse_block(voxel.block()).unknown() & voxel.bit_in_block() != 0
    }

    /// Whether the coarse voxel at a point holds an obstacle.
    pub(crate) fn is_blocked(&self, point: &Vec3) -> bool {
        let voxel = self.coarse_voxel_at(point);
        self.coarse_block(voxel.block()).blocked & voxel.bit_in_block() != 0
    }

    /// Whether space around a point has been seen, and holds no obstacle.
    pub(crate) fn is_open(&self, point: &Vec3) -> bool {
        let voxel = self.coarse_voxel_at(point);
        self.coarse_block(voxel.block()).open & voxel.bit_in_block() != 0
    }

    /// Whether a point is in the task box, and nothing around it has been seen.
    pub(crate) fn is_unexplored(&self, point: &Vec3) -> bool {
        self.grid.task_box.contains(point)
            && self.is_coarse_voxel_unknown(self.coarse_voxel_at(point))
    }
}
