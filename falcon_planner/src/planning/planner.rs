//! The planning stage: a strategy chooses viewpoints, and this finds the way through them and the end.

use std::f64::consts::TAU;

use super::catalogue;
use super::shared::{Choice, Situation, Strategy};
use super::termination::{Blacklist, Ending, Progress, SmallFrontiers};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Frontier, MissionState, Plan, Setpoint, Status, Survey, Verdict, Waypoint};
use crate::search::{Roadmap, find_route, route_horizon};
use crate::settings::{Settings, VehicleSettings};
use crate::trajectory::{LATENCY, Trajectory};

/// After missing this many viewpoints in a row the vehicle is stuck.
const MOST_MISSED: usize = 12;
/// A plan takes effect after the latency, and on average this much later still, at the next knot, s.
const LEAD: f64 = 0.07;

/// No strategy has the name that was asked for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("unknown planner `{0}`; the planners are {names}", names = Planner::names().collect::<Vec<_>>().join(", "))]
pub struct UnknownPlanner(String);

/// The planning stage.
pub struct Planner {
    strategy: Box<dyn Strategy>,
    settings: Settings,
    /// Empty in an `Explorer`, whose stages share one.
    own_roadmap: Roadmap,
    blacklist: Blacklist,
    scraps: SmallFrontiers,
    progress: Progress,
    last_stamp: f64,
    ending: Ending,
    has_ended: bool,
}

impl Planner {
    /// A planner with a strategy of your own.
    pub fn new(strategy: Box<dyn Strategy>, settings: &Settings) -> Self {
        Self {
            strategy,
            settings: settings.clone(),
            own_roadmap: Roadmap::default(),
            blacklist: Blacklist::default(),
            scraps: SmallFrontiers::default(),
            progress: Progress::default(),
            last_stamp: f64::NEG_INFINITY,
            ending: Ending::default(),
            has_ended: false,
        }
    }

    /// A planner with one of the built-in strategies.
    pub fn named(name: &str, settings: &Settings, seed: u64) -> Result<Self, UnknownPlanner> {
        let (_, make) = catalogue::STRATEGIES
            .iter()
            .find(|(known, _)| *known == name)
            .ok_or(UnknownPlanner(name.into()))?;
        Ok(Self::new(make(seed), settings))
    }

