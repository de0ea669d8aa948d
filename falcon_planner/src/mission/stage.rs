//! The trajectory stage: it acts on plans and requests, and says where the mission stands.

use super::blindness::Blindness;
use super::executor::Executor;
use super::goal::{Goal, GoalError};
use super::home::Home;
use super::outcome::outcome_of;
use super::state::{Event, State, status};
use super::tuning::{GIVING_WAY_PATIENCE, MOST_RESTARTS};
use super::watchdog::{Fault, Watchdog};
use crate::geometry::{Aabb, Vec3};
use crate::map::Map;
use crate::messages::{MissionState, Plan, Status, Verdict, Waypoint};
use crate::search::Roadmap;
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::team::{Refusal, TeamCommand, TeamError, TeamSettings, Traffic};
use crate::trajectory::{self, Trajectory};

/// The trajectory stage.
pub struct Mission {
    /// Their `vehicle.tracking_margin` grows while the vehicle tracks worse than that.
    settings: Settings,
    /// The margin as it was set.
    least_margin: f64,
    state: State,
    /// The state as the operator is told it, with the pilot and the faults.
    status: Status,
    /// What the operator is told instead while the vehicle waits for someone. Plans are still flown.
    giving_way: Option<Status>,
    is_piloted: bool,
    /// Whether the controller flies the command, if that has been said.
    is_obeyed: Option<bool>,
    /// Why the caller does not let the vehicle fly.
    hold: Option<String>,
    watchdog: Watchdog,
    /// What the status says, if the vehicle is holding.
    fault: Option<Fault>,
    blindness: Blindness,
    /// `None` until odometry has come.
    executor: Option<Executor>,
    /// `None` until the flight has begun.
    home: Option<Home>,
    /// Only while the vehicle is sent somewhere.
    goal: Option<Goal>,
    /// Empty in an `Explorer`, whose stages share one.
    own_roadmap: Roadmap,
    /// The part in a team, until there is an executor to take it.
    joining: Option<Traffic>,
}

