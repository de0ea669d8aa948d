//! Turns a LiDAR scan into four depth images, so that its free space is mapped as a camera's is.

use std::f64::consts::FRAC_PI_2;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector3};

use super::tuning::{
    FAR_FILL_REACH, LEAST_RETURNS, LIDAR_BLIND_RANGE, LIDAR_COLUMNS, NEAR_FILL_REACH,
};
use super::view::DepthView;
use crate::geometry::{Pose, Vec3, wrap_angle};
use crate::sensing::{DepthImage, Intrinsics};
use crate::settings::SensorSettings;

const COLUMNS: usize = LIDAR_COLUMNS;
/// Enough for 76 degrees up and down.
const ROWS: usize = 4 * COLUMNS;

/// Each of the four virtual cameras, which face along the sensor's +x, +y, -x and -y.
const CAMERA: Intrinsics = Intrinsics {
    width: COLUMNS,
    height: ROWS,
    fx: COLUMNS as f64 / 2.0,
    fy: COLUMNS as f64 / 2.0,
    cx: (COLUMNS as f64 - 1.0) / 2.0,
    cy: (ROWS as f64 - 1.0) / 2.0,
};

/// The usable returns of a scan.
pub(super) fn returns(scan: &[[f32; 3]]) -> impl Iterator<Item = Vector3<f32>> {
    let points = scan.iter().map(|point| Vector3::from(*point));
    points.filter(|point| {
        let squared_range = point.norm_squared();
        squared_range.is_finite() && squared_range > LIDAR_BLIND_RANGE * LIDAR_BLIND_RANGE
    })
}

/// What each virtual camera sees of a scan.
pub(super) fn views(scan: &[[f32; 3]], pose: &Pose, sensor: &SensorSettings) -> Vec<DepthView> {
    let mut nearest_returns = vec![[f32::INFINITY; COLUMNS * ROWS]; 4];
    let mut return_count = 0;
    for projected in returns(scan).filter_map(project) {
        let nearest = &mut nearest_returns[projected.camera][projected.pixel];
        *nearest = nearest.min(projected.depth);
        return_count += 1;
    }
    let is_sensor_working = return_count >= 5 * LEAST_RETURNS;

    let optical_axes = Matrix3::from_columns(&[-Vec3::y(), -Vec3::z(), Vec3::x()]);
    let optical = UnitQuaternion::from(Rotation3::from_matrix_unchecked(optical_axes));
    let mut views = Vec::with_capacity(4);
    for (camera, nearest) in nearest_returns.iter().enumerate() {
        let yaw = camera as f64 * FRAC_PI_2;
        let turn = UnitQuaternion::from_axis_angle(&Vec3::z_axis(), yaw) * optical;
        let image = depth_image(nearest, yaw, sensor, is_sensor_working);
        views.push(DepthView::new(pose * turn, &image, sensor));
    }
    views
}

/// A return as one of the virtual cameras sees it.
struct ProjectedReturn {
    camera: usize,
    pixel: usize,
    depth: f32,
}

/// `None` if the return is too steeply above or below.
#[inline]
fn project(point: Vector3<f32>) -> Option<ProjectedReturn> {
    let (camera, depth, right) = if point.x.abs() > point.y.abs() {
        if point.x > 0.0 {
            (0, point.x, -point.y)
        } else {
            (2, -point.x, point.y)
        }
    } else if point.y > 0.0 {
        (1, point.y, point.x)
    } else {
        (3, -point.y, -point.x)
    };

    let scale = CAMERA.fx as f32 / depth;
    let u = right * scale + COLUMNS as f32 / 2.0;
    let v = ROWS as f32 / 2.0 - point.z * scale;
    if !(0.0..ROWS as f32).contains(&v) {
        return None;
    }
    let pixel = v as usize * COLUMNS + (u as usize).min(COLUMNS - 1);
    Some(ProjectedReturn {
        camera,
        pixel,
        depth,
    })
}

/// The image of the camera at `yaw`, from the nearest return in each of its pixels.
fn depth_image(
    nearest: &[f32],
    yaw: f64,
    sensor: &SensorSettings,
    is_sensor_working: bool,
) -> DepthImage {
    let depth_at = |pixel: usize| {
        if !is_scanned(pixel, yaw, sensor) {
            f32::NAN
        } else if nearest[pixel].is_finite() {
            depth_at_nearest_edge(nearest, pixel)
        } else if is_sensor_working {
            depth_from_neighbours(nearest, pixel)
        } else {
            f32::NAN
        }
    };
    DepthImage {
        intrinsics: CAMERA,
        depth: (0..COLUMNS * ROWS).map(depth_at).collect(),
    }
}

/// Whether a pixel of the camera at `yaw` is in the sensor's field of view.
fn is_scanned(pixel: usize, yaw: f64, sensor: &SensorSettings) -> bool {
    let right = ((pixel % COLUMNS) as f64 - CAMERA.cx) / CAMERA.fx;
    let up = (CAMERA.cy - (pixel / COLUMNS) as f64) / CAMERA.fy;
    let elevation = (up / (1.0 + right * right).sqrt()).atan().to_degrees();
    let is_within_height = (elevation - sensor.elevation).abs() <= sensor.vertical_fov / 2.0;
    if !is_within_height || sensor.is_all_round() {
        return is_within_height;
    }
    let azimuth = wrap_angle(yaw - right.atan()).to_degrees();
    azimuth.abs() <= sensor.horizontal_fov / 2.0
}

/// A scanned direction with no return is taken as open only if those around it have none either.
fn depth_from_neighbours(nearest: &[f32], pixel: usize) -> f32 {
    let (u, v) = (pixel % COLUMNS, pixel / COLUMNS);
    let nearest_within = |reach: usize| {
        let columns = u.saturating_sub(reach)..(u + reach + 1).min(COLUMNS);
        let rows = nearest
            .chunks_exact(COLUMNS)
            .take(v + reach + 1)
            .skip(v.saturating_sub(reach));
        let depths = rows.flat_map(|row| &row[columns.clone()]);
        depths.copied().fold(f32::INFINITY, f32::min)
    };

    let depth = nearest_within(NEAR_FILL_REACH);
    if depth.is_finite() {
        return depth;
    }

    // Far from the image's middle a pixel spans a small angle, and many in a row may have no return by chance.
    // Its solid angle falls with the power 1.5, and so its side with the power 0.75.
    let right = (u as f64 - CAMERA.cx) / CAMERA.fx;
    let down = (v as f64 - CAMERA.cy) / CAMERA.fy;
    let off_axis = right.powi(2) + down.powi(2);
    nearest_within((FAR_FILL_REACH * (1.0 + off_axis).powf(0.75)) as usize)
}

/// A surface that rays graze is nearer at one edge of a pixel than at its few returns, and the space behind it
/// must not be freed. Inverse depth changes evenly across a plane.
fn depth_at_nearest_edge(nearest: &[f32], pixel: usize) -> f32 {
    let u = pixel % COLUMNS;
    let beside = [
        pixel - usize::from(u > 0),
        pixel + usize::from(u + 1 < COLUMNS),
        pixel.wrapping_sub(COLUMNS),
        pixel + COLUMNS,
    ];
    let here = nearest[pixel];
    let depths_beside = beside.iter().filter_map(|&pixel| nearest.get(pixel));
    let nearest_beside = depths_beside.copied().fold(here, f32::min);
    2.0 / (here.recip() + nearest_beside.recip())
}
