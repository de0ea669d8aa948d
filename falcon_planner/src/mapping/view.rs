//! A depth image made ready for voxels to be projected into it.

use nalgebra::{Matrix3, Vector3};

use super::rounding::{round, round_to_bits};
use super::tuning::{FREE_SPACE_SIGMAS, LEAST_HOLE_PIXELS, NOISE_RANGE_MARGIN, PATCH};
use crate::geometry::{Pose, Vec3};
use crate::grid::set_bits;
use crate::sensing::{DepthImage, Intrinsics};
use crate::settings::SensorSettings;

/// For each of the camera's axes, the offsets of a layer's 64 voxels from the first.
pub(super) type LayerOffsets = [[f32; 64]; 3];

/// The empty depth of a pixel with no reading that is among others, as on a surface or a cable.
/// Lone ones drop out anywhere.
pub(super) const HOLE: f32 = -1.0;

/// For each pixel, how deep the space before it was seen to be empty. Points are in the camera's optical frame.
pub(super) struct DepthView {
    pub pose: Pose,
    /// Turns the world's axes into the camera's.
    pub to_camera: Matrix3<f32>,
    /// Its depths are not readings, so they count against no obstacle.
    pub is_assumed: bool,
    /// It is a camera's, and has holes. A surface that gives none may be there.
    pub has_holes: bool,
    /// The sensor's, at 1 m. Any may have put false obstacles next to true ones.
    pub noise: f32,
    camera: Intrinsics,
    /// Zero or [`HOLE`] where there is no evidence.
    empty_depths: Vec<f32>,
    /// The greatest of those in each patch.
    patch_depths: Vec<f32>,
}

/// The first and last column and row of a rectangle of pixels.
pub(super) struct Footprint {
    left: usize,
    right: usize,
    top: usize,
    bottom: usize,
    /// The image's border has cut nothing off.
    pub is_whole: bool,
}

/// The pixels of one row of a footprint.
pub(super) struct PixelRow<'a> {
    /// The first one's ray, to a depth of one.
    pub first_ray: Vector3<f32>,
    /// How much farther right each next ray goes.
    pub step: f32,
    pub empty_depths: &'a [f32],
}

impl DepthView {
    pub fn new(pose: Pose, image: &DepthImage, sensor: &SensorSettings) -> Self {
        let mut view = Self::unmarked(pose, image, sensor);
        mark_holes(&mut view.empty_depths, view.camera.width);
        view
    }

    fn unmarked(pose: Pose, image: &DepthImage, sensor: &SensorSettings) -> Self {
        let camera = image.intrinsics;
        let empty_depths = empty_depths(image, sensor);
        let to_camera = pose.rotation.inverse().to_rotation_matrix();
        Self {
            pose,
            to_camera: to_camera.into_inner().cast(),
            is_assumed: false,
            has_holes: false,
            noise: sensor.noise as f32,
            camera,
            patch_depths: patch_depths(&empty_depths, &camera),
            empty_depths,
        }
    }

    /// The view of a camera, whose every pixel is a ray.
    pub fn of_camera(pose: Pose, image: &DepthImage, sensor: &SensorSettings) -> Self {
        let view = Self::new(pose, image, sensor);
        Self {
            has_holes: view.empty_depths.contains(&HOLE),
            ..view
        }
    }

    /// The view of an image whose missing readings were made up or bridged.
    pub fn assumed(pose: Pose, image: &DepthImage, sensor: &SensorSettings) -> Self {
        Self {
            is_assumed: true,
            ..Self::unmarked(pose, image, sensor)
        }
    }

    /// A point of the world in the camera's frame.
    #[inline]
    pub fn to_camera_frame(&self, point: &Vec3) -> Vector3<f32> {
        self.to_camera * (point - self.pose.translation.vector).cast::<f32>()
    }

    /// Whether the nearest ray ended before a point.
    pub fn is_blocked_before(&self, point: &Vector3<f32>) -> bool {
        self.empty_depth_towards(point)
            .is_some_and(|empty| empty > 0.0 && empty <= point.z)
    }

    /// Whether the nearest ray went past a point.
    #[inline]
    pub fn sees_past(&self, point: &Vector3<f32>) -> bool {
        self.empty_depth_towards(point)
            .is_some_and(|empty| empty > point.z)
    }

