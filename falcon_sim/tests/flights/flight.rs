//! A flight that checks the flight rules at every step.

use falcon_planner::{Explorer, Map, MissionState, Planner, Setpoint, Settings, Vec3, wrap_angle};
use falcon_sim::{Robot, Scene, Scorer, Simulator};

use crate::support::{area, room};

/// No flight in these worlds needs longer, s.
const TIME_LIMIT: f64 = 240.0;
/// `vehicle.max_jerk` is soft. At most, acceleration swings from one limit to the other in this time, s.
const KNOT_SPAN: f64 = 0.1;
const ROUNDING: f64 = 1e-6;

pub struct Flight {
    pub simulator: Simulator,
    pub explorer: Explorer,
    pub scorer: Scorer,
    pub settings: Settings,
    pub home: Vec3,
    pub has_odometry: bool,
    /// Without it, only mapping and the trajectory stage run, as when the planning node has died.
    pub has_planner: bool,
    /// Commands may jump, as they must when the vehicle or its odometry does.
    pub may_jump: bool,
    /// Every command so far.
    pub commands: Vec<Setpoint>,
    mirror: Map,
}

/// A corridor long enough to reach full speed in.
pub fn corridor() -> Scene {
    room([24.0, 3.0, 2.0], &[], [1.5, 1.5, 1.0])
}

/// Two rooms, the second too deep to be seen from the first. The wall at x = 5 is open in these ranges of y.
pub fn two_rooms(doors: &[[f64; 2]]) -> Scene {
    let edges = [&[0.0], doors.as_flattened(), &[6.0]].concat();
    let walls: Vec<_> = edges
        .chunks(2)
        .map(|ends| area([5.0, ends[0], 0.0], [5.2, ends[1], 2.4]))
        .collect();
    room([12.0, 6.0, 2.4], &walls, [2.0, 3.0, 1.2])
}

impl Flight {
    pub fn new(scene: &Scene) -> Self {
        Self::with(scene, "paper", &[])
    }

    pub fn with(scene: &Scene, robot: &str, changes: &[(&str, &str)]) -> Self {
        let robot = Robot::load(robot).unwrap();
        let mut settings = robot.settings();
        for (key, value) in changes {
            settings.set(key, value).unwrap();
        }
        Self::of(scene, &robot, settings)
    }

    pub fn of(scene: &Scene, robot: &Robot, settings: Settings) -> Self {
        Self::seeded(scene, robot, settings, 0)
    }

    pub fn seeded(scene: &Scene, robot: &Robot, settings: Settings, seed: u64) -> Self {
        let simulator = Simulator::new(scene, robot, &settings, seed).unwrap();
        let planner = Planner::named("falcon", &settings, seed).unwrap();
        Self {
            home: simulator.pose().translation.vector,
            explorer: Explorer::new(&settings, scene.task_box(), planner).unwrap(),
            scorer: Scorer::new(scene, robot, &settings),
            mirror: Map::new(&settings, scene.task_box()).unwrap(),
            simulator,
            settings,
            has_odometry: true,
            has_planner: true,
            may_jump: false,
            commands: Vec::new(),
        }
    }

    /// In the corridor, at over 95% of the speed limit.
    pub fn at_full_speed() -> Self {
        let mut flight = Self::new(&corridor());
        flight.reach_full_speed();
        flight
    }

    #[track_caller]
    pub fn reach_full_speed(&mut self) {
        self.fly_until(15.0, |flight| {
            flight.simulator.velocity().x > 0.95 * flight.settings.vehicle.max_speed
        });
    }

    pub fn position(&self) -> Vec3 {
        self.simulator.pose().translation.vector
    }

    /// The next six seconds of the present trajectory.
    pub fn trajectory(&self) -> impl Iterator<Item = Vec3> {
        let times = (0..120).map(|tick| self.simulator.time() + 0.05 * f64::from(tick));
        times
            .filter_map(|time| self.explorer.setpoint(time))
            .map(|command| command.position)
    }

    pub fn speed(&self) -> f64 {
        self.simulator.velocity().norm()
    }

    pub fn state(&self) -> MissionState {
        self.explorer.status().state
    }

    fn situation(&self) -> String {
        let time = self.simulator.time();
        let at = self.position();
        let share = self.scorer.seen_share();
        let yaw = self.simulator.odometry().yaw();
        let status = self.explorer.status();
        format!(
            "at {time} s, ({:.2}, {:.2}, {:.2}), yaw {yaw:.2}, {share:.3} seen, {status:?}",
            at.x, at.y, at.z
        )
    }

