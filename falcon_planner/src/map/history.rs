//! What a map remembers of its past, in order to tell what has moved.

use std::collections::VecDeque;

use super::block::Voxels;
use super::tuning::{ARRIVAL_MEMORY, SURELY_FREE_DISTANCE, SURELY_FREE_VOXELS};
use crate::grid::{BlockBits, BlockIndex, VoxelIndex};

/// A voxel that turned occupied where space was once surely free.
pub(super) struct Arrival {
    pub voxel: VoxelIndex,
    pub stamp: f64,
}

/// Where space has been free, and what has lately come into it.
pub(super) struct History {
    /// The least distance code of a voxel that is surely free.
    least_code: u8,
    /// By slot: the voxels that have ever been well away from all that is not free.
    once_free: Vec<BlockBits>,
    /// By slot: the voxels that were occupied and are now unknown, because someone stood there when last seen.
    forgotten: Vec<BlockBits>,
    /// By slot: the voxels that have ever been free, if only just.
    ever_free: Vec<BlockBits>,
    /// The arrivals since the last commit, which have no stamp yet.
    arriving: Vec<VoxelIndex>,
    /// The oldest first.
    pub arrivals: VecDeque<Arrival>,
}

impl History {
    pub fn new(voxel_size: f64) -> Self {
        let voxels = (SURELY_FREE_DISTANCE / voxel_size).max(SURELY_FREE_VOXELS);
        Self {
            least_code: (2.0 * voxels).powi(2).round() as u8,
            once_free: Vec::new(),
            forgotten: Vec::new(),
            ever_free: Vec::new(),
            arriving: Vec::new(),
            arrivals: VecDeque::new(),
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

    /// Takes in a change of a block's voxels.
    pub fn note_change(&mut self, slot: usize, block: BlockIndex, before: &Voxels, after: &Voxels) {
        let obstacles = std::array::from_fn(|z| after.occupied[z] & !before.occupied[z]);
        let arrived = self.transient(slot, &obstacles);
        self.arriving.extend(block.voxels(arrived));

        if slot >= self.forgotten.len() {
            self.forgotten.resize(slot + 1, [0; 8]);
            self.ever_free.resize(slot + 1, [0; 8]);
        }
        for z in 0..8 {
            self.forgotten[slot][z] |= before.occupied[z];
            self.forgotten[slot][z] &= !(after.occupied[z] | after.free[z]);
            self.ever_free[slot][z] |= after.free[z];
        }
    }

    /// For a block that turns unknown for another reason than that someone is out of sight.
    pub fn reset(&mut self, slot: usize) {
        for sets in [
            &mut self.once_free,
            &mut self.forgotten,
            &mut self.ever_free,
        ] {
            if let Some(set) = sets.get_mut(slot) {
                *set = [0; 8];
            }
        }
    }

    pub fn ever_free(&self, slot: usize) -> BlockBits {
        self.ever_free.get(slot).copied().unwrap_or_default()
    }

    pub fn forgotten(&self, slot: usize) -> BlockBits {
        self.forgotten.get(slot).copied().unwrap_or_default()
    }

    /// Stamps the new arrivals, and forgets the old ones.
    pub fn commit(&mut self, stamp: f64) {
        let was_clock_set_back = self.arrivals.back().is_some_and(|last| last.stamp > stamp);
        if was_clock_set_back {
            self.arrivals.clear();
        }
        let is_old = |arrival: &Arrival| stamp - arrival.stamp > ARRIVAL_MEMORY;
        self.arrivals.drain(..self.arrivals.partition_point(is_old));

        for voxel in self.arriving.drain(..) {
            self.arrivals.push_back(Arrival { voxel, stamp });
        }
    }

    /// Those of a block's occupied voxels that are transient.
    pub fn transient(&self, slot: usize, occupied: &BlockBits) -> BlockBits {
        let once_free = self.once_free.get(slot).unwrap_or(&[0; 8]);
        std::array::from_fn(|z| once_free[z] & occupied[z])
    }
}
