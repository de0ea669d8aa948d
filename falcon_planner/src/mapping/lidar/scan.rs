//! The steps from a scan to evidence.

use nalgebra::Vector3;

use super::cube::{Cube, SIDE_FACES, face_pose};
use super::open_air::open_air;
use super::thin::thin_returns;
use super::tuning::{HALVINGS, LEAST_RANGE, WIDEST_GAP};
use crate::geometry::Pose;
use crate::mapping::evidence::{EvidenceStore, Source};
use crate::mapping::free_space::add_free_space;
use crate::mapping::hits::{Hits, Points};
use crate::mapping::view::DepthView;
use crate::settings::{SensorSettings, Settings};

/// Closing a range image bridges less than this many cells.
const BRIDGED_CELLS: f64 = 3.0;

/// The returns of a scan that are not from the vehicle itself.
pub fn returns(scan: &[[f32; 3]], settings: &Settings) -> impl Iterator<Item = Vector3<f32>> {
    let least = squared_least_range(settings);
    let points = scan.iter().map(|point| Vector3::from(*point));
    points.filter(move |point| point.norm_squared().is_finite() && point.norm_squared() > least)
}

fn self_returns(scan: &[[f32; 3]], settings: &Settings) -> impl Iterator<Item = Vector3<f32>> {
    let least = squared_least_range(settings);
    let points = scan.iter().map(|point| Vector3::from(*point));
    points.filter(move |point| point.norm_squared() <= least)
}

fn squared_least_range(settings: &Settings) -> f32 {
    settings.vehicle.radius.max(LEAST_RANGE).powi(2) as f32
}

/// Adds a scan's obstacles and free space, and returns the views to the sensor's sides.
pub fn add_scan(
    evidence: &mut EvidenceStore,
    settings: &Settings,
    scan: &[[f32; 3]],
    pose: &Pose,
) -> Vec<DepthView> {
    let sensor = &settings.sensor;
    let mut points = Points::default();
    let mut cube = Cube::silent();
    for point in returns(scan, settings) {
        points.push(point);
        cube.add(point);
    }
    // Thin things go first, as only a frame's first hit in a voxel counts.
    let mut hits = Hits::new(&evidence.map().grid, pose, sensor);
    hits.add_from(Source::Speck, &thin_returns(&cube, &points), evidence);
    hits.add(&points, evidence);

    let mut side_views = add_passes(evidence, &cube, pose, sensor);
    for _ in 0..HALVINGS {
        cube = cube.halved();
        bridge_gaps(evidence, &cube, pose, sensor);
    }

    // A scan with no return at all may be from a sensor that is covered.
    if sensor.assume_open_air && !points.x.is_empty() {
        for point in self_returns(scan, settings) {
            cube.add(point);
        }
        side_views.extend(assume_open_air(evidence, &cube, pose, sensor));
    }
    side_views
}

/// Counts the rays against what they passed, and returns the side views.
fn add_passes(
    evidence: &mut EvidenceStore,
    cube: &Cube,
    pose: &Pose,
    sensor: &SensorSettings,
) -> Vec<DepthView> {
    let mut side_views = Vec::new();
    for (face, image) in cube.faces.iter().enumerate() {
        let is_side = face < SIDE_FACES;
        if !is_side && image.is_silent() {
            continue;
        }
        let view = DepthView::new(
            pose * face_pose(face),
            &image.closed_warily().to_pinhole(),
            sensor,
        );
        add_free_space(evidence, &view, sensor.range);
        if is_side {
            side_views.push(view);
        }
    }
    side_views
}

/// Near the sensor even the rays of a sparse scan are close together, so coarser cells free the space between them.
fn bridge_gaps(evidence: &mut EvidenceStore, cube: &Cube, pose: &Pose, sensor: &SensorSettings) {
    for (face, image) in cube.faces.iter().enumerate() {
        if image.is_silent() {
            continue;
        }
        let range = WIDEST_GAP / (BRIDGED_CELLS * image.cell_angle());
        let view = DepthView::assumed(pose * face_pose(face), &image.closed().to_pinhole(), sensor);
        add_free_space(evidence, &view, range.min(sensor.range));
    }
}

/// Frees the open air, and returns the side views of it.
fn assume_open_air(
    evidence: &mut EvidenceStore,
    cube: &Cube,
    pose: &Pose,
    sensor: &SensorSettings,
) -> Vec<DepthView> {
    let mut side_views = Vec::new();
    for (face, image) in cube.faces.iter().enumerate() {
        let open = open_air(image, &face_pose(face), pose, evidence.map(), sensor);
        let view = DepthView::assumed(pose * face_pose(face), &open.to_pinhole(), sensor);
        add_free_space(evidence, &view, sensor.range);
        if face < SIDE_FACES {
            side_views.push(view);
        }
    }
    side_views
}
