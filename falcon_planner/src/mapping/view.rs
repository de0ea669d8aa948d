//! A depth image made ready for voxels to be projected into it.

use nalgebra::{Matrix3, Vector3};

use super::hits::ROUNDER;
use crate::geometry::Pose;
use crate::grid::set_bits;
use crate::sensing::{DepthImage, Intrinsics};
use crate::settings::SensorSettings;

/// Images are thinned to about this many columns, which puts two rays in a voxel at 5 m.
const COLUMNS: usize = 160;
const MOST_ROWS: usize = 480;
/// Pixels along the side of a patch, over which the greatest depth is kept.
const PATCH: usize = 8;

/// For each pixel, how deep the space before it was seen to be empty.
pub(super) struct View {
    pub pose: Pose,
    /// Turns the world's axes into the camera's.
    pub to_camera: Matrix3<f32>,
    pub camera: Intrinsics,
    /// Zero where there is no evidence.
    empty: Vec<f32>,
    deepest: Vec<f32>,
}

/// Keeps every n-th row and column. No reading becomes NaN.
pub(super) fn thinned(image: &DepthImage) -> DepthImage {
    let full = image.intrinsics;
    let stride = (full.width / COLUMNS)
        .max(full.height / MOST_ROWS)
        .min(full.height.min(full.width))
        .max(1);
    let (offset, scale) = (stride / 2, stride as f64);
    let intrinsics = Intrinsics {
        width: full.width / stride,
        height: full.height / stride,
        fx: full.fx / scale,
        fy: full.fy / scale,
        cx: (full.cx - offset as f64) / scale,
        cy: (full.cy - offset as f64) / scale,
    };
    let mut depth = Vec::with_capacity(intrinsics.width * intrinsics.height);
    for row in image
        .depth
        .chunks_exact(full.width)
        .skip(offset)
        .step_by(stride)
        .take(intrinsics.height)
    {
        let pixels = row[offset..].iter().step_by(stride).take(intrinsics.width);
        depth.extend(pixels.map(|&depth| if depth > 0.0 { depth } else { f32::NAN }));
    }
    DepthImage { intrinsics, depth }
}

impl View {
    pub fn new(pose: Pose, image: &DepthImage, sensor: &SensorSettings) -> Self {
        let (camera, noise, range) = (image.intrinsics, sensor.noise as f32, sensor.range as f32);
        let empty: Vec<f32> = (image.depth.iter())
            .map(|&depth| {
                if depth > 0.0 {
                    (depth - 2.0 * noise * depth.min(range + 1.0).powi(2)).max(0.0)
                } else {
                    0.0
                }
            })
            .collect();
        let patches = camera.width.div_ceil(PATCH);
        let mut deepest = vec![0.0f32; patches * camera.height.div_ceil(PATCH)];
        for (v, row) in empty.chunks_exact(camera.width).enumerate() {
            for (deepest, pixels) in deepest[v / PATCH * patches..]
                .iter_mut()
                .zip(row.chunks(PATCH))
            {
                *deepest = pixels
                    .iter()
                    .fold(*deepest, |a, &b| if b > a { b } else { a });
            }
        }
        let to_camera = pose
            .rotation
            .inverse()
            .to_rotation_matrix()
            .into_inner()
            .cast();
        Self {
            pose,
            to_camera,
            camera,
            empty,
            deepest,
        }
    }

    /// Image coordinates in which pixel (0, 0) covers 0 to 1.
    #[inline]
    pub fn project(&self, point: &Vector3<f32>) -> (f32, f32) {
        let (camera, inverse) = (&self.camera, point.z.recip());
        (
            point.x * inverse * camera.fx as f32 + (camera.cx as f32 + 0.5),
            point.y * inverse * camera.fy as f32 + (camera.cy as f32 + 0.5),
        )
    }

    #[inline]
    fn pixel(&self, point: &Vector3<f32>) -> Option<usize> {
        let (u, v) = self.project(point);
        let (column, row) = (u as u32 as usize, v as u32 as usize);
        let is_inside = point.z > 0.0
            && u >= 0.0
            && v >= 0.0
            && column < self.camera.width
            && row < self.camera.height;
        is_inside.then(|| row * self.camera.width + column)
    }

    /// Whether the nearest ray ended before a point in the camera's frame.
    pub fn is_blocked_before(&self, point: &Vector3<f32>) -> bool {
        self.pixel(point)
            .is_some_and(|pixel| self.empty[pixel] > 0.0 && self.empty[pixel] <= point.z)
    }

