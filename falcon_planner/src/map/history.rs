//! What a map remembers of its past, in order to tell what has moved.

use super::tuning::{SURELY_FREE_DISTANCE, SURELY_FREE_VOXELS};
use crate::grid::BlockBits;

/// Where space has been free.
pub(super) struct History {
    /// The least distance code of a voxel that is surely free.
    least_code: u8,
    /// By slot: the voxels that have ever been well away from all that is not free.
    once_free: Vec<BlockBits>,
}

impl History {
    pub fn new(voxel_size: f64) -> Self {
        let voxels = (SURELY_FREE_DISTANCE / voxel_size).max(SURELY_FREE_VOXELS);
        Self {
            least_code: (2.0 * voxels).powi(2).round() as u8,
            once_free: Vec::new(),
        }
    }

    /// Takes in a block's new distance codes.
    pub fn note_distances(&mut self, slot: usize, codes: &[u8; 512]) {
        if slot >= self.once_free.len() {
            self.once_free.resize(slot + 1, [0; 8]);
        }
        let (codes_by_layer, _) = codes.as_chunks::<64>();
        for (layer, codes) in self.once_free[slot].iter_mut().zip(codes_by_layer) {
            if *layer == u64::MAX {
                continue;
            }
            for (bit, &code) in codes.iter().enumerate() {
                *layer |= u64::from(code >= self.least_code) << bit;
            }
        }
    }

    /// Those of a block's occupied voxels that are transient.
    pub fn transient(&self, slot: usize, occupied: &BlockBits) -> BlockBits {
        let once_free = self.once_free.get(slot).unwrap_or(&[0; 8]);
        std::array::from_fn(|z| once_free[z] & occupied[z])
    }
}
