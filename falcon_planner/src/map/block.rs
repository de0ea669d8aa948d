//! The contents of one block, at both resolutions.

use crate::grid::{BlockBits, cube};

/// The voxels of a block. One that is neither free nor occupied is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Voxels {
    pub free: BlockBits,
    pub occupied: BlockBits,
}

impl Voxels {
    /// From sets that may overlap. A voxel that is in both is occupied.
    pub(super) fn new(free: BlockBits, occupied: BlockBits) -> Self {
        Self {
            free: std::array::from_fn(|z| free[z] & !occupied[z]),
            occupied,
        }
    }

    /// How many of the given voxels are free or occupied.
    pub(super) fn count_known(&self, among: &BlockBits) -> u64 {
        let known = (0..8).map(|z| (self.free[z] | self.occupied[z]) & among[z]);
        known.map(|layer| u64::from(layer.count_ones())).sum()
    }
}

/// The coarse voxels of a block, as [`cube`]s. One that is neither open nor blocked is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct CoarseBlock {
    /// Those with a free voxel and no occupied one.
    pub open: u64,
    /// Those with an occupied voxel.
    pub blocked: u64,
}

impl CoarseBlock {
    /// Where someone stood has been explored, so `forgotten` voxels count as open, and make no frontier.
    pub(super) fn new(voxels: &Voxels, forgotten: &BlockBits) -> Self {
        let explored = std::array::from_fn(|z| voxels.free[z] | forgotten[z]);
        let blocked = cube::any_voxel(&voxels.occupied);
        Self {
            open: cube::any_voxel(&explored) & !blocked,
            blocked,
        }
    }

    pub fn unknown(&self) -> u64 {
        !(self.open | self.blocked)
    }
}
