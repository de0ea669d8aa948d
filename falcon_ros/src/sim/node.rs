//! One simulated run, from the nodes' start-up to their exit.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::MissionState;
use falcon_report::Outcome;
use falcon_sim::{Scorer, Simulator};
use rclrs::log_info;

use super::ending::{outcome_of, run_and_dismiss};
use super::pipeline::Pipeline;
use super::setup::Setup;
use super::vehicle::Vehicle;
use crate::parameters;
use crate::runtime::{Node, Output};

/// Runs the node. The exit status is that of `falcon explore`.
pub fn run(node: &Node) -> Result<ExitCode> {
    run_and_dismiss(node, simulate)
}

fn simulate(node: &Node, tasks: &Output<msg::Simulation>) -> Result<ExitCode> {
    let setup = Setup::read(node)?;
    let time_limit = parameters::TIME_LIMIT.positive(node)?;
    let stays: bool = parameters::STAY.parsed(node)?;
    let settings = &setup.task.settings;
    let simulator = Simulator::new(&setup.scene, &setup.robot, settings, setup.labels.seed)?
        .with_conditions(&setup.conditions)?;
    let mut scorer = Scorer::new(&setup.scene, &setup.robot, settings);
    let mut vehicle = Vehicle::new(node, &setup, simulator)?;
    let mut pipeline = Pipeline::new(node, &setup)?;

    tasks.send(setup.announcement(node)?);
    pipeline.wait_until_ready(node, &mut vehicle);

    let start = Instant::now();
    let (outcome, reason) = fly(node, &mut pipeline, &mut vehicle, &mut scorer, time_limit);
    let wall_time = start.elapsed().as_secs_f64();

    if let Some(run) = pipeline.finish(outcome, &reason) {
        run.write(&setup.folder)?;
    }
    let time = vehicle.simulator.time();
    let seen = 100.0 * scorer.seen_share();
    let folder = setup.folder.path().display();
    log_info!(
        node.ros.logger(),
        "ended after {time:.1} s ({wall_time:.1} s by the wall clock) with {seen:.1}% seen: {reason}"
    );
    log_info!(node.ros.logger(), "the results are in {folder}");

    while stays && node.keeps_running() {
        if outcome == Outcome::Collision {
            std::thread::sleep(Duration::from_millis(50));
        } else {
            pipeline.step(node, &mut vehicle);
        }
    }
    Ok(if outcome == Outcome::Complete {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// Flies to the end, and says how and why it ended.
fn fly(
    node: &Node,
    pipeline: &mut Pipeline,
    vehicle: &mut Vehicle,
    scorer: &mut Scorer,
    time_limit: f64,
) -> (Outcome, String) {
    let mut holding_since = 0.0;
    loop {
        let simulator = &mut vehicle.simulator;
        let time = simulator.time();
        scorer.observe(time, &simulator.pose());
        pipeline.record(simulator, scorer.seen_share());

        let status = pipeline.status.as_ref();
        if status.is_none_or(|status| status.state != MissionState::Holding) {
            holding_since = time;
        }

        if simulator.has_touched_person() {
            return (Outcome::Collision, "the body touched a person".into());
        }
        if simulator.has_collided() {
            return (Outcome::Collision, "the body touched the scene".into());
        }
        if let Some(status) = status
            && let Some(outcome) = outcome_of(status, time - holding_since)
        {
            return (outcome, status.reason.clone());
        }
        if time >= time_limit {
            let reason = format!("the time limit of {time_limit} s ran out");
            return (Outcome::TimeLimit, reason);
        }
        if !node.keeps_running() {
            return (Outcome::Interrupted, "stopped by a signal".into());
        }

        pipeline.step(node, vehicle);
    }
}
