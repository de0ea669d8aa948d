//! The flight rules, checked from outside the planner.

use falcon_planner::{Aabb, Setpoint, Vec3, VehicleSettings, wrap_angle};

use super::motion::{self, Motion, TimedPose};
use crate::summary::{BrokenRule, Peaks, rounded};
use crate::tuning::{ACCELERATION_ALLOWANCE, KNOT_SPAN, MOTION_STEP, RATE_ALLOWANCE};

const COMMANDED: [&str; 4] = [
    "commanded speed",
    "commanded acceleration",
    "commanded yaw rate",
    "commanded yaw acceleration",
];
/// With how far tracking may take each past its limit.
const FLOWN: [(&str, f64); 4] = [
    ("flown speed", RATE_ALLOWANCE),
    ("flown acceleration", ACCELERATION_ALLOWANCE),
    ("flown yaw rate", RATE_ALLOWANCE),
    ("flown yaw acceleration", ACCELERATION_ALLOWANCE),
];
/// Allows for arithmetic on time stamps as large as a calendar's, and nothing more.
const ROUNDING: f64 = 1e-5;

pub struct Rules {
    /// Speed, acceleration, yaw rate and yaw acceleration, as in every such array here.
    limits: [f64; 4],
    task_box: Aabb,
    /// The most that odometry has drifted, m. The planner cannot know that it is this far outside the box.
    drift: f64,
    peaks: [f64; 4],
    previous: Option<(f64, Setpoint)>,
    broken: Vec<BrokenRule>,
}

impl Rules {
    pub fn new(vehicle: &VehicleSettings, task_box: Aabb) -> Self {
        let limits = [
            vehicle.max_speed,
            vehicle.max_acceleration,
            vehicle.max_yaw_rate,
            vehicle.max_yaw_acceleration,
        ];
        Self {
            limits,
            task_box,
            drift: 0.0,
            peaks: [0.0; 4],
            previous: None,
            broken: Vec::new(),
        }
    }

    pub fn check_command(&mut self, time: f64, command: &Setpoint) {
        let Setpoint {
            velocity,
            acceleration,
            yaw_rate,
            yaw_acceleration,
            ..
        } = command;
        let values = [
            velocity.norm(),
            acceleration.norm(),
            yaw_rate.abs(),
            yaw_acceleration.abs(),
        ];
        for (index, value) in values.into_iter().enumerate() {
            self.peaks[index] = self.peaks[index].max(value);
            self.require(COMMANDED[index], time, value, self.limits[index]);
        }

        let outside = self.outside(&command.position);
        self.require("commanded distance outside the box", time, outside, 0.0);

        if let Some((before, previous)) = self.previous {
            self.check_continuity(time, (time - before).abs(), &previous, command);
        }
        self.previous = Some((time, *command));
    }

    /// Each change must be one that the limits allow in the time between the two commands.
    fn check_continuity(&mut self, time: f64, span: f64, from: &Setpoint, to: &Setpoint) {
        let [_, max_acceleration, _, max_yaw_acceleration] = self.limits;
        let max_jerk = 2.0 * max_acceleration / KNOT_SPAN;

        let shift = to.position - from.position - (from.velocity + to.velocity) * span / 2.0;
        let max_shift = max_acceleration * span * span / 4.0;
        self.require("jump in position", time, shift.norm(), max_shift);
        let change = (to.velocity - from.velocity).norm();
        self.require("jump in velocity", time, change, max_acceleration * span);
        let change = (to.acceleration - from.acceleration).norm();
        self.require("jump in acceleration", time, change, max_jerk * span);

        let turn = wrap_angle(to.yaw - from.yaw - (from.yaw_rate + to.yaw_rate) * span / 2.0);
        let max_turn = max_yaw_acceleration * span * span / 4.0;
        self.require("jump in yaw", time, turn.abs(), max_turn);
        let change = (to.yaw_rate - from.yaw_rate).abs();
        self.require(
            "jump in yaw rate",
            time,
            change,
            max_yaw_acceleration * span,
        );
    }

    pub fn allow_for_drift(&mut self, drift: f64) {
        self.drift = self.drift.max(drift);
    }

    pub fn check_seen_space(&mut self, time: f64, intrusion: f64) {
        self.require("flown distance into unseen space", time, intrusion, 0.0);
    }

