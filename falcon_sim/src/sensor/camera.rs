//! A depth camera, either ideal or with the faults of active stereo.

use falcon_planner::{DepthImage, Intrinsics, Pose};
use rand::Rng;
use rand_distr::StandardNormal;

use super::raster::render;
use crate::Random;
use crate::geometry::Geometry;

/// Neighbouring pixels lie across an edge if their depths differ by this share.
const EDGE_JUMP: f32 = 0.15;
/// The shares of edge pixels that hang between the two surfaces, and that are lost.
const FLYING_SHARE: f32 = 0.3;
const LOST_EDGE_SHARE: f32 = 0.3;
const LOST_PIXEL_SHARE: f32 = 0.01;
/// Patches with no reading in each frame, and their greatest side as a share of the image's width.
const HOLES: usize = 6;
const HOLE_SIDE: f64 = 0.08;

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

impl Camera {
    /// An ideal camera with these fields of view, in degrees.
    pub(crate) fn ideal(width: usize, height: usize, fov: [f64; 2], reach: f64) -> Self {
        let [fx, fy] = [(width, fov[0]), (height, fov[1])]
            .map(|(n, fov)| n as f64 / 2.0 / (fov / 2.0).to_radians().tan());
        let intrinsics = Intrinsics {
            width,
            height,
            fx,
            fy,
            cx: (width - 1) as f64 / 2.0,
            cy: (height - 1) as f64 / 2.0,
        };
        Self {
            intrinsics,
            elevation: 0.0,
            min_depth: 0.0,
            reach,
            rate: 15.0,
            latency: 0.0,
            noise: 0.0,
        }
    }

    /// Changes the number of pixels, and keeps the field of view.
    pub(crate) fn resize(&mut self, width: usize, height: usize) {
        let old = self.intrinsics;
        let (across, down) = (
            width as f64 / old.width as f64,
            height as f64 / old.height as f64,
        );
        let (cx, cy) = ((old.cx + 0.5) * across - 0.5, (old.cy + 0.5) * down - 0.5);
        self.intrinsics = Intrinsics {
            width,
            height,
            fx: old.fx * across,
            fy: old.fy * down,
            cx,
            cy,
        };
    }

    pub(super) fn view(&self) -> [f64; 3] {
        let Intrinsics {
            width,
            height,
            fx,
            fy,
            ..
        } = self.intrinsics;
        let angle = |pixels: usize, focal: f64| {
            (2e6 * (pixels as f64 / 2.0 / focal).atan().to_degrees()).round() / 1e6
        };
        [angle(width, fx), angle(height, fy), self.elevation]
    }

    pub(super) fn measure(
        &self,
        scene: &[&Geometry],
        pose: &Pose,
        random: &mut Random,
    ) -> DepthImage {
        let mut depth = render(scene, pose, &self.intrinsics, self.reach);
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

    fn stereo(&self, ideal: &[f32], random: &mut Random) -> Vec<f32> {
        let width = self.intrinsics.width;
        let pixel = |(index, &depth): (usize, &f32)| {
            if !depth.is_finite() {
                return 0.0;
            }
            let right = ideal.get(index + 1).filter(|_| (index + 1) % width != 0);
            let mut neighbours = right.into_iter().chain(ideal.get(index + width));
            let across_edge = neighbours
                .find(|other| other.is_finite() && (*other - depth).abs() > EDGE_JUMP * depth);
            let depth = match (across_edge, random.random::<f32>()) {
                (_, ..LOST_PIXEL_SHARE) | (Some(_), ..LOST_EDGE_SHARE) => return 0.0,
                (Some(other), luck) if luck > 1.0 - FLYING_SHARE => {
                    depth + (other - depth) * random.random::<f32>()
                }
                _ => depth,
            };
            let noisy =
                depth + self.noise as f32 * depth * depth * random.sample::<f32, _>(StandardNormal);
            // The driver sends whole millimetres.
            f32::from((noisy * 1000.0 + 0.5) as u16) / 1000.0
        };
        ideal.iter().enumerate().map(pixel).collect()
    }

    fn punch_holes(&self, depth: &mut [f32], random: &mut Random) {
        let Intrinsics { width, height, .. } = self.intrinsics;
        for _ in 0..HOLES {
            let (left, top) = (
                random.random_range(0..width),
                random.random_range(0..height),
            );
            let [across, down] =
                [(); 2].map(|()| (random.random_range(0.0..HOLE_SIDE) * width as f64) as usize);
            for row in depth.chunks_exact_mut(width).skip(top).take(down) {
                row[left..(left + across).min(width)].fill(0.0);
            }
        }
    }
}
