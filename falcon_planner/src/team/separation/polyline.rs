//! Paths as lists of points.

use crate::geometry::{Capsule, Vec3};

pub(super) fn length(points: &[Vec3]) -> f64 {
    segments(points).map(|line| line.length()).sum()
}

pub(super) fn segments(points: &[Vec3]) -> impl Iterator<Item = Capsule> {
    points
        .windows(2)
        .map(|pair| Capsule::line(pair[0], pair[1]))
}

/// The points that lie within a length along the path.
pub(super) fn first_part(points: &[Vec3], mut length: f64) -> &[Vec3] {
    let within = segments(points).take_while(|line| {
        length -= line.length();
        length >= 0.0
    });
    &points[..points.len().min(within.count() + 1)]
}

/// The least capsule from the first point to the last that holds those between.
pub(super) fn capsule_round(points: &[Vec3]) -> Capsule {
    let line = Capsule::line(points[0], points[points.len() - 1]);
    let distances = points.iter().map(|point| line.axis_distance(point));
    Capsule {
        radius: distances.fold(0.0, f64::max),
        ..line
    }
}

/// A chain of at most `most` capsules that holds a path of one point or more. It is split where it is widest, until no
/// radius is above `tolerance` (Douglas and Peucker).
pub(super) fn cover(points: &[Vec3], tolerance: f64, most: usize) -> Vec<Capsule> {
    let mut parts = vec![(points, capsule_round(points))];
    while parts.len() < most {
        let radius = |at: &usize| parts[*at].1.radius;
        let widest = (0..parts.len()).max_by(|a, b| radius(a).total_cmp(&radius(b)));
        let Some(at) = widest.filter(|at| radius(at) > tolerance) else {
            break;
        };

        let (part, capsule) = parts[at];
        let is_farthest = |point: &Vec3| capsule.axis_distance(point) >= capsule.radius;
        let bend = part.iter().position(is_farthest).unwrap_or(0);
        let halves = [&part[..=bend], &part[bend..]];
        parts.splice(at..=at, halves.map(|half| (half, capsule_round(half))));
    }
    parts.into_iter().map(|(_, capsule)| capsule).collect()
}
