//! All that the planner remembers in order to end, and the steps of an iteration that use it.

use std::f64::consts::TAU;

use super::access::Cause;
use super::blacklist::Blacklist;
use super::outcome::{OutcomeCheck, verdict};
use super::places::{Place, find_places, silent_walls};
use super::progress::Progress;
use super::second_look::SecondLooks;
use super::silence::Silence;
use super::slivers::Slivers;
use super::small_frontiers::SmallFrontiers;
use super::tuning::{
    LARGEST_LAST_SHADOW, LARGEST_SHADOW, LEAST_ROOM, LEAST_UNFACED_VOLUME, LONGEST_ITERATION,
    LOOK_ROUND_LEAD, MOST_MISSED, PROGRESS_VOXELS,
};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Frontier, MissionState, Setpoint, Survey, Verdict, Waypoint};
use crate::planning::shared::{Choice, Situation};
use crate::settings::Settings;
use crate::trajectory::Trajectory;

pub(crate) struct Termination {
    blacklist: Blacklist,
    silence: Silence,
    second_looks: SecondLooks,
    small_frontiers: SmallFrontiers,
    slivers: Slivers,
    progress: Progress,
    outcome: OutcomeCheck,
    /// The end that was declared, until there is something to visit again.
    end: Option<End>,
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

/// What to do when no frontier can be visited.
pub(crate) enum Conclusion {
    /// It is too early to tell.
    Wait,
    /// Turn on the spot, along this path.
    LookRound(Vec<Waypoint>),
    /// Fly here, and watch a way that is blocked.
    Watch(Waypoint),
    /// End, with the positions of the places that are left.
    End(Verdict, Vec<Vec3>),
}

struct End {
    verdict: Verdict,
    places: Vec<Vec3>,
    /// The mapped volume that it rests on, m³.
    coverage: f64,
}

impl Termination {
    pub fn new() -> Self {
        Self {
            blacklist: Blacklist::default(),
            silence: Silence::default(),
            second_looks: SecondLooks::default(),
            small_frontiers: SmallFrontiers::default(),
            slivers: Slivers::default(),
            progress: Progress::default(),
            outcome: OutcomeCheck::default(),
            end: None,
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
        settings: &Settings,
    ) {
        self.state = state;
        self.elapsed = (survey.stamp - self.stamp).clamp(0.0, LONGEST_ITERATION);
        self.stamp = survey.stamp;

        let vehicle = trajectory.setpoint(survey.stamp);
        if state == MissionState::Exploring {
            self.progress.advance_clock(self.elapsed);
            self.blacklist.observe(map, survey, &vehicle, settings);
            if self.elapsed > 0.0 {
                self.silence
                    .observe(map, survey, &vehicle, &settings.sensor);
            }
        }
        self.progress.update(
            map,
            &vehicle.position,
            self.silence.is_found(),
            &mut self.blacklist,
            settings,
        );
    }

    /// The survey without what gives no readings, if there is any such thing.
    pub fn without_silent(
        &mut self,
        map: &Map,
        survey: &Survey,
        settings: &Settings,
    ) -> Option<Survey> {
        self.silence.leave_out(map, survey, &settings.sensor)
    }

    /// Leaves out the small and the blacklisted frontiers.
    pub fn remaining_frontiers<'a>(&mut self, situation: &Situation<'a>) -> Remaining<'a> {
        let worthwhile = self.small_frontiers.leave_out(situation);
        let mut active = self.blacklist.active(&worthwhile);
        if self.progress.is_trickling() {
            self.slivers.leave_out(situation, &mut active);
        }
        let missed = self.progress.missed();

        if !active.is_empty() && missed < MOST_MISSED {
            self.outcome.reset_count();
            self.second_looks.break_off();
            self.end = None;
            return Remaining::ToVisit(active);
        }
        if self.state == MissionState::Exploring {
            let is_pardoned = self.blacklist.pardon();
            if is_pardoned {
                self.progress.pardon();
                self.outcome.reset_count();
            }
        }
        if missed == 0 && self.state == MissionState::Exploring {
            self.blacklist.retry(&worthwhile, situation.map.coverage());
        }
        Remaining::GivenUp(worthwhile)
    }

