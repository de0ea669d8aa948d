//! An all-round LiDAR whose scan never repeats.

use std::f64::consts::TAU;

use falcon_planner::{Intrinsics, Pose, Vec3};
use rand::Rng;
use rand_distr::StandardNormal;

use super::optical_frame;
use super::raster::render;
use crate::Random;
use crate::geometry::Geometry;

/// A scan is drawn as a ring of this many depth images.
const FACES: usize = 6;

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
    /// Turns and shifts the ring at random, and keeps pixels by their solid angle, so that rays are spread evenly.
    pub(super) fn measure(
        &self,
        scene: &[&Geometry],
        pose: &Pose,
        random: &mut Random,
    ) -> Vec<[f32; 3]> {
        let [low, high] = self.elevations.map(|degrees| degrees.to_radians().sin());
        let (first_azimuth, mut points) =
            (random.random_range(0.0..TAU), Vec::with_capacity(self.rays));
        let rays_per_steradian = self.rays as f64 / (TAU * (high - low));
        for index in 0..FACES {
            let face = self.face(rays_per_steradian, random.random());
            let mounting = optical_frame(first_azimuth + TAU * index as f64 / FACES as f64, 0.0);
            let depths = render(scene, &(pose * mounting), &face, self.reach);
            let to_sensor = mounting.rotation.to_rotation_matrix();
            for (row, depths) in depths.chunks_exact(face.width).enumerate() {
                for (column, depth) in depths
                    .iter()
                    .enumerate()
                    .filter(|(_, depth)| depth.is_finite())
                {
                    let ray = Vec3::new(
                        (column as f64 - face.cx) / face.fx,
                        (row as f64 - face.cy) / face.fy,
                        1.0,
                    );
                    let length = ray.norm();
                    let share = rays_per_steradian / (face.fx * face.fy * length.powi(3));
                    if (low..=high).contains(&(-ray.y / length)) && random.random::<f64>() < share {
                        let error = self.noise * random.sample::<f64, _>(StandardNormal);
                        points.push(
                            (to_sensor * ray * (f64::from(*depth) + error / length))
                                .cast::<f32>()
                                .into(),
                        );
                    }
                }
            }
        }
        points
    }

    fn face(&self, rays_per_steradian: f64, shift: f64) -> Intrinsics {
        let (half_angle, focal) = (TAU / FACES as f64 / 2.0, rays_per_steradian.sqrt());
        let [down, up] = [-self.elevations[0], self.elevations[1]]
            .map(|degrees| (focal * degrees.max(0.0).to_radians().tan() / half_angle.cos()).ceil());
        let width = (2.0 * focal * half_angle.tan()).ceil();
        let fx = width / 2.0 / half_angle.tan();
        let height = (up + down) as usize + 1;
        Intrinsics {
            width: width as usize,
            height,
            fx,
            fy: focal,
            cx: (width - 1.0) / 2.0,
            cy: up - shift,
        }
    }
}
