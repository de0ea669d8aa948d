//! The way back to the start, through space seen free.

use super::executor::Executor;
use super::state::Event;
use super::tuning::{
    BUDGET_PERIOD, HOME_RADIUS, HOMING_PATIENCE, HOMING_RESERVE, HOMING_SLOWNESS,
    HOMING_SLOWNESS_AMONG_PEOPLE, MOVING_SHARE,
};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Plan, Waypoint};
use crate::search::{PathSearch, Roadmap, UnknownSpace, find_route, route_horizon};
use crate::settings::Settings;

/// Where and when the flight began.
pub(super) struct Home {
    pub position: Vec3,
    pub departure_time: f64,
    /// When the way here was last searched.
    searched_at: f64,
    /// When the vehicle last moved, or had no need to.
    moved_at: f64,
    /// The last estimate of the flight home, s.
    time_home: f64,
}

impl Home {
    pub fn new(position: Vec3, departure_time: f64) -> Self {
        Self {
            position,
            departure_time,
            searched_at: f64::NEG_INFINITY,
            moved_at: departure_time,
            time_home: 0.0,
        }
    }

    /// Says that the vehicle is not on its way home, so that a hover does not count against it.
    pub fn excuse(&mut self, now: f64) {
        self.moved_at = now;
    }

    /// Keeps the times as they were, on a clock that has stepped.
    pub fn retime(&mut self, step: f64) {
        self.departure_time += step;
        self.searched_at += step;
        self.moved_at += step;
    }

    /// Whether the vehicle must turn back now to be home within `mission.flight_time_budget`.
    pub fn is_budget_spent(
        &mut self,
        map: &Map,
        roadmap: &mut Roadmap,
        from: &Vec3,
        now: f64,
        settings: &Settings,
    ) -> bool {
        let budget = settings.mission.flight_time_budget;
        if budget == 0.0 || now - self.searched_at < BUDGET_PERIOD {
            return false;
        }
        self.searched_at = now;
        roadmap.update(map, settings);
        // With no way in sight, home is no nearer than it was, or than the straight line.
        let search = PathSearch::from_vehicle(map, roadmap, from, UnknownSpace::Avoided);
        self.time_home = match search.and_then(|mut search| search.to(&self.position, true)) {
            Some(path) => flight_time(path.length, settings),
            None => self
                .time_home
                .max(flight_time((self.position - from).norm(), settings)),
        };
        now - self.departure_time + self.time_home >= budget
    }

    /// Flies on towards home, and says when that is over.
    pub fn approach(
        &mut self,
        map: &Map,
        roadmap: &mut Roadmap,
        executor: &mut Executor,
        speed: f64,
        now: f64,
        settings: &Settings,
    ) -> Option<Event> {
        if now - self.searched_at < settings.planning.period {
            return None;
        }
        self.searched_at = now;

        let from = executor.next_start(now);
        let end_time = executor.trajectory.end_time();
        let end = executor.trajectory.setpoint(end_time).position;
        let is_home = |point: &Vec3| (point - self.position).norm() < HOME_RADIUS;
        if is_home(&from) && is_home(&end) {
            return (now >= end_time).then_some(Event::ArrivedHome);
        }

        roadmap.update(map, settings);
        match find_route(
            map,
            roadmap,
            &from,
            &self.position,
            route_horizon(&settings.vehicle),
        ) {
            Some((route, _)) => executor.fly(map, plan_along(route), now, settings),
            None => executor.brake(map, now, settings),
        }

        if speed > MOVING_SHARE * settings.vehicle.max_speed {
            self.moved_at = now;
        }
        let is_stuck = now - self.moved_at > HOMING_PATIENCE;
        is_stuck.then_some(Event::GiveUp(
            "there is no way home through space seen free",
        ))
    }
}

pub(super) fn plan_along(route: Vec<Vec3>) -> Plan {
    let waypoint = |position| Waypoint {
        position,
        yaw: None,
    };
    Plan {
        path: route.into_iter().map(waypoint).collect(),
        ..Plan::default()
    }
}

/// A generous estimate of the time for a way home.
fn flight_time(length: f64, settings: &Settings) -> f64 {
    let vehicle = &settings.vehicle;
    let speed_changes = 2.0 * vehicle.max_speed / vehicle.max_acceleration;
    let time = HOMING_SLOWNESS * length / vehicle.max_speed + speed_changes + HOMING_RESERVE;
    if settings.safety.people {
        HOMING_SLOWNESS_AMONG_PEOPLE * time
    } else {
        time
    }
}
