//! Where voxels and blocks lie in the world.

use crate::geometry::{Aabb, Vec3};
use crate::settings::SettingsError;

/// Integer coordinates in one of the map's grids.
pub(crate) type Index = nalgebra::Vector3<i32>;

/// A node of the roadmap.
pub(crate) type NodeIndex = Index;
/// One of the paper's cells.
pub(crate) type CellIndex = Index;

/// Voxels along a block's side.
pub(crate) const BLOCK: i32 = 8;
const MAX_BLOCKS: f64 = (1u64 << 28) as f64;
/// Ray casts count voxels in `f32`, which is too coarse beyond this.
const MAX_VOXELS_A_SIDE: f64 = 40_000.0;

/// The voxel grid. It is aligned with the task box, and reaches past it as far as the body can.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    pub task_box: Aabb,
    pub voxel_size: f64,
    pub origin: Vec3,
    pub blocks: Index,
}

impl Grid {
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
            blocks: blocks.map(|n| n as i32),
        })
    }

    /// A point in units of voxels from the grid's corner.
    #[inline]
    pub fn scaled(&self, point: &Vec3) -> Vec3 {
        (point - self.origin) * self.voxel_size.recip()
    }

    #[inline]
    pub fn voxel_at(&self, point: &Vec3) -> Index {
        floor(&self.scaled(point))
    }

    #[inline]
    pub fn centre(&self, voxel: Index) -> Vec3 {
        self.origin + voxel.cast::<f64>().add_scalar(0.5) * self.voxel_size
    }

    pub fn block_box(&self, block: Index) -> Aabb {
        let side = self.voxel_size * f64::from(BLOCK);
        let min = self.origin + block.cast::<f64>() * side;
        Aabb::new(min, min.add_scalar(side))
    }

    /// The block's place in a dense table, if it is in the grid.
    #[inline]
    pub fn address(&self, block: Index) -> Option<usize> {
        address(block, self.blocks)
    }

    /// The voxels of a block whose centres are in a box.
    pub fn voxels_within(&self, block: Index, area: &Aabb) -> [u64; 8] {
        let first = floor(&self.scaled(&area.min).add_scalar(0.5)) - block * BLOCK;
        let last = floor(&self.scaled(&area.max).add_scalar(-0.5)) - block * BLOCK;
        let layer = layer_window(first, last);
        std::array::from_fn(|z| {
            if (first.z..=last.z).contains(&(z as i32)) {
                layer
            } else {
                0
            }
        })
    }
}

/// The place of `index` in a dense table of the given size.
#[inline]
pub(crate) fn address(index: Index, size: Index) -> Option<usize> {
    let inside = (index.x as u32) < size.x as u32
        && (index.y as u32) < size.y as u32
        && (index.z as u32) < size.z as u32;
    inside.then(|| ((index.x * size.y + index.y) * size.z + index.z) as usize)
}

/// Rounds down without a call into libm, which baseline x86-64 would need. Far points stay far from overflow.
#[inline]
pub(crate) fn floor(point: &Vec3) -> Index {
    const SHIFT: i32 = 1 << 20;
    let round =
        |value: f64| (value + f64::from(SHIFT)).clamp(0.0, 2.0 * f64::from(SHIFT)) as i32 - SHIFT;
    Index::new(round(point.x), round(point.y), round(point.z))
}

/// The block that holds a voxel.
#[inline]
pub(crate) fn block_of(voxel: Index) -> Index {
    Index::new(voxel.x >> 3, voxel.y >> 3, voxel.z >> 3)
}

/// A voxel's place in its block: 64 times its word, plus its bit.
#[inline]
pub(crate) fn offset_of(voxel: Index) -> usize {
    ((voxel.x & 7) | (voxel.y & 7) << 3 | (voxel.z & 7) << 6) as usize
}

/// The bits of a block's layer from `first` to `last` in x and y.
#[inline]
pub(crate) fn layer_window(first: Index, last: Index) -> u64 {
    let (x0, x1, y0, y1) = (first.x.max(0), last.x.min(7), first.y.max(0), last.y.min(7));
    if x0 > x1 || y0 > y1 {
        return 0;
    }
    let row = (0xff >> (7 - x1)) & (0xff << x0);
    (row * 0x0101_0101_0101_0101) & (u64::MAX >> (8 * (7 - y1))) & (u64::MAX << (8 * y0))
}

/// Every index from `first` to `last`, both included.
pub(crate) fn span(first: Index, last: Index) -> impl Iterator<Item = Index> {
    (first.x..=last.x).flat_map(move |x| {
        (first.y..=last.y).flat_map(move |y| (first.z..=last.z).map(move |z| Index::new(x, y, z)))
    })
}

/// The positions of a word's set bits.
#[inline]
pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// The steps to the six neighbours that share a face: +x, -x, +y, -y, +z, -z.
pub(crate) const FACES: [Index; 6] = [
    Index::new(1, 0, 0),
    Index::new(-1, 0, 0),
    Index::new(0, 1, 0),
    Index::new(0, -1, 0),
    Index::new(0, 0, 1),
    Index::new(0, 0, -1),
];
