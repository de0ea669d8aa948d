//! Draws depth images by rasterising. Each pixel gets exactly what a ray through its centre would hit.

use std::ops::Range;

use falcon_planner::{Intrinsics, Pose, Vec3};
use nalgebra::Matrix3;

use crate::geometry::{Geometry, POINT_RADIUS, Shape};

/// Balls are drawn this many pixels at a time, for the compiler to vectorise.
const LANES: usize = 4;
/// Pixels by which a triangle's edge is widened, so that no ray slips between neighbours.
const SEAM: f64 = 1e-4;
/// Nothing nearer than this to the image plane is projected.
const NEAR: f64 = 1e-6;

/// Metres along the optical axis for each pixel, or infinity if nothing is within `reach` along the ray.
pub(super) fn render(
    scene: &[&Geometry],
    pose: &Pose,
    camera: &Intrinsics,
    reach: f64,
) -> Vec<f32> {
    let mut canvas = Canvas::new(camera, reach);
    let eye = pose.translation.vector;
    let to_world = pose.rotation.to_rotation_matrix().into_inner();
    let to_camera: Matrix3<f64> = to_world.transpose();
    let sides = canvas.sides.map(|normal| to_world * normal);
    let may_show = |centre: Vec3, half: Vec3| {
        let offset = centre - eye;
        let gap = (offset.abs() - half).sup(&Vec3::zeros());
        let is_inside = |normal: &Vec3| normal.dot(&offset) + normal.abs().dot(&half) >= 0.0;
        gap.norm_squared() <= reach * reach && sides.iter().all(is_inside)
    };

    for shape in scene.iter().flat_map(|geometry| geometry.shapes(may_show)) {
        match shape {
            Shape::Triangle(corners) => {
                canvas.triangle(corners.map(|corner| to_camera * (corner - eye)));
            }
            Shape::Balls(centres) => {
                for centre in centres {
                    canvas.ball(to_camera * (centre - eye));
                }
            }
        }
    }
    canvas.depths()
}

/// The ray of a pixel is (x, y, 1), with x from its column and y from its row.
struct Canvas<'a> {
    camera: &'a Intrinsics,
    reach: f64,
    /// The inward normals of the frustum's four sides.
    sides: [Vec3; 4],
    /// The x of each column, with spare columns at the end.
    columns: Vec<f32>,
    /// The inverse of depth, which is linear across a triangle; zero for nothing.
    nearness: Vec<f32>,
}

impl<'a> Canvas<'a> {
    fn new(camera: &'a Intrinsics, reach: f64) -> Self {
        let Intrinsics {
            width,
            height,
            fx,
            fy,
            cx,
            cy,
        } = *camera;
        let sides = [
            Vec3::new(fx, 0.0, cx + 0.5),
            Vec3::new(-fx, 0.0, width as f64 - 0.5 - cx),
            Vec3::new(0.0, fy, cy + 0.5),
            Vec3::new(0.0, -fy, height as f64 - 0.5 - cy),
        ];
        let columns: Vec<f32> = (0..width + LANES)
            .map(|column| ((column as f64 - cx) / fx) as f32)
            .collect();
        let nearness = vec![0.0; columns.len() * height];
        Self {
            camera,
            reach,
            sides: sides.map(|normal| normal.normalize()),
            columns,
            nearness,
        }
    }

    fn row_slope(&self, row: usize) -> f64 {
        (row as f64 - self.camera.cy) / self.camera.fy
    }

    fn columns_between(&self, low: f64, high: f64) -> Range<usize> {
        pixels_between(low, high, self.camera.fx, self.camera.cx, self.camera.width)
    }

    fn rows_between(&self, low: f64, high: f64) -> Range<usize> {
        pixels_between(
            low,
            high,
            self.camera.fy,
            self.camera.cy,
            self.camera.height,
        )
    }

