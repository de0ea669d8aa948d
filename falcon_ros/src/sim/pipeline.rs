//! The simulator's view of the other nodes: it takes their commands, keeps pace with them, and records them.

use std::time::{Duration, Instant};

use anyhow::Result;
use diagnostic_msgs::msg::DiagnosticArray;
use falcon_msgs::msg::{self, PositionCommand};
use falcon_planner::{Setpoint, Stage, Status, Survey};
use falcon_report::{Outcome, Recorder, Run};
use falcon_sim::Simulator;

use super::lag::Lag;
use super::setup::Setup;
use super::tuning::{
    CLOCK_REPEAT, LOCKSTEP_PATIENCE, MAX_CATCH_UP, MAX_STEP_LENGTH, SETTLING_STEPS,
};
use super::vehicle::Vehicle;
use crate::convert::{mission, planning, seconds};
use crate::map_replica::{MapEvent, MapReplica};
use crate::peers::Peers;
use crate::runtime::{Node, Queue, Worker};
use crate::{parameters, topics};

enum Event {
    Map(MapEvent),
    Command(PositionCommand),
    Preprocessing(msg::Survey),
    Plan(msg::Plan),
    Timing(msg::Timing),
    Status(msg::Status),
    Diagnostics(DiagnosticArray),
}

struct Command {
    stamp: f64,
    setpoint: Setpoint,
}

pub struct Pipeline {
    pub status: Option<Status>,
    queue: Queue<Event>,
    replica: MapReplica,
    peers: Peers,
    /// `None` once the run has ended.
    recorder: Option<Recorder>,
    command: Option<Command>,
    preprocessing: Survey,
    lag: Lag,
    is_lockstep: bool,
    step_length: Duration,
    step_end: Instant,
}

impl Pipeline {
    pub fn new(node: &Node, setup: &Setup) -> Result<Self> {
        let queue = Queue::new(&node.health);
        let inputs = Worker::new(node, queue.clone());
        inputs.forward(topics::COMMAND, Event::Command)?;
        inputs.forward(topics::SURVEY, Event::Preprocessing)?;
        inputs.forward(topics::PLAN, Event::Plan)?;
        inputs.forward(topics::TIMING, Event::Timing)?;
        inputs.forward(topics::STATUS, Event::Status)?;
        inputs.forward(topics::DIAGNOSTICS, Event::Diagnostics)?;

        let mut recorder = Recorder::new(
            setup.labels.clone(),
            &setup.task.settings,
            setup.task.task_box,
        );
        recorder.conditions(setup.conditions.assignments());

        Ok(Self {
            status: None,
            replica: MapReplica::new(node, &setup.task, &inputs, Event::Map)?,
            queue,
            peers: Peers::upstream(node),
            recorder: Some(recorder),
            command: None,
            preprocessing: Survey::default(),
            lag: Lag::new(setup.task.settings.planning.period),
            is_lockstep: parameters::LOCKSTEP.parsed(node)?,
            step_length: Duration::from_secs_f64(
                (Simulator::STEP / parameters::SPEED.positive(node)?).min(MAX_STEP_LENGTH),
            ),
            step_end: Instant::now(),
        })
    }

    /// Sends odometry but no frames until every node is up, so that start-up is no part of the flight's time.
    pub fn wait_until_ready(&mut self, node: &Node, vehicle: &mut Vehicle) {
        let mut settled_steps = 0;
        while settled_steps < SETTLING_STEPS && node.keeps_running() {
            vehicle.idle();
            std::thread::sleep(Duration::from_secs_f64(Simulator::STEP));
            for event in self.queue.clone().drain() {
                self.handle(node, event, f64::INFINITY, 0.0);
            }

            let missing = self.missing_node(vehicle);
            node.health
                .set_problem(missing.map(|name| format!("waiting for {name}")));
            if missing.is_none() {
                settled_steps += 1;
            }
        }
        self.step_end = Instant::now();
    }

