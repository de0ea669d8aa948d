//! The rays that the scorer casts.

use std::f64::consts::TAU;

use falcon_planner::Vec3;
use nalgebra::{Rotation3, Vector3};

use super::tuning::BUNDLE;
use crate::sensor::{Lidar, Sensor};

/// The directions around an axis, in the body frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    /// A unit vector.
    pub axis: Vector3<f32>,
    /// The greatest distance between the tips of the axis and of a unit vector in the cone.
    pub spread: f32,
}

impl Cone {
    /// A cone that holds all of these.
    pub fn around(cones: impl Iterator<Item = Self> + Clone) -> Self {
        let sum: Vector3<f32> = cones.clone().map(|cone| cone.axis).sum();
        let axis = sum.try_normalize(0.0).unwrap_or_default();
        let spread = cones
            .map(|cone| (cone.axis - axis).norm() + cone.spread)
            .fold(0.0, f32::max);
        Self { axis, spread }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.axis - other.axis).norm_squared() <= (self.spread + other.spread).powi(2)
    }
}

/// Neighbouring rays, as unit vectors in the body frame.
#[derive(Clone, Debug)]
pub(super) struct Bundle {
    pub rays: Vec<Vector3<f32>>,
    pub cone: Cone,
}

/// Rows of rays, about a voxel apart at a range of `reach` voxels, but no more than a LiDAR has.
pub(super) fn rays(sensor: &Sensor, reach: f64) -> Vec<Vec<Vec3>> {
    let view = sensor.view();
    let [horizontal, vertical, elevation] =
        [view.horizontal, view.vertical, view.elevation].map(f64::to_radians);
    match sensor {
        Sensor::Camera(_) => camera_rays(horizontal, vertical, elevation, reach),
        Sensor::Lidar(lidar) => lidar_rays(lidar, vertical, elevation, reach),
    }
}

fn camera_rays(horizontal: f64, vertical: f64, elevation: f64, reach: f64) -> Vec<Vec<Vec3>> {
    let row = |z: f64| {
        let ys = evenly((horizontal / 2.0).tan(), reach);
        ys.map(|y| turned(elevation, 0.0, Vec3::new(1.0, y, z)))
            .collect()
    };
    evenly((vertical / 2.0).tan(), reach).map(row).collect()
}

fn lidar_rays(lidar: &Lidar, vertical: f64, elevation: f64, reach: f64) -> Vec<Vec<Vec3>> {
    let real_azimuths = (lidar.rays as f64 * TAU / vertical).sqrt();
    let azimuths = ((TAU * reach).min(real_azimuths) as usize).max(BUNDLE);
    let ring = |up: f64| {
        let lefts = (0..azimuths).map(|index| TAU * index as f64 / azimuths as f64);
        lefts
            .map(|left| turned(elevation + up, left, Vec3::x()))
            .collect()
    };
    // The outer rings lie half a step inside the view, since the scorer tilts them by as much.
    let half_height = (vertical - TAU / azimuths as f64) / 2.0;
    evenly(half_height, azimuths as f64 / TAU)
        .map(ring)
        .collect()
}

/// Values from `-half` to `half`, at least `density` of them to the unit.
fn evenly(half: f64, density: f64) -> impl Iterator<Item = f64> {
    let gaps = (2.0 * half * density) as usize + 1;
    (0..=gaps).map(move |index| half * (2.0 * index as f64 / gaps as f64 - 1.0))
}

fn turned(up: f64, left: f64, ray: Vec3) -> Vec3 {
    Rotation3::from_euler_angles(0.0, -up, left) * ray.normalize()
}

pub(super) fn bundles(rows: &[Vec<Vec3>]) -> Vec<Bundle> {
    let mut bundles = Vec::new();
    for band in rows.chunks(BUNDLE) {
        for first in (0..band[0].len()).step_by(BUNDLE) {
            let square = band.iter().flat_map(|row| row[first..].iter().take(BUNDLE));
            let rays: Vec<Vector3<f32>> = square.map(|ray| ray.cast()).collect();
            let cone = Cone::around(rays.iter().map(|&axis| Cone { axis, spread: 0.0 }));
            bundles.push(Bundle { rays, cone });
        }
    }
    bundles
}
