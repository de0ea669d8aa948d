//! The simulator's view of the other nodes: it takes their commands, keeps pace with them, and records them.

use std::time::{Duration, Instant};

use anyhow::Result;
use diagnostic_msgs::msg::DiagnosticArray;
use falcon_msgs::msg::{self, PositionCommand};
use falcon_planner::{Setpoint, Stage, Status, Survey};
use falcon_report::{Outcome, Recorder, Run};
use falcon_sim::Simulator;

use super::lag::Lag;
use super::{Setup, Vehicle};
use crate::convert::{mission, planning, seconds};
use crate::mirror::{MapEvent, Mirror};
use crate::peers::Peers;
use crate::runtime::{Lane, Node, Queue};
use crate::{parameters, topics};

/// How long the clock waits for a node in lockstep.
const PATIENCE: Duration = Duration::from_secs(5);
/// After a stall, the clock makes up at most this much lost time.
const MAX_CATCH_UP: Duration = Duration::from_millis(200);
/// Steps for the nodes to find each other, once the simulator has found them all.
const SETTLING_STEPS: u32 = 30;

enum Event {
    Map(MapEvent),
    Command(PositionCommand),
    Survey(msg::Survey),
    Plan(msg::Plan),
    Timing(msg::Timing),
    Status(msg::Status),
    Diagnostics(DiagnosticArray),
}

pub struct Pipeline {
    pub status: Option<Status>,
    queue: Queue<Event>,
    mirror: Mirror,
    peers: Peers,
    /// `None` once the run has ended.
    recorder: Option<Recorder>,
    command: Option<(f64, Setpoint)>,
    survey: Survey,
    lag: Lag,
    is_lockstep: bool,
    step_length: Duration,
    step_end: Instant,
}

impl Pipeline {
    pub fn new(node: &Node, setup: &Setup) -> Result<Self> {
        let queue = Queue::new(&node.health);
        let inputs = Lane::new(node, queue.clone());
        inputs.forward(topics::COMMAND, Event::Command)?;
        inputs.forward(topics::SURVEY, Event::Survey)?;
        inputs.forward(topics::PLAN, Event::Plan)?;
        inputs.forward(topics::TIMING, Event::Timing)?;
        inputs.forward(topics::STATUS, Event::Status)?;
        inputs.forward(topics::DIAGNOSTICS, Event::Diagnostics)?;
        Ok(Self {
            status: None,
            mirror: Mirror::new(node, &setup.task, &inputs, Event::Map)?,
            queue,
            peers: Peers::upstream(node),
            recorder: Some(Recorder::new(
                setup.labels.clone(),
                &setup.task.settings,
                setup.task.task_box,
            )),
            command: None,
            survey: Survey::default(),
            lag: Lag::new(setup.task.settings.planning.period),
            is_lockstep: parameters::LOCKSTEP.parsed(node)?,
            step_length: Duration::from_secs_f64(
                (Simulator::STEP / parameters::SPEED.positive(node)?).min(60.0),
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
            let missing = self
                .peers
                .first_silent()
                .or((!vehicle.is_sensor_heard()).then_some("mapping_node"));
            let missing = missing.or(self.command.is_none().then_some("trajectory_node"));
            node.health
                .set_problem(missing.map(|name| format!("waiting for {name}")));
            settled_steps += u32::from(missing.is_none());
        }
        self.step_end = Instant::now();
    }

    /// Sends the sensors' messages for this step, takes in the answers, and flies the step.
    pub fn tick(&mut self, node: &Node, vehicle: &mut Vehicle) {
        let (now, start) = (vehicle.now(), Instant::now());
        if let Some(stamp) = vehicle.sense() {
            self.lag.sent_frame(stamp, now);
        }
        self.step_end = (self.step_end + self.step_length)
            .max(start.checked_sub(MAX_CATCH_UP).unwrap_or(start));
        let queue = self.queue.clone();
        loop {
            let is_behind = self.lag.is_behind(now) && self.is_lockstep;
            let wait = if is_behind {
                Duration::from_millis(50)
            } else {
                self.step_end.saturating_duration_since(Instant::now())
            };
            let events = queue
                .wait_for(wait)
                .map(|event| self.handle(node, event, vehicle.epoch(), vehicle.simulator.time()));
            if events.count() == 0 && is_behind {
                // Ticks are sent best effort.
                vehicle.send_clock();
            }
            if is_behind && start.elapsed() > PATIENCE {
                node.health.count("waits given up", "a node did not answer");
                self.lag.give_up(now);
            }
            if wait.is_zero() || !node.keeps_running() {
                break;
            }
        }
        vehicle.step(self.command.as_ref().map(|(_, setpoint)| setpoint));
    }

    pub fn record(&mut self, simulator: &Simulator, seen_share: f64) {
        if let Some(recorder) = &mut self.recorder {
            recorder.pose(simulator.time(), &simulator.pose());
            recorder.clearance(simulator.clearance());
            recorder.progress(
                simulator.time(),
                self.mirror.map.coverage(),
                Some(seen_share),
            );
        }
    }

    pub fn finish(&mut self, outcome: Outcome, reason: &str) -> Option<Run> {
        Some(
            self.recorder
                .take()?
                .finish(outcome, reason, &self.mirror.map),
        )
    }

    /// `epoch` is the ROS time at which the flight began, and `time` the time since.
    fn handle(&mut self, node: &Node, event: Event, epoch: f64, time: f64) {
        let (health, recorder) = (&node.health, self.recorder.as_mut());
        match event {
            Event::Map(event) => {
                let compute_ms = if let MapEvent::Delta(delta) = &event {
                    delta.compute_ms
                } else {
                    0.0
                };
                let Some(delta) = self.mirror.handle(event) else {
                    return;
                };
                self.lag.mapped(delta.stamp);
                if let Some(recorder) = recorder {
                    recorder.map_delta(time, &delta);
                    recorder.mapping_took(time, compute_ms);
                }
            }
            Event::Command(message) => {
                let stamp = seconds(&message.header.stamp);
                let Some(setpoint) =
                    health.count_failure("dropped commands", mission::read_command(&message))
                else {
                    return;
                };
                // The standby may repeat an instant.
                if self.command.is_none_or(|(newest, _)| stamp > newest) {
                    self.command = Some((stamp, setpoint));
                    self.lag.commanded(stamp);
                    recorder
                        .into_iter()
                        .filter(|_| stamp >= epoch)
                        .for_each(|recorder| recorder.command(stamp - epoch, &setpoint));
                }
            }
            Event::Survey(message) => {
                self.survey = planning::read_survey(&message).unwrap_or_default()
            }
            Event::Plan(message) => {
                if let (Some(recorder), Ok(plan)) = (recorder, planning::read_plan(&message)) {
                    recorder.plan(time, &self.survey, &plan);
                }
            }
            Event::Timing(timing) => {
                self.lag.planned(seconds(&timing.stamp));
                let stages = [
                    (Stage::Decomposition.name(), timing.decomposition_ms),
                    (Stage::Planning.name(), timing.planning_ms),
                    (Stage::Trajectory.name(), timing.trajectory_ms),
                ];
                recorder
                    .into_iter()
                    .for_each(|recorder| recorder.planning_took(time, &stages));
            }
            Event::Status(message) => self.status = mission::read_status(&message).ok(),
            Event::Diagnostics(reports) => self.peers.hear(reports),
        }
    }
}
