//! All that the planner remembers in order to end, and the steps of an iteration that use it.

use std::f64::consts::TAU;

use super::blacklist::Blacklist;
use super::outcome::OutcomeCheck;
use super::progress::Progress;
use super::small_frontiers::SmallFrontiers;
use super::tuning::{LONGEST_ITERATION, LOOK_ROUND_LEAD, MOST_MISSED};
use crate::map::Map;
use crate::messages::{Frontier, MissionState, Plan, Setpoint, Survey, Verdict, Waypoint};
use crate::planning::shared::{Choice, Situation};
use crate::trajectory::Trajectory;

pub(crate) struct Termination {
    blacklist: Blacklist,
    small_frontiers: SmallFrontiers,
    progress: Progress,
    outcome: OutcomeCheck,
    /// The mission's state in the latest iteration.
    state: MissionState,
    /// That iteration's stamp.
    stamp: f64,
    /// The time between it and the one before, s.
    elapsed: f64,
}

/// The frontiers that are left, not counting the small ones.
pub(crate) enum Remaining<'a> {
    /// At least one, each with just its viewpoints that have not failed.
    ToVisit(Vec<Frontier>),
    /// None of these can be visited. There may be none.
    GivenUp(Vec<&'a Frontier>),
}

impl Termination {
    pub fn new() -> Self {
        Self {
            blacklist: Blacklist::default(),
            small_frontiers: SmallFrontiers::default(),
            progress: Progress::default(),
            outcome: OutcomeCheck::default(),
            state: MissionState::Waiting,
            stamp: f64::NEG_INFINITY,
            elapsed: 0.0,
        }
    }

    /// Begins an iteration: notes the time, the looks that revealed nothing and the map's growth.
    pub fn observe(
        &mut self,
        map: &Map,
        survey: &Survey,
        trajectory: &Trajectory,
        state: MissionState,
    ) {
        let is_exploring = state == MissionState::Exploring;
        if is_exploring && self.state.has_ended() {
            // The operator has started again, so whatever failed gets another try.
            self.blacklist = Blacklist::default();
            self.progress = Progress::default();
            self.outcome = OutcomeCheck::default();
        }
        self.state = state;
        self.elapsed = (survey.stamp - self.stamp).clamp(0.0, LONGEST_ITERATION);
        self.stamp = survey.stamp;

        if is_exploring {
            self.progress.advance_clock(self.elapsed);
            let vehicle = trajectory.setpoint(survey.stamp);
            self.blacklist.observe(survey, &vehicle);
        }
        self.progress.update(map, &mut self.blacklist);
    }

    /// Leaves out the small and the blacklisted frontiers.
    pub fn remaining_frontiers<'a>(&mut self, situation: &Situation<'a>) -> Remaining<'a> {
        let worthwhile = self.small_frontiers.leave_out(situation);
        let active = self.blacklist.active(&worthwhile);
        let missed = self.progress.missed();

        if !active.is_empty() && missed < MOST_MISSED {
            self.outcome.reset_count();
            return Remaining::ToVisit(active);
        }
        if missed == 0 && self.state == MissionState::Exploring {
            self.blacklist.retry(&worthwhile, situation.map.coverage());
        }
        Remaining::GivenUp(worthwhile)
    }

    /// The plan when nothing can be visited: to wait, to look round, or to end.
    pub fn conclude(&mut self, situation: &Situation<'_>, given_up: &[&Frontier]) -> Plan {
        match self.state {
            MissionState::Exploring if self.elapsed > 0.0 => self.outcome.count_empty_iteration(),
            // What a fault hides may come back.
            MissionState::Waiting | MissionState::Holding => self.outcome.reset_count(),
            _ => {}
        }

        let mut plan = Plan {
            stamp: self.stamp,
            ..Plan::default()
        };
        let missed = self.progress.missed();
        let verdict = self.outcome.verdict(situation, given_up, missed);
        if verdict == Verdict::Explore {
            return plan;
        }

        if verdict == Verdict::Stuck && self.state == MissionState::Exploring {
            self.outcome.count_look_round(self.elapsed);
            if self.outcome.has_to_look_round(situation.settings) {
                plan.path = turn_on_spot(&situation.vehicle);
                return plan;
            }
        }

        plan.verdict = verdict;
        plan.unreachable = given_up.iter().map(|frontier| frontier.centre).collect();
        plan
    }

    /// Whether the map has not grown in time, so that the strategy is not to be asked.
    pub fn is_overdue(&self) -> bool {
        self.progress.is_overdue()
    }

    /// Sets a deadline for the map to grow by, unless there is one.
    pub fn expect_progress(&mut self, situation: &Situation<'_>, choice: &Choice) {
        let first = choice.waypoints.first().map(|first| first.position);
        if let Some(goal) = choice.goal.or(first) {
            self.progress.expect_growth_at(situation, &goal);
        }
    }

    /// The viewpoint to which the vehicle is held: the nearest, unless it is held to one already.
    pub fn commit_to_nearest(&mut self, situation: &Situation<'_>) -> Option<Waypoint> {
        self.progress.commit(situation)
    }
}

fn turn_on_spot(vehicle: &Setpoint) -> Vec<Waypoint> {
    let position = vehicle.position;
    let ahead = vehicle.yaw + LOOK_ROUND_LEAD * TAU;
    Vec::from([None, Some(ahead)].map(|yaw| Waypoint { position, yaw }))
}