    pub fn check_flown(&mut self, poses: &[TimedPose], motion: &Motion) {
        for pose in poses {
            let outside = self.outside(&pose.position());
            self.require(
                "flown distance outside the box",
                pose.time,
                outside,
                self.drift,
            );
        }

        for (index, (rule, allowance)) in FLOWN.into_iter().enumerate() {
            let allowed = self.limits[index] * allowance;
            for (step, value) in motion.rates[index].iter().enumerate() {
                self.require(rule, step as f64 * MOTION_STEP, *value, allowed);
            }
        }
    }

    fn outside(&self, position: &Vec3) -> f64 {
        (position - self.task_box.clamp(position)).norm()
    }

    fn require(&mut self, rule: &str, time: f64, value: f64, allowed: f64) {
        if value <= allowed + ROUNDING {
            return;
        }
        // NaN breaks any rule, and JSON cannot hold it.
        let worst = value.min(f64::MAX);
        match self.broken.iter_mut().find(|broken| broken.rule == rule) {
            Some(broken) => {
                broken.count += 1;
                if worst - allowed > broken.worst - broken.allowed {
                    (broken.worst, broken.allowed) = (worst, allowed);
                }
            }
            None => self.broken.push(BrokenRule {
                rule: rule.into(),
                time_s: rounded(time),
                count: 1,
                worst,
                allowed,
            }),
        }
    }

    pub fn limits(&self) -> Peaks {
        motion::peaks(self.limits)
    }

    pub fn commanded_peaks(&self) -> Peaks {
        motion::peaks(self.peaks)
    }

    pub fn broken(&self) -> Vec<BrokenRule> {
        self.broken.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rules broken by a circle flown right at the limits, with one command changed.
    fn broken_by(change: impl Fn(&mut Setpoint)) -> Vec<String> {
        let mut rules = Rules::new(
            &VehicleSettings::default(),
            Aabb::new(Vec3::repeat(-2.0), Vec3::repeat(2.0)),
        );
        for tick in 0..500 {
            let time = f64::from(tick) / 100.0;
            let (sin, cos) = (1.5 * time).sin_cos();
            let mut command = Setpoint {
                position: Vec3::new(cos, sin, 0.0) * 4.0 / 3.0,
                velocity: Vec3::new(-sin, cos, 0.0) * 2.0,
                acceleration: Vec3::new(cos, sin, 0.0) * -3.0,
                yaw: wrap_angle(1.57 * time),
                yaw_rate: 1.57,
                ..Setpoint::default()
            };
            if tick == 260 {
                change(&mut command);
            }
            rules.check_command(time, &command);
        }
        rules
            .broken()
            .into_iter()
            .map(|broken| broken.rule)
            .collect()
    }

    #[test]
    fn riding_the_limits_breaks_nothing() {
        assert_eq!(broken_by(|_| ()), [""; 0]);
    }

    #[test]
    fn each_fault_breaks_its_rule() {
        assert_eq!(
            broken_by(|command| command.velocity *= 1.0001),
            ["commanded speed"]
        );
        assert_eq!(
            broken_by(|command| command.acceleration *= 1.001),
            ["commanded acceleration"]
        );
        assert_eq!(
            broken_by(|command| command.yaw_rate += 0.001),
            ["commanded yaw rate"]
        );
        assert_eq!(
            broken_by(|command| command.yaw_acceleration = -1.6),
            ["commanded yaw acceleration"]
        );
        assert_eq!(
            broken_by(|command| command.position.z += 0.001),
            ["jump in position"]
        );
        assert_eq!(
            broken_by(|command| command.velocity *= 0.995),
            ["jump in velocity"]
        );
        assert_eq!(
            broken_by(|command| command.acceleration *= 0.75),
            ["jump in acceleration"]
        );
        assert_eq!(broken_by(|command| command.yaw += 0.001), ["jump in yaw"]);
        assert_eq!(broken_by(|command| command.yaw = f64::NAN), ["jump in yaw"]);
        assert_eq!(
            broken_by(|command| command.yaw_rate -= 0.1)[1],
            "jump in yaw rate"
        );
        assert_eq!(
            broken_by(|command| command.position.z = 2.1)[0],
            "commanded distance outside the box"
        );
    }
}
