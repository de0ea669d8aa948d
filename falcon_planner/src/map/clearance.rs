//! The clearance of points and segments: a quick bound, a smooth estimate, and the exact value.

use std::sync::LazyLock;

use super::storage::Map;
use super::tuning::LEAST_SEGMENT_STEP;
use crate::geometry::Vec3;
use crate::grid::{Index, VoxelIndex, floor, layer_window, set_bits};

/// A voxel's diagonal, rounded up, in voxels: the most by which [`Map::clearance_bound`] falls short.
const BOUND_ERROR: f64 = 1.8;

/// The distance for each distance code, in voxels.
static DISTANCES: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| 0.5 * (code as f32).sqrt()));

/// A distance in voxels, with its gradient along the axes that have been interpolated so far.
struct Interpolated {
    distance: f64,
    gradient: Vec3,
}

impl Interpolated {
    /// The value a share of the way to `next`, which lies one voxel along an axis.
    #[inline]
    fn towards(self, next: Self, axis: usize, share: f64) -> Self {
        let rise = next.distance - self.distance;
        let mut gradient = self.gradient + (next.gradient - self.gradient) * share;
        gradient[axis] = rise;
        Self {
            distance: self.distance + rise * share,
            gradient,
        }
    }
}

impl Map {
    /// A lower bound on the clearance at a point, within a voxel's diagonal of the truth.
    #[inline]
    pub(crate) fn clearance_bound(&self, point: &Vec3) -> f64 {
        let scaled = self.grid.scaled(point);
        let voxel = VoxelIndex::new(floor(&scaled));
        let at_centre = 0.5 * f64::from(self.distance_code(voxel)).sqrt();
        let off_centre = (scaled - voxel.coords().cast::<f64>().add_scalar(0.5)).norm();
        (at_centre - off_centre) * self.grid.voxel_size
    }

    /// The trilinearly interpolated clearance and its gradient, for optimisation.
    pub(crate) fn clearance_slope(&self, point: &Vec3) -> (f64, Vec3) {
        let scaled = self.grid.scaled(point).add_scalar(-0.5);
        let corner = VoxelIndex::new(floor(&scaled));
        let share = scaled - corner.coords().cast::<f64>();

        let distances = &*DISTANCES;
        let at = |x, y, z| {
            let code = self.distance_code(corner + Index::new(x, y, z));
            Interpolated {
                distance: f64::from(distances[usize::from(code)]),
                gradient: Vec3::zeros(),
            }
        };
        let along_x = |y, z| at(0, y, z).towards(at(1, y, z), 0, share.x);
        let along_y = |z| along_x(0, z).towards(along_x(1, z), 1, share.y);
        let along_z = along_y(0).towards(along_y(1), 2, share.z);

        let of_voxels = along_z.distance * self.grid.voxel_size;
        match self.nearest_doorway(point) {
            Some((strip, clearance)) if clearance > of_voxels => (
                clearance.min(self.most_doorway_clearance(of_voxels)),
                (strip - point).try_normalize(1e-9).unwrap_or_default(),
            ),
            _ => (of_voxels, along_z.gradient),
        }
    }

    /// The exact distance from a point to space that is not seen free or is barred, up to `limit`.
    pub fn clearance(&self, point: &Vec3, limit: f64) -> f64 {
        let of_voxels = self.voxel_clearance(point, limit);
        if of_voxels >= limit {
            return limit;
        }
        let of_doorway = self.nearest_doorway(point).map_or(0.0, |nearest| nearest.1);
        let believed = of_doorway.min(self.most_doorway_clearance(of_voxels));
        believed.max(of_voxels).min(limit)
    }

    /// As [`clearance`](Self::clearance), but to whole voxels also in a doorway.
    pub(crate) fn voxel_clearance(&self, point: &Vec3, limit: f64) -> f64 {
        if self.clearance_bound(point) >= limit {
            return limit;
        }
        let scaled = self.grid.scaled(point);
        let reach = limit / self.grid.voxel_size;
        let first = VoxelIndex::new(floor(&scaled.add_scalar(-reach)));
        let last = VoxelIndex::new(floor(&scaled.add_scalar(reach)));

        let mut nearest_squared = reach * reach;
        for block in first.block().through(last.block()) {
            let corner = block.first_voxel();
            // From the point to each of the block's eight slabs along an axis.
            let squared_gaps = |axis: usize| -> [f64; 8] {
                let to_first = f64::from(corner.coords()[axis]) + 0.5 - scaled[axis];
                std::array::from_fn(|i| ((to_first + i as f64).abs() - 0.5).max(0.0).powi(2))
            };
            let (x_gaps, y_gaps, z_gaps) = (squared_gaps(0), squared_gaps(1), squared_gaps(2));

            let window = layer_window(first - corner, last - corner);
            for (passable, z_gap) in self.passable[self.slot(block)].iter().zip(z_gaps) {
                if z_gap < nearest_squared {
                    for bit in set_bits(!passable & window) {
                        let squared = z_gap + x_gaps[bit & 7] + y_gaps[bit >> 3];
                        nearest_squared = nearest_squared.min(squared);
                    }
                }
            }
        }

        if nearest_squared < reach * reach {
            nearest_squared.sqrt() * self.grid.voxel_size
        } else {
            limit
        }
    }

    /// Whether a sphere can move along a segment through space seen free.
    pub(crate) fn is_segment_clear(&self, from: &Vec3, to: &Vec3, radius: f64) -> bool {
        let length = (to - from).norm();
        let least_step = LEAST_SEGMENT_STEP * self.grid.voxel_size;
        let mut travelled = 0.0f64;
        loop {
            let point = from.lerp(to, (travelled / length).min(1.0));
            let margin = self.clearance_bound(&point) - radius;
            if margin < 0.0 {
                let most = margin + radius + BOUND_ERROR * self.grid.voxel_size;
                let surely_collides = most < radius && self.nearest_doorway(&point).is_none();
                if surely_collides || self.clearance(&point, radius) < radius {
                    return false;
                }
            }
            if travelled >= length {
                return true;
            }
            travelled += margin.max(least_step);
        }
    }
}
