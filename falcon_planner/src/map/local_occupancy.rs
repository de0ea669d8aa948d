//! A dense copy of the blocked coarse voxels in a box, for the many thousands of lines of sight of one plan.

use super::storage::Map;
use super::tuning::LOCAL_GRID_OVERHANG;
use crate::geometry::{Aabb, Vec3};
use crate::grid::{BlockIndex, Index, floor, set_bits};

/// The coarse voxels in a column, and so the greatest height of the copy.
const HEIGHT: i32 = 64;
/// The coarse voxels along a block's side.
const BLOCK_SIDE: i32 = 4;
/// Positions along a line are fixed-point numbers with this many bits after the point.
const FRACTION: u32 = 16;

/// The local occupancy grid.
pub(crate) struct LocalOccupancy {
    origin: Vec3,
    coarse_voxel_size: f64,
    size: Index,
    /// Column (x, y) is at `x * size.y + y`, and has a bit for each height.
    columns: Vec<u64>,
}

/// A point within a [`LocalOccupancy`], in fixed point.
#[derive(Clone, Copy)]
pub(crate) struct GridPoint([i32; 3]);

impl LocalOccupancy {
    /// The part of an area that is in the task box. If that is too high, it is cut down around the area's middle.
    pub fn around(map: &Map, area: &Aabb) -> Self {
        let (first, last) = block_range(map, area);
        let size = BLOCK_SIDE * (last - first).add_scalar(1);

        let mut columns = vec![0; (size.x * size.y) as usize];
        for block in first.through(last) {
            let blocked = map.coarse_block(block).blocked;
            if blocked == 0 {
                continue;
            }
            let corner = BLOCK_SIDE * (block - first);
            for bit in 0..BLOCK_SIDE * BLOCK_SIDE {
                let x = corner.x + bit % BLOCK_SIDE;
                let y = corner.y + bit / BLOCK_SIDE;
                // The product gathers the four layers' bits at the top of the word.
                let layers = blocked >> bit & 0x0001_0001_0001_0001;
                let heights = layers.wrapping_mul(0x1000_2000_4000_8000) >> 60;
                columns[(x * size.y + y) as usize] |= heights << corner.z;
            }
        }

        Self {
            origin: map.grid.block_box(first).min,
            coarse_voxel_size: map.coarse_voxel_size(),
            size,
            columns,
        }
    }

    /// `None` outside the copy.
    pub fn grid_point(&self, point: &Vec3) -> Option<GridPoint> {
        let scaled = (point - self.origin) / self.coarse_voxel_size;
        let is_inside =
            (0..3).all(|axis| (0.0..f64::from(self.size[axis])).contains(&scaled[axis]));
        if !is_inside {
            return None;
        }
        let fixed_point = scaled.map(|along| (along * f64::from(1 << FRACTION)) as i32);
        Some(GridPoint(fixed_point.into()))
    }

    /// Whether no blocked coarse voxel lies between two points. It takes one in each step along the longest axis,
    /// so it may slip past a corner; a coarse voxel is larger than its obstacle anyway.
    #[inline]
    pub fn is_in_sight(&self, GridPoint(from): GridPoint, GridPoint(to): GridPoint) -> bool {
        let offset: [i32; 3] = std::array::from_fn(|axis| to[axis] - from[axis]);
        let longest = offset[0].abs().max(offset[1].abs()).max(offset[2].abs());
        let steps = (longest >> FRACTION) + 1;
        let share = (steps as f32).recip();
        let [dx, dy, dz] = offset.map(|length| (length as f32 * share) as i32);

        let [mut x, mut y, mut z] = from;
        for _ in 1..steps {
            x += dx;
            y += dy;
            z += dz;
            let column = self.column(x >> FRACTION, y >> FRACTION);
            if column >> (z >> FRACTION) & 1 != 0 {
                return false;
            }
        }
        true
    }

    /// The centre of the nearest blocked coarse voxel, if there is one within `reach`.
    pub fn nearest(&self, point: &Vec3, reach: f64) -> Option<Vec3> {
        // In coarse voxels, with their centres at whole numbers.
        let middle = ((point - self.origin) / self.coarse_voxel_size).add_scalar(-0.5);
        let reach = reach / self.coarse_voxel_size;
        let first = floor(&middle.add_scalar(1.0 - reach)).sup(&Index::zeros());
        let last = floor(&middle.add_scalar(reach)).inf(&self.size.add_scalar(-1));
        if first.z > last.z {
            return None;
        }
        let heights = (u64::MAX >> (HEIGHT - 1 - last.z)) & (u64::MAX << first.z);

        let mut nearest = None;
        let mut nearest_squared = reach * reach;
        for x in first.x..last.x + 1 {
            for y in first.y..last.y + 1 {
                for z in set_bits(self.column(x, y) & heights) {
                    let voxel = Vec3::new(x.into(), y.into(), z as f64);
                    let squared = (voxel - middle).norm_squared();
                    if squared < nearest_squared {
                        nearest = Some(voxel);
                        nearest_squared = squared;
                    }
                }
            }
        }
        nearest.map(|voxel| self.origin + voxel.add_scalar(0.5) * self.coarse_voxel_size)
    }

    #[inline]
    fn column(&self, x: i32, y: i32) -> u64 {
        self.columns[(x * self.size.y + y) as usize]
    }
}

/// The first and the last block to copy.
fn block_range(map: &Map, area: &Aabb) -> (BlockIndex, BlockIndex) {
    let bounds = map.task_box().grown(LOCAL_GRID_OVERHANG);
    let block_at = |point: &Vec3| map.coarse_voxel_at(&bounds.clamp(point)).block().coords();
    let mut first = block_at(&area.min);
    let mut last = block_at(&area.max);
    let middle = block_at(&area.min.lerp(&area.max, 0.5));

    let most_layers = HEIGHT / BLOCK_SIDE;
    first.z = first.z.max(middle.z - most_layers / 2);
    last.z = last.z.min(first.z + most_layers - 1);
    (BlockIndex::new(first), BlockIndex::new(last))
}
