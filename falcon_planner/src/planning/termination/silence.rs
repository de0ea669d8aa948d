//! Gives up, in passing, the frontiers that stay where they are although the sensor faces them: a
//! black surface, glass or open air lies behind those.
//!
//! Looks are remembered by where they fell, because a cluster gets a new id whenever it changes.

use rustc_hash::FxHashMap;

use super::faced::{Faced, body_pose, faces};
use super::small_frontiers::height_of;
use super::tuning::{
    DISTINCT_LOOK_ANGLE, LEAST_OPEN_POINTS, LEAST_OPEN_SHARE, LEAST_SILENT_AREA,
    LEAST_SILENT_HEIGHT, LOOK_RADIUS, LOOK_SPREAD, LOOK_THROUGH_UNKNOWN, RECALL_RADIUS,
    RECALLED_LOOKS, SHEET_LOOK_RADIUS, SHEET_THICKNESS, SILENT_LOOKS, UNTRIED_RADIUS,
};
use crate::geometry::{Pose, Vec3};
use crate::grid::{Index, floor, span};
use crate::map::Map;
use crate::messages::{Frontier, Setpoint, Survey};
use crate::settings::SensorSettings;

#[derive(Default)]
pub(super) struct Silence {
    /// By the cube, [`SHEET_LOOK_RADIUS`] wide, that holds their point.
    looks: FxHashMap<Index, Vec<Look>>,
    recalled: Vec<Recall>,
    pub faced: Faced,
    /// The body's pose at the last survey.
    last_pose: Option<Pose>,
}

/// A point that stayed unknown in view.
struct Look {
    point: Vec3,
    direction: Vec3,
    /// It counts for the points this near to its own, m.
    reach: f64,
}

/// A ball in which the points that were given up get more looks.
struct Recall {
    centre: Vec3,
    radius: f64,
}

impl Silence {
    /// Notes the frontier points that have been in view since the last survey. `vehicle` is its
    /// motion at `survey.stamp`.
    pub fn observe(
        &mut self,
        map: &Map,
        survey: &Survey,
        vehicle: &Setpoint,
        sensor: &SensorSettings,
    ) {
        // A point that another look has cleared says nothing of those around it.
        for looks in self.looks.values_mut() {
            looks.retain(|look| map.is_unexplored(&look.point));
        }
        self.looks.retain(|_, looks| !looks.is_empty());

        let pose = body_pose(vehicle);
        self.faced.add(pose);
        let Some(last_pose) = self.last_pose.replace(pose) else {
            return;
        };

        for point in survey
            .frontiers
            .iter()
            .flat_map(|frontier| &frontier.points)
        {
            let is_faced_from = |pose| faces(map, pose, point, sensor, LOOK_THROUGH_UNKNOWN);
            if is_faced_from(&pose) && is_faced_from(&last_pose) {
                self.add(*point, point - vehicle.position);
            }
        }
    }

    /// Whether any point has stayed unknown in view, and still is.
    pub fn is_found(&self) -> bool {
        !self.looks.is_empty()
    }

    /// Takes an opening up again if no look fell near it. Returns whether that is new.
    pub fn recall_opening(&mut self, opening: &Vec3) -> bool {
        let is_untried = self.looks_within(UNTRIED_RADIUS, opening).next().is_none();
        let is_new = self.is_found() && is_untried && !self.is_recalled(opening);
        if is_new {
            self.recalled.push(Recall {
                centre: *opening,
                radius: LOOK_RADIUS,
            });
        }
        is_new
    }

    /// Takes up again what is around a point. Returns whether that is new.
    pub fn recall_around(&mut self, gap: &Vec3) -> bool {
        let is_new = self.is_found() && !self.is_recalled(gap);
        if is_new {
            self.recalled.push(Recall {
                centre: *gap,
                radius: RECALL_RADIUS,
            });
        }
        is_new
    }

    /// The survey without the points that are given up, and without the frontiers that have few
    /// others. `None` if nothing is given up.
    pub fn leave_out(
        &mut self,
        map: &Map,
        survey: &Survey,
        sensor: &SensorSettings,
    ) -> Option<Survey> {
        if !self.is_found() {
            return None;
        }
        let frontiers = survey.frontiers.iter();
        let open_parts = frontiers.filter_map(|frontier| self.open_part(map, frontier, sensor));
        Some(Survey {
            stamp: survey.stamp,
            zones: survey.zones.clone(),
            edges: survey.edges.clone(),
            frontiers: open_parts.collect(),
        })
    }

