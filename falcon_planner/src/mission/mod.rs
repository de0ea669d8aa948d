//! The mission's state machine: it owns the trajectory, replans, brakes, and says why.

mod home;
mod watchdog;

use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{MissionState, Plan, Status, Verdict};
use crate::search::Roadmap;
use crate::sensing::Odometry;
use crate::settings::Settings;
use crate::trajectory::{self, KNOT_SPAN, Trajectory};
use watchdog::Watchdog;

/// The mission gives up after losing its trajectory this often in one place.
const MOST_RESTARTS: u32 = 20;

/// What the vehicle does when nothing is wrong.
#[derive(Clone, Debug, PartialEq)]
enum Task {
    Wait,
    Explore,
    /// Fly home, and then report this.
    Return(Status),
    Rest(Status),
}

/// The trajectory stage.
pub struct Mission {
    settings: Settings,
    task: Task,
    status: Status,
    is_paused: bool,
    is_piloted: bool,
    watchdog: Watchdog,
    roadmap: Roadmap,
    trajectory: Option<Trajectory>,
    is_stopping: bool,
    plan: Plan,
    /// Where and when the flight began.
    departure: Option<(Vec3, f64)>,
    checked_stamp: f64,
    /// When the way home was last looked for, and last found.
    homing: (f64, f64),
    /// Where the vehicle last lost its trajectory, and how often it has there.
    restarts: (Vec3, u32),
}

fn status(state: MissionState, reason: impl Into<String>) -> Status {
    Status {
        state,
        reason: reason.into(),
    }
}

