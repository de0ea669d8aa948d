//! Turns a LiDAR scan into four depth images, so that it is mapped as a camera's frame is.

use std::f64::consts::FRAC_PI_2;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3};

use crate::geometry::{Pose, Vec3};
use crate::sensing::{DepthImage, Intrinsics};
use crate::settings::SensorSettings;

/// Pixels across a quarter turn. A 20,000-point scan puts a few returns in each.
const SIDE: usize = 44;
const ROWS: usize = 4 * SIDE;
/// Returns nearer than this are off the vehicle itself, or the driver's mark for no return.
const BLIND_RANGE: f32 = 0.1;
/// A scan with fewer returns than this shows a failing sensor rather than open space.
const LEAST_RETURNS: usize = 50;

const CAMERA: Intrinsics = Intrinsics {
    width: SIDE,
    height: ROWS,
    fx: SIDE as f64 / 2.0,
    fy: SIDE as f64 / 2.0,
    cx: (SIDE as f64 - 1.0) / 2.0,
    cy: (ROWS as f64 - 1.0) / 2.0,
};

/// The usable returns of a scan.
pub(super) fn returns(points: &[[f32; 3]]) -> impl Iterator<Item = Vector3<f32>> {
    let points = points.iter().map(|point| Vector3::from(*point));
    points.filter(|point| {
        point.norm_squared().is_finite() && point.norm_squared() > BLIND_RANGE * BLIND_RANGE
    })
}

/// The nearest return in each direction, as seen by four cameras that face along the sensor's x and y axes.
pub(super) fn as_images(
    points: &[[f32; 3]],
    pose: &Pose,
    sensor: &SensorSettings,
) -> [(Pose, DepthImage); 4] {
    let mut nearest = vec![[f32::INFINITY; SIDE * ROWS]; 4];
    let mut count = 0;
    for point in returns(points) {
        let (face, forward, right) =
            match (point.x.abs() > point.y.abs(), point.x > 0.0, point.y > 0.0) {
                (true, true, _) => (0, point.x, -point.y),
                (false, _, true) => (1, point.y, point.x),
                (true, false, _) => (2, -point.x, point.y),
                (false, _, false) => (3, -point.y, -point.x),
            };
        let scale = CAMERA.fx as f32 / forward;
        let (u, v) = (
            right * scale + SIDE as f32 / 2.0,
            ROWS as f32 / 2.0 - point.z * scale,
        );
        if (0.0..ROWS as f32).contains(&v) {
            let pixel = &mut nearest[face][v as usize * SIDE + (u as usize).min(SIDE - 1)];
            *pixel = pixel.min(forward);
            count += 1;
        }
    }
    let optical = Rotation3::from_matrix_unchecked(Matrix3::from_columns(&[
        -Vec3::y(),
        -Vec3::z(),
        Vec3::x(),
    ]));
    std::array::from_fn(|face| {
        let yaw = face as f64 * FRAC_PI_2;
        let depth = (0..SIDE * ROWS).map(|pixel| {
            match (is_scanned(pixel, yaw, sensor), nearest[face][pixel]) {
                (true, f32::INFINITY) if count >= LEAST_RETURNS => {
                    nearest_around(&nearest[face], pixel)
                }
                (true, depth) if depth.is_finite() => nearest_edge(&nearest[face], pixel),
                _ => f32::NAN,
            }
        });
        let turn =
            UnitQuaternion::from_axis_angle(&Vec3::z_axis(), yaw) * UnitQuaternion::from(optical);
        (
            pose * turn,
            DepthImage {
                intrinsics: CAMERA,
                depth: depth.collect(),
            },
        )
    })
}

fn is_scanned(pixel: usize, yaw: f64, sensor: &SensorSettings) -> bool {
    let right = ((pixel % SIDE) as f64 - CAMERA.cx) / CAMERA.fx;
    let up = (CAMERA.cy - (pixel / SIDE) as f64) / CAMERA.fy;
    let elevation = (up / (1.0 + right * right).sqrt()).atan().to_degrees();
    (elevation - sensor.elevation).abs() <= sensor.vertical_fov / 2.0
        && (sensor.is_all_round()
            || crate::geometry::wrap_angle(yaw - right.atan())
                .to_degrees()
                .abs()
                <= sensor.horizontal_fov / 2.0)
}

/// A scanned direction with no return is taken as open only if those around it have none either.
fn nearest_around(nearest: &[f32], pixel: usize) -> f32 {
    let (u, v) = (pixel % SIDE, pixel / SIDE);
    let within = |reach: usize| {
        let rows = nearest
            .chunks_exact(SIDE)
            .take(v + reach + 1)
            .skip(v.saturating_sub(reach));
        rows.flat_map(|row| &row[u.saturating_sub(reach)..(u + reach + 1).min(SIDE)])
            .fold(f32::INFINITY, |a, &b| a.min(b))
    };
    // Far from the image's middle a pixel spans a small angle, and many in a row may have no return by chance.
    let off_axis =
        ((u as f64 - CAMERA.cx) / CAMERA.fx).powi(2) + ((v as f64 - CAMERA.cy) / CAMERA.fy).powi(2);
    Some(within(2))
        .filter(|depth| depth.is_finite())
        .unwrap_or_else(|| within((4.0 * (1.0 + off_axis).powf(0.75)) as usize))
}

/// A surface that rays graze is nearer at one edge of a pixel than at its few returns, and the space behind it
/// must not be freed. Inverse depth changes evenly across a plane.
fn nearest_edge(nearest: &[f32], pixel: usize) -> f32 {
    let (u, here) = (pixel % SIDE, nearest[pixel]);
    let beside = [
        pixel - usize::from(u > 0),
        pixel + usize::from(u + 1 < SIDE),
        pixel.wrapping_sub(SIDE),
        pixel + SIDE,
    ];
    let next = beside
        .iter()
        .filter_map(|&pixel| nearest.get(pixel))
        .fold(here, |a, &b| a.min(b));
    2.0 / (here.recip() + next.recip())
}
