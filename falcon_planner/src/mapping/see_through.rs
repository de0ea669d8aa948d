//! What the rays all round a voxel say of it, where the one through its centre is too little.

use nalgebra::Vector3;

use super::tuning::{FREE_SPACE_SIGMAS, SEE_THROUGH_DEPTH};
use super::view::{DepthView, HOLE, PixelRow};
use crate::geometry::{greater, lesser};

/// The radius of the sphere round a voxel, √3 / 2 rounded up, in voxels.
const VOXEL_RADIUS: f32 = 0.87;

impl DepthView {
    /// Whether the rays all round a voxel went past it. One ray is too little to clear an obstacle: most
    /// voxels on a surface are partly empty.
    pub fn sees_through(&self, centre: &Vector3<f32>, voxel_size: f32) -> bool {
        if self.noise > 0.0 {
            self.sees_through_box(centre, &Vector3::repeat(voxel_size))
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
        rows_with_holes.any(|row| {
            let voxel = Cuboid::new(self, centre, &Vector3::repeat(voxel_size));
            voxel.any_ray(&row, |empty, _, _| empty == HOLE)
        })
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

    /// The exact test, which clears what noise has added to a surface: every ray that enters a box leaves it.
    /// Its `size` is along the world's axes.
    pub fn sees_through_box(&self, centre: &Vector3<f32>, size: &Vector3<f32>) -> bool {
        // An edge may reach in between two rays, so the box is grown by their spacing.
        let size = size.add_scalar(2.0 * self.ray_spacing(centre.z));
        let radius = 0.5 * size.norm();
        let far_face = centre * (1.0 + 0.5 * size.min() / centre.norm());
        if !self.sees_past(&far_face) {
            return false;
        }
        let footprint = self.footprint(centre, radius);
        let Some(footprint) = footprint.filter(|footprint| footprint.is_whole) else {
            return false;
        };

        let cuboid = Cuboid::new(self, centre, &size);
        let may_end_before = |empty: f32| (empty != 0.0) & (empty <= centre.z + radius);
        let ends_before = |empty: f32, _, exit: f32| may_end_before(empty) & (empty < exit);
        let mut rows = self.rows(&footprint);
        !rows.any(|row| any(row.empty_depths, may_end_before) && cuboid.any_ray(&row, ends_before))
    }

    /// Whether a ray ended in a box.
    pub fn has_reading_in(&self, centre: &Vector3<f32>, size: &Vector3<f32>) -> bool {
        let Some(footprint) = self.footprint(centre, 0.5 * size.norm()) else {
            return false;
        };
        let cuboid = Cuboid::new(self, centre, size);
        let margin = FREE_SPACE_SIGMAS * self.noise * centre.z * centre.z;
        let ends_in = |empty: f32, entry: f32, exit: f32| {
            (empty > 0.0) & (entry <= empty + margin) & (empty + margin <= exit)
        };
        let mut rows = self.rows(&footprint);
        rows.any(|row| cuboid.any_ray(&row, ends_in))
    }
}

/// A box along the world's axes. Its corners are measured from the camera.
struct Cuboid<'a> {
    view: &'a DepthView,
    min: Vector3<f32>,
    max: Vector3<f32>,
}

impl<'a> Cuboid<'a> {
    /// `centre` is in the camera's frame.
    fn new(view: &'a DepthView, centre: &Vector3<f32>, size: &Vector3<f32>) -> Self {
        let centre = view.to_camera.tr_mul(centre);
        Self {
            view,
            min: centre - 0.5 * size,
            max: centre + 0.5 * size,
        }
    }

    /// Whether any of a row's rays meets the box and passes a test, which gets its empty depth and the depths at
    /// which it enters and leaves. It is free of branches, so that the compiler vectorises it.
    #[inline]
    fn any_ray(&self, row: &PixelRow<'_>, test: impl Fn(f32, f32, f32) -> bool) -> bool {
        let first = self.view.to_camera.tr_mul(&row.first_ray);
        let step = self.view.to_camera.row(0).transpose() * row.step;

        let mut is_found = false;
        for (column, &empty) in (0i32..).zip(row.empty_depths) {
            let (mut entry, mut exit) = (0.0f32, f32::INFINITY);
            for axis in 0..3 {
                let inverse = (first[axis] + step[axis] * column as f32).recip();
                let (low, high) = (self.min[axis] * inverse, self.max[axis] * inverse);
                entry = greater(lesser(low, high), entry);
                exit = lesser(greater(low, high), exit);
            }
            is_found |= (entry <= exit) & test(empty, entry, exit);
        }
        is_found
    }
}

/// Unlike `Iterator::any`, it does not stop early, and so is vectorised.
#[inline]
fn any(depths: &[f32], test: impl Fn(f32) -> bool) -> bool {
    depths
        .iter()
        .fold(false, |found, depth| found | test(*depth))
}
