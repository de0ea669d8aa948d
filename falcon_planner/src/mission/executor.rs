//! Keeps the trajectory that is being flown, and replaces it.

use super::tuning::{FOLLOW_ANGLE, FOLLOW_DISTANCE};
use crate::geometry::{Vec3, wrap_angle};
use crate::map::Map;
use crate::messages::Plan;
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::trajectory::{self, KNOT_SPAN, LATENCY, Trajectory};

pub(super) struct Executor {
    pub trajectory: Trajectory,
    /// The plan that the trajectory follows; `None` if it is a stop.
    plan: Option<Plan>,
    /// The stamp of the map that the trajectory was last checked against.
    checked_stamp: f64,
}

fn hover(id: u64, odometry: &Odometry) -> Trajectory {
    Trajectory::hover(id, odometry.stamp, odometry.position(), odometry.yaw())
}

impl Executor {
    pub fn hovering(odometry: &Odometry) -> Self {
        Self {
            trajectory: hover(0, odometry),
            plan: None,
            checked_stamp: f64::NEG_INFINITY,
        }
    }

    /// Where a trajectory that is made now would begin.
    pub fn next_start(&self, now: f64) -> Vec3 {
        self.trajectory.setpoint(now + LATENCY + KNOT_SPAN).position
    }

    /// How far the vehicle is from its command.
    pub fn tracking_error(&self, odometry: &Odometry) -> f64 {
        (self.trajectory.setpoint(odometry.stamp).position - odometry.position()).norm()
    }

    /// Keeps a hover on a vehicle that someone else moves.
    pub fn follow_vehicle(&mut self, odometry: &Odometry) {
        let command = self.trajectory.setpoint(odometry.stamp);
        let has_moved = self.tracking_error(odometry) > FOLLOW_DISTANCE
            || wrap_angle(command.yaw - odometry.yaw()).abs() > FOLLOW_ANGLE;
        let is_under_way = self.trajectory.end_time() > odometry.stamp + KNOT_SPAN;
        if has_moved || is_under_way {
            self.trajectory = hover(self.trajectory.id() + 1, odometry);
            self.plan = None;
        }
    }

    /// Stops from where the vehicle really is.
    pub fn restart(&mut self, odometry: &Odometry, settings: &Settings) {
        let id = self.trajectory.id() + 1;
        self.trajectory = trajectory::restart(id, odometry, odometry.stamp, &settings.vehicle);
        self.plan = None;
    }

    /// Follows a plan, or brakes if no trajectory along it passes verification.
    pub fn fly(&mut self, map: &Map, plan: Plan, now: f64, settings: &Settings) {
        match trajectory::generate(map, &self.trajectory, &plan, now, settings) {
            Some(next) => {
                self.trajectory = next;
                self.plan = Some(plan);
            }
            None => self.brake(map, now, settings),
        }
    }

    pub fn brake(&mut self, map: &Map, now: f64, settings: &Settings) {
        if self.plan.is_some() {
            self.trajectory = trajectory::brake(map, &self.trajectory, now, settings);
            self.plan = None;
        }
    }

    /// Replaces the trajectory if a new map blocks it.
    pub fn check(&mut self, map: &Map, now: f64, settings: &Settings) {
        if self.checked_stamp == map.stamp() {
            return;
        }
        self.checked_stamp = map.stamp();
        if let Some(plan) = &self.plan
            && !trajectory::is_clear(map, &self.trajectory, now, &settings.vehicle)
        {
            self.fly(map, plan.clone(), now, settings);
        }
    }
}
