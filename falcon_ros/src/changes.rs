//! The task as it is after changes in flight. The trajectory node makes them, and every node follows and repeats
//! them, so that a node that restarts does not go back to its settings file.

use anyhow::{Context, Result, ensure};
use falcon_msgs::msg;
use falcon_planner::{Map, SettingValue};

use crate::parameters::{self, CHANGEABLE};
use crate::runtime::{Health, Node, Output, ParameterTable, Queue, Worker};
use crate::task::{Task, parameter_value};
use crate::{convert, topics};

pub struct Changes {
    pub task: Task,
    revision: u64,
    arrivals: Queue<msg::Changes>,
    output: Output<msg::Changes>,
    table: ParameterTable,
    health: Health,
}

impl Changes {
    pub fn new(node: &Node, task: &Task) -> Result<Self> {
        let arrivals = Queue::new(&node.health);
        Worker::new(node, arrivals.clone()).forward(topics::CHANGES, |message| message)?;
        Ok(Self {
            task: task.clone(),
            revision: 0,
            arrivals,
            output: node.output(topics::CHANGES)?,
            table: node.table.clone(),
            health: node.health.clone(),
        })
    }

    /// Takes in what other nodes have sent, and returns the task if it has changed.
    pub fn follow(&mut self) -> Option<&Task> {
        let newest = self.arrivals.drain().max_by_key(|message| message.revision);
        let message = newest.filter(|message| message.revision > self.revision)?;
        let assignments: Vec<_> = message.keys.into_iter().zip(message.values).collect();
        let task = self
            .health
            .count_failure("dropped changes", self.with(&assignments))?;
        self.adopt(task, message.revision);
        Some(&self.task)
    }

    /// Makes a change, and tells the other nodes.
    pub fn make(&mut self, task: Task) -> &Task {
        self.adopt(task, self.revision.saturating_add(1));
        &self.task
    }

    /// The task with these values, if they are valid.
    pub fn with(&self, assignments: &[(String, String)]) -> Result<Task> {
        let mut task = self.task.clone();
        for (key, text) in assignments {
            ensure!(
                CHANGEABLE.contains(&key.as_str()),
                "`{key}` cannot change in flight"
            );
            if key == parameters::BOX.name {
                let corners = parameters::BOX.read_six(text)?;
                task.task_box = convert::read_box(&corners.context("`box` cannot be empty")?)?;
            } else {
                task.settings.set(key, text)?;
            }
        }
        Map::new(&task.settings, task.task_box)?;
        Ok(task)
    }

    fn adopt(&mut self, task: Task, revision: u64) {
        let corners = SettingValue::List(convert::corners(&task.task_box).into());
        let settings = task
            .settings
            .entries()
            .into_iter()
            .map(|entry| (entry.key, entry.value));
        let values = settings.chain([(parameters::BOX.name, corners)]);

        let mut message = msg::Changes {
            revision,
            ..Default::default()
        };
        for (key, value) in values.filter(|(key, _)| CHANGEABLE.contains(key)) {
            message.keys.push(key.into());
            message.values.push(value.to_string());
            if let Some(declared) = self.table.declared().get_mut(key) {
                declared.value = parameter_value(value);
            }
        }
        self.output.send(message);
        (self.task, self.revision) = (task, revision);
    }
}