    #[track_caller]
    pub fn step(&mut self) {
        let now = self.simulator.time();
        if self.has_odometry {
            self.explorer.odometry(&self.simulator.odometry());
        }
        if let Some(frame) = self.simulator.take_frame()
            && let Ok(delta) = self.explorer.map_frame(&frame)
            && !self.has_planner
            && self.mirror.apply(&delta).is_err()
        {
            self.mirror.apply(&self.explorer.map().snapshot()).unwrap();
        }
        if self.has_planner {
            self.explorer.step(now, &mut |_| {});
        } else if self.mirror.stamp().is_finite() {
            self.explorer.mission_mut().supervise(&self.mirror, now);
        }
        self.scorer.observe(now, &self.simulator.pose());
        self.command();
    }

    /// Flies one step of the present trajectory.
    #[track_caller]
    pub fn command(&mut self) {
        let command = self.explorer.setpoint(self.simulator.time());
        if let Some(command) = command {
            let broken = self.broken_rule(&command);
            assert!(broken.is_none(), "{broken:?} {}", self.situation());
            self.commands.push(command);
        }
        self.simulator.step(command.as_ref());
        assert!(
            !self.simulator.has_collided(),
            "collision {}",
            self.situation()
        );
    }

    fn broken_rule(&self, to: &Setpoint) -> Option<(&'static str, f64, f64)> {
        let (limits, step) = (&self.settings.vehicle, Simulator::STEP);
        let mut rules = vec![
            ("speed", to.velocity.norm(), limits.max_speed),
            (
                "acceleration",
                to.acceleration.norm(),
                limits.max_acceleration,
            ),
            ("yaw rate", to.yaw_rate.abs(), limits.max_yaw_rate),
            (
                "yaw acceleration",
                to.yaw_acceleration.abs(),
                limits.max_yaw_acceleration,
            ),
        ];
        if let Some(from) = self.commands.last().filter(|_| !self.may_jump) {
            let shift = to.position - from.position - (from.velocity + to.velocity) * step / 2.0;
            let turn = wrap_angle(to.yaw - from.yaw - (from.yaw_rate + to.yaw_rate) * step / 2.0);
            rules.extend([
                (
                    "outside the box",
                    (self.mirror.task_box().clamp(&to.position) - to.position).norm(),
                    0.0,
                ),
                (
                    "jump in position",
                    shift.norm(),
                    limits.max_acceleration * step * step,
                ),
                (
                    "jump in velocity",
                    (to.velocity - from.velocity).norm(),
                    limits.max_acceleration * step,
                ),
                (
                    "jump in acceleration",
                    (to.acceleration - from.acceleration).norm(),
                    2.0 * limits.max_acceleration / KNOT_SPAN * step,
                ),
                (
                    "jump in yaw",
                    turn.abs(),
                    limits.max_yaw_acceleration * step * step,
                ),
                (
                    "jump in yaw rate",
                    (to.yaw_rate - from.yaw_rate).abs(),
                    limits.max_yaw_acceleration * step,
                ),
            ]);
        }
        rules
            .into_iter()
            .find(|(_, value, limit)| value.is_nan() || *value > limit + ROUNDING)
    }

    #[track_caller]
    pub fn fly_for(&mut self, seconds: f64) {
        for _ in 0..(seconds / Simulator::STEP).round() as usize {
            self.step();
        }
    }

    /// Fails unless the condition comes true within so many seconds.
    #[track_caller]
    pub fn fly_until(&mut self, seconds: f64, mut condition: impl FnMut(&Self) -> bool) {
        let deadline = self.simulator.time() + seconds;
        while !condition(self) {
            assert!(
                self.simulator.time() < deadline,
                "still waiting {}",
                self.situation()
            );
            self.step();
        }
    }

    #[track_caller]
    pub fn assert_ends(&mut self, state: MissionState) {
        self.step();
        self.fly_until(TIME_LIMIT, |flight| {
            flight.state().has_ended() && flight.speed() < 0.05
        });
        assert_eq!(self.state(), state, "{}", self.situation());
    }

    #[track_caller]
    pub fn assert_completes(&mut self) {
        self.assert_ends(MissionState::Complete);
        assert!(self.scorer.seen_share() >= 0.98, "{}", self.situation());
    }

    #[track_caller]
    pub fn assert_status(&self, state: MissionState, reason: &str) {
        assert!(
            self.state() == state && self.explorer.status().reason.contains(reason),
            "{}",
            self.situation()
        );
    }

    /// The vehicle comes to rest within so many seconds, stays there, and says why.
    #[track_caller]
    pub fn assert_hovers(&mut self, seconds: f64, state: MissionState, reason: &str) {
        self.fly_for(seconds);
        let place = self.position();
        self.fly_for(2.0);
        assert!(
            (self.position() - place).norm() < 0.05 && self.speed() < 0.02,
            "drifting {}",
            self.situation()
        );
        self.assert_status(state, reason);
    }
}
