//! The rays that the scorer casts.

use std::f64::consts::TAU;

use falcon_planner::Vec3;
use nalgebra::{Rotation3, Vector3};

use crate::Sensor;

/// Rays along the side of a bundle, which is skipped whole if it points at nothing unseen.
const BUNDLE: usize = 8;

/// Neighbouring rays, as unit vectors in the body frame.
#[derive(Clone, Debug)]
pub(super) struct Bundle {
    pub rays: Vec<Vector3<f32>>,
    pub axis: Vector3<f32>,
    /// The greatest distance between the tips of the axis and of a ray.
    pub spread: f32,
}

impl Bundle {
    /// A bundle without rays that holds these cones, each an axis and a spread.
    pub fn around(cones: impl Iterator<Item = (Vector3<f32>, f32)> + Clone) -> Self {
        let axis = cones
            .clone()
            .map(|(axis, _)| axis)
            .sum::<Vector3<f32>>()
            .try_normalize(0.0)
            .unwrap_or_default();
        let spread = cones
            .map(|(other, spread)| (other - axis).norm() + spread)
            .fold(0.0, f32::max);
        Self {
            rays: Vec::new(),
            axis,
            spread,
        }
    }
}

/// Rows of rays, about a voxel apart at full range, but no more than a LiDAR has.
pub(super) fn rays(sensor: &Sensor, reach: f64) -> Vec<Vec<Vec3>> {
    let [horizontal, vertical, elevation] = sensor.view().map(f64::to_radians);
    let evenly = |half: f64, reach: f64| {
        let gaps = (2.0 * half * reach) as usize + 1;
        (0..=gaps).map(move |index| half * (2.0 * index as f64 / gaps as f64 - 1.0))
    };
    let turned = |up: f64, left: f64, ray: Vec3| {
        Rotation3::from_euler_angles(0.0, -up, left) * ray.normalize()
    };
    let Sensor::Lidar(lidar) = sensor else {
        let row = |z| {
            evenly((horizontal / 2.0).tan(), reach)
                .map(move |y| turned(elevation, 0.0, Vec3::new(1.0, y, z)))
        };
        return evenly((vertical / 2.0).tan(), reach)
            .map(|z| row(z).collect())
            .collect();
    };
    let azimuths =
        ((TAU * reach).min((lidar.rays as f64 * TAU / vertical).sqrt()) as usize).max(BUNDLE);
    let ring = |up| {
        (0..azimuths).map(move |index| {
            turned(
                elevation + up,
                TAU * index as f64 / azimuths as f64,
                Vec3::x(),
            )
        })
    };
    evenly(
        (vertical - TAU / azimuths as f64) / 2.0,
        azimuths as f64 / TAU,
    )
    .map(|up| ring(up).collect())
    .collect()
}

pub(super) fn bundles(rows: &[Vec<Vec3>]) -> Vec<Bundle> {
    let bundle = |rows: &[Vec<Vec3>], first: usize| {
        let rays: Vec<_> = rows
            .iter()
            .flat_map(|row| row[first..].iter().take(BUNDLE))
            .map(|ray| ray.cast())
            .collect();
        let cone = Bundle::around(rays.iter().map(|ray| (*ray, 0.0)));
        Bundle { rays, ..cone }
    };
    rows.chunks(BUNDLE)
        .flat_map(|rows| {
            (0..rows[0].len())
                .step_by(BUNDLE)
                .map(move |first| bundle(rows, first))
        })
        .collect()
}
