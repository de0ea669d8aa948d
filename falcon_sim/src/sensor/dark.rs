//! Patches of surface that give no reading.

use std::f64::consts::TAU;

use falcon_planner::{Intrinsics, Pose, Vec3};
use nalgebra::Rotation3;
use rand::Rng;

use super::tuning::{LARGEST_PATCH, PATCH_DIVISIONS, PATCH_SLANT};
use crate::random::{Random, hash};

/// Space is cut into cubes of several sizes, and a share of them is dark. A patch is where a surface crosses one.
#[derive(Clone, Debug)]
pub(crate) struct DarkPatches {
    share: f64,
    /// From the world to the cubes' axes.
    rotation: Rotation3<f64>,
    /// In sides of the largest cube.
    shift: Vec3,
    key: u64,
}

impl DarkPatches {
    pub fn new(share: f64, random: &mut Random) -> Self {
        let heading = random.random_range(0.0..TAU);
        Self {
            share,
            rotation: Rotation3::from_euler_angles(PATCH_SLANT, PATCH_SLANT, 0.0)
                * Rotation3::from_euler_angles(0.0, 0.0, heading),
            shift: Vec3::from_fn(|_, _| random.random()),
            key: random.random(),
        }
    }

    #[inline]
    pub fn contains(&self, point: &Vec3) -> bool {
        let place = self.rotation * point / LARGEST_PATCH + self.shift;
        let large_cube = cube_key(self.key, &place);
        let divisions = PATCH_DIVISIONS[large_cube as usize % PATCH_DIVISIONS.len()];
        let cube = cube_key(large_cube, &(place * divisions));
        f64::from((cube >> 32) as u32) < self.share * 2f64.powi(32)
    }
}

/// A random number for the unit cube that holds `place`.
#[inline]
fn cube_key(key: u64, place: &Vec3) -> u64 {
    // The offset makes every coordinate positive, so that the cast rounds down.
    let [x, y, z] = [place.x, place.y, place.z].map(|at| (at + 2f64.powi(36)) as i64 as u64);
    hash(key, x ^ y.rotate_left(21) ^ z.rotate_left(42))
}

/// Says whether the surface at a point of the world gives no reading.
pub(crate) type IsDark<'a> = &'a dyn Fn(&Vec3) -> bool;

/// Takes the reading from each pixel that shows a dark surface.
pub(super) fn darken_image(depths: &mut [f32], camera: &Intrinsics, pose: &Pose, is_dark: IsDark) {
    let to_world = pose.rotation.to_rotation_matrix();
    for (row, depths) in depths.chunks_exact_mut(camera.width).enumerate() {
        let down = (row as f64 - camera.cy) / camera.fy;
        for (column, depth) in depths.iter_mut().enumerate() {
            let ray = Vec3::new((column as f64 - camera.cx) / camera.fx, down, 1.0);
            let surface = pose.translation.vector + to_world * ray * f64::from(*depth);
            if depth.is_finite() && is_dark(&surface) {
                *depth = f32::NAN;
            }
        }
    }
}
