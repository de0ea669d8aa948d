//! Clouds that a voxel filter has thinned, whose few rays free little space.

use nalgebra::Vector3;
use rustc_hash::FxHashSet;

use super::tuning::{DENSITY_CUBE, DENSITY_RANGE, LEAST_DENSITY, LEAST_FRAMES, LEAST_NEAR_POINTS};

#[derive(Debug, Default)]
pub(super) struct Thinning {
    thin_frames: u32,
    dense_frames: u32,
}

impl Thinning {
    pub fn observe(&mut self, points: &[[f32; 3]]) {
        let mut count = 0;
        let mut cubes = FxHashSet::default();
        for point in points
            .iter()
            .filter(|point| Vector3::from(**point).norm() < DENSITY_RANGE)
        {
            count += 1;
            cubes.insert(point.map(|value| (value / DENSITY_CUBE).floor() as i32));
        }
        if count < LEAST_NEAR_POINTS {
            return;
        }
        if (count as f64) < LEAST_DENSITY * cubes.len() as f64 {
            self.thin_frames += 1;
        } else {
            self.dense_frames += 1;
        }
    }

    pub fn warning(&self) -> Option<String> {
        let is_thinned = self.thin_frames >= LEAST_FRAMES && self.thin_frames > self.dense_frames;
        is_thinned.then(|| {
            "the cloud is thinned, so space is slow to be seen free and thin things are missed; use the driver's \
             own cloud, or FAST-LIO's `cloud_registered_body`, or set its `dense_publish_en`".into()
        })
    }
}
