//! Lines of sight through the coarse voxels, and the unknown volume along them.

use nalgebra::Vector3;

use super::storage::Map;
use crate::geometry::{Aabb, Vec3, lesser};
use crate::grid::{CoarseIndex, floor};

impl Map {
    /// Whether `to` can be seen from `from` across at most `tolerated_unknown` metres of unknown space.
    pub(crate) fn is_in_sight(&self, from: &Vec3, to: &Vec3, tolerated_unknown: f64) -> bool {
        let distance = (to - from).norm().max(1e-9);
        let direction = (to - from) / distance;

        let mut tolerance = tolerated_unknown as f32;
        let reached = self.walk(from, &direction, distance, |entry, exit| {
            tolerance -= exit - entry;
            tolerance >= 0.0
        });
        reached >= distance as f32
    }

    /// If `to` [is in sight](Self::is_in_sight), the [unknown along](Self::unknown_along) the ray through it.
    pub(crate) fn unknown_behind(
        &self,
        from: &Vec3,
        to: &Vec3,
        tolerated_unknown: f64,
        range: f64,
    ) -> Option<f64> {
        let distance = (to - from).norm().max(1e-9);
        let direction = (to - from) / distance;
        let length = self.length_in_box(from, &direction, range);

        let distance = distance as f32;
        let mut tolerance = tolerated_unknown as f32;
        let mut volume = 0.0;
        let reached = self.walk(from, &direction, length, |entry, exit| {
            volume += volume_per_steradian(entry, exit);
            tolerance -= (exit.min(distance) - entry).max(0.0);
            tolerance >= 0.0
        });
        (reached >= distance).then_some(f64::from(volume))
    }

    /// The unknown volume, per steradian, that a ray crosses in the task box before an obstacle or `range`.
    /// `direction` is a unit vector.
    pub fn unknown_along(&self, from: &Vec3, direction: &Vec3, range: f64) -> f64 {
        let length = self.length_in_box(from, direction, range);
        let mut volume = 0.0;
        self.walk(from, direction, length, |entry, exit| {
            volume += volume_per_steradian(entry, exit);
            true
        });
        f64::from(volume)
    }

    /// Walks a ray until it is blocked, and returns how far it got. `cross_unknown` gets the distances at
    /// which it enters and leaves each unknown coarse voxel, and returns whether to go on.
    #[inline]
    fn walk(
        &self,
        from: &Vec3,
        direction: &Vec3,
        length: f64,
        mut cross_unknown: impl FnMut(f32, f32) -> bool,
    ) -> f32 {
        let start = self.grid.scaled(from) * 0.5;
        let mut coords = floor(&start);

        // For each axis: which way the ray goes, how far it runs from face to face, and how far to the next face.
        let step = direction.map(|along| if along < 0.0 { -1 } else { 1 });
        let stride =
            direction.map(|along| (self.coarse_voxel_size() / along.abs().max(1e-9)) as f32);
        let mut next_face = Vector3::from_fn(|axis, _| {
            let within = (start[axis] - f64::from(coords[axis])) as f32;
            let ahead = if step[axis] > 0 { 1.0 - within } else { within };
            stride[axis] * ahead
        });

        let length = length as f32;
        let mut entry = 0.0f32;
        while entry < length {
            let voxel = CoarseIndex::new(coords);
            let block = self.coarse_block(voxel.block());
            let bit = voxel.bit_in_block();
            let exit = lesser(lesser(next_face.x, next_face.y), next_face.z);

            if block.open & bit == 0 {
                if block.blocked & bit != 0 {
                    return entry;
                }
                let goes_on = cross_unknown(entry, exit.min(length));
                if !goes_on {
                    return entry;
                }
            }

            // Without branches, which the processor could not predict.
            for axis in 0..3 {
                let crosses = next_face[axis] == exit;
                coords[axis] += i32::from(crosses) * step[axis];
                next_face[axis] += f32::from(crosses) * stride[axis];
            }
            entry = exit;
        }
        length
    }

    /// How far a ray from inside the task box goes before it leaves, up to `range`.
    fn length_in_box(&self, from: &Vec3, direction: &Vec3, range: f64) -> f64 {
        let Aabb { min, max } = &self.grid.task_box;
        let mut length = range;
        for axis in (0..3).filter(|&axis| direction[axis] != 0.0) {
            let face = if direction[axis] > 0.0 {
                max[axis]
            } else {
                min[axis]
            };
            length = length.min((face - from[axis]) / direction[axis]);
        }
        length
    }
}

/// The volume of a cone of one steradian between two distances from its tip.
#[inline]
fn volume_per_steradian(near: f32, far: f32) -> f32 {
    (far.powi(3) - near.powi(3)) / 3.0
}
