//! What the rays all round a voxel say of it, where the one through its centre is too little.

use nalgebra::Vector3;

use super::tuning::SEE_THROUGH_DEPTH;
use super::view::{DepthView, HOLE, PixelRow};
use crate::geometry::{greater, lesser};

/// The radius of the sphere round a voxel, √3 / 2 rounded up, in voxels.
const VOXEL_RADIUS: f32 = 0.87;

impl DepthView {
    /// Whether the rays all round a voxel went past it. One ray is too little to clear an obstacle: most
    /// voxels on a surface are partly empty.
    pub fn sees_through(&self, centre: &Vector3<f32>, voxel_size: f32) -> bool {
        if self.is_noisy {
            self.sees_through_cube(centre, voxel_size)
        } else {
            self.sees_well_behind(centre, voxel_size)
        }
    }

    /// Whether a ray that gave no reading crosses a voxel, and so may have ended in it.
    pub fn has_hole_at(&self, centre: &Vector3<f32>, voxel_size: f32) -> bool {
        let Some(footprint) = self.footprint(centre, VOXEL_RADIUS * voxel_size) else {
            return false;
        };
        let mut rows_with_holes = self
            .rows(&footprint)
            .filter(|row| any(row.empty_depths, |empty| empty == HOLE));
        rows_with_holes
            .any(|row| Cube::new(self, centre, voxel_size).ends_any(&row, |empty| empty == HOLE))
    }

    /// The quick test, which never clears a voxel next to a surface. An exact sensor puts no false obstacle there.
    fn sees_well_behind(&self, centre: &Vector3<f32>, voxel_size: f32) -> bool {
        let radius = VOXEL_RADIUS * voxel_size;
        let beyond = SEE_THROUGH_DEPTH * radius;
        let behind_centre = centre * (1.0 + beyond / centre.z);
        let is_wholly_in_front = centre.z - radius > 0.0;
        if !(self.sees_past(&behind_centre) && is_wholly_in_front) {
            return false;
        }
        let Some(footprint) = self.footprint(centre, radius) else {
            return false;
        };
        let ends_before = |empty: f32| (empty != 0.0) & (empty <= centre.z + beyond);
        !self
            .rows(&footprint)
            .any(|row| any(row.empty_depths, ends_before))
    }

    /// The exact test, which clears what noise has added to a surface: every ray that enters the voxel leaves it.
    fn sees_through_cube(&self, centre: &Vector3<f32>, voxel_size: f32) -> bool {
        // An edge may reach in between two rays, so the voxel is grown by their spacing.
        let side = voxel_size + 2.0 * self.ray_spacing(centre.z);
        let radius = VOXEL_RADIUS * side;
        let far_face = centre * (1.0 + 0.5 * side / centre.norm());
        if !self.sees_past(&far_face) {
            return false;
        }
        let footprint = self.footprint(centre, radius);
        let Some(footprint) = footprint.filter(|footprint| footprint.is_whole) else {
            return false;
        };

        let cube = Cube::new(self, centre, side);
        let may_end_before = |empty: f32| (empty != 0.0) & (empty <= centre.z + radius);
        let mut rows = self.rows(&footprint);
        !rows
            .any(|row| any(row.empty_depths, may_end_before) && cube.ends_any(&row, may_end_before))
    }
}

/// A cube along the world's axes. Its corners are measured from the camera.
struct Cube<'a> {
    view: &'a DepthView,
    min: Vector3<f32>,
    max: Vector3<f32>,
}

impl<'a> Cube<'a> {
    /// `centre` is in the camera's frame.
    fn new(view: &'a DepthView, centre: &Vector3<f32>, side: f32) -> Self {
        let centre = view.to_camera.tr_mul(centre);
        Self {
            view,
            min: centre.add_scalar(-0.5 * side),
            max: centre.add_scalar(0.5 * side),
        }
    }

    /// Whether any of a row's rays that `counts` meets the cube, and ends before it has left it.
    /// It is free of branches, so that the compiler vectorises it.
    #[inline]
    fn ends_any(&self, row: &PixelRow<'_>, counts: impl Fn(f32) -> bool) -> bool {
        let first = self.view.to_camera.tr_mul(&row.first_ray);
        let step = self.view.to_camera.row(0).transpose() * row.step;

        let mut has_ended = false;
        for (column, &empty) in (0i32..).zip(row.empty_depths) {
            let (mut entry, mut exit) = (0.0f32, f32::INFINITY);
            for axis in 0..3 {
                let inverse = (first[axis] + step[axis] * column as f32).recip();
                let (low, high) = (self.min[axis] * inverse, self.max[axis] * inverse);
                entry = greater(lesser(low, high), entry);
                exit = lesser(greater(low, high), exit);
            }
            has_ended |= counts(empty) & (entry <= exit) & (empty < exit);
        }
        has_ended
    }
}

/// Unlike `Iterator::any`, it does not stop early, and so is vectorised.
#[inline]
fn any(depths: &[f32], test: impl Fn(f32) -> bool) -> bool {
    depths
        .iter()
        .fold(false, |found, depth| found | test(*depth))
}
