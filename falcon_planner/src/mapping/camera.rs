//! Finds the surfaces in a depth image.

use nalgebra::Vector3;

use super::hits::Points;
use crate::sensing::DepthImage;
use crate::settings::SensorSettings;

/// Collects a row's surface points within range, in the optical frame.
pub(super) struct Surfaces<'a> {
    image: &'a DepthImage,
    /// Each column's slope from the optical axis.
    columns: Vec<f32>,
    noise: f32,
    range: f32,
    voxel_size: f32,
}

impl<'a> Surfaces<'a> {
    pub fn new(image: &'a DepthImage, sensor: &SensorSettings, voxel_size: f32) -> Self {
        let camera = &image.intrinsics;
        let columns = (0..camera.width)
            .map(|u| ((u as f64 - camera.cx) / camera.fx) as f32)
            .collect();
        Self {
            image,
            columns,
            noise: sensor.noise as f32,
            range: sensor.range as f32 + voxel_size,
            voxel_size,
        }
    }

    fn row_slope(&self, v: usize) -> f32 {
        ((v as f64 - self.image.intrinsics.cy) / self.image.intrinsics.fy) as f32
    }

    fn point(&self, u: usize, v: usize) -> Vector3<f32> {
        Vector3::new(self.columns[u], self.row_slope(v), 1.0)
            * self.image.depth[v * self.columns.len() + u]
    }

    /// Replaces `points` with one for each pixel of a row, NaN where there is no surface, and then any
    /// that lie between pixels.
    pub fn row(&self, v: usize, points: &mut Points) {
        let (width, slope) = (self.columns.len(), self.row_slope(v));
        let depths = &self.image.depth[v * width..][..width];
        points.x.clear();
        points.y.clear();
        points.z.clear();
        points.x.extend(
            depths
                .iter()
                .zip(&self.columns)
                .map(|(depth, column)| depth * column),
        );
        points.y.extend(depths.iter().map(|depth| depth * slope));
        points.z.extend(depths);
        if v == 0 || v + 1 == self.image.intrinsics.height || width < 3 {
            return;
        }
        let (above, below) = (
            &self.image.depth[(v - 1) * width..][..width],
            &self.image.depth[(v + 1) * width..][..width],
        );
        // Most pixels lie among others of much the same depth, and need nothing more.
        let least_step = if self.noise > 0.0 {
            0.1
        } else {
            1.2 * self.voxel_size
        };
        for u in 1..width - 1 {
            let neighbours = [(depths[u - 1], depths[u + 1]), (above[u], below[u])];
            if depths[u] <= self.range
                && neighbours
                    .iter()
                    .any(|(before, after)| (after - before).abs() > least_step)
            {
                self.treat_edge(u, v, neighbours, points);
            }
        }
    }

    fn treat_edge(&self, u: usize, v: usize, neighbours: [(f32, f32); 2], points: &mut Points) {
        let depth = self.image.depth[v * self.columns.len() + u];
        for ((before, after), (du, dv)) in neighbours.into_iter().zip([(1, 0), (0, 1)]) {
            if self.noise > 0.0 {
                if is_flying(
                    before,
                    depth,
                    after,
                    0.05 + 3.0 * self.noise * depth * depth,
                ) {
                    points.z[u] = f32::NAN;
                }
            } else if (after - before).abs() > 1.2 * self.voxel_size
                && is_planar(before, depth, after)
            {
                let farther = if after > before {
                    self.point(u + du, v + dv)
                } else {
                    self.point(u - du, v - dv)
                };
                fill_gap(self.point(u, v), farther, self.voxel_size, points);
            }
        }
    }
}

/// On a plane, inverse depth changes evenly from pixel to pixel.
fn is_planar(before: f32, here: f32, after: f32) -> bool {
    let (before, here, after) = (before.recip(), here.recip(), after.recip());
    (before + after - 2.0 * here).abs() < 0.02 * (after - before).abs()
}

/// Stereo blurs an edge into pixels that hang between the near surface and the far one.
fn is_flying(before: f32, here: f32, after: f32, jump: f32) -> bool {
    let (near, far) = (before.min(after), before.max(after));
    here - near > jump && far - here > jump && !is_planar(before, here, after)
}

/// Rays that graze a surface land voxels apart, and would leave holes in it.
fn fill_gap(from: Vector3<f32>, to: Vector3<f32>, voxel_size: f32, points: &mut Points) {
    let pieces = ((to - from).norm() / (0.7 * voxel_size)).ceil();
    if pieces <= 16.0 {
        (1..pieces as usize).for_each(|piece| points.push(from.lerp(&to, piece as f32 / pieces)));
    }
}
