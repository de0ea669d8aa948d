//! What the rays all round a voxel say of it, where the one through its centre is too little.

use nalgebra::Vector3;

use super::tuning::SEE_THROUGH_DEPTH;
use super::view::{DepthView, Pixel};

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
        let cube = Cube::new(self, centre, voxel_size);
        self.any_ends_before(&footprint, 0.0, |pixel, _| {
            self.is_hole(pixel) && cube.exit_depth(pixel).is_some()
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
        !self.any_ends_before(&footprint, centre.z + beyond, |pixel, empty| {
            empty > 0.0 || self.is_hole(pixel)
        })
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
        !self.any_ends_before(&footprint, centre.z + radius, |pixel, empty| {
            let counts = empty > 0.0 || self.is_hole(pixel);
            counts && cube.exit_depth(pixel).is_some_and(|exit| empty < exit)
        })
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

    /// The depth at which a pixel's ray leaves the cube, if it meets it.
    #[inline]
    fn exit_depth(&self, pixel: Pixel) -> Option<f32> {
        let ray = self.view.to_camera.tr_mul(&self.view.ray(pixel));
        let (mut entry, mut exit) = (0.0f32, f32::INFINITY);
        for axis in 0..3 {
            let (low, high) = (self.min[axis] / ray[axis], self.max[axis] / ray[axis]);
            entry = entry.max(low.min(high));
            exit = exit.min(low.max(high));
        }
        (entry <= exit).then_some(exit)
    }
}
