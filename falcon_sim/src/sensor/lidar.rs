//! An all-round LiDAR whose scan never repeats.

use std::f64::consts::TAU;

use falcon_planner::{Intrinsics, Pose, Vec3};
use rand::Rng;
use rand_distr::StandardNormal;

use super::optics::{FieldOfView, optical_frame};
use super::raster::render;
use super::tuning::FACES;
use crate::geometry::Geometry;
use crate::random::Random;

/// An all-round LiDAR.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lidar {
    /// The lowest and highest rays, degrees.
    pub elevations: [f64; 2],
    /// Rays in a scan, on average. Those that hit nothing give no point.
    pub rays: usize,
    /// How far it sees, m.
    pub reach: f64,
    /// Scans a second.
    pub rate: f64,
    /// Standard deviation of range, m.
    pub noise: f64,
}

impl Lidar {
    pub(super) fn view(&self) -> FieldOfView {
        let [low, high] = self.elevations;
        FieldOfView {
            horizontal: 360.0,
            vertical: high - low,
            elevation: (low + high) / 2.0,
        }
    }

    /// Turns and shifts a ring of depth images at random, and keeps pixels by their solid angle, so that rays are
    /// spread evenly.
    pub(super) fn measure(
        &self,
        scene: &[&Geometry],
        pose: &Pose,
        random: &mut Random,
    ) -> Vec<[f32; 3]> {
        let [low, high] = self.elevations.map(|degrees| degrees.to_radians().sin());
        let rays_per_steradian = self.rays as f64 / (TAU * (high - low));
        let first_azimuth = random.random_range(0.0..TAU);

        let mut points = Vec::with_capacity(self.rays);
        for index in 0..FACES {
            let face = self.face(rays_per_steradian, random.random());
            let mounting = optical_frame(first_azimuth + TAU * index as f64 / FACES as f64, 0.0);
            let depths = render(scene, &(pose * mounting), &face, self.reach);
            let to_sensor = mounting.rotation.to_rotation_matrix();
            for (row, depths) in depths.chunks_exact(face.width).enumerate() {
                for (column, depth) in depths.iter().enumerate() {
                    if !depth.is_finite() {
                        continue;
                    }
                    let ray = Vec3::new(
                        (column as f64 - face.cx) / face.fx,
                        (row as f64 - face.cy) / face.fy,
                        1.0,
                    );
                    let length = ray.norm();
                    let is_in_view = (low..=high).contains(&(-ray.y / length));
                    let kept_share = rays_per_steradian / (face.fx * face.fy * length.powi(3));
                    if is_in_view && random.random::<f64>() < kept_share {
                        let error = self.noise * random.sample::<f64, _>(StandardNormal);
                        let point = to_sensor * ray * (f64::from(*depth) + error / length);
                        points.push(point.cast::<f32>().into());
                    }
                }
            }
        }
        points
    }

    /// One image of the ring, with a pixel for each ray at its middle, and shifted by `shift` of a pixel.
    fn face(&self, rays_per_steradian: f64, shift: f64) -> Intrinsics {
        let half_angle = TAU / FACES as f64 / 2.0;
        let focal = rays_per_steradian.sqrt();
        let rows_to =
            |degrees: f64| (focal * degrees.max(0.0).to_radians().tan() / half_angle.cos()).ceil();
        let down = rows_to(-self.elevations[0]);
        let up = rows_to(self.elevations[1]);
        let width = (2.0 * focal * half_angle.tan()).ceil();
        Intrinsics {
            width: width as usize,
            height: (up + down) as usize + 1,
            fx: width / 2.0 / half_angle.tan(),
            fy: focal,
            cx: (width - 1.0) / 2.0,
            cy: up - shift,
        }
    }
}
