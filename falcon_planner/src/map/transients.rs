//! Transients: obstacles that stand where space was once surely free, and so must have moved there.
//!
//! They are kept only with `safety.people`. Each replica finds them for itself, from the deltas that it has had.

use super::storage::Map;
use super::tuning::LEAST_TRANSIENT_AREA;
use crate::geometry::Vec3;
use crate::grid::{BlockBits, BlockIndex};

impl Map {
    /// Whether more than specks of transient voxels lie within `radius` of a point.
    ///
    /// The parts of a person that are next to a wall or the floor are not transient, so allow some 0.3 m for them.
    pub(crate) fn is_transient(&self, point: &Vec3, radius: f64) -> bool {
        let first = self.grid.voxel_at(&point.add_scalar(-radius)).block();
        let last = self.grid.voxel_at(&point.add_scalar(radius)).block();
        let near = first
            .through_within(last, self.grid.blocks)
            .flat_map(|block| block.voxels(self.transient_in(block)))
            .filter(|voxel| (self.grid.centre(*voxel) - point).norm() <= radius);
        near.count() as f64 * self.grid.voxel_size.powi(2) >= LEAST_TRANSIENT_AREA
    }

    /// The voxels of a block that are occupied, or in which someone stood when last seen.
    pub(crate) fn obstacles_in(&self, block: BlockIndex) -> BlockBits {
        let slot = self.slot(block);
        let forgotten = self.forgotten(slot);
        std::array::from_fn(|z| self.voxels[slot].occupied[z] | forgotten[z])
    }

    /// The voxels of a block that are free, or were before something came.
    pub(crate) fn ever_free_in(&self, block: BlockIndex) -> BlockBits {
        let slot = self.slot(block);
        let history = self.history.as_ref();
        history.map_or(self.voxels[slot].free, |history| history.ever_free(slot))
    }

    pub(super) fn forgotten(&self, slot: usize) -> BlockBits {
        let history = self.history.as_ref();
        history.map_or([0; 8], |history| history.forgotten(slot))
    }

    fn transient_in(&self, block: BlockIndex) -> BlockBits {
        match &self.history {
            Some(history) => history.transient(self.slot(block), &self.obstacles_in(block)),
            None => [0; 8],
        }
    }
}
