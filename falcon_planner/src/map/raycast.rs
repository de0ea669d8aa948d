//! Lines of sight, on cells of 2x2x2 voxels.
//!
//! Besides being eight times fewer, the cells close the gaps between rays that graze a surface, which
//! would otherwise look like ways into the unknown behind it.

use crate::geometry::Vec3;
use crate::grid::{Index, cube, floor};
use crate::map::Map;

/// The cells of one block. One that is neither open nor blocked is unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct CoarseBlock {
    pub open: u64,
    pub blocked: u64,
}

impl CoarseBlock {
    pub fn new(free: &[u64; 8], occupied: &[u64; 8]) -> Self {
        let blocked = cube::any_voxel(occupied);
        Self {
            open: cube::any_voxel(free) & !blocked,
            blocked,
        }
    }

    pub fn unknown(&self) -> u64 {
        !(self.open | self.blocked)
    }
}

impl Map {
    pub(crate) fn coarse_voxel_size(&self) -> f64 {
        2.0 * self.grid.voxel_size
    }

    #[inline]
    pub(super) fn coarse_voxel_at(&self, point: &Vec3) -> Index {
        floor(&(self.grid.scaled(point) * 0.5))
    }

    pub(crate) fn coarse_voxel_centre(&self, cell: Index) -> Vec3 {
        self.grid.origin + cell.cast::<f64>().add_scalar(0.5) * self.coarse_voxel_size()
    }

    #[inline]
    pub(crate) fn coarse_block(&self, block: Index) -> CoarseBlock {
        self.sight[self.slot(block)]
    }

    #[inline]
    pub(crate) fn is_cell_unknown(&self, cell: Index) -> bool {
        self.coarse_block(cube::block_of(cell)).unknown() & cube::bit_of(cell) != 0
    }

    /// Whether space around a point has been seen, and holds no obstacle.
    pub(crate) fn is_open(&self, point: &Vec3) -> bool {
        let cell = self.coarse_voxel_at(point);
        self.coarse_block(cube::block_of(cell)).open & cube::bit_of(cell) != 0
    }

    /// Whether a point is in the task box, and nothing around it has been seen.
    pub(crate) fn is_unexplored(&self, point: &Vec3) -> bool {
        self.grid.task_box.contains(point) && self.is_cell_unknown(self.coarse_voxel_at(point))
    }

    /// Walks a ray until it is blocked, and returns how far it got. `through_unknown` gets the distances at
    /// which it enters and leaves each unknown cell, and returns whether to go on.
    #[inline]
    fn walk(
        &self,
        from: &Vec3,
        direction: &Vec3,
        length: f64,
        mut through_unknown: impl FnMut(f32, f32) -> bool,
    ) -> f32 {
        let start = self.grid.scaled(from) * 0.5;
        let mut cell = floor(&start);
        let step = direction.map(|d| if d < 0.0 { -1 } else { 1 });
        let stride = direction.map(|d| (self.coarse_voxel_size() / d.abs().max(1e-9)) as f32);
        let mut crossing = nalgebra::Vector3::from_fn(|axis, _| {
            let within = (start[axis] - f64::from(cell[axis])) as f32;
            stride[axis] * if step[axis] > 0 { 1.0 - within } else { within }
        });
        let (mut entered, length) = (0.0f32, length as f32);
        while entered < length {
            let (block, bit) = (self.coarse_block(cube::block_of(cell)), cube::bit_of(cell));
            let (x, y, z) = (crossing.x, crossing.y, crossing.z);
            let near = if x < y { x } else { y };
            let left = if near < z { near } else { z };
            if block.open & bit == 0
                && (block.blocked & bit != 0 || !through_unknown(entered, left.min(length)))
            {
                return entered;
            }
            for axis in 0..3 {
                let crosses = crossing[axis] == left;
                cell[axis] += i32::from(crosses) * step[axis];
                crossing[axis] += f32::from(crosses) * stride[axis];
            }
            entered = left;
        }
        length
    }

    /// How far a ray from inside the task box goes before it leaves, up to `range`.
    fn reach_in_box(&self, from: &Vec3, direction: &Vec3, range: f64) -> f64 {
        let area = &self.grid.task_box;
        (0..3)
            .filter(|&axis| direction[axis] != 0.0)
            .fold(range, |reach, axis| {
                let face = if direction[axis] > 0.0 {
                    area.max[axis]
                } else {
                    area.min[axis]
                };
                reach.min((face - from[axis]) / direction[axis])
            })
    }

    /// Whether `to` can be seen from `from` across at most `haze` metres of unknown space.
    pub(crate) fn is_in_sight(&self, from: &Vec3, to: &Vec3, haze: f64) -> bool {
        let distance = (to - from).norm().max(1e-9);
        let mut haze = haze as f32;
        let reached = self.walk(
            from,
            &((to - from) / distance),
            distance,
            |entered, left| {
                haze -= left - entered;
                haze >= 0.0
            },
        );
        reached >= distance as f32
    }

    /// If `to` [is in sight](Self::is_in_sight), the [unknown along](Self::unknown_along) the ray through it.
    pub(crate) fn unknown_behind(
        &self,
        from: &Vec3,
        to: &Vec3,
        haze: f64,
        range: f64,
    ) -> Option<f64> {
        let distance = (to - from).norm().max(1e-9);
        let direction = (to - from) / distance;
        let (mut haze, mut volume, target) = (haze as f32, 0.0, distance as f32);
        let reached = self.walk(
            from,
            &direction,
            self.reach_in_box(from, &direction, range),
            |entered, left| {
                volume += (left.powi(3) - entered.powi(3)) / 3.0;
                haze -= (left.min(target) - entered).max(0.0);
                haze >= 0.0
            },
        );
        (reached >= target).then_some(f64::from(volume))
    }

    /// The unknown volume, per steradian, that a ray crosses in the task box before an obstacle or `range`.
    /// `direction` is a unit vector.
    pub fn unknown_along(&self, from: &Vec3, direction: &Vec3, range: f64) -> f64 {
        let mut volume = 0.0;
        self.walk(
            from,
            direction,
            self.reach_in_box(from, direction, range),
            |entered, left| {
                volume += (left.powi(3) - entered.powi(3)) / 3.0;
                true
            },
        );
        f64::from(volume)
    }
}
