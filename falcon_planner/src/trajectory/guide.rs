//! The line that a trajectory follows, and the viewpoints on it.

use crate::geometry::Vec3;
use crate::messages::Waypoint;

/// The spacing of a guide's points, m.
pub(super) const SPACING: f64 = 0.25;
/// A plan is joined within this much of its start; the vehicle has moved since it was made, m.
const JOIN_WINDOW: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct View {
    /// The guide's point that stands for it.
    pub point: usize,
    pub position: Vec3,
    pub yaw: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Guide {
    pub points: Vec<Vec3>,
    /// The length of the line up to each point.
    pub arcs: Vec<f64>,
    pub views: Vec<View>,
}

impl Guide {
    pub fn new(points: Vec<Vec3>, views: Vec<View>) -> Self {
        let lengths = points.windows(2).scan(0.0, |arc, pair| {
            *arc += (pair[1] - pair[0]).norm();
            Some(*arc)
        });
        Self {
            arcs: std::iter::once(0.0).chain(lengths).collect(),
            points,
            views,
        }
    }

    /// A plan's path from `start` on, with its corners kept and its long legs divided.
    pub fn joining(start: Vec3, path: &[Waypoint]) -> Self {
        let whole = Self::new(
            path.iter().map(|waypoint| waypoint.position).collect(),
            Vec::new(),
        );
        let first_view = path
            .iter()
            .position(|waypoint| waypoint.yaw.is_some())
            .unwrap_or(path.len() - 1);
        let joined = whole.nearest_arc(&start, 0.0, JOIN_WINDOW.min(whole.arcs[first_view]));
        let passed = whole
            .arcs
            .partition_point(|arc| *arc <= joined)
            .min(first_view);

        let (mut points, mut views) = (vec![start], Vec::new());
        for waypoint in &path[passed..] {
            let from = points[points.len() - 1];
            let pieces = ((waypoint.position - from).norm() / SPACING - 1e-3).ceil();
            points.extend(
                (1..=pieces as usize)
                    .map(|piece| from.lerp(&waypoint.position, piece as f64 / pieces)),
            );
            views.extend(waypoint.yaw.map(|yaw| View {
                point: points.len() - 1,
                position: waypoint.position,
                yaw,
            }));
        }
        Self::new(points, views)
    }

    /// The same line with evenly spaced points.
    pub fn resampled(&self) -> Self {
        let pieces = (self.length() / SPACING).ceil().max(1.0);
        let spacing = (self.length() / pieces).max(1e-9);
        let points = (0..=pieces as usize).map(|piece| self.point_at(piece as f64 * spacing));
        let views = self.views.iter().map(|view| View {
            point: (self.arcs[view.point] / spacing).round() as usize,
            ..*view
        });
        Self::new(points.collect(), views.collect())
    }

    pub fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    /// The two points between which an arc lies, and how far it is from the first to the second.
    pub fn locate(&self, arc: f64) -> (usize, usize, f64) {
        let after = self
            .arcs
            .partition_point(|known| *known <= arc)
            .min(self.arcs.len() - 1);
        let before = after.saturating_sub(1);
        (
            before,
            after,
            ((arc - self.arcs[before]) / (self.arcs[after] - self.arcs[before]).max(1e-12))
                .clamp(0.0, 1.0),
        )
    }

    pub fn point_at(&self, arc: f64) -> Vec3 {
        let (before, after, share) = self.locate(arc);
        self.points[before].lerp(&self.points[after], share)
    }

    /// The arc from `first` to `last` at which the line is nearest to a point.
    pub fn nearest_arc(&self, point: &Vec3, first: f64, last: f64) -> f64 {
        let mut nearest = (f64::INFINITY, first);
        for index in self.locate(first).0..self.locate(last).1 {
            let (from, step) = (
                self.points[index],
                self.points[index + 1] - self.points[index],
            );
            let length = (self.arcs[index + 1] - self.arcs[index]).max(1e-12);
            let along = ((point - from).dot(&step) / length).clamp(0.0, length);
            let arc = (self.arcs[index] + along).min(last).max(first);
            let distance =
                (from + step * ((arc - self.arcs[index]) / length) - point).norm_squared();
            if distance <= nearest.0 {
                nearest = (distance, arc);
            }
        }
        nearest.1
    }
}