    /// What to do when nothing can be visited. `survey` still has the silent frontiers.
    pub fn conclude(
        &mut self,
        situation: &Situation<'_>,
        survey: &Survey,
        given_up: &[&Frontier],
    ) -> Conclusion {
        // On a slow computer, working out the end takes so long that the first plan with it comes too late.
        let coverage = situation.map.coverage();
        let leeway = PROGRESS_VOXELS * situation.map.voxel_size().powi(3);
        self.end
            .take_if(|end| (coverage - end.coverage).abs() > leeway);
        if let Some(end) = &self.end {
            return Conclusion::End(end.verdict, end.places.clone());
        }

        if self.state != MissionState::Exploring {
            // What a fault hides may come back.
            self.outcome.reset_count();
        } else if self.elapsed > 0.0 {
            self.outcome.count_empty_iteration();
        }
        if !self.outcome.is_due() {
            return Conclusion::Wait;
        }
        if let Some(last_try) = self.carry_on(situation, self.elapsed) {
            return last_try;
        }

        let is_among = |frontier: &Frontier, others: &[Frontier]| {
            others.iter().any(|other| other.id == frontier.id)
        };
        let frontiers = survey.frontiers.iter();
        let silent: Vec<&Frontier> = frontiers
            .filter(|frontier| !is_among(frontier, &situation.survey.frontiers))
            .collect();
        let left: Vec<u64> = given_up
            .iter()
            .chain(&silent)
            .map(|frontier| frontier.id)
            .collect();
        let mut places = find_places(situation, survey, &left);
        for place in &mut places {
            place.opening.cause = self.second_looks.cause_of(&place.opening);
        }
        let has_recalled = self.recall_untried(situation, &places)
            || self.recall_small(survey, &left, &places)
            || (is_all_at(given_up, &places) && self.blacklist.retry_if_grown(coverage));
        if has_recalled {
            self.outcome.reset_count();
            return Conclusion::Wait;
        }
        let walls = silent_walls(&silent, &places);
        let is_any_reachable = places.iter().any(Place::is_reachable);
        let verdict = verdict(situation, is_any_reachable, self.progress.missed());

        self.second_looks.begin(situation, &places);
        if verdict == Verdict::Stuck && may_turning_help(situation, &places) {
            self.outcome.begin_look_round();
        }
        if let Some(last_try) = self.carry_on(situation, 0.0) {
            return last_try;
        }
        let positions = places.iter().map(|place| place.opening.position);
        let end = self.end.insert(End {
            verdict,
            places: positions.chain(walls).collect(),
            coverage,
        });
        Conclusion::End(verdict, end.places.clone())
    }

    /// Takes up again what may have been given up too soon: a passage, a shadow that hides a room or
    /// stands alone before `complete`, and an opening that no look fell on.
    fn recall_untried(&mut self, situation: &Situation<'_>, places: &[Place]) -> bool {
        let reachable = places.iter().filter(|place| place.is_reachable());
        let is_nearly_complete = reachable
            .clone()
            .all(|place| place.volume < LARGEST_LAST_SHADOW);

        let mut has_recalled = false;
        for place in reachable {
            let opening = &place.opening;
            let unfaced = place.unfaced_volume(situation, &self.silence.faced);
            let is_untried = unfaced >= LEAST_UNFACED_VOLUME;
            let is_blocked = opening.is_behind_gap() && opening.cause != Cause::Person;
            let hides_room = place.volume < LARGEST_SHADOW && unfaced >= LEAST_ROOM;
            if is_nearly_complete || hides_room || (is_blocked && is_untried) {
                has_recalled |= self.silence.recall_around(&opening.gap);
            }
            if is_untried {
                for gap in &place.gaps {
                    has_recalled |= self.silence.recall_opening(gap);
                }
            }
        }
        has_recalled
    }

    /// If only small frontiers stand before `complete`, the vehicle goes to see what is behind them.
    fn recall_small(&mut self, survey: &Survey, given_up: &[u64], places: &[Place]) -> bool {
        let frontiers = survey.frontiers.iter();
        let small: Vec<&Frontier> = frontiers
            .filter(|frontier| !given_up.contains(&frontier.id))
            .collect();
        let mut reachable = places.iter().filter(|place| place.is_reachable());
        is_all_at(&small, places)
            && reachable.any(|place| self.small_frontiers.recall(&place.opening.position))
    }

    /// Goes on with a second look or a look round, if one is under way.
    fn carry_on(&mut self, situation: &Situation<'_>, elapsed: f64) -> Option<Conclusion> {
        if let Some(stand) = self.second_looks.carry_on(situation, elapsed) {
            return Some(Conclusion::Watch(stand));
        }
        let is_turning = self.outcome.look_round(elapsed, situation.settings);
        is_turning.then(|| Conclusion::LookRound(turn_on_spot(&situation.vehicle)))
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

/// Whether some places stand before `complete`, and each opens at one of these frontiers that has a viewpoint.
fn is_all_at(frontiers: &[&Frontier], places: &[Place]) -> bool {
    let is_at_one = |place: &Place| {
        frontiers.iter().any(|frontier| {
            !frontier.viewpoints.is_empty() && frontier.points.contains(&place.opening.position)
        })
    };
    let mut reachable = places
        .iter()
        .filter(|place| place.is_reachable())
        .peekable();
    reachable.peek().is_some() && reachable.all(is_at_one)
}

/// Whether the vehicle may be hemmed in by space that it has not faced.
fn may_turning_help(situation: &Situation<'_>, places: &[Place]) -> bool {
    let is_in_range = |frontier: &Frontier| {
        (frontier.centre - situation.vehicle.position).norm() < situation.settings.sensor.range
    };
    places.is_empty() || situation.survey.frontiers.iter().any(is_in_range)
}

fn turn_on_spot(vehicle: &Setpoint) -> Vec<Waypoint> {
    let position = vehicle.position;
    let ahead = vehicle.yaw + LOOK_ROUND_LEAD * TAU;
    Vec::from([None, Some(ahead)].map(|yaw| Waypoint { position, yaw }))
}
