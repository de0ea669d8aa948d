//! A dense copy of the blocked sight cells in a box, for the many thousands of lines of sight of one plan.

use crate::geometry::{Aabb, Vec3};
use crate::grid::{Index, cube, floor, set_bits, span};
use crate::map::Map;

/// The cells in a column, and so the greatest height of the copy.
const HEIGHT: i32 = 64;
/// LocalOccupancy this far outside the task box still keep the body away, m.
const OVERHANG: f64 = 0.5;
/// Positions along a line are counted in this many bits of a cell.
const FRACTION: u32 = 16;

pub(crate) struct LocalOccupancy {
    origin: Vec3,
    cell_size: f64,
    size: Index,
    /// Column (x, y) is at `x * size.y + y`, and has a bit for each height.
    columns: Vec<u64>,
}

/// A point within [`LocalOccupancy`].
#[derive(Clone, Copy)]
pub(crate) struct GridPoint([i32; 3]);

impl LocalOccupancy {
    /// The part of an area that is in the task box. If that is too high, it is cut down around the area's middle.
    pub fn around(map: &Map, area: &Aabb) -> Self {
        let block_at = |point: &Vec3| {
            cube::block_of(map.coarse_voxel_at(&map.task_box().grown(OVERHANG).clamp(point)))
        };
        let (mut first, mut last) = (block_at(&area.min), block_at(&area.max));
        first.z = first
            .z
            .max(block_at(&area.min.lerp(&area.max, 0.5)).z - HEIGHT / 8);
        last.z = last.z.min(first.z + HEIGHT / 4 - 1);
        let size = 4 * (last - first).add_scalar(1);
        let mut columns = vec![0; (size.x * size.y) as usize];
        for block in span(first, last) {
            let (blocked, corner) = (map.coarse_block(block).blocked, 4 * (block - first));
            for bit in 0..if blocked == 0 { 0 } else { 16 } {
                // The product gathers the four layers' bits at the top of the word.
                let column = (blocked >> bit & 0x0001_0001_0001_0001)
                    .wrapping_mul(0x1000_2000_4000_8000)
                    >> 60;
                columns[((corner.x + bit % 4) * size.y + corner.y + bit / 4) as usize] |=
                    column << corner.z;
            }
        }
        Self {
            origin: map.grid.block_box(first).min,
            cell_size: map.coarse_voxel_size(),
            size,
            columns,
        }
    }

    /// `None` outside the copy.
    pub fn grid_point(&self, point: &Vec3) -> Option<GridPoint> {
        let cells = (point - self.origin) / self.cell_size;
        let is_inside = (0..3).all(|axis| (0.0..f64::from(self.size[axis])).contains(&cells[axis]));
        is_inside.then(|| {
            GridPoint(
                cells
                    .map(|cell| (cell * f64::from(1 << FRACTION)) as i32)
                    .into(),
            )
        })
    }

    /// Whether no blocked cell lies between two spots. It takes one cell in each step along the longest axis,
    /// so it may slip past a corner; a blocked cell is larger than its obstacle anyway.
    #[inline]
    pub fn is_in_sight(&self, GridPoint(from): GridPoint, GridPoint(to): GridPoint) -> bool {
        let offset: [i32; 3] = std::array::from_fn(|axis| to[axis] - from[axis]);
        let steps = (offset[0].abs().max(offset[1].abs()).max(offset[2].abs()) >> FRACTION) + 1;
        let share = (steps as f32).recip();
        let [dx, dy, dz] = offset.map(|length| (length as f32 * share) as i32);
        let [mut x, mut y, mut z] = from;
        (1..steps).all(|_| {
            (x, y, z) = (x + dx, y + dy, z + dz);
            self.columns[((x >> FRACTION) * self.size.y + (y >> FRACTION)) as usize]
                >> (z >> FRACTION)
                & 1
                == 0
        })
    }

    /// The centre of the nearest blocked cell, if there is one within `reach`.
    pub fn nearest(&self, point: &Vec3, reach: f64) -> Option<Vec3> {
        let (middle, reach) = (
            ((point - self.origin) / self.cell_size).add_scalar(-0.5),
            reach / self.cell_size,
        );
        let first = floor(&middle.add_scalar(1.0 - reach)).sup(&Index::zeros());
        let last = floor(&middle.add_scalar(reach)).inf(&self.size.add_scalar(-1));
        if first.z > last.z {
            return None;
        }
        let heights = u64::MAX >> (HEIGHT - 1 - last.z) & u64::MAX << first.z;
        let mut nearest = (reach * reach, None);
        for x in first.x..last.x + 1 {
            for y in first.y..last.y + 1 {
                for z in set_bits(self.columns[(x * self.size.y + y) as usize] & heights) {
                    let cell = Vec3::new(x.into(), y.into(), z as f64);
                    if (cell - middle).norm_squared() < nearest.0 {
                        nearest = ((cell - middle).norm_squared(), Some(cell));
                    }
                }
            }
        }
        nearest
            .1
            .map(|cell| self.origin + cell.add_scalar(0.5) * self.cell_size)
    }
}
