//! Thins a depth image, and finds the points of its surfaces.

use nalgebra::Vector3;

use super::hits::Points;
use super::tuning::{
    FLYING_JUMP, FLYING_SIGMAS, FLYING_STEP, GAP_SPACING, GAP_STEP, MOST_GAP_PIECES,
    PLANE_TOLERANCE, THINNED_COLUMNS, THINNED_ROWS,
};
use crate::sensing::{DepthImage, Intrinsics};
use crate::settings::SensorSettings;

/// Keeps every n-th row and column. A missing reading becomes NaN.
pub(super) fn thinned(image: &DepthImage) -> DepthImage {
    let full = image.intrinsics;
    let wanted_stride = (full.width / THINNED_COLUMNS).max(full.height / THINNED_ROWS);
    let stride = wanted_stride.min(full.height.min(full.width)).max(1);
    let offset = stride / 2;

    let scale = stride as f64;
    let intrinsics = Intrinsics {
        width: full.width / stride,
        height: full.height / stride,
        fx: full.fx / scale,
        fy: full.fy / scale,
        cx: (full.cx - offset as f64) / scale,
        cy: (full.cy - offset as f64) / scale,
    };

    let mut depth = Vec::with_capacity(intrinsics.width * intrinsics.height);
    let rows = image.depth.chunks_exact(full.width);
    for row in rows.skip(offset).step_by(stride).take(intrinsics.height) {
        let pixels = row[offset..].iter().step_by(stride).take(intrinsics.width);
        depth.extend(pixels.map(|&depth| if depth > 0.0 { depth } else { f32::NAN }));
    }
    DepthImage { intrinsics, depth }
}

/// The surface points of a thinned image, row by row, in the optical frame.
pub(super) struct SurfacePoints<'a> {
    image: &'a DepthImage,
    /// Each column's slope from the optical axis.
    column_slopes: Vec<f32>,
    noise: f32,
    range: f32,
    voxel_size: f32,
}

/// The depths of three pixels in a line.
#[derive(Clone, Copy)]
struct DepthProfile {
    before: f32,
    here: f32,
    after: f32,
}

impl<'a> SurfacePoints<'a> {
    pub fn new(image: &'a DepthImage, sensor: &SensorSettings, voxel_size: f32) -> Self {
        let camera = &image.intrinsics;
        let slope = |u: usize| ((u as f64 - camera.cx) / camera.fx) as f32;
        Self {
            image,
            column_slopes: (0..camera.width).map(slope).collect(),
            noise: sensor.noise as f32,
            range: sensor.range as f32 + voxel_size,
            voxel_size,
        }
    }

    /// Replaces `points` with one for each pixel of a row, NaN where there is no surface, and then any
    /// that lie between pixels.
    pub fn read_row(&self, v: usize, points: &mut Points) {
        let depths = self.depths(v);
        let row_slope = self.row_slope(v);
        let pixels = depths.iter().zip(&self.column_slopes);

        points.clear();
        points.x.extend(pixels.map(|(depth, slope)| depth * slope));
        points
            .y
            .extend(depths.iter().map(|depth| depth * row_slope));
        points.z.extend(depths);

        let is_inner_row = v != 0 && v + 1 != self.image.intrinsics.height;
        if is_inner_row && depths.len() >= 3 {
            self.correct_edges(v, points);
        }
    }

    /// Finds the pixels of a row at which the depth jumps. Most lie among others of much the same depth.
    fn correct_edges(&self, v: usize, points: &mut Points) {
        let (above, depths, below) = (self.depths(v - 1), self.depths(v), self.depths(v + 1));
        let least_step = if self.noise > 0.0 {
            FLYING_STEP
        } else {
            GAP_STEP * self.voxel_size
        };

        for u in 1..depths.len() - 1 {
            let here = depths[u];
            let across = DepthProfile {
                before: depths[u - 1],
                here,
                after: depths[u + 1],
            };
            let down = DepthProfile {
                before: above[u],
                here,
                after: below[u],
            };
            if here <= self.range && (across.step() > least_step || down.step() > least_step) {
                self.correct_edge(u, v, [across, down], points);
            }
        }
    }

    /// With a noisy sensor, drops a flying pixel. With an exact one, fills the gaps in a grazed surface.
    fn correct_edge(&self, u: usize, v: usize, profiles: [DepthProfile; 2], points: &mut Points) {
        for (profile, (du, dv)) in profiles.into_iter().zip([(1, 0), (0, 1)]) {
            if self.noise > 0.0 {
                if profile.is_flying(self.noise) {
                    points.z[u] = f32::NAN;
                }
            } else if profile.step() > GAP_STEP * self.voxel_size && profile.is_planar() {
                let farther = if profile.after > profile.before {
                    self.point(u + du, v + dv)
                } else {
                    self.point(u - du, v - dv)
                };
                self.fill_gap(self.point(u, v), farther, points);
            }
        }
    }

    /// Rays that graze a surface land voxels apart, and would leave holes in it.
    fn fill_gap(&self, from: Vector3<f32>, to: Vector3<f32>, points: &mut Points) {
        let pieces = ((to - from).norm() / (GAP_SPACING * self.voxel_size)).ceil();
        if pieces <= MOST_GAP_PIECES {
            for piece in 1..pieces as usize {
                points.push(from.lerp(&to, piece as f32 / pieces));
            }
        }
    }

    #[inline]
    fn depths(&self, v: usize) -> &[f32] {
        let width = self.column_slopes.len();
        &self.image.depth[v * width..][..width]
    }

    fn row_slope(&self, v: usize) -> f32 {
        let camera = &self.image.intrinsics;
        ((v as f64 - camera.cy) / camera.fy) as f32
    }

    fn point(&self, u: usize, v: usize) -> Vector3<f32> {
        Vector3::new(self.column_slopes[u], self.row_slope(v), 1.0) * self.depths(v)[u]
    }
}

impl DepthProfile {
    #[inline]
    fn step(self) -> f32 {
        (self.after - self.before).abs()
    }

    /// On a plane, inverse depth changes evenly from pixel to pixel.
    fn is_planar(self) -> bool {
        let (before, here, after) = (self.before.recip(), self.here.recip(), self.after.recip());
        let bend = (before + after - 2.0 * here).abs();
        bend < PLANE_TOLERANCE * (after - before).abs()
    }

    /// Stereo blurs an edge into pixels that hang between the near surface and the far one.
    fn is_flying(self, noise: f32) -> bool {
        let Self {
            before,
            here,
            after,
        } = self;
        let jump = FLYING_JUMP + FLYING_SIGMAS * noise * here * here;
        let (near, far) = (before.min(after), before.max(after));
        here - near > jump && far - here > jump && !self.is_planar()
    }
}