    /// [`sees_past`](Self::sees_past) for the wanted ones of 64 points within range, which lie at `offsets`
    /// from `first`. Projecting them all lets the compiler vectorise it.
    pub fn sees_past_layer(
        &self,
        first: &Vector3<f32>,
        offsets: &LayerOffsets,
        wanted: u64,
        range: f32,
    ) -> u64 {
        const NO_PIXEL: u32 = u32::MAX;
        let camera = &self.camera;
        let (width, height) = (camera.width as f32, camera.height as f32);
        let (fx, fy) = (camera.fx as f32, camera.fy as f32);
        let (cx, cy) = (camera.cx as f32, camera.cy as f32);

        let mut pixels = [0u32; 64];
        let mut depths = [0f32; 64];
        for bit in 0..64 {
            let x = first.x + offsets[0][bit];
            let y = first.y + offsets[1][bit];
            let z = first.z + offsets[2][bit];
            let inverse_depth = z.recip();
            let u = round(x * inverse_depth * fx + cx);
            let v = round(y * inverse_depth * fy + cy);

            // `&` keeps the loop free of branches.
            let is_in_image = (z > 0.0) & (u >= 0.0) & (v >= 0.0) & (u < width) & (v < height);
            let is_in_range = x * x + y * y + z * z <= range * range;
            pixels[bit] = if is_in_image & is_in_range {
                round_to_bits(v * width + u)
            } else {
                NO_PIXEL
            };
            depths[bit] = z;
        }

        let mut passed = 0;
        for bit in set_bits(wanted) {
            let empty = self.empty_depths.get(pixels[bit] as usize);
            let is_passed = empty.is_some_and(|empty| *empty > depths[bit]);
            passed |= u64::from(is_passed) << bit;
        }
        passed
    }

    #[inline]
    pub fn rows(&self, footprint: &Footprint) -> impl Iterator<Item = PixelRow<'_>> {
        let Footprint { left, right, .. } = *footprint;
        let camera = &self.camera;
        let (step, row_step) = ((camera.fx as f32).recip(), (camera.fy as f32).recip());
        let first_slope = (left as f32 - camera.cx as f32) * step;
        (footprint.top..footprint.bottom + 1).map(move |v| PixelRow {
            first_ray: Vector3::new(first_slope, (v as f32 - camera.cy as f32) * row_step, 1.0),
            step,
            empty_depths: &self.empty_depths[v * camera.width..][left..=right],
        })
    }

    /// The distance between neighbouring rays at a depth.
    pub fn ray_spacing(&self, depth: f32) -> f32 {
        depth / self.camera.fx.min(self.camera.fy) as f32
    }

    /// Whether any ray may reach into a sphere.
    pub fn reaches(&self, centre: &Vector3<f32>, radius: f32) -> bool {
        let Some(Footprint {
            left,
            right,
            top,
            bottom,
            ..
        }) = self.footprint(centre, radius)
        else {
            return false;
        };
        let rows = self
            .patch_depths
            .chunks_exact(self.camera.width.div_ceil(PATCH));
        let rows = rows.take(bottom / PATCH + 1).skip(top / PATCH);
        let mut patches = rows.flat_map(|row| &row[left / PATCH..=right / PATCH]);
        patches.any(|&deepest| deepest > centre.z - radius)
    }

    /// The empty depth of the pixel that a point falls in, if it is in the image.
    #[inline]
    fn empty_depth_towards(&self, point: &Vector3<f32>) -> Option<f32> {
        // In these coordinates pixel (0, 0) covers 0 to 1.
        let camera = &self.camera;
        let inverse_depth = point.z.recip();
        let u = point.x * inverse_depth * camera.fx as f32 + (camera.cx as f32 + 0.5);
        let v = point.y * inverse_depth * camera.fy as f32 + (camera.cy as f32 + 0.5);

        let (column, row) = (u as u32 as usize, v as u32 as usize);
        let is_inside =
            point.z > 0.0 && u >= 0.0 && v >= 0.0 && column < camera.width && row < camera.height;
        is_inside.then(|| self.empty_depths[row * camera.width + column])
    }

    /// The pixels that a sphere may cover.
    pub fn footprint(&self, centre: &Vector3<f32>, radius: f32) -> Option<Footprint> {
        let near = (centre.z - radius).max(1e-3);
        let far = centre.z + radius;
        if far <= near {
            return None;
        }

        let mut is_whole = centre.z > radius;
        let mut pixel_range =
            |across: f32, focal_length: f64, principal_point: f64, pixels: usize| {
                let to_pixel =
                    |slope: f32| slope * focal_length as f32 + principal_point as f32 + 0.5;
                let (low, high) = (across - radius, across + radius);
                let first = to_pixel((low / near).min(low / far));
                let last = to_pixel((high / near).max(high / far));
                let is_in_image = last >= 0.0 && first < pixels as f32;
                is_whole &= first >= 0.0 && last < pixels as f32;
                is_in_image.then(|| (first as usize, (last as usize).min(pixels - 1)))
            };
        let camera = &self.camera;
        let (left, right) = pixel_range(centre.x, camera.fx, camera.cx, camera.width)?;
        let (top, bottom) = pixel_range(centre.y, camera.fy, camera.cy, camera.height)?;
        Some(Footprint {
            left,
            right,
            top,
            bottom,
            is_whole,
        })
    }
}

