//! A place that the operator sends the vehicle to.

use super::executor::Executor;
use super::home::plan_along;
use super::state::Event;
use super::tuning::{ARRIVAL_ANGLE, ARRIVAL_DISTANCE, GOAL_RADIUS, HOMING_PATIENCE, MOVING_SHARE};
use crate::geometry::{Vec3, wrap_angle};
use crate::map::Map;
use crate::messages::Waypoint;
use crate::search::{Roadmap, find_route, nearest_safe_point, route_horizon};
use crate::settings::Settings;

/// Why the vehicle cannot be sent to a place.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GoalError {
    /// A coordinate or the yaw is NaN or infinite.
    #[error("it is not finite")]
    NotFinite,
    /// The vehicle's centre would leave the task box.
    #[error("it is outside the box")]
    OutsideBox,
    /// The body would reach into a no-fly box.
    #[error("it is in a no-fly box, or too near to one")]
    NoFlyBox,
    /// The body would touch something that has been seen.
    #[error("it is inside an obstacle, or too near to one")]
    Obstacle,
}

pub(super) struct Goal {
    place: Waypoint,
    /// Whether a way through space seen free led there at the last search.
    has_route: Option<bool>,
    searched_at: f64,
    /// Since when the vehicle has stood still, although it has a route.
    standing_since: Option<f64>,
}

impl Goal {
    pub fn new(map: &Map, place: Waypoint, settings: &Settings) -> Result<Self, GoalError> {
        check(map, &place, settings)?;
        Ok(Self {
            place,
            has_route: None,
            searched_at: f64::NEG_INFINITY,
            standing_since: None,
        })
    }

    pub fn position(&self) -> Vec3 {
        self.place.position
    }

    /// Whether the planner's paths are not needed, as far as is known.
    pub fn has_route(&self) -> bool {
        self.has_route != Some(false)
    }

    /// Says that the vehicle is held up, so that a hover does not count against the goal.
    pub fn excuse(&mut self) {
        self.standing_since = None;
    }

    pub fn progress(&self) -> String {
        let doing = if self.has_route() {
            "flying to"
        } else {
            "exploring towards"
        };
        format!("{doing} {}", self.name())
    }

    pub fn give_up(&self, cause: impl std::fmt::Display) -> Event {
        Event::GoalOver(format!("gave up {}: {cause}", self.name()))
    }

    /// Flies on towards the goal if a way has been seen, and says when that is over.
    pub fn approach(
        &mut self,
        map: &Map,
        roadmap: &mut Roadmap,
        executor: &mut Executor,
        speed: f64,
        now: f64,
        settings: &Settings,
    ) -> Option<Event> {
        if (now - self.searched_at).abs() < settings.planning.period {
            return None;
        }
        self.searched_at = now;
        if let Err(cause) = check(map, &self.place, settings) {
            return Some(self.give_up(cause));
        }

        roadmap.update(map, settings);
        let from = executor.next_start(now);
        let route = self.route(map, roadmap, &from, settings);
        self.has_route = Some(route.is_some());
        if route.is_none() || speed > MOVING_SHARE * settings.vehicle.max_speed {
            self.excuse();
        }
        let (points, ends_there) = route?;

        let stand = *points.last()?;
        // An all-round sensor never turns the vehicle.
        let yaw = self
            .place
            .yaw
            .filter(|_| ends_there && !settings.sensor.is_all_round());
        let end_time = executor.trajectory.end_time();
        let end = executor.trajectory.setpoint(end_time);
        let is_there = |point: &Vec3| ends_there && (point - stand).norm() < ARRIVAL_DISTANCE;
        let faces = yaw.is_none_or(|yaw| wrap_angle(yaw - end.yaw).abs() < ARRIVAL_ANGLE);
        if is_there(&from) && is_there(&end.position) && faces {
            return (now >= end_time)
                .then(|| Event::GoalOver(format!("arrived at {}", self.name())));
        }

        let mut plan = plan_along(points);
        plan.path.last_mut()?.yaw = yaw;
        executor.fly(map, plan, now, settings);

        let has_stalled = now - *self.standing_since.get_or_insert(now) > HOMING_PATIENCE;
        let distance = (from - self.place.position).norm();
        has_stalled
            .then(|| self.give_up(format!("the vehicle gets no nearer than {distance:.1} m")))
    }

    fn route(
        &self,
        map: &Map,
        roadmap: &Roadmap,
        from: &Vec3,
        settings: &Settings,
    ) -> Option<(Vec<Vec3>, bool)> {
        let goal = &self.place.position;
        let stand = nearest_safe_point(map, roadmap, goal)?;
        if (stand - goal).norm() > GOAL_RADIUS {
            return None;
        }
        find_route(map, roadmap, from, goal, route_horizon(&settings.vehicle))
    }

    fn name(&self) -> String {
        let at = self.place.position;
        format!("the goal at ({:.1}, {:.1}, {:.1})", at.x, at.y, at.z)
    }
}

fn check(map: &Map, place: &Waypoint, settings: &Settings) -> Result<(), GoalError> {
    let Waypoint { position, yaw } = place;
    let radius = settings.vehicle.radius;
    if !position.iter().chain(yaw).all(|value| value.is_finite()) {
        return Err(GoalError::NotFinite);
    }
    if !map.task_box().contains(position) {
        return Err(GoalError::OutsideBox);
    }
    let mut no_fly_boxes = settings.map.no_fly_boxes.iter();
    if no_fly_boxes.any(|area| (area.clamp(position) - position).norm() < radius) {
        return Err(GoalError::NoFlyBox);
    }

    let grid = &map.grid;
    let first = grid.voxel_at(&position.add_scalar(-radius));
    let mut near = first.through(grid.voxel_at(&position.add_scalar(radius)));
    let touches = near.any(|voxel| {
        let occupied = map.voxels(map.slot(voxel.block())).occupied;
        occupied[voxel.layer()] & voxel.bit_in_layer() != 0
            && (grid.centre(voxel) - position).norm() < radius
    });
    if touches {
        Err(GoalError::Obstacle)
    } else {
        Ok(())
    }
}
