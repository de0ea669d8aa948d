//! One planning iteration: a strategy chooses viewpoints, and the planner finds the path through
//! them or declares the end.

use super::catalogue;
use super::local_path::local_path;
use super::shared::{Situation, Strategy};
use super::team_part::{Part, take_part};
use super::termination::{Conclusion, Remaining, Termination};
use super::tuning::WAIT_FOR_KNOT;
use crate::geometry::{Aabb, Vec3};
use crate::map::Map;
use crate::messages::{Plan, Status, Survey, Verdict};
use crate::search::Roadmap;
use crate::settings::Settings;
use crate::team::{Refusal, TeamError, TeamSettings, Teamwork};
use crate::trajectory::{LATENCY, Trajectory};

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
    termination: Termination,
    /// The last plan, if it declared the end.
    final_plan: Option<Plan>,
    teamwork: Option<Teamwork>,
}

impl Planner {
    /// A planner with a strategy of your own.
    pub fn new(strategy: Box<dyn Strategy>, settings: &Settings) -> Self {
        Self {
            strategy,
            settings: settings.clone(),
            own_roadmap: Roadmap::default(),
            termination: Termination::new(),
            final_plan: None,
            teamwork: None,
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

    /// One planning iteration, for a vehicle that is flying `trajectory`. Once the exploration is over
    /// nothing is planned, and the plan that ended it is repeated, until a new start.
    pub fn plan(
        &mut self,
        map: &Map,
        survey: &Survey,
        trajectory: &Trajectory,
        status: &Status,
    ) -> Plan {
        if status.state.is_past_exploring() {
            self.rest();
            return self.final_plan.clone().unwrap_or(Plan {
                stamp: survey.stamp,
                ..Plan::default()
            });
        }

        let mut roadmap = std::mem::take(&mut self.own_roadmap);
        roadmap.update(map, &self.settings);
        let plan = self.plan_on(map, &roadmap, survey, trajectory, status);
        self.own_roadmap = roadmap;
        plan
    }

    /// Joins a team. From then on the strategy is shown only this vehicle's share of the frontiers and unknown zones.
    pub fn join(
        &mut self,
        settings: &Settings,
        task_box: Aabb,
        team: &TeamSettings,
    ) -> Result<(), TeamError> {
        let teamwork = Teamwork::new(settings, task_box, team)?;
        self.teamwork = (team.size > 1).then_some(teamwork);
        Ok(())
    }

    /// Takes in any packet from the team's radio. `now` is on the clock of the map's stamps.
    pub fn receive(&mut self, packet: &[u8], now: f64) -> Result<(), Refusal> {
        self.teamwork
            .as_mut()
            .map_or(Ok(()), |teamwork| teamwork.receive(packet, now))
    }

    /// The packets to send to the team. Call it 5 times a second or more, also after the exploration is over.
    pub fn transmit(&mut self, now: f64) -> Vec<Vec<u8>> {
        self.teamwork
            .as_mut()
            .map_or_else(Vec::new, |teamwork| teamwork.transmit(now))
    }

    /// The exploration is over. If the operator starts it again, whatever failed gets another try.
    pub(crate) fn rest(&mut self) {
        self.termination = Termination::new();
        if let Some(teamwork) = &mut self.teamwork {
            teamwork.rest();
        }
    }

    /// As [`plan`](Self::plan) while exploring, on a roadmap that is up to date with the map.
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
        self.final_plan = None;
        let termination = &mut self.termination;
        termination.observe(map, survey, trajectory, status.state, &self.settings);
        let without_silent = termination.without_silent(map, survey, &self.settings);

        // Plan from where the vehicle will be when the plan takes effect.
        let start = survey.stamp + LATENCY + WAIT_FOR_KNOT;
        let mut situation = Situation {
            map,
            roadmap,
            survey: without_silent.as_ref().unwrap_or(survey),
            frontiers: &[],
            start,
            vehicle: trajectory.setpoint(start),
            settings: &self.settings,
        };

        let mut remaining = termination.remaining_frontiers(&situation);
        let own_survey;
        if let Some(teamwork) = &mut self.teamwork {
            let frontiers = match &mut remaining {
                Remaining::ToVisit(frontiers) => frontiers,
                Remaining::GivenUp(_) => &mut Vec::new(),
            };
            match take_part(teamwork, &situation, frontiers, status.state) {
                Part::Share(share) => {
                    own_survey = share;
                    situation.survey = &own_survey;
                }
                Part::Path(path) => return Plan { path, ..plan },
                Part::Finish(places) => return self.end(plan, Verdict::Complete, places),
                Part::Unchanged => {}
            }
        }

        let frontiers = match remaining {
            Remaining::ToVisit(frontiers) => frontiers,
            Remaining::GivenUp(frontiers) => {
                match termination.conclude(&situation, survey, &frontiers) {
                    Conclusion::Wait => {}
                    Conclusion::LookRound(path) => plan.path = path,
                    Conclusion::Watch(stand) => plan.path = local_path(&situation, &[stand]),
                    Conclusion::End(verdict, places) => return self.end(plan, verdict, places),
                }
                return plan;
            }
        };
        situation.frontiers = &frontiers;

        if !termination.is_overdue() {
            let choice = self.strategy.choose(&situation);
            termination.expect_progress(&situation, &choice);
            plan.path = local_path(&situation, &choice.waypoints);
            plan.cues = choice.cues;
            plan.coverage_path = choice.coverage_path;
        }

        // The strategy is getting nowhere, or has no goal that can be reached.
        if plan.path.is_empty() {
            let nearest = termination.commit_to_nearest(&situation);
            plan.path = local_path(&situation, nearest.as_slice());
            plan.cues = Vec::new();
        }
        plan
    }

    fn end(&mut self, mut plan: Plan, verdict: Verdict, places: Vec<Vec3>) -> Plan {
        plan.verdict = verdict;
        plan.unreachable = places;
        if let Some(teamwork) = &mut self.teamwork {
            teamwork.conclude(&mut plan);
        }
        self.final_plan = Some(plan.clone());
        plan
    }
}
