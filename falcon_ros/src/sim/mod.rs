//! The simulator's node: it plays the vehicle and its sensor, keeps the clock, and records the run.

mod lag;
mod pipeline;
mod setup;
mod vehicle;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::MissionState;
use falcon_report::Outcome;
use falcon_sim::{Scorer, Simulator};
use rclrs::log_info;

use crate::runtime::{Node, Output};
use crate::{parameters, topics};
use pipeline::Pipeline;
use setup::Setup;
use vehicle::Vehicle;

/// A fault that lasts this long, such as a node that has died, ends the run, s.
const MAX_HOLD: f64 = 30.0;

/// Runs the node. The exit status is that of `falcon explore`.
pub fn run(node: &Node) -> Result<ExitCode> {
    let tasks = node.output(topics::SIMULATION)?;
    let result = simulate(node, &tasks);
    dismiss_nodes(node, &tasks, result.is_err());
    result
}

fn simulate(node: &Node, tasks: &Output<msg::Simulation>) -> Result<ExitCode> {
    let setup = Setup::read(node)?;
    let (time_limit, stays) = (
        parameters::TIME_LIMIT.positive(node)?,
        parameters::STAY.parsed::<bool>(node)?,
    );
    let simulator = Simulator::new(
        &setup.scene,
        &setup.robot,
        &setup.task.settings,
        setup.labels.seed,
    )?;
    let mut scorer = Scorer::new(&setup.scene, &setup.robot, &setup.task.settings);
    let mut vehicle = Vehicle::new(node, &setup, simulator)?;
    let mut pipeline = Pipeline::new(node, &setup)?;
    tasks.send(setup.announcement(node)?);
    pipeline.wait_until_ready(node, &mut vehicle);

    let (start, mut holding_since) = (Instant::now(), 0.0);
    let (outcome, reason) = loop {
        let (time, simulator) = (vehicle.simulator.time(), &vehicle.simulator);
        scorer.observe(time, &simulator.pose());
        pipeline.record(simulator, scorer.seen_share());
        if pipeline
            .status
            .as_ref()
            .is_none_or(|status| status.state != MissionState::Holding)
        {
            holding_since = time;
        }
        match pipeline
            .status
            .as_ref()
            .map(|status| (status.state, status.reason.clone()))
        {
            _ if simulator.has_collided() => {
                break (Outcome::Collision, "the body touched the scene".into());
            }
            Some((MissionState::Complete, reason)) => break (Outcome::Complete, reason),
            Some((MissionState::Stuck, reason)) => break (Outcome::Stuck, reason),
            Some((MissionState::Home, reason)) => break (Outcome::TimeLimit, reason),
            Some((MissionState::Holding, reason)) if time - holding_since > MAX_HOLD => {
                break (Outcome::Stuck, reason);
            }
            _ if time >= time_limit => {
                break (
                    Outcome::TimeLimit,
                    format!("the time limit of {time_limit} s ran out"),
                );
            }
            _ if !node.keeps_running() => {
                break (Outcome::Interrupted, "stopped by a signal".into());
            }
            _ => pipeline.tick(node, &mut vehicle),
        }
    };
    let (time, wall_time) = (vehicle.simulator.time(), start.elapsed().as_secs_f64());
    if let Some(run) = pipeline.finish(outcome, &reason) {
        run.write(&setup.folder)?;
    }
    let (seen, folder) = (100.0 * scorer.seen_share(), setup.folder.path().display());
    log_info!(
        node.ros.logger(),
        "ended after {time:.1} s ({wall_time:.1} s by the wall clock) with {seen:.1}% seen: {reason}"
    );
    log_info!(node.ros.logger(), "the results are in {folder}");

    while stays && outcome != Outcome::Collision && node.keeps_running() {
        pipeline.tick(node, &mut vehicle);
    }
    while stays && node.keeps_running() {
        std::thread::sleep(Duration::from_millis(50));
    }
    Ok(if outcome == Outcome::Complete {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// Tells the other nodes to exit, and stays until they have. Humble's XML launch files cannot do that.
fn dismiss_nodes(node: &Node, tasks: &Output<msg::Simulation>, may_be_starting: bool) {
    tasks.send(msg::Simulation {
        is_over: true,
        ..Default::default()
    });
    let (start, least) = (
        Instant::now(),
        Duration::from_secs(if may_be_starting { 3 } else { 0 }),
    );
    while node.keeps_running()
        && (start.elapsed() < least || tasks.subscribers() > 0 && start.elapsed().as_secs() < 5)
    {
        std::thread::sleep(Duration::from_millis(20));
    }
}
