//! The box and the settings, which every node must agree on.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{Aabb, SettingValue, Settings};
use rclrs::ParameterValue;

use crate::runtime::{Lane, Node, Queue};
use crate::{convert, parameters, topics};

/// A simulator that has not appeared by then has failed to start.
const SIMULATOR_PATIENCE: Duration = Duration::from_secs(30);

pub struct Task {
    pub settings: Settings,
    pub task_box: Aabb,
}

impl Task {
    /// Reads the task from the parameters, or waits for the simulator's. `None` if the node is to exit first.
    pub fn read(node: &Node) -> Result<Option<Self>> {
        let mut settings = Settings::default();
        if parameters::SIMULATED.parsed(node)? {
            let Some(simulation) = wait_for_simulator(node)? else {
                return Ok(None);
            };
            for (key, value) in simulation.keys.into_iter().zip(simulation.values) {
                match parameters::NAMES.contains(&key.as_str()) {
                    true => drop(node.parameters().defaults.insert(key, value)),
                    false => settings.set(&key, &value)?,
                }
            }
        }
        let corners = parameters::BOX.six_numbers(node)?;
        let corners =
            corners.context("parameter `box` is not set: give min x, y, z, then max x, y, z")?;
        Ok(Some(Self {
            settings: declare_settings(node, settings)?,
            task_box: convert::read_box(&corners)?,
        }))
    }
}

/// Declares every setting as a parameter, and returns `settings` with the overrides.
pub fn declare_settings(node: &Node, mut settings: Settings) -> Result<Settings> {
    for entry in settings.entries() {
        let default = match entry.value {
            SettingValue::Flag(flag) => ParameterValue::Bool(flag),
            SettingValue::Number(number) => ParameterValue::Double(number),
            SettingValue::List(numbers) => ParameterValue::DoubleArray(numbers.into()),
        };
        let limits = entry
            .range
            .map(|range| format!("{} to {}", range.start(), range.end()))
            .unwrap_or_default();
        settings.set(
            entry.key,
            &parameters::declare(node, entry.key, default, entry.description, &limits)?,
        )?;
    }
    settings.validate()?;
    Ok(settings)
}

fn wait_for_simulator(node: &Node) -> Result<Option<msg::Simulation>> {
    let (queue, stop) = (Queue::new(&node.health), node.stop.clone());
    let topic =
        Lane::new(node, queue.clone()).on(topics::SIMULATION, move |queue, simulation| {
            match simulation.is_over {
                true => stop.store(true, Ordering::Relaxed),
                false => queue.push(simulation),
            }
        })?;
    node.health
        .set_problem(Some(format!("waiting for the simulator on {topic}")));
    let start = Instant::now();
    while node.keeps_running() {
        if let Some(simulation) = queue.wait().last() {
            return Ok(Some(simulation));
        }
        let is_awaited =
            start.elapsed() < SIMULATOR_PATIENCE || node.ros.count_publishers(&topic)? > 0;
        ensure!(is_awaited, "no simulator publishes {topic}");
    }
    Ok(None)
}
