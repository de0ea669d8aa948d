//! The way back to the start, through space seen free.

use super::{Mission, Task, status};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{MissionState, Plan, Waypoint};
use crate::search::{PathSearch, Roadmap, UnknownSpace, find_route, route_horizon};
use crate::settings::VehicleSettings;
use crate::trajectory::{KNOT_SPAN, LATENCY, Trajectory};

/// The vehicle is home within this distance, m.
const HOME_RADIUS: f64 = 0.5;
/// The mission gives up when it has had no way home for this long, s.
const HOMING_PATIENCE: f64 = 10.0;
/// The flight home is taken to be this much slower than top speed, and this much longer still, s.
const SLOWNESS: f64 = 1.3;
const RESERVE: f64 = 4.0;

/// A generous estimate of the flight home, if there is a way.
fn time_to(
    map: &Map,
    roadmap: &Roadmap,
    from: &Vec3,
    home: &Vec3,
    vehicle: &VehicleSettings,
) -> Option<f64> {
    let length = PathSearch::from_vehicle(map, roadmap, from, UnknownSpace::Avoided)?
        .to(home, true)?
        .length;
    Some(
        SLOWNESS * length / vehicle.max_speed
            + 2.0 * vehicle.max_speed / vehicle.max_acceleration
            + RESERVE,
    )
}

fn way_home(
    map: &Map,
    roadmap: &Roadmap,
    from: &Vec3,
    home: &Vec3,
    vehicle: &VehicleSettings,
) -> Option<Plan> {
    let (route, _) = find_route(map, roadmap, from, home, route_horizon(vehicle))?;
    Some(Plan {
        path: route
            .into_iter()
            .map(|position| Waypoint {
                position,
                yaw: None,
            })
            .collect(),
        ..Plan::default()
    })
}

impl Mission {
    /// Where a new trajectory would begin, and home, if it is time to look for the way there again.
    fn homing_due(&mut self, now: f64, period: f64) -> Option<(Vec3, Vec3)> {
        let ends = (
            self.trajectory
                .as_ref()?
                .setpoint(now + LATENCY + KNOT_SPAN)
                .position,
            self.departure?.0,
        );
        (now - self.homing.0 >= period)
            .then(|| self.homing.0 = now)
            .map(|()| ends)
    }

    pub(super) fn keep_budget(&mut self, map: &Map, now: f64) {
        let budget = self.settings.mission.flight_time_budget;
        if budget > 0.0
            && let Some(((from, home), (_, departed))) =
                self.homing_due(now, 0.5).zip(self.departure)
            && now - departed
                + time_to(
                    map,
                    {
                        self.roadmap.update(map, &self.settings);
                        &self.roadmap
                    },
                    &from,
                    &home,
                    &self.settings.vehicle,
                )
                .unwrap_or(0.0)
                >= budget
        {
            self.task = Task::Return(status(
                MissionState::Home,
                "the flight time budget is nearly spent",
            ));
        }
    }

    pub(super) fn head_home(&mut self, map: &Map, now: f64) {
        let Task::Return(ending) = self.task.clone() else {
            return;
        };
        if self.departure.is_none() {
            self.task = Task::Rest(ending);
            return;
        }
        let Some((from, home)) = self.homing_due(now, self.settings.planning.period) else {
            return;
        };
        let ends_at_home = |flown: &&Trajectory| {
            (flown.setpoint(flown.end_time()).position - home).norm() < HOME_RADIUS
        };
        if let Some(flown) = self
            .trajectory
            .as_ref()
            .filter(ends_at_home)
            .filter(|_| (from - home).norm() < HOME_RADIUS)
        {
            if now >= flown.end_time() {
                self.task = Task::Rest(ending);
            }
            return;
        }
        self.roadmap.update(map, &self.settings);
        match way_home(map, &self.roadmap, &from, &home, &self.settings.vehicle) {
            Some(plan) => self.fly(map, plan, now),
            None => self.brake(map, now),
        }
        if self.watchdog.odometry.is_some_and(|odometry| {
            odometry.velocity.norm() > 0.1 * self.settings.vehicle.max_speed
        }) {
            self.homing.1 = now;
        } else if now - self.homing.1 > HOMING_PATIENCE {
            self.task = Task::Rest(status(
                MissionState::Stuck,
                "there is no way home through space seen free",
            ));
        }
    }
}
