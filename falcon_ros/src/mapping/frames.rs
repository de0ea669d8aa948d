//! Pairs each reading with the pose at its stamp.

use std::collections::VecDeque;

use anyhow::{Result, anyhow};
use falcon_planner::input::{InputError, PoseHistory};
use falcon_planner::{Frame, FrameError, Odometry};

use super::Event;
use super::mounting::Mounting;
use super::sensor::{self, Reading};
use crate::runtime::{Health, Node, Queue};
use crate::task::Task;

/// The readings that may wait for odometry: half a second of a fast camera.
const MAX_WAITING: usize = 16;
/// Frames this near a jump in odometry are dropped, since the trajectory node's verdict may not have come yet, s.
const JUMP_SHADOW: f64 = 0.4;
const DROPPED: &str = "dropped frames";

pub struct Frames {
    pub is_displaced: bool,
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
            Some(stamp) => {
                (now - stamp > self.timeout).then(|| format!("nothing recent on {}", self.topic))
            }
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
        let (arrivals, mounting) = (Queue::short(&node.health, 4, DROPPED), Mounting::new(node)?);
        let sensor_topic = sensor::listen(node, arrivals.clone(), events.clone())?;
        let mission = &task.settings.mission;
        Ok(Self {
            is_displaced: false,
            max_jump: mission.max_pose_jump,
            jumped_at: f64::NEG_INFINITY,
            vehicle: None,
            arrivals,
            waiting: VecDeque::new(),
            history: PoseHistory::default(),
            mounting,
            health: node.health.clone(),
            refusal: None,
            odometry: Stream {
                topic: odometry_topic,
                timeout: mission.odometry_timeout,
                newest_stamp: None,
            },
            sensor: Stream {
                topic: sensor_topic,
                timeout: mission.input_timeout / 2.0,
                newest_stamp: None,
            },
        })
    }

    pub fn odometry(&mut self, odometry: &Odometry) {
        let expected =
            |last: Odometry| last.position() + last.velocity * (odometry.stamp - last.stamp);
        if self
            .vehicle
            .replace(*odometry)
            .is_some_and(|last| (expected(last) - odometry.position()).norm() > self.max_jump)
        {
            self.jumped_at = odometry.stamp;
        }
        self.history.push(odometry);
        self.odometry.newest_stamp = Some(odometry.stamp);
    }

    /// The newest reading that odometry has reached. Older ones are dropped and counted.
    pub fn newest(&mut self) -> Option<Frame> {
        self.mounting
            .update()
            .for_each(|error| self.health.count("dropped transforms", error));
        for arrival in self.arrivals.clone().drain() {
            if let Some(reading) = self.note_failure(arrival) {
                self.sensor.newest_stamp = Some(reading.stamp);
                self.waiting.push_back(reading);
            }
        }
        // A reading with a wild stamp must not hold up those behind it.
        let is_ready =
            |reading: &Reading| self.history.at(reading.stamp) != Err(InputError::PoseNotYet);
        let Some(ready) = self.waiting.iter().rposition(is_ready) else {
            while self.waiting.len() > MAX_WAITING {
                self.waiting.pop_front();
                self.note_failure::<()>(Err(anyhow!(
                    "odometry has not reached the frames' stamps: check both clocks"
                )));
            }
            return None;
        };
        self.waiting
            .drain(..ready)
            .for_each(|_| self.health.count(DROPPED, "a newer frame was ready first"));
        let reading = self.waiting.pop_front()?;
        if self.is_displaced || (reading.stamp - self.jumped_at).abs() < JUMP_SHADOW {
            return self.note_failure(Err(FrameError::Displaced.into()));
        }
        let body = self.history.at(reading.stamp).map_err(anyhow::Error::from);
        self.note_failure(body.and_then(|body| self.mounting.place(reading, &body)))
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
