//! The occupied voxels.

use std::collections::HashSet;

use anyhow::Result;
use falcon_planner::{Map, Vec3};
use sensor_msgs::msg::rmw::PointCloud2;

use super::tuning::{LEAST_COARSENING, MAP_PERIOD, MAX_MAP_POINTS};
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
pub fn thinned(mut points: Vec<Vec3>, mut spacing: f64, limit: usize) -> Vec<[f32; 3]> {
    while points.len() > limit {
        // The points lie on surfaces, so their number falls with the square of the spacing.
        spacing *= (points.len() as f64 / limit as f64)
            .sqrt()
            .max(LEAST_COARSENING);
        let mut taken = HashSet::new();
        points.retain(|point| taken.insert(point.map(|value| (value / spacing).floor() as i32)));
    }
    points.iter().map(|point| point.cast().into()).collect()
}
