//! Which of the targets' points are in view from where. It is worked out once for each cube that a sortie visits.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use super::targets::{Marks, TARGETS, Target};
use crate::geometry::Vec3;
use crate::grid::{floor, set_bits};
use crate::map::{GridPoint, LocalOccupancy};
use crate::planning::shared::Situation;
use crate::sensing::FieldOfView;

const BEARINGS: usize = 64;
/// The side of the cubes that share one eye, near the vehicle and far from it, m.
const EYE_SIZE: f64 = 0.5;
const FAR_EYE_SIZE: f64 = 0.8;
/// Points count only this far inside the view's sides (rad) and range (m).
const SIDE_MARGIN: f64 = 0.02;
const RANGE_MARGIN: f64 = 0.3;

struct Eye {
    position: Vec3,
    /// For each bearing, the points in sight on those before it.
    before: [Marks; BEARINGS + 1],
}

pub(super) struct Eyes<'a> {
    walls: &'a LocalOccupancy,
    /// The targets' points within the walls.
    spots: Vec<Vec<Option<GridPoint>>>,
    targets: &'a [Target],
    field: FieldOfView,
    range: f64,
    /// The view's width in bearings.
    width: usize,
    of_cube: FxHashMap<[i32; 3], usize>,
    all: Vec<Eye>,
}

fn bearing_of(yaw: f64) -> usize {
    (yaw * (BEARINGS as f64 / TAU) + (BEARINGS << 20) as f64) as i32 as usize % BEARINGS
}

/// The heading to within a third of a degree, without a call into libm.
#[inline]
pub(super) fn rough_heading(direction: &Vec3) -> f64 {
    let (x, y) = (direction.x.abs(), direction.y.abs());
    let tangent = (y - x) / (y + x + 1e-12);
    let in_quadrant = 0.125 * TAU + tangent * (0.125 * TAU + 0.273 * (1.0 - tangent.abs()));
    (0.25 * TAU - (0.25 * TAU - in_quadrant).copysign(direction.x)).copysign(direction.y)
}

impl<'a> Eyes<'a> {
    /// Eye 0 is the vehicle's own.
    pub fn new(
        situation: &Situation<'a>,
        targets: &'a [Target],
        walls: &'a LocalOccupancy,
    ) -> Self {
        let sensor = &situation.settings.sensor;
        let angle = if sensor.is_all_round() {
            TAU
        } else {
            sensor.horizontal_fov.to_radians() - 2.0 * SIDE_MARGIN
        };
        let mut eyes = Self {
            walls,
            spots: targets
                .iter()
                .map(|target| {
                    target
                        .points
                        .iter()
                        .map(|point| walls.grid_point(point))
                        .collect()
                })
                .collect(),
            targets,
            field: sensor.field(RANGE_MARGIN),
            range: sensor.range,
            width: ((angle / TAU * BEARINGS as f64).round() as usize).clamp(1, BEARINGS),
            of_cube: FxHashMap::from_iter([([0; 3], 0)]),
            all: Vec::with_capacity(128),
        };
        eyes.open(&situation.vehicle.position);
        eyes
    }

    pub fn position(&self, eye: usize) -> Vec3 {
        self.all[eye].position
    }

    /// The eye that stands for a point. The first point in a cube gets an exact one.
    pub fn at(&mut self, position: &Vec3, is_far: bool) -> usize {
        let size = if is_far { FAR_EYE_SIZE } else { EYE_SIZE };
        let cube = floor(&((position - self.position(0)) / size).add_scalar(0.5));
        let next = self.all.len();
        let index = *self
            .of_cube
            .entry([cube.x, cube.y, 2 * cube.z + i32::from(is_far)])
            .or_insert(next);
        if index == next {
            self.open(position);
        }
        index
    }

    fn open(&mut self, position: &Vec3) {
        let index = self.all.len();
        self.all.push(Eye {
            position: *position,
            before: [[0; TARGETS]; BEARINGS + 1],
        });
        let (before, Some(eye)) = (&mut self.all[index].before, self.walls.grid_point(position))
        else {
            return;
        };
        for (word, target) in self.targets.iter().enumerate() {
            if (target.centre - position).norm_squared() < (self.range + target.radius).powi(2) {
                let in_field = (target.points.iter().rev()).fold(0, |bits, point| {
                    bits << 1 | u64::from(self.field.holds(&(point - position)))
                });
                for bit in set_bits(in_field) {
                    let is_seen =
                        self.spots[word][bit].is_some_and(|spot| self.walls.is_in_sight(eye, spot));
                    before[bearing_of(rough_heading(&(target.points[bit] - position))) + 1]
                        [word] |= u32::from(is_seen) << bit;
                }
            }
        }
        let mut passed = [0; TARGETS];
        for marks in before {
            passed = std::array::from_fn(|word| passed[word] | marks[word]);
            *marks = passed;
        }
    }

    /// Adds the points in view to `seen`.
    #[inline]
    pub fn look(&self, eye: usize, yaw: f64, seen: &mut Marks) {
        let before = &self.all[eye].before;
        let first = bearing_of(yaw - (0.5 * self.width as f64 - 0.5) * (TAU / BEARINGS as f64));
        let end = first + self.width;
        let (last, wrapped) = (
            &before[end.min(BEARINGS)],
            &before[end.saturating_sub(BEARINGS)],
        );
        for word in 0..TARGETS {
            seen[word] |= last[word] & !before[first][word] | wrapped[word];
        }
    }
}