    fn missing_node(&self, vehicle: &Vehicle) -> Option<&'static str> {
        if let Some(name) = self.peers.first_silent() {
            Some(name)
        } else if !vehicle.is_sensor_heard() {
            Some("mapping_node")
        } else if self.command.is_none() {
            Some("trajectory_node")
        } else {
            None
        }
    }

    /// Sends the sensors' messages for this step, takes in the answers, and flies the step.
    pub fn step(&mut self, node: &Node, vehicle: &mut Vehicle) {
        let start = Instant::now();
        if let Some(stamp) = vehicle.sense() {
            self.lag.sent_frame(stamp, vehicle.now());
        }

        let earliest_end = start.checked_sub(MAX_CATCH_UP).unwrap_or(start);
        self.step_end = (self.step_end + self.step_length).max(earliest_end);
        self.listen_until_step_ends(node, vehicle, start);

        vehicle.step(self.command.as_ref().map(|command| &command.setpoint));
    }

    /// In lockstep, the step also lasts until the nodes have caught up.
    fn listen_until_step_ends(&mut self, node: &Node, vehicle: &Vehicle, start: Instant) {
        let now = vehicle.now();
        let queue = self.queue.clone();
        loop {
            let is_behind = self.lag.is_behind(now) && self.is_lockstep;
            let wait = if is_behind {
                CLOCK_REPEAT
            } else {
                self.step_end.saturating_duration_since(Instant::now())
            };

            let mut has_heard = false;
            for event in queue.wait_for(wait) {
                self.handle(node, event, vehicle.epoch(), vehicle.simulator.time());
                has_heard = true;
            }

            if is_behind && !has_heard {
                vehicle.send_clock();
            }
            if is_behind && start.elapsed() > LOCKSTEP_PATIENCE {
                node.health.count("waits given up", "a node did not answer");
                self.lag.give_up(now);
            }
            if wait.is_zero() || !node.keeps_running() {
                break;
            }
        }
    }

    pub fn record(&mut self, simulator: &mut Simulator, seen_share: f64) {
        if let Some(recorder) = &mut self.recorder {
            recorder.pose(simulator.time(), &simulator.pose());
            recorder.clearance(simulator.clearance());
            recorder.people(simulator.time(), simulator.people());
            recorder.drift(simulator.drift());
            recorder.intrusion(simulator.time(), simulator.check_seen_space());
            recorder.progress(
                simulator.time(),
                self.replica.map.coverage(),
                Some(seen_share),
            );
        }
    }

    pub fn finish(&mut self, outcome: Outcome, reason: &str) -> Option<Run> {
        let recorder = self.recorder.take()?;
        Some(recorder.finish(outcome, reason, &self.replica.map))
    }

    /// `epoch` is the ROS time at which the flight began, and `time` the time since.
    fn handle(&mut self, node: &Node, event: Event, epoch: f64, time: f64) {
        match event {
            Event::Map(event) => self.handle_map(event, time),
            Event::Command(message) => self.handle_command(node, &message, epoch),
            Event::Preprocessing(message) => {
                self.preprocessing = planning::read_preprocessing(&message).unwrap_or_default();
            }
            Event::Plan(message) => {
                if let Some(recorder) = &mut self.recorder
                    && let Ok(plan) = planning::read_plan(&message)
                {
                    recorder.plan(time, &self.preprocessing, &plan);
                }
            }
            Event::Timing(timing) => self.handle_timing(&timing, time),
            Event::Status(message) => self.status = mission::read_status(&message).ok(),
            Event::Diagnostics(reports) => self.peers.hear(reports),
        }
    }

    fn handle_map(&mut self, event: MapEvent, time: f64) {
        let compute_ms = match &event {
            MapEvent::Delta(delta) => delta.compute_ms,
            MapEvent::Doorways(_) | MapEvent::BackupRequest => 0.0,
        };
        let Some(delta) = self.replica.handle(event) else {
            return;
        };
        self.lag.mapped(delta.stamp);
        if let Some(recorder) = &mut self.recorder {
            recorder.map_delta(time, &delta);
            recorder.mapping_took(time, compute_ms);
        }
    }

    fn handle_command(&mut self, node: &Node, message: &PositionCommand, epoch: f64) {
        let stamp = seconds(&message.header.stamp);
        let read = mission::read_command(message);
        let Some(setpoint) = node.health.count_failure("dropped commands", read) else {
            return;
        };
        // The standby may repeat an instant.
        if self
            .command
            .as_ref()
            .is_some_and(|newest| stamp <= newest.stamp)
        {
            return;
        }

        self.command = Some(Command { stamp, setpoint });
        self.lag.commanded(stamp);
        if stamp >= epoch
            && let Some(recorder) = &mut self.recorder
        {
            recorder.command(stamp - epoch, &setpoint);
        }
    }

    fn handle_timing(&mut self, timing: &msg::Timing, time: f64) {
        self.lag.planned(seconds(&timing.stamp));
        if let Some(recorder) = &mut self.recorder {
            let stages = [
                (Stage::Decomposition.name(), timing.decomposition_ms),
                (Stage::Planning.name(), timing.planning_ms),
                (Stage::Trajectory.name(), timing.trajectory_ms),
            ];
            recorder.planning_took(time, &stages);
        }
    }
}
