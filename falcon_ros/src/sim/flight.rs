//! Steps the simulated vehicles in time with their nodes, to the end of the flight.

use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use falcon_msgs::msg;
use falcon_planner::Setpoint;
use falcon_report::{Member, Outcome, Run};
use falcon_sim::{Onboard, Packet, Scorer, Simulator, Team};

use super::pipeline::Pipeline;
use super::radio::Radio;
use super::setup::Setup;
use super::tuning::{LEAST_RADIO_LOSS, MAX_CATCH_UP, MAX_STEP_LENGTH, RADIO_LAG, SETTLING_STEPS};
use super::world::World;
use crate::parameters;
use crate::runtime::Node;

pub struct Flight<'a> {
    node: &'a Node,
    world: World,
    team: Team,
    /// One for each vehicle.
    pipelines: Vec<Pipeline<'a>>,
    radio: Option<Radio>,
    scorer: Scorer,
    is_lockstep: bool,
    step_length: Duration,
    step_end: Instant,
}

/// What passes between one vehicle and its nodes in a step.
#[derive(Default)]
struct Exchange {
    command: Option<Setpoint>,
    sent: Vec<Vec<u8>>,
    received: Vec<Packet>,
}

impl Onboard for Exchange {
    fn run(&mut self, _: &mut Simulator, received: &[Packet]) -> Vec<Vec<u8>> {
        self.received = received.into();
        std::mem::take(&mut self.sent)
    }

    fn command(&mut self, _: f64) -> Option<Setpoint> {
        self.command
    }
}

impl<'a> Flight<'a> {
    pub fn new(
        node: &'a Node,
        setup: &Setup,
        team: Team,
        pipelines: Vec<Pipeline<'a>>,
    ) -> Result<Self> {
        let step_length = Simulator::STEP / parameters::SPEED.positive(node)?;
        let nodes: Vec<_> = pipelines.iter().map(|pipeline| pipeline.node).collect();
        let radio = (nodes.len() > 1).then(|| Radio::new(node, &nodes, &setup.conditions));
        Ok(Self {
            node,
            world: World::new(node, &setup.scene)?,
            team,
            pipelines,
            radio: radio.transpose()?,
            scorer: Scorer::new(&setup.scene, &setup.robot, &setup.task.settings),
            is_lockstep: parameters::LOCKSTEP.parsed(node)?,
            step_length: Duration::from_secs_f64(step_length.min(MAX_STEP_LENGTH)),
            step_end: Instant::now(),
        })
    }

    /// Adds the parameters that make a team of the vehicles.
    pub fn announce_team(&self, announcement: &mut msg::Simulation) {
        let Some(radio) = &self.radio else {
            return;
        };
        let team = self.team.settings_of(0);
        for (parameter, value) in [
            (parameters::RADIO_RANGE, team.radio_range.to_string()),
            (
                parameters::RADIO_LOSS,
                team.radio_loss.max(LEAST_RADIO_LOSS).to_string(),
            ),
            (
                parameters::RADIO_DELAY,
                (team.radio_delay + RADIO_LAG).to_string(),
            ),
            (parameters::VEHICLES, self.pipelines.len().to_string()),
            (
                parameters::SIMULATED_RADIO,
                radio.is_simulated().to_string(),
            ),
        ] {
            announcement.keys.push(parameter.name.into());
            announcement.values.push(value);
        }
    }

    /// Sends odometry but no frames until every node is up, so that start-up is no part of the flight's time.
    pub fn wait_until_ready(&mut self) {
        let mut settled_steps = 0;
        while settled_steps < SETTLING_STEPS && self.node.keeps_running() {
            self.world.send_clock();
            self.world.show_scene_if_wanted();
            let mut are_up = true;
            for (pipeline, vehicle) in self.pipelines.iter_mut().zip(self.team.vehicles_mut()) {
                are_up &= pipeline.idle(vehicle, &self.world);
            }
            settled_steps += u32::from(are_up);
            self.world.idle();
            std::thread::sleep(Duration::from_secs_f64(Simulator::STEP));
        }
        if let Some(radio) = &self.radio {
            radio.take_sent().for_each(drop);
        }
        self.step_end = Instant::now();
    }