    /// Whether the nearest ray went past a point.
    #[inline]
    pub fn sees_past(&self, point: &Vector3<f32>) -> bool {
        self.pixel(point)
            .is_some_and(|pixel| self.empty[pixel] > point.z)
    }

    /// [`sees_past`](Self::sees_past) for the wanted ones of 64 points within range, which lie at `offsets`
    /// from `corner`. Projecting them all lets the compiler vectorise it.
    pub fn sees_past_layer(
        &self,
        corner: &Vector3<f32>,
        offsets: &[[f32; 64]; 3],
        wanted: u64,
        range: f32,
    ) -> u64 {
        let camera = &self.camera;
        let (width, height) = (camera.width as f32, camera.height as f32);
        let (fx, fy, cx, cy) = (
            camera.fx as f32,
            camera.fy as f32,
            camera.cx as f32,
            camera.cy as f32,
        );
        let (mut pixels, mut depths) = ([0u32; 64], [0f32; 64]);
        for bit in 0..64 {
            let (x, y, z) = (
                corner.x + offsets[0][bit],
                corner.y + offsets[1][bit],
                corner.z + offsets[2][bit],
            );
            let inverse = z.recip();
            let (u, v) = (
                x * inverse * fx + cx + ROUNDER - ROUNDER,
                y * inverse * fy + cy + ROUNDER - ROUNDER,
            );
            let is_inside = (z > 0.0)
                & (u >= 0.0)
                & (v >= 0.0)
                & (u < width)
                & (v < height)
                & (x * x + y * y + z * z <= range * range);
            pixels[bit] = if is_inside {
                (v * width + u + ROUNDER).to_bits() & 0x3f_ffff
            } else {
                u32::MAX
            };
            depths[bit] = z;
        }
        let is_passed = |bit: usize| {
            self.empty
                .get(pixels[bit] as usize)
                .is_some_and(|empty| *empty > depths[bit])
        };
        set_bits(wanted).fold(0, |passed, bit| passed | u64::from(is_passed(bit)) << bit)
    }

    /// Whether the rays all round a voxel went past it. One ray is too little to clear an obstacle: most
    /// voxels on a surface are partly empty.
    pub fn sees_through(&self, centre: &Vector3<f32>, voxel_size: f32) -> bool {
        let radius = 0.87 * voxel_size;
        if !self.sees_past(&(centre * (1.0 + 2.0 * radius / centre.z))) {
            return false;
        }
        let (near, far) = (centre.z - radius, centre.z + 2.0 * radius);
        let Some([left, right, top, bottom]) =
            self.footprint(centre, radius).filter(|_| near > 0.0)
        else {
            return false;
        };
        let rows = self
            .empty
            .chunks_exact(self.camera.width)
            .take(bottom + 1)
            .skip(top);
        // Holes in the image say nothing either way.
        rows.flat_map(|row| &row[left..=right])
            .all(|&empty| empty > far || empty == 0.0)
    }

    /// Whether any ray reaches into a sphere.
    pub fn reaches(&self, centre: &Vector3<f32>, radius: f32) -> bool {
        self.footprint(centre, radius)
            .is_some_and(|[left, right, top, bottom]| {
                let rows = self.deepest.chunks_exact(self.camera.width.div_ceil(PATCH));
                let mut patches = rows
                    .take(bottom / PATCH + 1)
                    .skip(top / PATCH)
                    .flat_map(|row| &row[left / PATCH..=right / PATCH]);
                patches.any(|&deepest| deepest > centre.z - radius)
            })
    }

    /// The first and last column and row that a sphere may cover.
    fn footprint(&self, centre: &Vector3<f32>, radius: f32) -> Option<[usize; 4]> {
        let (near, far) = ((centre.z - radius).max(1e-3), centre.z + radius);
        if far <= near {
            return None;
        }
        let bounds = |side: f32, focal: f64, middle: f64, pixels: usize| {
            let (low, high) = (side - radius, side + radius);
            let low = (low / near).min(low / far) * focal as f32 + middle as f32 + 0.5;
            let high = (high / near).max(high / far) * focal as f32 + middle as f32 + 0.5;
            (high >= 0.0 && low < pixels as f32)
                .then(|| (low as usize, (high as usize).min(pixels - 1)))
        };
        let camera = &self.camera;
        let (left, right) = bounds(centre.x, camera.fx, camera.cx, camera.width)?;
        let (top, bottom) = bounds(centre.y, camera.fy, camera.cy, camera.height)?;
        Some([left, right, top, bottom])
    }
}
