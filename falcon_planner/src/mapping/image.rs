//! The steps that are particular to a depth image.

use super::camera::{self, SurfacePoints};
use super::evidence::{EvidenceStore, Source};
use super::hits::{Hits, Points};
use super::holes;
use super::thin::ThinPoints;
use super::view::DepthView;
use crate::geometry::Pose;
use crate::sensing::DepthImage;
use crate::settings::Settings;

/// Adds the hits where an image's rays end, and returns the views that show what they passed.
pub(super) fn add_obstacles(
    evidence: &mut EvidenceStore,
    settings: &Settings,
    image: &DepthImage,
    pose: &Pose,
) -> Vec<DepthView> {
    let sensor = &settings.sensor;
    let mut image = camera::thinned(image);
    let mut hits = Hits::new(&evidence.map().grid, pose, sensor);

    // These go first, as only a frame's first hit in a voxel counts.
    let thin = ThinPoints::find(&image, sensor);
    hits.add_from(Source::Line, &thin.lines, evidence);
    hits.add_from(Source::Speck, &thin.specks, evidence);

    let surface = SurfacePoints::new(&image, sensor, evidence.map().voxel_size() as f32);
    let mut points = Points::default();
    for row in 0..image.intrinsics.height {
        surface.read_row(row, &mut points);
        hits.add(&points, evidence);
    }

    let mut views = vec![DepthView::of_camera(*pose, &image, sensor)];
    if sensor.assume_open_air && views[0].has_holes {
        holes::fill_above_ground(&mut image, pose);
        views.push(DepthView::assumed(*pose, &image, sensor));
    }
    views
}