    /// Flies to the end, and says how and why it ended.
    pub fn fly(&mut self, time_limit: f64) -> (Outcome, String) {
        loop {
            self.team.score(&mut self.scorer);
            for (pipeline, vehicle) in self.pipelines.iter_mut().zip(self.team.vehicles_mut()) {
                pipeline.record(vehicle, self.scorer.seen_share());
            }

            if let Some(reason) = self.team.collision() {
                return (Outcome::Collision, reason);
            }
            if let Some(ending) = self.declared_ending() {
                return ending;
            }
            if self.team.time() >= time_limit {
                let reason = format!("the time limit of {time_limit} s ran out");
                return (Outcome::TimeLimit, reason);
            }
            if !self.node.keeps_running() {
                return (Outcome::Interrupted, "stopped by a signal".into());
            }

            self.step();
        }
    }

    /// Once every living vehicle has ended. The team is complete only if each of them says so.
    fn declared_ending(&mut self) -> Option<(Outcome, String)> {
        let mut endings = Vec::new();
        for (index, pipeline) in self.pipelines.iter_mut().enumerate() {
            if !self.team.is_lost(index) {
                let ending = pipeline.ending(self.team.time());
                endings.push(ending.map(|(outcome, reason)| match outcome {
                    Outcome::Complete => (outcome, reason),
                    _ => (outcome, self.team.of_vehicle(index, &reason)),
                }));
            }
        }
        let endings: Vec<_> = endings.into_iter().collect::<Option<_>>()?;
        endings
            .into_iter()
            .min_by_key(|(outcome, _)| *outcome == Outcome::Complete)
    }

    /// Sends the sensors' messages for this step, takes in the answers, and flies the step.
    pub fn step(&mut self) {
        let start = Instant::now();
        self.world.send_clock();
        self.world.show_scene_if_wanted();
        for (index, pipeline) in self.pipelines.iter_mut().enumerate() {
            if !self.team.is_lost(index) {
                pipeline.sense(&mut self.team.vehicles_mut()[index], &self.world);
            }
        }

        let earliest_end = start.checked_sub(MAX_CATCH_UP).unwrap_or(start);
        self.step_end = (self.step_end + self.step_length).max(earliest_end);
        let mut exchanges = Vec::new();
        for pipeline in &mut self.pipelines {
            pipeline.listen(&self.world, self.step_end, self.is_lockstep);
            exchanges.push(Exchange {
                command: pipeline.command(),
                ..Exchange::default()
            });
        }

        for (sender, packet) in self.radio.iter().flat_map(Radio::take_sent) {
            exchanges[sender].sent.push(packet);
        }
        self.team.step(&mut exchanges);
        self.world.step();
        if let Some(radio) = &self.radio {
            for (receiver, exchange) in exchanges.iter().enumerate() {
                radio.deliver(receiver, &exchange.received);
            }
        }
    }

    /// Ends the records.
    pub fn finish(&mut self, outcome: Outcome, reason: &str, as_team: bool) -> Result<Run> {
        const ENDED: &str = "the flight has already ended";
        if !as_team {
            let pipeline = &mut self.pipelines[0];
            let recorder = pipeline.recorder.take().context(ENDED)?;
            return Ok(recorder.finish(outcome, reason, pipeline.map()));
        }

        let mut members = Vec::new();
        for (index, pipeline) in self.pipelines.iter_mut().enumerate() {
            members.push(Member::new(
                pipeline.recorder.take().context(ENDED)?,
                pipeline
                    .status
                    .as_ref()
                    .filter(|_| !self.team.is_lost(index)),
                self.scorer.share_of(index),
                self.team.radio_kbit_s(index),
            ));
        }
        let (first, map) = (members.remove(0), self.pipelines[0].map());
        let separation = self.team.min_separation();
        Ok(Run::of_team(
            first,
            members,
            separation,
            (outcome, reason),
            map,
        ))
    }
}
