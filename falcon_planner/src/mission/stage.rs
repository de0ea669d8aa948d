//! The trajectory stage: it acts on plans and requests, and says where the mission stands.

use super::executor::Executor;
use super::home::Home;
use super::state::{Event, State, status};
use super::tuning::MOST_RESTARTS;
use super::watchdog::Watchdog;
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{MissionState, Plan, Status, Verdict};
use crate::search::Roadmap;
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::trajectory::Trajectory;

/// The trajectory stage.
pub struct Mission {
    settings: Settings,
    state: State,
    /// The state as the operator is told it, with the pilot and the faults.
    status: Status,
    is_piloted: bool,
    watchdog: Watchdog,
    /// `None` until odometry has come.
    executor: Option<Executor>,
    /// `None` until the flight has begun.
    home: Option<Home>,
    /// Empty in an `Explorer`, whose stages share one.
    own_roadmap: Roadmap,
}

impl Mission {
    /// A mission that waits for odometry and a map.
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            state: if settings.mission.auto_start {
                State::Exploring
            } else {
                State::NotStarted
            },
            status: status(MissionState::Waiting, "waiting for odometry"),
            is_piloted: false,
            watchdog: Watchdog::default(),
            executor: None,
            home: None,
            own_roadmap: Roadmap::default(),
        }
    }

    /// The state, as of the last call to [`supervise`](Self::supervise) or [`follow`](Self::follow).
    pub fn status(&self) -> &Status {
        &self.status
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
        self.watchdog.displacement.is_some()
    }

    /// Starts exploring, or resumes what was paused. It also accepts a jump in odometry.
    pub fn start(&mut self) {
        self.handle(Event::Start {
            was_displaced: self.is_displaced(),
        });
        self.watchdog.displacement = None;
    }

    /// Hovers until [`start`](Self::start) or [`return_home`](Self::return_home).
    pub fn pause(&mut self) {
        self.handle(Event::Pause);
    }

    /// Flies back to where the flight began.
    pub fn return_home(&mut self) {
        self.handle(Event::CallBack);
    }

    /// Says whether a pilot is flying. Meanwhile the command follows the vehicle.
    pub fn set_piloted(&mut self, is_piloted: bool) {
        self.is_piloted = is_piloted;
    }

    /// Takes in the vehicle's state. A message that is not finite is ignored.
    pub fn odometry(&mut self, odometry: &Odometry) {
        if !odometry.is_finite() {
            return;
        }
        let jump = self.watchdog.observe(odometry, &self.settings);
        let Some(executor) = &mut self.executor else {
            self.executor = Some(Executor::hovering(odometry));
            return;
        };

        if self.home.is_none() {
            // An estimator may jump as it starts up, before anything depends on its frame.
            self.watchdog.displacement = None;
        } else if let Some(jump) = jump {
            executor.trajectory = executor.trajectory.shifted(&jump);
        }

        if self.home.is_none() || self.is_piloted {
            executor.follow_vehicle(odometry);
            return;
        }
        let error = executor.tracking_error(odometry);
        if error > self.settings.mission.max_tracking_error {
            executor.restart(odometry, &self.settings);
            let restarts = self.watchdog.lose_track(odometry, error);
            if restarts == MOST_RESTARTS {
                self.handle(Event::GiveUp("the vehicle does not follow its commands"));
            }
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
        if self.status.state != MissionState::Exploring {
            return;
        }

        if plan.verdict != Verdict::Explore {
            let rules = &self.settings.mission;
            let must_return = rules.return_home || rules.flight_time_budget > 0.0;
            self.handle(Event::Explored {
                outcome: outcome_of(plan),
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
        let (Some(executor), Some(odometry)) = (&mut self.executor, &self.watchdog.odometry) else {
            return;
        };

        let settings = &self.settings;
        let event = match (self.status.state, &mut self.home) {
            (MissionState::Exploring, Some(home)) => {
                let is_spent =
                    home.is_budget_spent(map, roadmap, &executor.next_start(now), now, settings);
                is_spent.then_some(Event::BudgetSpent)
            }
            (MissionState::Returning, Some(home)) => home.approach(
                map,
                roadmap,
                executor,
                odometry.velocity.norm(),
                now,
                settings,
            ),
            (MissionState::Returning, None) => Some(Event::ArrivedHome),
            _ => {
                executor.brake(map, now, settings);
                None
            }
        };
        executor.check(map, now, settings);

        if let Some(event) = event {
            self.handle(event);
        }
    }

    fn handle(&mut self, event: Event) {
        self.state = self.state.after(event);
    }

    fn update_status(&mut self, map: &Map, now: f64) {
        self.status = match self.reason_to_rest(map) {
            Some(resting) => resting,
            None => {
                self.watchdog.plan_time.get_or_insert(now);
                self.status_in_flight(map, now)
            }
        };

        if let (MissionState::Exploring, None, Some(odometry)) =
            (self.status.state, &self.home, &self.watchdog.odometry)
        {
            self.home = Some(Home::new(odometry.position(), now));
        }
        if let Some(home) = &mut self.home
            && self.status.state != MissionState::Returning
        {
            home.excuse(now);
        }
    }

    /// Why the mission is not to fly, even if there is no fault.
    fn reason_to_rest(&self, map: &Map) -> Option<Status> {
        use MissionState::{Paused, Waiting};
        Some(match &self.state {
            _ if self.watchdog.odometry.is_none() => status(Waiting, "waiting for odometry"),
            State::Ended(outcome) => outcome.clone(),
            _ if !map.stamp().is_finite() => status(Waiting, "waiting for depth"),
            State::NotStarted => status(Waiting, "ready; waiting for the start"),
            _ if self.is_piloted => status(Paused, "a pilot is flying"),
            State::Paused(_) => status(Paused, "paused by the operator"),
            State::Exploring | State::Returning(_) => return None,
        })
    }

    fn status_in_flight(&self, map: &Map, now: f64) -> Status {
        let needs_plans = self.state == State::Exploring;
        let fault = self.watchdog.fault(map, now, needs_plans, &self.settings);
        match (fault, &self.state) {
            (Some(fault), _) => status(MissionState::Holding, fault),
            (None, State::Returning(outcome)) => status(MissionState::Returning, &outcome.reason),
            (None, _) => status(MissionState::Exploring, "there is more to see"),
        }
    }
}

/// What the operator is told of a plan that ends the exploration.
fn outcome_of(plan: &Plan) -> Status {
    match (plan.verdict, plan.unreachable.len()) {
        (Verdict::Complete, 0) => status(MissionState::Complete, "no frontier is left"),
        (Verdict::Complete, left) => status(
            MissionState::Complete,
            format!("all that can be reached is seen; unreachable frontiers: {left}"),
        ),
        (_, left) => status(
            MissionState::Stuck,
            format!("the vehicle finds no way on; unreachable frontiers: {left}"),
        ),
    }
}
