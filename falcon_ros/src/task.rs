//! The box and the settings, which every node must agree on.

use std::sync::atomic::Ordering;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{Aabb, SettingValue, Settings};
use rclrs::ParameterValue;

use crate::runtime::{Node, Queue, Worker};
use crate::tuning::SIMULATOR_PATIENCE;
use crate::{convert, parameters, topics};

#[derive(Clone, PartialEq)]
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
                if parameters::NAMES.contains(&key.as_str()) {
                    node.parameters().defaults.insert(key, value);
                } else {
                    settings.set(&key, &value)?;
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
        let default = parameter_value(entry.value);
        let limits = entry
            .range
            .map(|range| format!("{} to {}", range.start(), range.end()))
            .unwrap_or_default();
        let value = parameters::declare(node, entry.key, default, entry.description, &limits)?;
        settings.set(entry.key, &value)?;
    }
    settings.validate()?;
    Ok(settings)
}

pub fn parameter_value(value: SettingValue) -> ParameterValue {
    match value {
        SettingValue::Flag(flag) => ParameterValue::Bool(flag),
        SettingValue::Number(number) => ParameterValue::Double(number),
        SettingValue::List(numbers) => ParameterValue::DoubleArray(numbers.into()),
    }
}

fn wait_for_simulator(node: &Node) -> Result<Option<msg::Simulation>> {
    let queue = Queue::new(&node.health);
    let stop = node.stop.clone();
    let worker = Worker::new(node, queue.clone());
    let topic = worker.on(topics::SIMULATION, move |queue, simulation| {
        if simulation.is_over {
            stop.store(true, Ordering::Relaxed);
        } else {
            queue.push(simulation);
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