    /// Each edge spans a plane with the eye, and a ray hits if it is inside all three. That needs no clipping.
    fn triangle(&mut self, [a, b, c]: [Vec3; 3]) {
        let volume = a.dot(&b.cross(&c));
        if volume.abs() < 1e-14 {
            return;
        }
        let edges = [a.cross(&b), b.cross(&c), c.cross(&a)].map(|normal| normal * volume.signum());
        let plane = (b - a).cross(&(c - a)) / volume;
        let rows = if a.z.min(b.z).min(c.z) > NEAR {
            let slopes = Vec3::new(a.y / a.z, b.y / b.z, c.y / c.z);
            self.rows_between(slopes.min(), slopes.max())
        } else {
            0..self.camera.height
        };

        for row in rows {
            let y = self.row_slope(row);
            let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
            for edge in &edges {
                let rest = edge.y * y + edge.z;
                if edge.x > 0.0 {
                    low = low.max(-rest / edge.x);
                } else if edge.x < 0.0 {
                    high = high.min(-rest / edge.x);
                } else if rest < 0.0 {
                    low = f64::INFINITY;
                }
            }

            let span = self.columns_between(low, high);
            let slope = plane.x as f32;
            let offset = (plane.y * y + plane.z) as f32;
            let pixels = &mut self.nearness[row * self.columns.len()..][span.clone()];
            for (pixel, x) in pixels.iter_mut().zip(&self.columns[span]) {
                *pixel = nearer(*pixel, slope * x + offset);
            }
        }
    }

    fn ball(&mut self, centre: Vec3) {
        let square = centre.norm_squared();
        let outside = square - POINT_RADIUS * POINT_RADIUS;
        let is_in_view = self
            .sides
            .iter()
            .all(|normal| normal.dot(&centre) > -POINT_RADIUS);
        if !is_in_view || outside <= 0.0 || square > (self.reach + POINT_RADIUS).powi(2) {
            return;
        }

        let [left, right] = tangent_slopes(centre.x, centre.z);
        let [top, bottom] = tangent_slopes(centre.y, centre.z);
        let rows = self.rows_between(top, bottom);
        let span = self.columns_between(left, right);
        let span = span.start..span.start + span.len().next_multiple_of(LANES);
        let (columns, _) = self.columns[span.clone()].as_chunks::<LANES>();

        let centre = centre.cast::<f32>();
        let outside = outside as f32;
        let scale = outside.recip();
        let row_step = self.camera.fy.recip() as f32;
        let mut y = self.row_slope(rows.start) as f32;
        for row in rows {
            let along_row = centre.y * y + centre.z;
            let length_row = y * y + 1.0;
            let pixels = &mut self.nearness[row * self.columns.len()..][span.clone()];
            let (pixels, _) = pixels.as_chunks_mut::<LANES>();
            for (pixels, xs) in pixels.iter_mut().zip(columns) {
                for (pixel, x) in pixels.iter_mut().zip(xs) {
                    let along = centre.x * x + along_row;
                    let discriminant = along * along - (x * x + length_row) * outside;
                    // A miss is the root of a negative number, which is never nearer.
                    *pixel = nearer(*pixel, (along + discriminant.sqrt()) * scale);
                }
            }
            y += row_step;
        }
    }

    fn depths(&self) -> Vec<f32> {
        let width = self.camera.width;
        let reach_squared = (self.reach * self.reach) as f32;
        let mut depths = Vec::with_capacity(width * self.camera.height);
        for (row, pixels) in self.nearness.chunks_exact(self.columns.len()).enumerate() {
            let length_row = (self.row_slope(row).powi(2) + 1.0) as f32;
            let depth_in_reach = |(nearness, x): (&f32, &f32)| {
                let depth = nearness.recip();
                let range_squared = depth * depth * (x * x + length_row);
                if range_squared <= reach_squared {
                    depth
                } else {
                    f32::INFINITY
                }
            };
            depths.extend(
                pixels[..width]
                    .iter()
                    .zip(&self.columns)
                    .map(depth_in_reach),
            );
        }
        depths
    }
}

/// The slopes, on one axis, of the two planes through the eye that touch a ball.
#[inline]
fn tangent_slopes(across: f64, depth: f64) -> [f64; 2] {
    let ahead = depth * depth - POINT_RADIUS * POINT_RADIUS;
    if ahead > NEAR {
        let spread = POINT_RADIUS * (across * across + ahead).sqrt();
        [
            (across * depth - spread) / ahead,
            (across * depth + spread) / ahead,
        ]
    } else {
        [f64::NEG_INFINITY, f64::INFINITY]
    }
}

#[inline]
fn nearer(old: f32, new: f32) -> f32 {
    if new > old { new } else { old }
}

/// The pixels whose rays have a slope from `low` to `high`.
#[inline]
fn pixels_between(low: f64, high: f64, focal: f64, middle: f64, count: usize) -> Range<usize> {
    let after = |place: f64| ((place + 1.0) as u32 as usize).min(count);
    let start = after(low * focal + middle - SEAM);
    start..after(high * focal + middle + SEAM).max(start)
}