    fn open_part(
        &mut self,
        map: &Map,
        frontier: &Frontier,
        sensor: &SensorSettings,
    ) -> Option<Frontier> {
        let mut part = frontier.clone();
        let looks = self.looks_around(&frontier.points);
        let looked_at: Vec<bool> = frontier
            .points
            .iter()
            .map(|point| self.has_looks_near(map, point, &looks))
            .collect();
        let mut looked_at = looked_at.into_iter();
        part.points.retain(|point| {
            !(looked_at.next() == Some(true) && self.faced.holds(map, point, sensor))
        });
        if part.points.len() == frontier.points.len() {
            return Some(part);
        }

        let share = part.points.len() as f64 / frontier.points.len() as f64;
        part.area *= share;
        let is_open = share >= LEAST_OPEN_SHARE || part.points.len() >= LEAST_OPEN_POINTS;
        let is_recalled = part.points.iter().any(|point| self.is_recalled(point));
        (is_open || is_recalled).then_some(part)
    }

    /// Whether enough looks fell near a point to give it up, if it was faced itself.
    ///
    /// Another direction may have a surface behind it that does give readings, so it takes a few.
    /// A sheet hides too little to be worth that.
    fn has_looks_near(&self, map: &Map, point: &Vec3, looks: &[&Look]) -> bool {
        let is_near =
            |look: &&&Look| (look.point - point).norm_squared() < SHEET_LOOK_RADIUS.powi(2);
        let mut near = looks.iter().filter(is_near).peekable();
        if near.peek().is_none() {
            return false;
        }
        let is_recalled = self.is_recalled(point);
        if !is_recalled && is_sheet(map, point) {
            return true;
        }

        let needed = if is_recalled {
            RECALLED_LOOKS
        } else {
            SILENT_LOOKS
        };
        let mut directions: Vec<Vec3> = Vec::new();
        for look in near.filter(|look| (look.point - point).norm() < look.reach) {
            if directions
                .iter()
                .all(|other| are_distinct(other, &look.direction))
            {
                directions.push(look.direction);
            }
            if directions.len() >= needed {
                return true;
            }
        }
        false
    }

    fn is_recalled(&self, point: &Vec3) -> bool {
        let mut recalled = self.recalled.iter();
        recalled.any(|recall| (recall.centre - point).norm() < recall.radius)
    }

    fn add(&mut self, point: Vec3, line_of_sight: Vec3) {
        let direction = line_of_sight.normalize();
        let reach = (LOOK_SPREAD * line_of_sight.norm()).clamp(LOOK_RADIUS, SHEET_LOOK_RADIUS);
        let looks = self.looks.entry(cube_of(&point)).or_default();
        let is_repeat = |look: &Look| {
            (look.point - point).norm() < 0.5 * reach && !are_distinct(&look.direction, &direction)
        };
        if !looks.iter().any(is_repeat) {
            looks.push(Look {
                point,
                direction,
                reach,
            });
        }
    }

    /// All the looks that may count for any of some points.
    fn looks_around(&self, points: &[Vec3]) -> Vec<&Look> {
        let cubes = points.iter().map(cube_of);
        let first = cubes.clone().reduce(|a, b| a.inf(&b)).unwrap_or_default();
        let last = cubes.reduce(|a, b| a.sup(&b)).unwrap_or_default();
        let cubes = span(first.add_scalar(-1), last.add_scalar(1));
        cubes
            .filter_map(|cube| self.looks.get(&cube))
            .flatten()
            .collect()
    }

    fn looks_within(&self, radius: f64, point: &Vec3) -> impl Iterator<Item = &Look> {
        let cubes = span(
            cube_of(&point.add_scalar(-radius)),
            cube_of(&point.add_scalar(radius)),
        );
        let looks = cubes.filter_map(|cube| self.looks.get(&cube)).flatten();
        looks.filter(move |look| (look.point - point).norm_squared() < radius * radius)
    }
}

/// Whether a silent frontier lies before a surface. Open air leaves level sheets.
pub(super) fn is_wall(frontier: &Frontier) -> bool {
    frontier.area >= LEAST_SILENT_AREA && height_of(frontier) >= LEAST_SILENT_HEIGHT
}

fn cube_of(point: &Vec3) -> Index {
    floor(&(point / SHEET_LOOK_RADIUS))
}

fn are_distinct(a: &Vec3, b: &Vec3) -> bool {
    a.dot(b) < DISTINCT_LOOK_ANGLE.cos()
}

/// Whether the unknown space at a frontier point is thin: the point is the corner of no cube of it.
fn is_sheet(map: &Map, point: &Vec3) -> bool {
    let height = SHEET_THICKNESS.min(0.25 * map.task_box().size().z);
    let size = Vec3::new(SHEET_THICKNESS, SHEET_THICKNESS, height);
    let corners = || span(Index::zeros(), Index::repeat(1)).map(|corner| corner.cast::<f64>());

    let is_unknown_cube = |towards: Vec3| {
        let diagonal = (2.0 * towards).add_scalar(-1.0).component_mul(&size);
        corners().all(|corner| map.is_unexplored(&(point + corner.component_mul(&diagonal))))
    };
    !corners().any(is_unknown_cube)
}
