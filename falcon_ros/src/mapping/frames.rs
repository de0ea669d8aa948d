//! Pairs each reading with the pose at its stamp, and deskews scans.

use std::collections::VecDeque;

use anyhow::{Result, anyhow};
use falcon_planner::input::{InputError, PoseHistory, SetupCheck, Sweep};
use falcon_planner::{Frame, FrameError, Odometry};

use super::event::Event;
use super::mounting::Mounting;
use super::sensor::{self, Reading};
use super::tuning::{JUMP_WINDOW, MAX_ARRIVALS, MAX_WAITING, SENSOR_SILENCE_SHARE};
use crate::odometry::Estimate;
use crate::runtime::{Health, Node, Queue};
use crate::task::Task;

const DROPPED: &str = "dropped frames";

pub struct Frames {
    pub is_displaced: bool,
    radius: f64,
    max_jump: f64,
    jumped_at: f64,
    vehicle: Option<Odometry>,
    arrivals: Queue<Result<Reading>>,
    waiting: VecDeque<Reading>,
    history: PoseHistory,
    mounting: Mounting,
    health: Health,
    /// Why the newest reading was refused.
    refusal: Option<String>,
    setup: SetupCheck,
    odometry: Stream,
    sensor: Stream,
}

/// An input that may fall silent.
struct Stream {
    topic: String,
    timeout: f64,
    newest_stamp: Option<f64>,
}

impl Stream {
    fn problem(&self, now: f64) -> Option<String> {
        match self.newest_stamp {
            None => Some(format!("waiting for {}", self.topic)),
            Some(stamp) if now - stamp > self.timeout => {
                Some(format!("nothing recent on {}", self.topic))
            }
            Some(_) => None,
        }
    }
}

impl Frames {
    pub fn new(
        node: &Node,
        task: &Task,
        events: &Queue<Event>,
        odometry_topic: String,
    ) -> Result<Self> {
        let arrivals = Queue::short(&node.health, MAX_ARRIVALS, DROPPED);
        let mounting = Mounting::new(node, &task.settings.sensor)?;
        let sensor_topic = sensor::listen(node, arrivals.clone(), events.clone())?;
        let mission = &task.settings.mission;
        Ok(Self {
            is_displaced: false,
            radius: task.settings.vehicle.radius,
            max_jump: mission.max_pose_jump,
            jumped_at: f64::NEG_INFINITY,
            vehicle: None,
            arrivals,
            waiting: VecDeque::new(),
            history: PoseHistory::default(),
            mounting,
            health: node.health.clone(),
            refusal: None,
            setup: SetupCheck::new(&task.settings),
            odometry: Stream {
                topic: odometry_topic,
                timeout: mission.odometry_timeout,
                newest_stamp: None,
            },
            sensor: Stream {
                topic: sensor_topic,
                timeout: mission.input_timeout * SENSOR_SILENCE_SHARE,
                newest_stamp: None,
            },
        })
    }

    pub fn odometry(&mut self, estimate: Estimate) {
        let odometry = &estimate.odometry;
        if let Some(last) = self.vehicle {
            let expected = last.position() + last.velocity * (odometry.stamp - last.stamp);
            if (expected - odometry.position()).norm() > self.max_jump {
                self.jumped_at = odometry.stamp;
            }
        }
        self.vehicle = Some(*odometry);
        self.history.push(odometry);
        self.odometry.newest_stamp = Some(odometry.stamp);
        self.mounting.odometry_frames = estimate.frames;
    }

    /// The newest reading that odometry has reached. Older ones are dropped and counted.
    pub fn newest(&mut self) -> Option<Frame> {
        self.mounting.update(&self.health);
        for arrival in self.arrivals.clone().drain() {
            if let Some(mut reading) = self.note_failure(arrival) {
                // Whatever placed a cloud in the world has allowed for the motion.
                if self.mounting.world_of(&reading).is_some() {
                    reading.sweep = Sweep::default();
                }
                self.sensor.newest_stamp = Some(reading.stamp);
                self.waiting.push_back(reading);
            }
        }

        let reading = self.take_newest_ready()?;
        let frame = self.place(reading);
        let frame = self.note_failure(frame)?;
        if let Ok(body) = self.history.at(frame.stamp) {
            self.setup.observe(&frame, &body);
        }
        Some(frame)
    }

    fn take_newest_ready(&mut self) -> Option<Reading> {
        // A reading with a wild stamp must not hold up those behind it.
        let is_ready = |reading: &Reading| {
            let end = reading.stamp + reading.sweep.end();
            self.history.at(end) != Err(InputError::PoseNotYet)
        };
        let Some(ready) = self.waiting.iter().rposition(is_ready) else {
            while self.waiting.len() > MAX_WAITING {
                self.waiting.pop_front();
                let error =
                    anyhow!("odometry has not reached the frames' stamps: check both clocks");
                self.note_failure::<()>(Err(error));
            }
            return None;
        };

        for _ in self.waiting.drain(..ready) {
            self.health.count(DROPPED, "a newer frame was ready first");
        }
        self.waiting.pop_front()
    }

    fn place(&self, mut reading: Reading) -> Result<Frame> {
        let is_near_jump = (reading.stamp - self.jumped_at).abs() < JUMP_WINDOW;
        if self.is_displaced || is_near_jump {
            return Err(FrameError::Displaced.into());
        }
        let body = self.history.at(reading.stamp)?;
        let sweep = std::mem::take(&mut reading.sweep);
        let mut frame = self.mounting.place(reading, &body)?;
        sweep.correct(&mut frame, &self.history, self.radius)?;
        Ok(frame)
    }

    /// What the frames show to be set up wrongly, if anything.
    pub fn setup_warning(&self) -> Option<String> {
        let warnings = self.setup.warnings();
        (!warnings.is_empty()).then(|| warnings.join(". Also, "))
    }

    /// Notes what came of mapping a frame.
    pub fn note_result<T>(&mut self, result: Result<T, impl Into<anyhow::Error>>) -> Option<T> {
        self.refusal = None;
        self.note_failure(result.map_err(Into::into))
    }

    /// What keeps frames from being mapped, if anything.
    pub fn problem(&self, now: f64) -> Option<String> {
        self.odometry
            .problem(now)
            .or_else(|| self.refusal.clone())
            .or_else(|| self.sensor.problem(now))
    }

    fn note_failure<T>(&mut self, result: Result<T>) -> Option<T> {
        if let Err(error) = &result {
            self.refusal = Some(format!("{error:#}"));
        }
        self.health.count_failure(DROPPED, result)
    }
}
