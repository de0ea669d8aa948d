//! Transients: obstacles that stand where space was once surely free, and so must have moved there.
//!
//! They are kept only with `safety.people`. Each replica finds them for itself, from the deltas that it has had.

use super::storage::Map;
use crate::geometry::Vec3;
use crate::grid::set_bits;

impl Map {
    /// Whether the centre of a transient voxel lies within `radius` of a point.
    ///
    /// The parts of a person that are next to a wall or the floor are not transient, so allow some 0.3 m for them.
    pub(crate) fn is_transient(&self, point: &Vec3, radius: f64) -> bool {
        let first = self.grid.voxel_at(&point.add_scalar(-radius)).block();
        let last = self.grid.voxel_at(&point.add_scalar(radius)).block();
        first
            .through_within(last, self.grid.blocks)
            .flat_map(|block| self.transient_points_in(self.slot(block)))
            .any(|centre| (centre - point).norm() <= radius)
    }

    fn transient_points_in(&self, slot: usize) -> impl Iterator<Item = Vec3> {
        let voxels = match &self.history {
            Some(history) => history.transient(slot, &self.voxels[slot].occupied),
            None => [0; 8],
        };
        let block = self.blocks[slot].into();
        voxels.into_iter().enumerate().flat_map(move |(z, layer)| {
            set_bits(layer).map(move |bit| self.voxel_centre(block, z, bit as u32))
        })
    }
}
