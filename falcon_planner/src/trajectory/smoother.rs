//! Optimises a reference path's shape: short, gently curved, clear of obstacles and close to its
//! viewpoints.
//!
//! Each term is a spring, so an iteration is one banded linear solve.

use super::reference_path::{PathViewpoint, ReferencePath};
use super::springs::Springs;
use super::tuning::{
    BENDING_STIFFNESS, BOX_MARGIN_VOXELS, DAMPING_STIFFNESS, DEPARTURE_POINTS, END_STIFFNESS,
    FIRM_MARGIN, FIRM_MARGIN_STIFFNESS, KEPT_MARGIN_SHARE, MAX_BOX_MARGIN_SHARE,
    MAX_SMOOTHING_STEP, MOMENTUM_STIFFNESS, PATH_SPACING, PREFERRED_CLEARANCE_STIFFNESS,
    REVERSAL_FALLOFF, SMOOTHING_ITERATIONS, SMOOTHING_STEP_SHARES, VIEWPOINT_ENGAGE_SHARE,
    VIEWPOINT_SLACK, VIEWPOINT_STIFFNESS,
};
use crate::geometry::{Aabb, Vec3};
use crate::map::Map;
use crate::settings::Settings;

const FIRST_DIFFERENCE: [f64; 2] = [-1.0, 1.0];
const SECOND_DIFFERENCE: [f64; 3] = [1.0, -2.0, 1.0];

/// `momentum` is the vehicle's velocity as a share of its top speed; the path leaves along it.
pub(super) fn smoothed(
    map: &Map,
    path: &ReferencePath,
    momentum: &Vec3,
    settings: &Settings,
) -> ReferencePath {
    let even = path.resampled();
    if even.points.len() < 3 {
        return path.clone();
    }

    let mut smoother = PathSmoother::new(map, &even.points, momentum, settings);
    for _ in 0..SMOOTHING_ITERATIONS {
        let mut springs = Springs::new(even.points.len());
        smoother.add_shape(&mut springs);
        smoother.add_damping_and_clearance(&mut springs);
        smoother.add_viewpoints(&mut springs, &even.viewpoints);
        smoother.move_towards(&springs.solve());
    }

    let points = smoother.points.iter().map(|point| point.position);
    ReferencePath::new(points.collect(), even.viewpoints)
}

/// A point of the path, and the distance field there.
struct PathPoint {
    position: Vec3,
    clearance: f64,
    gradient: Vec3,
}

impl PathPoint {
    fn at(map: &Map, position: Vec3) -> Self {
        let (clearance, gradient) = map.clearance_slope(&position);
        Self {
            position,
            clearance,
            gradient,
        }
    }
}

struct PathSmoother<'a> {
    map: &'a Map,
    /// Three or more.
    points: Vec<PathPoint>,
    /// Where the points may be.
    bounds: Aabb,
    /// The direction of the vehicle's velocity.
    departure: Vec3,
    departure_stiffness: f64,
    least_clearance: f64,
    /// The paper's `d_min`.
    preferred_clearance: f64,
}

impl<'a> PathSmoother<'a> {
    fn new(map: &'a Map, points: &[Vec3], momentum: &Vec3, settings: &Settings) -> Self {
        let task_box = map.task_box();
        let margin = (BOX_MARGIN_VOXELS * map.voxel_size())
            .min(MAX_BOX_MARGIN_SHARE * task_box.size().min());

        // To turn back it is quicker to brake in a straight line than to swing round.
        let departure = momentum.try_normalize(1e-6).unwrap_or_default();
        let onwards = points[points.len().min(DEPARTURE_POINTS) - 1] - points[0];
        let cosine = onwards
            .try_normalize(1e-6)
            .map_or(0.0, |way| way.dot(&departure));
        let persistence =
            momentum.norm_squared() * (1.0 + REVERSAL_FALLOFF * cosine).clamp(0.0, 1.0);

        Self {
            map,
            points: points
                .iter()
                .map(|point| PathPoint::at(map, *point))
                .collect(),
            bounds: task_box.grown(-margin),
            departure,
            departure_stiffness: MOMENTUM_STIFFNESS * persistence,
            least_clearance: settings.route_clearance(),
            preferred_clearance: settings.planning.safe_distance,
        }
    }

    /// The terms for the direction of departure, length and curvature.
    fn add_shape(&self, springs: &mut Springs) {
        let count = self.points.len();
        springs.add(
            0,
            &FIRST_DIFFERENCE,
            self.departure * PATH_SPACING,
            self.departure_stiffness,
        );
        for i in 0..count - 1 {
            springs.add(i, &FIRST_DIFFERENCE, Vec3::zeros(), 1.0);
        }
        for i in 0..count - 2 {
            springs.add(i, &SECOND_DIFFERENCE, Vec3::zeros(), BENDING_STIFFNESS);
        }
    }

    /// Holds each point where it is, and pushes it away from an obstacle that is too near.
    fn add_damping_and_clearance(&self, springs: &mut Springs) {
        let clearance_terms = [
            (self.preferred_clearance, PREFERRED_CLEARANCE_STIFFNESS),
            (self.least_clearance + FIRM_MARGIN, FIRM_MARGIN_STIFFNESS),
        ];
        for (i, point) in self.points.iter().enumerate() {
            let is_end = i == 0 || i == self.points.len() - 1;
            let hold = if is_end {
                END_STIFFNESS
            } else {
                DAMPING_STIFFNESS
            };
            springs.pull(i, point.position, hold);

            for (wanted, stiffness) in clearance_terms {
                if point.clearance < wanted {
                    let clear = point.position + point.gradient * (wanted - point.clearance);
                    springs.pull(i, clear, stiffness);
                }
            }
        }
    }

    /// Pulls back each point that strays from its viewpoint.
    fn add_viewpoints(&self, springs: &mut Springs, viewpoints: &[PathViewpoint]) {
        for viewpoint in viewpoints {
            let offset = self.points[viewpoint.point].position - viewpoint.position;
            if offset.norm() > VIEWPOINT_ENGAGE_SHARE * VIEWPOINT_SLACK {
                let within_slack = viewpoint.position + offset.cap_magnitude(VIEWPOINT_SLACK);
                springs.pull(viewpoint.point, within_slack, VIEWPOINT_STIFFNESS);
            }
        }
    }

    /// Moves each point but the ends a step towards the solution, unless that loses clearance which
    /// it needs.
    fn move_towards(&mut self, solution: &[Vec3]) {
        let ample_clearance = self.least_clearance + KEPT_MARGIN_SHARE * FIRM_MARGIN;
        let last = self.points.len() - 1;

        for (point, wanted) in self.points[1..last].iter_mut().zip(&solution[1..]) {
            let from = point.position;
            let unbounded = from + (wanted - from).cap_magnitude(MAX_SMOOTHING_STEP);
            let step = self.bounds.clamp(&unbounded) - from;
            let needed_clearance = point.clearance.min(ample_clearance);

            for share in SMOOTHING_STEP_SHARES {
                let moved = PathPoint::at(self.map, from + step * share);
                if moved.clearance >= needed_clearance {
                    *point = moved;
                    break;
                }
            }
        }
    }
}
