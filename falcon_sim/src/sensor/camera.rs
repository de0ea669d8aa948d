//! A depth camera, either ideal or with the faults of active stereo.

use falcon_planner::{DepthImage, Intrinsics, Pose, Vec3};
use rand::Rng;
use rand_distr::StandardNormal;

use super::dark::{IsDark, darken_image};
use super::optics::FieldOfView;
use super::raster::render;
use super::tuning::{
    CAMERA_RATE, EDGE_JUMP, FLYING_SHARE, HOLE_SIDE, HOLES, LOST_EDGE_SHARE, LOST_PIXEL_SHARE,
};
use crate::geometry::Geometry;
use crate::random::Random;

/// A depth camera.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Its size and focal lengths.
    pub intrinsics: Intrinsics,
    /// How far above level it looks, degrees.
    pub elevation: f64,
    /// The least depth that it measures, m.
    pub min_depth: f64,
    /// How far it sees along the ray, m.
    pub reach: f64,
    /// Frames a second.
    pub rate: f64,
    /// The time from taking a frame to delivering it, s.
    pub latency: f64,
    /// Standard deviation of depth at 1 m, growing with its square, m. At zero the camera is ideal, and gives +inf for
    /// nothing in reach. Above, it has holes and flying pixels too, and gives zero for no return.
    pub noise: f64,
}

/// In pixels, for a field of view in degrees.
fn focal_length(pixels: usize, fov: f64) -> f64 {
    pixels as f64 / 2.0 / (fov / 2.0).to_radians().tan()
}

impl Camera {
    /// An ideal camera with these fields of view, in degrees.
    pub(crate) fn ideal(width: usize, height: usize, fov: [f64; 2], reach: f64) -> Self {
        let intrinsics = Intrinsics {
            width,
            height,
            fx: focal_length(width, fov[0]),
            fy: focal_length(height, fov[1]),
            cx: (width - 1) as f64 / 2.0,
            cy: (height - 1) as f64 / 2.0,
        };
        Self {
            intrinsics,
            elevation: 0.0,
            min_depth: 0.0,
            reach,
            rate: CAMERA_RATE,
            latency: 0.0,
            noise: 0.0,
        }
    }

    /// Changes the number of pixels, and keeps the field of view.
    pub(crate) fn resize(&mut self, width: usize, height: usize) {
        let old = self.intrinsics;
        let across = width as f64 / old.width as f64;
        let down = height as f64 / old.height as f64;
        self.intrinsics = Intrinsics {
            width,
            height,
            fx: old.fx * across,
            fy: old.fy * down,
            cx: (old.cx + 0.5) * across - 0.5,
            cy: (old.cy + 0.5) * down - 0.5,
        };
    }

    /// Fits a lens with this horizontal field of view, in degrees.
    pub(crate) fn set_horizontal_fov(&mut self, fov: f64) {
        self.intrinsics.fx = focal_length(self.intrinsics.width, fov);
    }

    /// Fits a lens with this vertical field of view, in degrees.
    pub(crate) fn set_vertical_fov(&mut self, fov: f64) {
        self.intrinsics.fy = focal_length(self.intrinsics.height, fov);
    }

    pub(super) fn has_in_view(&self, point: &Vec3) -> bool {
        let Intrinsics {
            width,
            height,
            fx,
            fy,
            cx,
            cy,
        } = self.intrinsics;
        point.z > 0.0
            && point.norm() <= self.reach
            && (-0.5..=width as f64 - 0.5).contains(&(fx * point.x / point.z + cx))
            && (-0.5..=height as f64 - 0.5).contains(&(fy * point.y / point.z + cy))
    }

    pub(super) fn view(&self) -> FieldOfView {
        // Rounding to a millionth of a degree gives back the angles that the camera was made from.
        let angle = |pixels: usize, focal: f64| {
            let half = (pixels as f64 / 2.0 / focal).atan().to_degrees();
            (2e6 * half).round() / 1e6
        };
        FieldOfView {
            horizontal: angle(self.intrinsics.width, self.intrinsics.fx),
            vertical: angle(self.intrinsics.height, self.intrinsics.fy),
            elevation: self.elevation,
        }
    }

    pub(super) fn measure(
        &self,
        scene: &[&Geometry],
        pose: &Pose,
        is_dark: Option<IsDark>,
        random: &mut Random,
    ) -> DepthImage {
        let mut depth = render(scene, pose, &self.intrinsics, self.reach);
        if let Some(is_dark) = is_dark {
            darken_image(&mut depth, &self.intrinsics, pose, is_dark);
        }
        for pixel in &mut depth {
            *pixel = if *pixel < self.min_depth as f32 {
                f32::NEG_INFINITY
            } else {
                *pixel
            };
        }
        if self.noise > 0.0 {
            depth = self.stereo(&depth, random);
            self.punch_holes(&mut depth, random);
        }
        DepthImage {
            intrinsics: self.intrinsics,
            depth,
        }
    }

    /// What active stereo makes of an ideal image.
    fn stereo(&self, ideal: &[f32], random: &mut Random) -> Vec<f32> {
        (0..ideal.len())
            .map(|index| self.stereo_pixel(ideal, index, random))
            .collect()
    }

    /// Zero is no reading.
    #[inline]
    fn stereo_pixel(&self, ideal: &[f32], index: usize, random: &mut Random) -> f32 {
        let mut depth = ideal[index];
        if !depth.is_finite() {
            return 0.0;
        }

        let width = self.intrinsics.width;
        let right = ideal
            .get(index + 1)
            .filter(|_| !(index + 1).is_multiple_of(width));
        let mut neighbours = right.into_iter().chain(ideal.get(index + width));
        let across_edge = neighbours
            .find(|other| other.is_finite() && (*other - depth).abs() > EDGE_JUMP * depth);

        let luck = random.random::<f32>();
        if luck < LOST_PIXEL_SHARE || (across_edge.is_some() && luck < LOST_EDGE_SHARE) {
            return 0.0;
        }
        if let Some(other) = across_edge
            && luck > 1.0 - FLYING_SHARE
        {
            depth += (other - depth) * random.random::<f32>();
        }

        let deviation = self.noise as f32 * depth * depth;
        let noisy = depth + deviation * random.sample::<f32, _>(StandardNormal);
        // The driver sends whole millimetres.
        f32::from((noisy * 1000.0 + 0.5) as u16) / 1000.0
    }

    fn punch_holes(&self, depth: &mut [f32], random: &mut Random) {
        let Intrinsics { width, height, .. } = self.intrinsics;
        for _ in 0..HOLES {
            let left = random.random_range(0..width);
            let top = random.random_range(0..height);
            let across = (random.random_range(0.0..HOLE_SIDE) * width as f64) as usize;
            let down = (random.random_range(0.0..HOLE_SIDE) * width as f64) as usize;
            for row in depth.chunks_exact_mut(width).skip(top).take(down) {
                row[left..(left + across).min(width)].fill(0.0);
            }
        }
    }
}
