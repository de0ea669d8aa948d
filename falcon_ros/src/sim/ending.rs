//! How a run ends.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{MissionState, Status};
use falcon_report::Outcome;

use super::tuning::{EXIT_PATIENCE, MAX_HOLD, STARTING_PATIENCE};
use crate::runtime::{Node, Output};
use crate::topics;

/// `None` while the mission goes on.
pub fn outcome_of(status: &Status, held_for: f64) -> Option<Outcome> {
    match status.state {
        MissionState::Complete => Some(Outcome::Complete),
        MissionState::Stuck => Some(Outcome::Stuck),
        MissionState::Home => Some(Outcome::TimeLimit),
        MissionState::Holding if held_for > MAX_HOLD => Some(Outcome::Stuck),
        _ => None,
    }
}

/// Runs a simulator, which announces the task, and dismisses the other nodes however it ends.
pub fn run_and_dismiss(
    node: &Node,
    simulate: fn(&Node, &Output<msg::Simulation>) -> Result<ExitCode>,
) -> Result<ExitCode> {
    let tasks = node.output(topics::SIMULATION)?;
    let result = simulate(node, &tasks);
    dismiss_nodes(node, &tasks, result.is_err());
    result
}

/// Tells the other nodes to exit, and stays until they have. Humble's XML launch files cannot do that.
fn dismiss_nodes(node: &Node, tasks: &Output<msg::Simulation>, may_be_starting: bool) {
    tasks.send(msg::Simulation {
        is_over: true,
        ..Default::default()
    });

    let start = Instant::now();
    while node.keeps_running() {
        let awaits_starters = may_be_starting && start.elapsed() < STARTING_PATIENCE;
        let awaits_exits = tasks.subscribers() > 0 && start.elapsed() < EXIT_PATIENCE;
        if !awaits_starters && !awaits_exits {
            break;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
}