    /// The names of the built-in strategies, the default first.
    pub fn names() -> impl Iterator<Item = &'static str> {
        catalogue::STRATEGIES.iter().map(|(name, _)| *name)
    }

    /// One planning iteration, for a vehicle that is flying `trajectory`.
    pub fn plan(
        &mut self,
        map: &Map,
        survey: &Survey,
        trajectory: &Trajectory,
        status: &Status,
    ) -> Plan {
        let mut roadmap = std::mem::take(&mut self.own_roadmap);
        roadmap.update(map, &self.settings);
        let plan = self.plan_on(map, &roadmap, survey, trajectory, status);
        self.own_roadmap = roadmap;
        plan
    }

    /// As [`plan`](Self::plan), on a roadmap that is up to date with the map.
    pub(crate) fn plan_on(
        &mut self,
        map: &Map,
        roadmap: &Roadmap,
        survey: &Survey,
        trajectory: &Trajectory,
        status: &Status,
    ) -> Plan {
        let mut plan = Plan {
            stamp: survey.stamp,
            ..Plan::default()
        };
        if !survey.stamp.is_finite() {
            return plan;
        }
        let elapsed =
            (survey.stamp - std::mem::replace(&mut self.last_stamp, survey.stamp)).clamp(0.0, 5.0);
        let is_exploring = status.state == MissionState::Exploring;
        if std::mem::replace(&mut self.has_ended, status.state.has_ended()) && is_exploring {
            // The operator has started again, so whatever failed gets another try.
            (self.blacklist, self.progress, self.ending) = Default::default();
        }
        if is_exploring {
            self.progress.clock += elapsed;
            self.blacklist
                .observe(survey, &trajectory.setpoint(survey.stamp));
        }
        self.progress
            .update(map.coverage(), map.voxel_size(), &mut self.blacklist);

        let start = survey.stamp + LATENCY + LEAD;
        let vehicle = trajectory.setpoint(start);
        let scraps = self
            .scraps
            .find(map, survey, &vehicle.position, &self.settings);
        let worthwhile: Vec<_> = survey
            .frontiers
            .iter()
            .filter(|frontier| !scraps.contains(&frontier.id))
            .collect();
        let frontiers = self.blacklist.active(&worthwhile);
        if frontiers.is_empty() && self.progress.missed == 0 && is_exploring {
            self.blacklist.reprieve(&worthwhile, map.coverage());
        }
        if frontiers.is_empty() || self.progress.missed >= MOST_MISSED {
            return self.wind_up(
                map,
                roadmap,
                &worthwhile,
                &vehicle,
                status.state,
                elapsed,
                plan,
            );
        }
        self.ending.empty_surveys = 0;

        let situation = Situation {
            map,
            roadmap,
            survey,
            frontiers: &frontiers,
            start,
            vehicle,
            settings: &self.settings,
        };
        if !self.progress.is_overdue() {
            let choice = self.strategy.choose(&situation);
            plan.path = route(
                map,
                roadmap,
                &vehicle.position,
                &choice,
                &self.settings.vehicle,
            );
            let goal = choice
                .goal
                .or(choice.waypoints.first().map(|first| first.position));
            goal.inspect(|goal| self.progress.expect(&situation, goal));
            (plan.cues, plan.coverage_path) = (choice.cues, choice.coverage_path);
        }
        if plan.path.is_empty() {
            let choice = Choice::through(self.progress.commit(&situation).into_iter().collect());
            (plan.path, plan.cues) = (
                route(
                    map,
                    roadmap,
                    &vehicle.position,
                    &choice,
                    &self.settings.vehicle,
                ),
                Vec::new(),
            );
        }
        plan
    }

    /// Completes a plan when none of the frontiers that are `left` can be visited.
    fn wind_up(
        &mut self,
        map: &Map,
        roadmap: &Roadmap,
        left: &[&Frontier],
        vehicle: &Setpoint,
        state: MissionState,
        elapsed: f64,
        plan: Plan,
    ) -> Plan {
        match state {
            MissionState::Exploring => self.ending.empty_surveys += usize::from(elapsed > 0.0),
            // What a fault hides may come back.
            MissionState::Waiting | MissionState::Holding => self.ending.empty_surveys = 0,
            _ => {}
        }
        match self
            .ending
            .verdict(map, roadmap, left, &vehicle.position, self.progress.missed)
        {
            Verdict::Explore => plan,
            Verdict::Stuck
                if state == MissionState::Exploring
                    && self.ending.has_to_look_round(elapsed, &self.settings) =>
            {
                let here = Waypoint {
                    position: vehicle.position,
                    yaw: None,
                };
                Plan {
                    path: vec![
                        here,
                        Waypoint {
                            yaw: Some(vehicle.yaw + 0.25 * TAU),
                            ..here
                        },
                    ],
                    ..plan
                }
            }
            verdict => Plan {
                verdict,
                unreachable: left.iter().map(|frontier| frontier.centre).collect(),
                ..plan
            },
        }
    }
}

/// The path through a choice's waypoints, as far as the horizon. Empty if the first cannot be reached.
fn route(
    map: &Map,
    roadmap: &Roadmap,
    start: &Vec3,
    choice: &Choice,
    vehicle: &VehicleSettings,
) -> Vec<Waypoint> {
    let mut path = vec![Waypoint {
        position: *start,
        yaw: None,
    }];
    let mut left = route_horizon(vehicle);
    for waypoint in &choice.waypoints {
        let from = path[path.len() - 1].position;
        let found = match (waypoint.position - from).norm() < 0.2
            && map.clearance(&waypoint.position, 0.5) < vehicle.clearance() + 0.1
        {
            // Turning on the spot needs no room beyond what the body has.
            true => Some((vec![from, from], true)),
            false => find_route(map, roadmap, &from, &waypoint.position, left.max(3.0)),
        };
        let Some((points, has_arrived)) = found else {
            break;
        };
        left -= points
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).norm())
            .sum::<f64>();
        let end = Waypoint {
            position: points[points.len() - 1],
            yaw: waypoint.yaw,
        };
        path.extend(
            points[..points.len() - 1]
                .iter()
                .skip(1)
                .map(|&position| Waypoint {
                    position,
                    yaw: None,
                })
                .chain([end]),
        );
        if !has_arrived || left <= 0.0 {
            break;
        }
    }
    if path.len() > 1 { path } else { Vec::new() }
}
