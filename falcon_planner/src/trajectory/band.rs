//! Optimises a guide's shape: short, gently curved, clear of obstacles and close to its viewpoints.
//!
//! Each term is a spring, so a step of the optimisation is one banded linear solve.

use super::guide::{Guide, SPACING};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::settings::Settings;

const ITERATIONS: usize = 12;
/// The weight of curvature beside length.
const BENDING: f64 = 12.0;
const PREFERRED_STIFFNESS: f64 = 0.03;
/// Clearance beyond the least, kept wherever there is room, m.
const FIRM_MARGIN: f64 = 0.14;
const FIRM_STIFFNESS: f64 = 8.0;
/// How far from a viewpoint the guide may pass, m.
const VIEW_SLACK: f64 = 0.15;
const VIEW_STIFFNESS: f64 = 8.0;
const DAMPING: f64 = 0.15;
const LONGEST_STEP: f64 = 0.15;

/// A symmetric system with five diagonals, and one right-hand side for each axis.
struct Springs {
    /// Row i holds the entries of columns i, i + 1 and i + 2.
    bands: Vec<[f64; 3]>,
    loads: Vec<Vec3>,
}

impl Springs {
    /// Adds `stiffness * |sum of weights[i] * point[first + i] - target|²`.
    fn add(&mut self, first: usize, weights: &[f64], target: Vec3, stiffness: f64) {
        for (i, weight) in weights.iter().enumerate() {
            self.loads[first + i] += target * (stiffness * weight);
            for (band, other) in self.bands[first + i].iter_mut().zip(&weights[i..]) {
                *band += stiffness * weight * other;
            }
        }
    }

    fn solve(mut self) -> Vec<Vec3> {
        let count = self.loads.len();
        for i in 0..count {
            let (row, load) = (self.bands[i], self.loads[i]);
            for below in (1..3).filter(|below| i + below < count) {
                let factor = row[below] / row[0];
                self.loads[i + below] -= load * factor;
                (below..3).for_each(|column| {
                    self.bands[i + below][column - below] -= factor * row[column]
                });
            }
        }
        for i in (0..count).rev() {
            let known: Vec3 = (1..3)
                .filter(|k| i + k < count)
                .map(|k| self.loads[i + k] * self.bands[i][k])
                .sum();
            self.loads[i] = (self.loads[i] - known) / self.bands[i][0];
        }
        self.loads
    }
}

/// `momentum` is the vehicle's velocity as a share of its top speed; the guide leaves along it.
pub(super) fn smoothed(map: &Map, guide: &Guide, momentum: &Vec3, settings: &Settings) -> Guide {
    let Guide {
        mut points, views, ..
    } = guide.resampled();
    let (count, least) = (points.len(), settings.route_clearance());
    if count < 3 {
        return guide.clone();
    }
    let inside = map
        .task_box()
        .grown(-(1.5 * map.voxel_size()).min(0.45 * map.task_box().size().min()));
    let course = momentum.try_normalize(1e-6).unwrap_or_default();
    // To turn back it is quicker to brake in a straight line than to swing round.
    let agreement = (points[count.min(5) - 1] - points[0])
        .try_normalize(1e-6)
        .map_or(0.0, |way| way.dot(&course));
    let persistence = momentum.norm_squared() * (1.0 + 2.0 * agreement).clamp(0.0, 1.0);
    let mut rooms: Vec<(f64, Vec3)> = points
        .iter()
        .map(|point| map.clearance_slope(point))
        .collect();

    for _ in 0..ITERATIONS {
        let mut springs = Springs {
            bands: vec![[0.0; 3]; count],
            loads: vec![Vec3::zeros(); count],
        };
        springs.add(
            0,
            &[-1.0, 1.0],
            course * SPACING,
            2.0 * BENDING * persistence,
        );
        (0..count - 1).for_each(|i| springs.add(i, &[-1.0, 1.0], Vec3::zeros(), 1.0));
        (0..count - 2).for_each(|i| springs.add(i, &[1.0, -2.0, 1.0], Vec3::zeros(), BENDING));
        for (i, (point, (room, slope))) in points.iter().zip(&rooms).enumerate() {
            springs.add(
                i,
                &[1.0],
                *point,
                if i == 0 || i == count - 1 {
                    1e6
                } else {
                    DAMPING
                },
            );
            for (wanted, stiffness) in [
                (settings.planning.safe_distance, PREFERRED_STIFFNESS),
                (least + FIRM_MARGIN, FIRM_STIFFNESS),
            ] {
                if *room < wanted {
                    springs.add(i, &[1.0], point + slope * (wanted - room), stiffness);
                }
            }
        }
        for view in &views {
            let offset = points[view.point] - view.position;
            if offset.norm() > 0.8 * VIEW_SLACK {
                springs.add(
                    view.point,
                    &[1.0],
                    view.position + offset.cap_magnitude(VIEW_SLACK),
                    VIEW_STIFFNESS,
                );
            }
        }
        for (i, wanted) in springs
            .solve()
            .into_iter()
            .enumerate()
            .take(count - 1)
            .skip(1)
        {
            let step = inside
                .clamp(&(points[i] + (wanted - points[i]).cap_magnitude(LONGEST_STEP)))
                - points[i];
            let tries = [1.0, 0.4].into_iter().map(|share| points[i] + step * share);
            let mut tries = tries.map(|point| (point, map.clearance_slope(&point)));
            if let Some(moved) =
                tries.find(|(_, (room, _))| *room >= rooms[i].0.min(least + 0.5 * FIRM_MARGIN))
            {
                (points[i], rooms[i]) = moved;
            }
        }
    }
    Guide::new(points, views)
}
