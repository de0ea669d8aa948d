//! Keeps the trajectory that is being flown, and replaces it.

use super::tuning::{CRUISING_SPEED, FOLLOW_ANGLE, FOLLOW_DISTANCE, GIVING_WAY_DISTANCE};
use crate::geometry::{Vec3, wrap_angle};
use crate::map::Map;
use crate::messages::Plan;
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::team::Traffic;
use crate::trajectory::{self, KNOT_SPAN, LATENCY, Lookout, Trajectory};

pub(super) struct Executor {
    pub trajectory: Trajectory,
    /// The plan that the trajectory follows; `None` if it is a stop.
    plan: Option<Plan>,
    /// The sequence number and stamp of the map that the trajectory was last checked against.
    checked_map: Option<(u64, f64)>,
    /// Whether it is a stop that failed its check, for want of a better one.
    is_unsafe: bool,
    /// When a plan was last flown.
    flown_at: f64,
    /// Since when the vehicle has stood waiting for someone, if it does.
    pub giving_way_since: Option<f64>,
    /// In a team, it decides how much of a trajectory is flown.
    pub traffic: Option<Traffic>,
}

fn hover(id: u64, odometry: &Odometry) -> Trajectory {
    Trajectory::hover(id, odometry.stamp, odometry.position(), odometry.yaw())
}

impl Executor {
    pub fn hovering(odometry: &Odometry) -> Self {
        Self {
            trajectory: hover(0, odometry),
            plan: None,
            checked_map: None,
            is_unsafe: false,
            flown_at: f64::NEG_INFINITY,
            giving_way_since: None,
            traffic: None,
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
            self.hover_at(odometry);
        }
    }

    /// Hovers where the vehicle is, and so commands no motion.
    pub fn hover_at(&mut self, odometry: &Odometry) {
        self.stop_with(hover(self.trajectory.id() + 1, odometry));
    }

    /// Stops from where the vehicle really is. The next check verifies that.
    pub fn restart(&mut self, odometry: &Odometry, settings: &Settings) {
        let id = self.trajectory.id() + 1;
        self.stop_with(trajectory::restart(
            id,
            odometry,
            odometry.stamp,
            &settings.vehicle,
        ));
    }

    /// Follows a plan, or brakes if no trajectory along it passes verification.
    pub fn fly(&mut self, map: &Map, plan: Plan, now: f64, settings: &Settings) {
        let start = self.next_start(now);
        let traffic = self.traffic.as_mut();
        let way_past = traffic.and_then(|traffic| traffic.way_past(map, &plan, start, settings));
        let followed = way_past.as_ref().unwrap_or(&plan);
        match trajectory::generate(map, &self.trajectory, followed, now, settings) {
            Some(next) => {
                match &mut self.traffic {
                    Some(traffic) => traffic.intend(next, now, settings),
                    None => self.trajectory = next,
                }
                self.extend(map, now, settings);
                self.plan = Some(plan);
                self.flown_at = now;
                self.is_unsafe = false;
            }
            None => self.brake(map, now, settings),
        }
    }

    pub fn brake(&mut self, map: &Map, now: f64, settings: &Settings) {
        if self.plan.is_some() {
            self.stop(map, now, settings);
        }
    }

    /// In a team, flies more of the intended trajectory as soon as that is due and permitted.
    pub fn extend(&mut self, map: &Map, now: f64, settings: &Settings) {
        if let Some(traffic) = &mut self.traffic
            && let Some(next) = traffic.extend(map, &self.trajectory, now, settings)
        {
            self.trajectory = next;
            if settings.safety.people {
                self.checked_map = None;
            }
        }
    }

    /// Turns once round on the spot, if the vehicle is at rest.
    pub fn look_round(&mut self, now: f64, settings: &Settings) {
        if self.trajectory.end_time() <= now && !settings.sensor.is_all_round() {
            self.stop_with(trajectory::look_round(
                &self.trajectory,
                now,
                &settings.vehicle,
            ));
        }
    }

    /// Replaces the trajectory, be it a stop, if a new map blocks it.
    pub fn check(&mut self, map: &Map, now: f64, settings: &Settings) {
        if self.checked_map == Some((map.sequence(), map.stamp())) {
            return;
        }
        if let Some(lookout) = Lookout::new(settings) {
            self.give_way(map, &lookout, now, settings);
        }

        let is_clear =
            |flown: &Trajectory| trajectory::is_clear(map, flown, now, &settings.vehicle);
        let was_clear = is_clear(&self.trajectory);
        if !was_clear {
            self.replace(map, now, settings);
        }
        self.is_unsafe = !was_clear && !is_clear(&self.trajectory);
        self.checked_map = Some((map.sequence(), map.stamp()));
    }

    /// Slows down for the people that a new map shows, and notes whether the vehicle waits for them.
    fn give_way(&mut self, map: &Map, lookout: &Lookout, now: f64, settings: &Settings) {
        if !trajectory::gives_way(map, lookout, &self.trajectory, now) && self.plan.is_some() {
            self.replace(map, now, settings);
        }

        if self.is_held_up(map, lookout, now, settings) {
            self.giving_way_since.get_or_insert(now);
        } else {
            self.giving_way_since = None;
        }
    }

    /// Whether the vehicle stays near someone, although a fresh plan leads on.
    fn is_held_up(&self, map: &Map, lookout: &Lookout, now: f64, settings: &Settings) -> bool {
        let position = self.trajectory.setpoint(now).position;
        let rest = self.trajectory.setpoint(self.trajectory.end_time());
        let stays = (rest.position - position).norm() < FOLLOW_DISTANCE;

        let is_fresh = now - self.flown_at <= settings.mission.input_timeout;
        let mut waypoints = self.plan.iter().flat_map(|plan| &plan.path);
        let leads_on = waypoints.any(|next| (next.position - position).norm() > lookout.berth);

        let near = lookout.berth + GIVING_WAY_DISTANCE;
        stays && is_fresh && leads_on && !map.people_near(&position, near).is_empty()
    }

    /// Whether the vehicle is moving on a stop that does not keep its margin.
    pub fn is_braking_unsafely(&self, now: f64) -> bool {
        self.is_unsafe && self.trajectory.setpoint(now).velocity.norm() > CRUISING_SPEED
    }

    /// Follows the plan anew, or stops if there is none, or the team does not permit that yet.
    fn replace(&mut self, map: &Map, now: f64, settings: &Settings) {
        let id = self.trajectory.id();
        if let Some(plan) = self.plan.clone() {
            self.fly(map, plan, now, settings);
        }
        if self.trajectory.id() == id {
            self.stop(map, now, settings);
        }
    }

    fn stop(&mut self, map: &Map, now: f64, settings: &Settings) {
        let stop = match &mut self.traffic {
            Some(traffic) => traffic.brake(map, &self.trajectory, now, settings),
            None => trajectory::brake(map, &self.trajectory, now, settings),
        };
        self.stop_with(stop);
    }

    fn stop_with(&mut self, stop: Trajectory) {
        if let Some(traffic) = &mut self.traffic {
            traffic.stand_down();
        }
        self.trajectory = stop;
        self.plan = None;
        self.checked_map = None;
    }
}
