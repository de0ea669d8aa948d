//! The polyline that a trajectory follows, and the viewpoints on it. An *arc* is a length along it
//! from its start.

use super::tuning::{JOIN_WINDOW, PATH_SPACING};
use crate::geometry::Vec3;
use crate::messages::Waypoint;

/// A viewpoint that a reference path passes.
#[derive(Clone, Copy, Debug)]
pub(super) struct PathViewpoint {
    /// The index of the path's point that stands for it.
    pub point: usize,
    pub position: Vec3,
    pub yaw: f64,
}

/// Where an arc lies between two neighbouring points of a path.
pub(super) struct PathLocation {
    pub before: usize,
    pub after: usize,
    /// How far it is from the one to the other, 0 to 1.
    pub share: f64,
}

#[derive(Clone, Debug)]
pub(super) struct ReferencePath {
    pub points: Vec<Vec3>,
    /// The arc of each point.
    pub arcs: Vec<f64>,
    pub viewpoints: Vec<PathViewpoint>,
}

impl ReferencePath {
    pub fn new(points: Vec<Vec3>, viewpoints: Vec<PathViewpoint>) -> Self {
        let mut arcs = Vec::with_capacity(points.len());
        let mut arc = 0.0;
        arcs.push(arc);
        for pair in points.windows(2) {
            arc += (pair[1] - pair[0]).norm();
            arcs.push(arc);
        }
        Self {
            points,
            arcs,
            viewpoints,
        }
    }

    /// A plan's path from `start` on, with its corners kept and its long segments divided.
    pub fn joining(start: Vec3, waypoints: &[Waypoint]) -> Self {
        let mut points = vec![start];
        let mut viewpoints = Vec::new();

        for waypoint in &waypoints[Self::count_passed(&start, waypoints)..] {
            let from = points[points.len() - 1];
            let pieces = ((waypoint.position - from).norm() / PATH_SPACING - 1e-3).ceil();
            for piece in 1..=pieces as usize {
                points.push(from.lerp(&waypoint.position, piece as f64 / pieces));
            }

            if let Some(yaw) = waypoint.yaw {
                viewpoints.push(PathViewpoint {
                    point: points.len() - 1,
                    position: waypoint.position,
                    yaw,
                });
            }
        }
        Self::new(points, viewpoints)
    }

    /// How many waypoints the vehicle has passed since they were planned. No viewpoint counts, nor
    /// does the last.
    fn count_passed(position: &Vec3, waypoints: &[Waypoint]) -> usize {
        let corners = waypoints.iter().map(|waypoint| waypoint.position);
        let planned = Self::new(corners.collect(), Vec::new());
        let first_kept = waypoints
            .iter()
            .position(|waypoint| waypoint.yaw.is_some())
            .unwrap_or(waypoints.len() - 1);

        let window = JOIN_WINDOW.min(planned.arcs[first_kept]);
        let joined_at = planned.nearest_arc(position, 0.0, window);
        let passed = planned.arcs.partition_point(|arc| *arc <= joined_at);
        passed.min(first_kept)
    }

    /// The same line with evenly spaced points.
    pub fn resampled(&self) -> Self {
        let pieces = (self.length() / PATH_SPACING).ceil().max(1.0);
        let spacing = (self.length() / pieces).max(1e-9);

        let points = (0..=pieces as usize).map(|piece| self.point_at(piece as f64 * spacing));
        let viewpoints = self.viewpoints.iter().map(|viewpoint| PathViewpoint {
            point: (self.arcs[viewpoint.point] / spacing).round() as usize,
            ..*viewpoint
        });
        Self::new(points.collect(), viewpoints.collect())
    }

    pub fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    /// An arc beyond either end lies at that end.
    pub fn locate(&self, arc: f64) -> PathLocation {
        let passed = self.arcs.partition_point(|known| *known <= arc);
        let after = passed.min(self.arcs.len() - 1);
        let before = after.saturating_sub(1);

        let length = (self.arcs[after] - self.arcs[before]).max(1e-12);
        let share = ((arc - self.arcs[before]) / length).clamp(0.0, 1.0);
        PathLocation {
            before,
            after,
            share,
        }
    }

    pub fn point_at(&self, arc: f64) -> Vec3 {
        let at = self.locate(arc);
        self.points[at.before].lerp(&self.points[at.after], at.share)
    }

    /// The arc from `first` to `last` at which the line is nearest to a point. A tie goes to the
    /// later one.
    pub fn nearest_arc(&self, point: &Vec3, first: f64, last: f64) -> f64 {
        let mut nearest_arc = first;
        let mut least_squared_distance = f64::INFINITY;

        for index in self.locate(first).before..self.locate(last).after {
            let from = self.points[index];
            let segment = self.points[index + 1] - from;
            let length = (self.arcs[index + 1] - self.arcs[index]).max(1e-12);

            let along = ((point - from).dot(&segment) / length).clamp(0.0, length);
            let arc = (self.arcs[index] + along).min(last).max(first);
            let foot = from + segment * ((arc - self.arcs[index]) / length);

            let squared_distance = (foot - point).norm_squared();
            if squared_distance <= least_squared_distance {
                least_squared_distance = squared_distance;
                nearest_arc = arc;
            }
        }
        nearest_arc
    }
}
