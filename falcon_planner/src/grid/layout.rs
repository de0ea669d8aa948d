//! Where voxels and blocks lie in the world.

use super::bits::{BlockBits, layer_window};
use super::index::{BLOCK, BlockIndex, VoxelIndex};
use super::integer::{Index, floor};
use crate::geometry::{Aabb, Capsule, Vec3};
use crate::settings::SettingsError;

/// The map has a dense table with an entry for each block.
const MAX_BLOCKS: f64 = (1u64 << 28) as f64;
/// Ray casts count voxels in `f32`, which is too coarse beyond this.
const MAX_VOXELS_A_SIDE: f64 = 40_000.0;

/// The voxel grid. It is aligned with the task box, and reaches past it as far as the body can.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub task_box: Aabb,
    pub voxel_size: f64,
    /// The corner of voxel (0, 0, 0), one block before the task box's.
    pub origin: Vec3,
    /// The number of blocks along each axis.
    pub blocks: Index,
}

impl Grid {
    /// A grid that reaches at least `overhang` past the task box's far faces.
    pub fn new(task_box: Aabb, voxel_size: f64, overhang: f64) -> Result<Self, SettingsError> {
        let size = task_box.size();
        for (axis, name) in ["x", "y", "z"].iter().enumerate() {
            let (min, max) = (task_box.min[axis], task_box.max[axis]);
            if !size[axis].is_finite() || size[axis] <= 0.0 {
                return Err(SettingsError::BadBox(format!(
                    "needs min {name} below max {name}, but has {min} and {max}"
                )));
            }
        }

        let block_size = voxel_size * f64::from(BLOCK);
        let blocks = size.map(|side| ((side + overhang) / block_size - 1e-6).ceil() + 1.0);
        if blocks.product() > MAX_BLOCKS || size.max() / voxel_size > MAX_VOXELS_A_SIDE {
            return Err(SettingsError::BadBox(format!(
                "of {:.0} x {:.0} x {:.0} m is too large for voxels of {voxel_size} m: the limits are {:.0} m a side and \
                 {:.2e} m³; shrink it or raise `map.voxel_size`",
                size.x,
                size.y,
                size.z,
                MAX_VOXELS_A_SIDE * voxel_size,
                MAX_BLOCKS * block_size.powi(3)
            )));
        }

        Ok(Self {
            task_box,
            voxel_size,
            origin: task_box.min.add_scalar(-block_size),
            blocks: blocks.map(|count| count as i32),
        })
    }

    /// A point in units of voxels from the grid's corner.
    #[inline]
    pub fn scaled(&self, point: &Vec3) -> Vec3 {
        (point - self.origin) * self.voxel_size.recip()
    }

    #[inline]
    pub fn voxel_at(&self, point: &Vec3) -> VoxelIndex {
        VoxelIndex::new(floor(&self.scaled(point)))
    }

    #[inline]
    pub fn centre(&self, voxel: VoxelIndex) -> Vec3 {
        self.origin + voxel.coords().cast::<f64>().add_scalar(0.5) * self.voxel_size
    }

    pub fn block_box(&self, block: BlockIndex) -> Aabb {
        let side = self.voxel_size * f64::from(BLOCK);
        let min = self.origin + block.coords().cast::<f64>() * side;
        Aabb::new(min, min.add_scalar(side))
    }

    /// The block's entry in a dense table, if it is in the grid.
    #[inline]
    pub fn address(&self, block: BlockIndex) -> Option<usize> {
        block.address(self.blocks)
    }

    pub fn contains(&self, block: BlockIndex) -> bool {
        self.address(block).is_some()
    }

    /// The voxels of the grid whose centres are in a capsule, by block.
    pub fn voxels_in(&self, capsule: &Capsule) -> Vec<(BlockIndex, BlockBits)> {
        let bounds = capsule.bounds();
        let [first, last] = [bounds.min, bounds.max].map(|corner| self.voxel_at(&corner).block());
        let in_block = |block: BlockIndex| {
            let mut bits = [0; 8];
            for voxel in block.voxels(self.voxels_within(block, &bounds)) {
                if capsule.contains(&self.centre(voxel)) {
                    bits[voxel.layer()] |= voxel.bit_in_layer();
                }
            }
            (bits != [0; 8]).then_some((block, bits))
        };
        first
            .through_within(last, self.blocks)
            .filter_map(in_block)
            .collect()
    }

    /// The voxels of a block whose centres are in a box.
    pub fn voxels_within(&self, block: BlockIndex, area: &Aabb) -> BlockBits {
        let corner = block.first_voxel().coords();
        let first = floor(&self.scaled(&area.min).add_scalar(0.5)) - corner;
        let last = floor(&self.scaled(&area.max).add_scalar(-0.5)) - corner;

        let window = layer_window(first, last);
        let heights = first.z..=last.z;
        std::array::from_fn(|z| {
            if heights.contains(&(z as i32)) {
                window
            } else {
                0
            }
        })
    }
}
