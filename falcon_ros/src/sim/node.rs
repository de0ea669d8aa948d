//! One simulated run, from the nodes' start-up to their exit.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Result;
use falcon_msgs::msg;
use falcon_report::Outcome;
use falcon_sim::Team;
use rclrs::log_info;

use super::ending::run_and_dismiss;
use super::flight::Flight;
use super::pipeline::Pipeline;
use super::setup::Setup;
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
    let vehicles: usize = parameters::VEHICLES.parsed(node)?;
    let (settings, seed) = (&setup.task.settings, setup.labels.seed);
    let team = Team::new(
        &setup.scene,
        &setup.robot,
        settings,
        seed,
        vehicles.max(1),
        &[],
    )?
    .with_conditions(&setup.conditions)?;

    // A team's vehicles each have a namespace. A lone one shares this node's.
    let names: Vec<_> = (1..=vehicles).map(|id| format!("uav{id}")).collect();
    let nodes = names.iter().map(|name| node.in_namespace(name));
    let nodes = nodes.collect::<Result<Vec<_>>>()?;
    let mut pipelines = Vec::new();
    for (node, name) in nodes.iter().zip(&names) {
        pipelines.push(Pipeline::new(node, &setup, &format!("{name}/"))?);
    }
    if pipelines.is_empty() {
        pipelines.push(Pipeline::new(node, &setup, "")?);
    }

    let mut flight = Flight::new(node, &setup, team, pipelines)?;
    let mut announcement = setup.announcement(node)?;
    flight.announce_team(&mut announcement);
    tasks.send(announcement);
    flight.wait_until_ready();

    let start = Instant::now();
    let (outcome, reason) = flight.fly(time_limit);
    let wall_time = start.elapsed().as_secs_f64();

    let run = flight.finish(outcome, &reason, vehicles > 0)?;
    run.write(&setup.folder)?;
    let time = run.summary.time_s;
    let seen = 100.0 * run.summary.seen_share.unwrap_or(0.0);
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
            flight.step();
        }
    }
    Ok(if outcome == Outcome::Complete {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
