//! Watches the vehicle and the on-board nodes, and records the flight.

use std::time::Instant;

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{MissionState, Pose, Stage, Status, Survey};
use falcon_report::{Outcome, Recorder, Run};
use falcon_sim::{Scene, Scorer};

use super::controller::pose_of;
use crate::convert::{mission, planning, seconds};
use crate::map_replica::{MapEvent, MapReplica};
use crate::runtime::{Node, Queue, Worker};
use crate::sim::setup::Setup;
use crate::topics;

enum Event {
    Odometry(Box<nav_msgs::msg::Odometry>),
    Map(MapEvent),
    Command(msg::PositionCommand),
    Preprocessing(msg::Survey),
    Plan(msg::Plan),
    Timing(msg::Timing),
    Status(msg::Status),
}

pub struct Observer {
    pub status: Option<Status>,
    /// Gazebo's time, by the newest odometry.
    pub now: f64,
    /// When that came.
    pub heard: Instant,
    /// The least distance from the body's centre to the scene so far.
    pub clearance: f64,
    /// Gazebo's time when the mission began. The record counts from there.
    pub epoch: Option<f64>,
    pose: Pose,
    commanded: f64,
    queue: Queue<Event>,
    replica: MapReplica,
    preprocessing: Survey,
    scene: Scene,
    scorer: Scorer,
    recorder: Recorder,
}

impl Observer {
    pub fn new(node: &Node, setup: &Setup, start: Pose) -> Result<Self> {
        let queue = Queue::new(&node.health);
        let inputs = Worker::new(node, queue.clone());
        // Reliable, so that the record has no holes.
        inputs.forward(topics::ODOMETRY.reliable(), |odometry| {
            Event::Odometry(odometry.into())
        })?;
        inputs.forward(topics::COMMAND, Event::Command)?;
        inputs.forward(topics::SURVEY, Event::Preprocessing)?;
        inputs.forward(topics::PLAN, Event::Plan)?;
        inputs.forward(topics::TIMING, Event::Timing)?;
        inputs.forward(topics::STATUS, Event::Status)?;

        let settings = &setup.task.settings;
        Ok(Self {
            status: None,
            now: 0.0,
            heard: Instant::now(),
            clearance: f64::INFINITY,
            epoch: None,
            pose: start,
            commanded: 0.0,
            replica: MapReplica::new(node, &setup.task, &inputs, Event::Map)?,
            queue,
            preprocessing: Survey::default(),
            scene: setup.scene.clone(),
            scorer: Scorer::new(&setup.scene, &setup.robot, settings),
            recorder: Recorder::new(setup.labels.clone(), settings, setup.task.task_box),
        })
    }

    /// The length of the flight so far.
    pub fn time(&self) -> f64 {
        self.now - self.epoch.unwrap_or(self.now)
    }

    /// Takes in what has arrived, after a short wait if nothing has.
    pub fn listen(&mut self) {
        for event in self.queue.clone().wait() {
            self.handle(event);
        }
    }

    pub fn finish(mut self, outcome: Outcome, reason: &str) -> Run {
        if self.epoch.is_none() {
            self.record_pose();
        }
        self.recorder.finish(outcome, reason, &self.replica.map)
    }

    fn handle(&mut self, event: Event) {
        let time = self.time();
        match event {
            Event::Odometry(odometry) => self.handle_odometry(&odometry),
            Event::Map(event) => self.handle_map(event),
            Event::Command(command) => self.handle_command(&command),
            Event::Preprocessing(message) => {
                self.preprocessing = planning::read_preprocessing(&message).unwrap_or_default();
            }
            Event::Plan(message) => {
                if let Ok(plan) = planning::read_plan(&message) {
                    self.recorder.plan(time, &self.preprocessing, &plan);
                }
            }
            Event::Timing(timing) => {
                let stages = [
                    (Stage::Decomposition.name(), timing.decomposition_ms),
                    (Stage::Planning.name(), timing.planning_ms),
                    (Stage::Trajectory.name(), timing.trajectory_ms),
                ];
                self.recorder.planning_took(time, &stages);
            }
            Event::Status(message) => self.status = mission::read_status(&message).ok(),
        }
    }

    /// Gazebo's odometry is the true pose.
    fn handle_odometry(&mut self, odometry: &nav_msgs::msg::Odometry) {
        let Ok(pose) = pose_of(odometry) else { return };
        (self.now, self.pose, self.heard) = (seconds(&odometry.header.stamp), pose, Instant::now());
        let clearance = self.scene.clearance(&pose.translation.vector);
        self.clearance = self.clearance.min(clearance);
        self.recorder.clearance(clearance);

        let state = self.status.as_ref().map(|status| status.state);
        if state
            .is_some_and(|state| ![MissionState::Waiting, MissionState::Holding].contains(&state))
        {
            self.epoch.get_or_insert(self.now);
        }
        if self.epoch.is_some() {
            self.record_pose();
        }
    }

    fn record_pose(&mut self) {
        let time = self.time();
        self.scorer.observe(time, &self.pose);
        self.recorder.pose(time, &self.pose);
        let seen_share = Some(self.scorer.seen_share());
        self.recorder
            .progress(time, self.replica.map.coverage(), seen_share);
    }

    fn handle_map(&mut self, event: MapEvent) {
        let compute_ms = match &event {
            MapEvent::Delta(delta) => delta.compute_ms,
            MapEvent::Doorways(_) | MapEvent::BackupRequest => 0.0,
        };
        if let Some(delta) = self.replica.handle(event) {
            self.recorder.map_delta(self.time(), &delta);
            self.recorder.mapping_took(self.time(), compute_ms);
        }
    }

    fn handle_command(&mut self, command: &msg::PositionCommand) {
        let stamp = seconds(&command.header.stamp);
        if let (Some(epoch), Ok(setpoint)) = (self.epoch, mission::read_command(command))
            && stamp > epoch.max(self.commanded)
        {
            self.commanded = stamp;
            self.recorder.command(stamp - epoch, &setpoint);
        }
    }
}
