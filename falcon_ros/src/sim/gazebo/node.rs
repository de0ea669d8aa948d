//! One run in Gazebo, from its start-up to the nodes' exit.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use falcon_msgs::msg;
use falcon_planner::MissionState;
use falcon_report::Outcome;
use falcon_sim::Simulator;
use geometry_msgs::msg::PoseStamped;
use rclrs::{log_info, log_warn};

use super::observer::Observer;
use super::programs::Programs;
use super::topics::bridged;
use super::tuning::{CONTACT_TOLERANCE, GAZEBO_PATIENCE, SETTLING_TIME, START_REPEAT};
use super::{controller, world};
use crate::runtime::{Node, Output, Throttle};
use crate::sim::ending::{outcome_of, run_and_dismiss};
use crate::sim::setup::Setup;
use crate::sim::tuning::MAX_HOLD;
use crate::{parameters, topics};

/// Runs the node. The exit status is that of `falcon explore`.
pub fn run(node: &Node) -> Result<ExitCode> {
    run_and_dismiss(node, simulate)
}

fn simulate(node: &Node, tasks: &Output<msg::Simulation>) -> Result<ExitCode> {
    let mut setup = Setup::read(node)?;
    let has_window: bool = parameters::GUI.parsed(node)?;
    let stays = parameters::STAY.parsed::<bool>(node)? || has_window;
    let settings = &mut setup.task.settings;
    // The nodes wait for this one, so that neither start-up nor the motors' spin-up is part of the flight.
    let auto_start = std::mem::take(&mut settings.mission.auto_start);
    // Our own simulator checks the robot and the start, and moves the start by the seed.
    let start = Simulator::new(&setup.scene, &setup.robot, settings, setup.labels.seed)?.pose();

    let mut flight = Flight {
        radius: settings.vehicle.radius,
        time_limit: parameters::TIME_LIMIT.positive(node)?,
        starts: auto_start.then(|| node.output(topics::GOAL)).transpose()?,
        programs: Programs::find()?,
        observer: Observer::new(node, &setup, start)?,
    };
    let frame = parameters::FRAME.text(node)?;
    let world = world::write(&setup, &start, &frame, parameters::SPEED.positive(node)?)?;
    controller::spawn(node, &start)?;
    tasks.send(setup.announcement(node)?);
    flight
        .programs
        .start(&world, &bridged(&setup.robot.sensor), has_window)?;

    flight.take_off(node)?;
    log_info!(node.ros.logger(), "the mission has begun");
    let began = Instant::now();
    let (outcome, reason) = flight.fly(node);
    let wall_time = began.elapsed().as_secs_f64();

    let run = flight.observer.finish(outcome, &reason);
    run.write(&setup.folder)?;
    let (time, seen) = (
        run.summary.time_s,
        100.0 * run.summary.seen_share.unwrap_or(0.0),
    );
    let folder = setup.folder.path().display();
    log_info!(
        node.ros.logger(),
        "ended after {time:.1} s ({wall_time:.1} s by the wall clock) with {seen:.1}% seen: {reason}"
    );
    for broken in &run.summary.broken_rules {
        log_warn!(node.ros.logger(), "{broken}");
    }
    log_info!(node.ros.logger(), "the results are in {folder}");

    while stays && node.keeps_running() {
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(ExitCode::from(u8::from(outcome != Outcome::Complete)))
}

struct Flight {
    radius: f64,
    time_limit: f64,
    /// `None` if the operator starts the mission.
    starts: Option<Output<PoseStamped>>,
    programs: Programs,
    observer: Observer,
}

impl Flight {
    /// Waits for the mission to begin, and begins it if that is this node's part.
    fn take_off(&mut self, node: &Node) -> Result<()> {
        let mut repeat = Throttle::every(START_REPEAT);
        while self.observer.epoch.is_none() && node.keeps_running() {
            self.observer.listen();
            self.check_gazebo(node)?;

            let status = self.observer.status.as_ref();
            let reason = status.map_or("trajectory_node is silent", |status| &status.reason);
            let is_ready = reason.starts_with("ready");
            node.health.set_problem((!is_ready).then(|| reason.into()));
            if let Some(starts) = &self.starts {
                ensure!(
                    self.observer.now < SETTLING_TIME + MAX_HOLD,
                    "the mission did not start: {reason}"
                );
                if is_ready && self.observer.now > SETTLING_TIME && repeat.is_due() {
                    starts.send(PoseStamped::default());
                }
            }
        }
        node.health.set_problem(None);
        Ok(())
    }

    /// Flies to the end, and says how and why it ended.
    fn fly(&mut self, node: &Node) -> (Outcome, String) {
        let mut holding_since = 0.0;
        while node.keeps_running() {
            self.observer.listen();
            if let Err(error) = self.check_gazebo(node) {
                return (Outcome::Interrupted, error.to_string());
            }
            if self.observer.clearance <= self.radius + CONTACT_TOLERANCE {
                return (Outcome::Collision, "the body touched the scene".into());
            }

            let time = self.observer.time();
            if let Some(status) = &self.observer.status {
                if status.state != MissionState::Holding {
                    holding_since = time;
                }
                if let Some(outcome) = outcome_of(status, time - holding_since) {
                    return (outcome, status.reason.clone());
                }
            }
            if time >= self.time_limit {
                let reason = format!("the time limit of {} s ran out", self.time_limit);
                return (Outcome::TimeLimit, reason);
            }
        }
        (Outcome::Interrupted, "stopped by a signal".into())
    }

    fn check_gazebo(&mut self, node: &Node) -> Result<()> {
        // Ctrl-C ends Gazebo too.
        if node.keeps_running() {
            self.programs.check()?;
        }
        ensure!(
            self.observer.heard.elapsed() < GAZEBO_PATIENCE,
            "Gazebo has sent no odometry for {} s",
            GAZEBO_PATIENCE.as_secs()
        );
        Ok(())
    }
}