/// Each reading, less a margin for its noise, which grows with the square of the depth.
fn empty_depths(image: &DepthImage, sensor: &SensorSettings) -> Vec<f32> {
    let noise = sensor.noise as f32;
    let noisiest_depth = sensor.range as f32 + NOISE_RANGE_MARGIN;
    let empty_depth = |&depth: &f32| {
        if depth > 0.0 {
            let margin = FREE_SPACE_SIGMAS * noise * depth.min(noisiest_depth).powi(2);
            (depth - margin).max(0.0)
        } else {
            0.0
        }
    };
    image.depth.iter().map(empty_depth).collect()
}

/// Marks the missing readings that have enough others among the 3x3 pixels around them.
fn mark_holes(depths: &mut [f32], width: usize) {
    if !depths.contains(&0.0) {
        return;
    }
    // With a border of one pixel, so that each has all its neighbours.
    let padded_width = width + 2;
    let mut is_missing = vec![0u8; padded_width * (depths.len() / width + 2)];
    let padded_rows = is_missing.chunks_exact_mut(padded_width).skip(1);
    for (padded, row) in padded_rows.zip(depths.chunks_exact(width)) {
        for (is_missing, depth) in padded[1..].iter_mut().zip(row) {
            *is_missing = u8::from(*depth == 0.0);
        }
    }

    // Sums down the columns, and then along the row. Wrapping sums, which cannot wrap here, are vectorised in any build.
    let sum = |[a, b, c]: [u8; 3]| a.wrapping_add(b).wrapping_add(c);
    let mut in_columns = Vec::with_capacity(padded_width);
    for (v, row) in depths.chunks_exact_mut(width).enumerate() {
        let padded_row = |down: usize| &is_missing[(v + down) * padded_width..][..padded_width];
        let columns = padded_row(0).iter().zip(padded_row(1)).zip(padded_row(2));
        in_columns.clear();
        in_columns.extend(columns.map(|((&above, &own), &below)| sum([above, own, below])));

        let counts = in_columns.array_windows().copied().map(sum);
        for (depth, count) in row.iter_mut().zip(counts) {
            let is_hole = (*depth == 0.0) & (count >= LEAST_HOLE_PIXELS);
            *depth = if is_hole { HOLE } else { *depth };
        }
    }
}

/// The greatest depth in each patch, row by row.
fn patch_depths(depths: &[f32], camera: &Intrinsics) -> Vec<f32> {
    let patch_columns = camera.width.div_ceil(PATCH);
    let mut patches = vec![0.0f32; patch_columns * camera.height.div_ceil(PATCH)];
    for (v, row) in depths.chunks_exact(camera.width).enumerate() {
        let patch_row = &mut patches[v / PATCH * patch_columns..];
        for (deepest, pixels) in patch_row.iter_mut().zip(row.chunks(PATCH)) {
            // Faster than `f32::max`, and no depth here is NaN.
            *deepest = pixels
                .iter()
                .fold(*deepest, |a, &b| if b > a { b } else { a });
        }
    }
    patches
}
