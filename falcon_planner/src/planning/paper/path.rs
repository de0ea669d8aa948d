//! A searched path, and its traversal time segment by segment (paper, equations 1 to 3).

use super::tuning::STRAIGHT_FACTOR;
use crate::geometry::Vec3;
use crate::planning::shared::tuning::AT_REST;
use crate::search::PathCost;
use crate::settings::VehicleSettings;

pub(super) struct Path {
    pub points: Vec<Vec3>,
    /// With the penalty on unknown space.
    pub length: f64,
}

impl Path {
    /// A path on the roadmap. If it only zigzags about the straight line, it is that line, with the
    /// same share of penalty.
    pub fn on_roadmap(points: Vec<Vec3>, length: f64) -> Self {
        let (first, last) = (points[0], points[points.len() - 1]);
        let straight = (last - first).norm();
        let winding: f64 = points
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).norm())
            .sum();
        if winding < STRAIGHT_FACTOR * straight {
            return Self {
                points: vec![first, last],
                length: straight * (length / winding).max(1.0),
            };
        }
        Self { points, length }
    }

    /// The paper's `t_pos`, for a vehicle that sets out with `velocity`. As in equation 3, a path
    /// from rest is taken to start at top speed.
    pub fn time(&self, velocity: &Vec3, limits: &VehicleSettings) -> f64 {
        let mut time = self.length / limits.max_speed;
        let mut velocity = (velocity.norm() >= AT_REST).then_some(*velocity);
        for pair in self.points.windows(2) {
            let corner = PathCost {
                length: 0.0,
                ..PathCost::straight(&pair[0], &pair[1])
            };
            if corner.departure == Vec3::zeros() {
                continue;
            }
            time += velocity.map_or(0.0, |velocity| corner.time(&velocity, limits));
            velocity = Some(corner.departure * limits.max_speed);
        }
        time
    }
}
