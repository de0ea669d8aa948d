//! The occupied voxels.

use std::collections::HashSet;

use anyhow::Result;
use falcon_planner::{Map, Vec3};
use sensor_msgs::msg::rmw::PointCloud2;

use super::tuning::{MAP_PERIOD, MAX_MAP_POINTS};
use crate::runtime::{Node, Output, Throttle};
use crate::{convert, topics};

pub struct MapDisplay {
    output: Output<PointCloud2>,
    throttle: Throttle,
    frame: String,
}

impl MapDisplay {
    pub fn new(node: &Node, frame: &str) -> Result<Self> {
        Ok(Self {
            output: node.output(topics::OCCUPIED)?,
            throttle: Throttle::every(MAP_PERIOD),
            frame: frame.into(),
        })
    }

    pub fn show(&mut self, map: &Map) {
        if self.output.subscribers() > 0 && self.throttle.is_due() {
            // A ceiling would hide everything else.
            let (top, size) = (map.task_box().max.z, map.voxel_size());
            let centres = map
                .occupied_centres()
                .filter(|centre| centre.z < top - size)
                .collect();
            let points = thinned(centres, size, MAX_MAP_POINTS);
            self.output.send(convert::cloud(0.0, &self.frame, &points));
        }
    }
}

/// At most `limit` of the points, one in each cell of a grid as much coarser than `spacing` as that takes.
/// A cell is a whole number of voxels, or the walls would show stripes that look like gaps.
pub fn thinned(points: Vec<Vec3>, spacing: f64, limit: usize) -> Vec<[f32; 3]> {
    let origin = points.first().copied().unwrap_or_default();
    let mut kept = points.clone();
    let mut side = 1;
    while kept.len() > limit {
        // The points lie on surfaces, so their number falls with the square of the side.
        let wanted = f64::from(side) * (kept.len() as f64 / limit as f64).sqrt();
        side = (side + 1).max(wanted as i32);
        let cell = |along: f64| ((along / spacing).round() as i32).div_euclid(side);
        let mut taken = HashSet::new();
        let is_first = |point: &&Vec3| taken.insert((*point - origin).map(cell));
        kept = points.iter().filter(is_first).copied().collect();
    }
    kept.iter().map(|point| point.cast().into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thinned_wall_is_evenly_spaced() {
        let voxel = |index: i32| Vec3::new(f64::from(index % 60), 0.0, f64::from(index / 60)) * 0.1;
        let wall: Vec<Vec3> = (0..1200).map(voxel).collect();
        assert_eq!(thinned(wall.clone(), 0.1, 1200).len(), 1200);

        let shown = thinned(wall, 0.1, 1000);
        assert_eq!(shown.len(), 300);
        for pair in shown[..30].windows(2) {
            assert!((pair[1][0] - pair[0][0] - 0.2).abs() < 1e-5);
        }
    }
}