impl Mission {
    /// A mission that waits for odometry and a map.
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            least_margin: settings.vehicle.tracking_margin,
            state: if settings.mission.auto_start {
                State::Exploring
            } else {
                State::NotStarted
            },
            status: status(MissionState::Waiting, "waiting for odometry"),
            giving_way: None,
            is_piloted: false,
            is_obeyed: None,
            hold: None,
            watchdog: Watchdog::default(),
            fault: None,
            blindness: Blindness::default(),
            executor: None,
            home: None,
            goal: None,
            own_roadmap: Roadmap::default(),
            joining: None,
        }
    }

    /// The state, as of the last call to [`supervise`](Self::supervise) or [`follow`](Self::follow).
    pub fn status(&self) -> &Status {
        self.giving_way.as_ref().unwrap_or(&self.status)
    }

    /// What to fly, once odometry has come. A new trajectory repeats the one before until they
    /// part, so it may be used at once.
    pub fn trajectory(&self) -> Option<&Trajectory> {
        self.executor.as_ref().map(|executor| &executor.trajectory)
    }

    /// Where and when the flight began.
    pub fn departure(&self) -> Option<(Vec3, f64)> {
        self.home
            .as_ref()
            .map(|home| (home.position, home.departure_time))
    }

    /// Whether the mission has been started, and no pilot has taken over.
    pub fn is_in_charge(&self) -> bool {
        self.state != State::NotStarted && !self.is_piloted
    }

    /// Carries on a flight that another process began.
    pub fn set_departure(&mut self, home: Vec3, time: f64) {
        self.home = Some(Home::new(home, time));
    }

    /// Whether odometry has jumped away from the map's frame. Frames should not be mapped meanwhile.
    pub fn is_displaced(&self) -> bool {
        self.watchdog.estimate.displacement.is_some()
    }

    /// Starts exploring, or resumes what was paused. It also accepts a jump in odometry.
    pub fn start(&mut self) {
        self.handle(Event::Start {
            was_displaced: self.is_displaced(),
        });
        self.watchdog.estimate.displacement = None;
    }

    /// Hovers until [`start`](Self::start) or [`return_home`](Self::return_home).
    pub fn pause(&mut self) {
        self.handle(Event::Pause);
    }

    /// Flies back to where the flight began.
    pub fn return_home(&mut self) {
        self.handle(Event::CallBack);
    }

    /// Flies to a place, and pauses there. Until a way to it has been seen, the planner's paths are flown, so a
    /// planner should then head for [`goal`](Self::goal). A goal that is refused changes nothing.
    pub fn go_to(&mut self, map: &Map, goal: Waypoint) -> Result<(), GoalError> {
        self.goal = Some(Goal::new(map, goal, &self.settings)?);
        self.handle(Event::GoTo);
        Ok(())
    }

    /// Where the vehicle has been sent, while it is on its way.
    pub fn goal(&self) -> Option<Vec3> {
        self.goal.as_ref().map(Goal::position)
    }

    /// Replaces the settings. Call it with the vehicle at rest, since a trajectory keeps to those it was made by.
    pub fn set_settings(&mut self, settings: &Settings) {
        self.settings = settings.clone();
        self.least_margin = settings.vehicle.tracking_margin;
    }

    /// Says whether a pilot is flying. Meanwhile the command follows the vehicle.
    pub fn set_piloted(&mut self, is_piloted: bool) {
        self.is_piloted = is_piloted;
    }

    /// Says whether the controller flies the command. While it does, a hover stays in its place; otherwise the
    /// command follows the vehicle. Until this is called, it is taken to do so once the flight has begun.
    pub fn set_obeyed(&mut self, is_obeyed: bool) {
        self.is_obeyed = Some(is_obeyed);
    }

    /// Keeps the vehicle at rest for a reason that the status then gives, until it is called with `None`.
    pub fn set_hold(&mut self, reason: Option<String>) {
        self.hold = reason;
    }

    /// Says that the estimator has reset itself since the last odometry, so that a step in the next is no noise.
    pub fn expect_jump(&mut self) {
        self.watchdog.estimate.was_reset = true;
    }

    /// The quickest stop of `flown` that keeps the margin in the map, or else the one that keeps most clear; and
    /// whether it keeps the margin. It takes nothing from odometry, so it serves when that cannot be trusted.
    pub fn stop_of(&self, flown: &Trajectory, map: &Map, now: f64) -> (Trajectory, bool) {
        let stop = trajectory::brake(map, flown, now, &self.settings);
        let is_clear = trajectory::is_clear(map, &stop, now, &self.settings.vehicle);
        (stop, is_clear)
    }

    /// Takes in the vehicle's state. A message that is not finite is ignored.
    pub fn odometry(&mut self, odometry: &Odometry) {
        if !odometry.is_finite() {
            return;
        }
        let jump = self.watchdog.estimate.observe(odometry, &self.settings);
        let Some(executor) = &mut self.executor else {
            self.executor = Some(Executor::hovering(odometry));
            *self.traffic() = self.joining.take();
            return;
        };

        if self.home.is_none() {
            // An estimator may jump as it starts up, before anything depends on its frame.
            self.watchdog.estimate.displacement = None;
        }
        let is_obeyed = self.is_obeyed.unwrap_or(self.home.is_some());
        if !is_obeyed || self.is_piloted {
            executor.follow_vehicle(odometry);
            return;
        }

        if let Some(jump) = jump {
            executor.trajectory =
                executor
                    .trajectory
                    .shifted(&jump.offset, jump.yaw, &odometry.position());
        }
        self.watch_tracking(odometry);
    }

    /// Widens the margin for a small tracking error, and gives the trajectory up for a large one.
    fn watch_tracking(&mut self, odometry: &Odometry) {
        let Some(executor) = &mut self.executor else {
            return;
        };
        let tracking = &mut self.watchdog.tracking;
        let error = executor.tracking_error(odometry);

        if error <= self.settings.mission.max_tracking_error {
            tracking.observe(odometry, &executor.trajectory.setpoint(odometry.stamp));
            self.settings.vehicle.tracking_margin = self.least_margin.max(tracking.recent_error);
        } else if self.state.is_under_way() {
            executor.restart(odometry, &self.settings);
            if tracking.lose_track(odometry, error) == MOST_RESTARTS {
                self.handle(Event::GiveUp("the vehicle does not follow its commands"));
            }
        } else {
            // It is landing, or being carried. A moving command would wake its controller.
            executor.hover_at(odometry);
        }
    }

    /// Joins a team, with the vehicle at rest. From then on it flies only what keeps it apart from its teammates.
    pub fn join(
        &mut self,
        settings: &Settings,
        task_box: Aabb,
        team: &TeamSettings,
    ) -> Result<(), TeamError> {
        let traffic = Traffic::new(settings, task_box, team)?;
        *self.traffic() = (team.size > 1).then_some(traffic);
        Ok(())
    }

    /// Takes in any packet from the team's radio.
    pub fn receive(&mut self, packet: &[u8], now: f64) -> Result<(), Refusal> {
        self.traffic()
            .as_mut()
            .map_or(Ok(()), |traffic| traffic.receive(packet, now))
    }

    /// The packets to send to the team. Call it 100 times a second, also after the mission has ended.
    pub fn transmit(&mut self, now: f64) -> Vec<Vec<u8>> {
        let beacon = |executor: &mut Executor| {
            executor
                .traffic
                .as_mut()?
                .transmit(&executor.trajectory, now)
        };
        self.executor
            .as_mut()
            .and_then(beacon)
            .into_iter()
            .collect()
    }

    /// Sends a command to all teammates, who pass it on. It does nothing to this vehicle.
    pub fn command_all(&mut self, command: TeamCommand, now: f64) {
        if let Some(traffic) = self.traffic() {
            let time = traffic.time_at(now);
            traffic.orders.give(command, time);
        }
    }

    /// A command that has come from a teammate, once, for the caller to obey. A start is dropped if it was given before
    /// this stage joined, or before this vehicle was last paused or called back.
    pub fn take_team_command(&mut self) -> Option<TeamCommand> {
        self.traffic().as_mut()?.orders.take()
    }

    fn traffic(&mut self) -> &mut Option<Traffic> {
        match &mut self.executor {
            Some(executor) => &mut executor.traffic,
            None => &mut self.joining,
        }
    }

    /// Acts on a plan.
    pub fn follow(&mut self, map: &Map, plan: &Plan, now: f64) {
        self.accept(map, plan, now);
        self.supervise(map, now);
    }

    /// Runs the watchdogs, and checks the trajectory against the newest map. Call it often.
    pub fn supervise(&mut self, map: &Map, now: f64) {
        let mut roadmap = std::mem::take(&mut self.own_roadmap);
        self.supervise_on(map, &mut roadmap, now);
        self.own_roadmap = roadmap;
    }

    /// Flies a plan or ends with it, unless it is stale or the mission is not exploring.
    pub(crate) fn accept(&mut self, map: &Map, plan: &Plan, now: f64) {
        let is_fresh = now - plan.stamp <= self.settings.mission.input_timeout;
        if !is_fresh {
            return;
        }
        self.watchdog.plan_time = Some(now);
        self.update_status(map, now);
        // A plan may hold a way round what no stop avoids.
        let needs_escape =
            self.state.needs_plans() && matches!(self.fault, Some(Fault::NoSafeStop));
        if self.status.state != MissionState::Exploring && !needs_escape {
            return;
        }

        if let Some(goal) = &self.goal {
            if goal.has_route() {
                return;
            }
            if plan.verdict != Verdict::Explore {
                return self.handle(goal.give_up("no way to it was found"));
            }
        }

        if plan.verdict != Verdict::Explore {
            let odometry = self.watchdog.estimate.odometry;
            let vehicle = odometry.map_or_else(Vec3::zeros, |odometry| odometry.position());
            let rules = &self.settings.mission;
            let must_return = rules.return_home || rules.flight_time_budget > 0.0;
            let mut outcome = outcome_of(plan, map, vehicle, &self.settings);
            if let Some(traffic) = self.traffic() {
                outcome.reason += &traffic.remarks(&vehicle, plan.verdict == Verdict::Stuck);
            }
            self.handle(Event::Explored {
                outcome,
                must_return,
            });
        } else if let Some(executor) = &mut self.executor
            && !plan.path.is_empty()
        {
            executor.fly(map, plan.clone(), now, &self.settings);
        }
    }

    /// As [`supervise`](Self::supervise). The roadmap is updated only if the way home is needed.
    pub(crate) fn supervise_on(&mut self, map: &Map, roadmap: &mut Roadmap, now: f64) {
        self.update_status(map, now);
        if self.is_budget_spent(map, roadmap, now) {
            self.handle(Event::BudgetSpent);
        }
        if let Some(event) = self.steer(map, roadmap, now) {
            self.handle(event);
        }
        self.search_for_returns(now);
        // A map that does not fit, or a vehicle that is not ours to fly, leaves nothing to check.
        if !self.is_displaced()
            && !self.is_piloted
            && let Some(executor) = &mut self.executor
        {
            executor.extend(map, now, &self.settings);
            executor.check(map, now, &self.settings);
        }
    }

    fn is_budget_spent(&mut self, map: &Map, roadmap: &mut Roadmap, now: f64) -> bool {
        let (true, Some(home), Some(executor)) =
            (self.state.is_out(), &mut self.home, &self.executor)
        else {
            return false;
        };
        home.is_budget_spent(map, roadmap, &executor.next_start(now), now, &self.settings)
    }

    /// Flies what the status calls for, where that is not the planner's path.
    fn steer(&mut self, map: &Map, roadmap: &mut Roadmap, now: f64) -> Option<Event> {
        let executor = self.executor.as_mut()?;
        let speed = self.watchdog.estimate.odometry?.velocity.norm();
        let settings = &self.settings;
        match (self.status.state, &mut self.home) {
            (MissionState::Exploring, _) => {
                return self
                    .goal
                    .as_mut()?
                    .approach(map, roadmap, executor, speed, now, settings);
            }
            (MissionState::Returning, Some(home)) => {
                return home.approach(map, roadmap, executor, speed, now, settings);
            }
            (MissionState::Returning, None) => return Some(Event::ArrivedHome),
            _ => executor.brake(map, now, settings),
        }

        None
    }

    /// A camera that faces something black, or the open air, may see again if it turns.
    fn search_for_returns(&mut self, now: f64) {
        let Some(executor) = &mut self.executor else {
            return;
        };
        let is_blind = matches!(self.fault, Some(Fault::Blind));
        self.blindness
            .observe(is_blind, executor.next_start(now), now);
        if is_blind && self.home.is_some() {
            executor.look_round(now, &self.settings);
        }
        if self.blindness.is_hopeless(&self.settings.vehicle) {
            self.blindness = Blindness::default();
            self.handle(Event::GiveUp("the sensor gets no returns"));
        }
    }

    fn handle(&mut self, event: Event) {
        if let (Event::Pause | Event::CallBack, Some(traffic)) = (&event, self.traffic()) {
            traffic.orders.note_halt(traffic.time());
        }
        self.state = self.state.after(event);
        if self.state != State::GoingTo {
            self.goal = None;
        }
    }

    fn update_status(&mut self, map: &Map, now: f64) {
        if let Some(step) = self.watchdog.observe(map, now) {
            self.retime(step);
        }

        if let Some(resting) = self.reason_to_rest(map) {
            self.fault = None;
            self.status = resting;
            // No plan is due while the vehicle rests.
            self.watchdog.plan_time = None;
        } else {
            self.watchdog.plan_time.get_or_insert(now);
            self.fault = self.find_fault(map, now);
            self.status = match (self.fault, &self.state) {
                (Some(fault), _) => status(MissionState::Holding, fault.to_string()),
                (None, State::Returning(outcome)) => {
                    status(MissionState::Returning, &outcome.reason)
                }
                (None, _) if let Some(goal) = &self.goal => {
                    status(MissionState::Exploring, goal.progress())
                }
                (None, _) => status(MissionState::Exploring, "there is more to see"),
            };
        }

        if let (MissionState::Exploring, None, Some(odometry)) = (
            self.status.state,
            &self.home,
            &self.watchdog.estimate.odometry,
        ) {
            self.home = Some(Home::new(odometry.position(), now));
        }

        self.giving_way = self
            .reason_to_give_way(now)
            .map(|reason| status(MissionState::Holding, reason));
        let is_returning = self.status().state == MissionState::Returning;
        if let Some(home) = &mut self.home
            && !is_returning
        {
            home.excuse(now);
        }
        if self.status().state != MissionState::Exploring
            && let Some(goal) = &mut self.goal
        {
            goal.excuse();
        }
    }

    fn reason_to_give_way(&self, now: f64) -> Option<String> {
        let is_flying = matches!(
            self.status.state,
            MissionState::Exploring | MissionState::Returning
        );
        let executor = self.executor.as_ref().filter(|_| is_flying)?;
        let (reason, waited) = match executor.giving_way_since {
            Some(since) => ("giving way to someone".into(), now - since),
            None => executor
                .traffic
                .as_ref()?
                .hold_up(&executor.next_start(now))?,
        };
        (waited < GIVING_WAY_PATIENCE).then_some(reason)
    }

    /// Why the mission is not to fly, even if there is no fault.
    fn reason_to_rest(&self, map: &Map) -> Option<Status> {
        use MissionState::{Holding, Paused, Waiting};
        Some(match &self.state {
            _ if self.watchdog.estimate.odometry.is_none() => {
                status(Waiting, "waiting for odometry")
            }
            State::Ended(outcome) => outcome.clone(),
            state if let Some(reason) = &self.hold => match state {
                State::Paused(_) | State::AfterGoal(_) => status(Paused, reason),
                _ if self.home.is_none() => status(Waiting, reason),
                _ => status(Holding, reason),
            },
            _ if !map.stamp().is_finite() => status(Waiting, "waiting for depth"),
            State::NotStarted => status(Waiting, "ready; waiting for the start"),
            _ if self.is_piloted => status(Paused, "a pilot is flying"),
            State::Paused(_) => status(Paused, "paused by the operator"),
            State::AfterGoal(reason) => status(Paused, reason),
            State::Exploring | State::GoingTo | State::Returning(_) => return None,
        })
    }

    fn find_fault(&self, map: &Map, now: f64) -> Option<Fault> {
        let is_braking_unsafely = self.executor.as_ref()?.is_braking_unsafely(now);
        let needs_plans = self.state.needs_plans();
        let fault = self.watchdog.fault(map, now, needs_plans, &self.settings);
        fault.or(is_braking_unsafely.then_some(Fault::NoSafeStop))
    }

    /// Goes on with the same motion after the clock was set back.
    fn retime(&mut self, step: f64) {
        if let Some(executor) = &mut self.executor {
            executor.trajectory = executor.trajectory.retimed(step);
        }
        if let Some(home) = &mut self.home {
            home.retime(step);
        }
    }
}