impl Mission {
    /// A mission that waits for odometry and a map.
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            task: if settings.mission.auto_start {
                Task::Explore
            } else {
                Task::Wait
            },
            status: status(MissionState::Waiting, "waiting for odometry"),
            is_paused: false,
            is_piloted: false,
            watchdog: Watchdog::default(),
            roadmap: Roadmap::default(),
            trajectory: None,
            is_stopping: true,
            plan: Plan::default(),
            departure: None,
            checked_stamp: f64::NEG_INFINITY,
            homing: (f64::NEG_INFINITY, f64::NEG_INFINITY),
            restarts: (Vec3::zeros(), 0),
        }
    }

    /// The state, as of the last call to [`supervise`](Self::supervise) or [`follow`](Self::follow).
    pub fn status(&self) -> &Status {
        &self.status
    }

    /// What to fly, once odometry has come. A new trajectory repeats the one before until they part, so it
    /// may be used at once.
    pub fn trajectory(&self) -> Option<&Trajectory> {
        self.trajectory.as_ref()
    }

    /// Where and when the flight began.
    pub fn departure(&self) -> Option<(Vec3, f64)> {
        self.departure
    }

    /// Whether the mission has been started, and no pilot has taken over.
    pub fn is_in_charge(&self) -> bool {
        self.task != Task::Wait && !self.is_piloted
    }

    /// Carries on a flight that another process began.
    pub fn set_departure(&mut self, home: Vec3, time: f64) {
        self.departure = Some((home, time));
    }

    /// Whether odometry has jumped away from the map's frame. Frames should not be mapped meanwhile.
    pub fn is_displaced(&self) -> bool {
        self.watchdog.displacement.is_some()
    }

    /// Starts exploring, or resumes what was paused. It also accepts a jump in odometry.
    pub fn start(&mut self) {
        let was_interrupted =
            std::mem::take(&mut self.is_paused) | self.watchdog.displacement.take().is_some();
        if !(was_interrupted && matches!(self.task, Task::Return(_))) {
            self.task = Task::Explore;
        }
    }

    /// Hovers until [`start`](Self::start) or [`return_home`](Self::return_home).
    pub fn pause(&mut self) {
        self.is_paused = true;
    }

    /// Flies back to where the flight began.
    pub fn return_home(&mut self) {
        self.is_paused = false;
        match &self.task {
            Task::Wait | Task::Return(_) => {}
            Task::Rest(ending) => self.task = Task::Return(ending.clone()),
            Task::Explore => {
                self.task = Task::Return(status(
                    MissionState::Home,
                    "the operator called the vehicle back",
                ))
            }
        }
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
        let is_flying = self.departure.is_some() && !self.is_piloted;
        let (now, position) = (odometry.stamp, odometry.position());
        let id = self
            .trajectory
            .as_ref()
            .map_or(0, |trajectory| trajectory.id() + 1);
        let hover = Trajectory::hover(id, now, position, odometry.yaw());
        let Some(trajectory) = &mut self.trajectory else {
            self.trajectory = Some(hover);
            return;
        };
        if self.departure.is_none() {
            // An estimator may jump as it starts up, before anything depends on its frame.
            self.watchdog.displacement = None;
        } else if let Some(jump) = jump {
            *trajectory = trajectory.shifted(&jump);
        }
        let command = trajectory.setpoint(now);
        let error = (command.position - position).norm();
        if !is_flying {
            if error > 0.1
                || crate::geometry::wrap_angle(command.yaw - odometry.yaw()).abs() > 0.1
                || trajectory.end_time() > now + KNOT_SPAN
            {
                (*trajectory, self.is_stopping) = (hover, true);
            }
        } else if error > self.settings.mission.max_tracking_error {
            (*trajectory, self.is_stopping) = (
                trajectory::restart(id, odometry, now, &self.settings.vehicle),
                true,
            );
            self.watchdog.lost_track = Some((now, error));
            let (place, count) = self.restarts;
            self.restarts = if (position - place).norm() < 1.0 {
                (place, count + 1)
            } else {
                (position, 1)
            };
            if self.restarts.1 == MOST_RESTARTS {
                self.task = Task::Rest(status(
                    MissionState::Stuck,
                    "the vehicle does not follow its commands",
                ));
            }
        }
    }

    /// Acts on a plan.
    pub fn follow(&mut self, map: &Map, plan: &Plan, now: f64) {
        if now - plan.stamp <= self.settings.mission.input_timeout {
            self.watchdog.plan_time = Some(now);
        } else {
            return self.supervise(map, now);
        }
        self.update_status(map, now);
        if self.status.state == MissionState::Exploring {
            match plan.verdict {
                Verdict::Explore if plan.path.is_empty() => {}
                Verdict::Explore => self.fly(map, plan.clone(), now),
                Verdict::Complete | Verdict::Stuck => self.end(plan),
            }
        }
        self.supervise(map, now);
    }

    /// Runs the watchdogs, and checks the trajectory against the newest map. Call it often.
    pub fn supervise(&mut self, map: &Map, now: f64) {
        self.update_status(map, now);
        match self.status.state {
            MissionState::Exploring => self.keep_budget(map, now),
            MissionState::Returning => self.head_home(map, now),
            _ => self.brake(map, now),
        }
        let is_new_map = std::mem::replace(&mut self.checked_stamp, map.stamp()) != map.stamp();
        let is_blocked =
            |flown: &Trajectory| !trajectory::is_clear(map, flown, now, &self.settings.vehicle);
        if is_new_map && !self.is_stopping && self.trajectory.as_ref().is_some_and(is_blocked) {
            let plan = std::mem::take(&mut self.plan);
            self.fly(map, plan, now);
        }
    }

    fn update_status(&mut self, map: &Map, now: f64) {
        let needs_plans = self.task == Task::Explore;
        self.status = match (&self.task, self.watchdog.odometry) {
            (_, None) => status(MissionState::Waiting, "waiting for odometry"),
            (Task::Rest(ending), _) => ending.clone(),
            _ if !map.stamp().is_finite() => status(MissionState::Waiting, "waiting for depth"),
            (Task::Wait, _) => status(MissionState::Waiting, "ready; waiting for the start"),
            _ if self.is_piloted => status(MissionState::Paused, "a pilot is flying"),
            _ if self.is_paused => status(MissionState::Paused, "paused by the operator"),
            (task, Some(odometry)) => {
                self.watchdog.plan_time.get_or_insert(now);
                match (
                    self.watchdog.fault(map, now, needs_plans, &self.settings),
                    task,
                ) {
                    (Some(fault), _) => status(MissionState::Holding, fault),
                    (None, Task::Return(ending)) => status(MissionState::Returning, &ending.reason),
                    (None, _) => {
                        self.departure.get_or_insert((odometry.position(), now));
                        status(MissionState::Exploring, "there is more to see")
                    }
                }
            }
        };
        if self.status.state != MissionState::Returning {
            self.homing.1 = now;
        }
    }

    fn fly(&mut self, map: &Map, plan: Plan, now: f64) {
        let Some(previous) = &self.trajectory else {
            return;
        };
        match trajectory::generate(map, previous, &plan, now, &self.settings) {
            Some(next) => (self.trajectory, self.is_stopping) = (Some(next), false),
            None => self.brake(map, now),
        }
        self.plan = plan;
    }

    fn brake(&mut self, map: &Map, now: f64) {
        if !std::mem::replace(&mut self.is_stopping, true) {
            self.trajectory = self
                .trajectory
                .as_ref()
                .map(|previous| trajectory::brake(map, previous, now, &self.settings));
        }
    }

    fn end(&mut self, plan: &Plan) {
        let ending = match (plan.verdict, plan.unreachable.len()) {
            (Verdict::Complete, 0) => status(MissionState::Complete, "no frontier is left"),
            (Verdict::Complete, left) => status(
                MissionState::Complete,
                format!("all that can be reached is seen; unreachable frontiers: {left}"),
            ),
            (_, left) => status(
                MissionState::Stuck,
                format!("the vehicle finds no way on; unreachable frontiers: {left}"),
            ),
        };
        let must_return =
            self.settings.mission.return_home || self.settings.mission.flight_time_budget > 0.0;
        self.task = if must_return {
            Task::Return(ending)
        } else {
            Task::Rest(ending)
        };
    }
}
