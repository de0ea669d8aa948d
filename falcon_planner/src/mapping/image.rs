//! The steps that are particular to a depth image.

use super::camera::{self, SurfacePoints};
use super::evidence::EvidenceStore;
use super::hits::{Hits, Points};
use super::holes;
use super::view::DepthView;
use crate::geometry::Pose;
use crate::sensing::DepthImage;
use crate::settings::Settings;

/// Adds the hits where an image's rays end, and returns the one view that shows what they passed.
pub(super) fn add_obstacles(
    evidence: &mut EvidenceStore,
    settings: &Settings,
    image: &DepthImage,
    pose: &Pose,
) -> Vec<DepthView> {
    let sensor = &settings.sensor;
    let mut image = camera::thinned(image);

    let surface = SurfacePoints::new(&image, sensor, evidence.map().voxel_size() as f32);
    let mut hits = Hits::new(&evidence.map().grid, pose, sensor);
    let mut points = Points::default();
    for row in 0..image.intrinsics.height {
        surface.read_row(row, &mut points);
        hits.add(&points, evidence);
    }

    holes::fill_above_ground(&mut image, pose);
    vec![DepthView::new(*pose, &image, sensor)]
}
