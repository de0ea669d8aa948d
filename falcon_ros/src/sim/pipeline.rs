//! The simulator's view of one vehicle's nodes: it takes their commands, keeps pace with them, and records them.

use std::time::Instant;

use anyhow::Result;
use diagnostic_msgs::msg::DiagnosticArray;
use falcon_msgs::msg::{self, PositionCommand};
use falcon_planner::{Map, MissionState, Setpoint, Stage, Status, Survey};
use falcon_report::{Outcome, Recorder};
use falcon_sim::Simulator;

use super::ending::outcome_of;
use super::lag::Lag;
use super::setup::Setup;
use super::tuning::{CLOCK_REPEAT, LOCKSTEP_PATIENCE};
use super::vehicle::Vehicle;
use super::world::World;
use crate::convert::{mission, planning, seconds};
use crate::map_replica::{MapEvent, MapReplica};
use crate::peers::Peers;
use crate::runtime::{Node, Queue, Worker};
use crate::topics;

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

pub struct Pipeline<'a> {
    pub status: Option<Status>,
    /// `None` once the run has ended.
    pub recorder: Option<Recorder>,
    /// In the vehicle's namespace.
    pub node: &'a Node,
    vehicle: Vehicle,
    queue: Queue<Event>,
    replica: MapReplica,
    peers: Peers,
    command: Option<Command>,
    preprocessing: Survey,
    lag: Lag,
    holding_since: f64,
}

impl<'a> Pipeline<'a> {
    pub fn new(node: &'a Node, setup: &Setup, frame_prefix: &str) -> Result<Self> {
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
            node,
            vehicle: Vehicle::new(node, &setup.robot.sensor, frame_prefix)?,
            holding_since: 0.0,
        })
    }

    /// Sends odometry but no frame, and returns whether every node is up.
    pub fn idle(&mut self, simulator: &mut Simulator, world: &World) -> bool {
        self.vehicle.send_odometry(simulator, world);
        for event in self.queue.clone().drain() {
            self.handle(event, f64::INFINITY, 0.0);
        }

        let missing = self.missing_node();
        let problem = missing.map(|name| format!("waiting for {name}"));
        self.node.health.set_problem(problem);
        self.node.keeps_running() && missing.is_none()
    }

    fn missing_node(&self) -> Option<&'static str> {
        if let Some(name) = self.peers.first_silent() {
            Some(name)
        } else if !self.vehicle.is_sensor_heard() {
            Some("mapping_node")
        } else if self.command.is_none() {
            Some("trajectory_node")
        } else {
            None
        }
    }

    /// Sends the sensors' messages for this step.
    pub fn sense(&mut self, simulator: &mut Simulator, world: &World) {
        self.vehicle.send_odometry(simulator, world);
        if let Some(stamp) = self.vehicle.send_frame(simulator, world) {
            self.lag.sent_frame(stamp, world.now());
        }
    }

    /// Takes in the answers until the step ends. In lockstep, it also lasts until the nodes have caught up.
    pub fn listen(&mut self, world: &World, step_end: Instant, is_lockstep: bool) {
        let (now, start) = (world.now(), Instant::now());
        let queue = self.queue.clone();
        loop {
            let is_behind = self.lag.is_behind(now) && is_lockstep;
            let wait = if is_behind {
                CLOCK_REPEAT
            } else {
                step_end.saturating_duration_since(Instant::now())
            };

            let mut has_heard = false;
            for event in queue.wait_for(wait) {
                self.handle(event, world.epoch(), world.flight_time());
                has_heard = true;
            }

            if is_behind && !has_heard {
                world.send_clock();
            }
            if is_behind && start.elapsed() > LOCKSTEP_PATIENCE {
                let health = &self.node.health;
                health.count("waits given up", "a node did not answer");
                self.lag.give_up(now);
            }
            if !self.node.keeps_running() || wait.is_zero() {
                break;
            }
        }
    }

    pub fn command(&self) -> Option<Setpoint> {
        self.command.as_ref().map(|command| command.setpoint)
    }

    pub fn map(&self) -> &Map {
        &self.replica.map
    }

    /// How and why its mission has ended, if it has. Call it in every step.
    pub fn ending(&mut self, time: f64) -> Option<(Outcome, String)> {
        let status = self.status.as_ref();
        if status.is_none_or(|status| status.state != MissionState::Holding) {
            self.holding_since = time;
        }
        let status = status?;
        let outcome = outcome_of(status, time - self.holding_since)?;
        Some((outcome, status.reason.clone()))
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

    /// `epoch` is the ROS time at which the flight began, and `time` the time since.
    fn handle(&mut self, event: Event, epoch: f64, time: f64) {
        match event {
            Event::Map(event) => self.handle_map(event, time),
            Event::Command(message) => self.handle_command(&message, epoch),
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

    fn handle_command(&mut self, message: &PositionCommand, epoch: f64) {
        let stamp = seconds(&message.header.stamp);
        let read = mission::read_command(message);
        let Some(setpoint) = self.node.health.count_failure("dropped commands", read) else {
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
