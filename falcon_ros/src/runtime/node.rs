//! The handle that a stage has on ROS.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use rclrs::{IntoNodeOptions, NodeOptions};
use rosidl_runtime_rs::Message;

use super::clock::seconds_on;
use super::health::{Health, diagnostic_name};
use super::output::Output;
use super::parameter_table::ParameterTable;
use crate::topics::Topic;

/// A running ROS node.
pub struct Node {
    pub(crate) ros: rclrs::Node,
    pub(crate) health: Health,
    /// Set by a signal, or by the end of the simulation.
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) table: ParameterTable,
    /// Subscriptions, timers, services and parameters end when they are dropped.
    kept: Mutex<Vec<Box<dyn Any + Send>>>,
    parameters: Mutex<ParameterTexts>,
}

#[derive(Default)]
pub struct ParameterTexts {
    /// The simulator's, which replace the built-in ones.
    pub defaults: BTreeMap<String, String>,
    /// Of those declared so far.
    pub values: BTreeMap<&'static str, String>,
}

impl Node {
    pub(crate) fn new(ros: rclrs::Node, stop: Arc<AtomicBool>) -> Result<Self> {
        Ok(Self {
            health: Health::new(&ros)?,
            ros,
            stop,
            table: ParameterTable::default(),
            kept: Mutex::default(),
            parameters: Mutex::default(),
        })
    }

    /// A node of the same name in a namespace below this one's. It stops with this one, and takes no parameters.
    pub(crate) fn in_namespace(&self, below: &str) -> Result<Self> {
        let (name, namespace) = (self.ros.name(), diagnostic_name(&self.ros, below));
        let options = NodeOptions::new(&name)
            .namespace(&namespace)
            .use_global_arguments(false)
            .start_parameter_services(false);
        Self::new(self.ros.commands().create_node(options)?, self.stop.clone())
    }

    /// Whether to go round the main loop again. Diagnostics go out from here, so a hung loop falls silent.
    pub(crate) fn keeps_running(&self) -> bool {
        self.health.publish_if_due();
        !self.stop.load(Ordering::Relaxed)
    }

    /// The ROS time in seconds.
    pub(crate) fn now(&self) -> f64 {
        seconds_on(&self.ros.get_clock())
    }

    pub(crate) fn output<T: Message>(&self, topic: Topic<T>) -> Result<Output<T>> {
        Output::new(&self.ros, topic, &self.health)
    }

    /// A topic's full name, after remapping.
    pub(crate) fn resolve<T: Message>(&self, topic: Topic<T>) -> Result<String> {
        let subscription = self
            .ros
            .create_subscription::<T, _>(topic.options(), |_: T| {})?;
        Ok(subscription.topic_name())
    }

    pub(crate) fn parameters(&self) -> MutexGuard<'_, ParameterTexts> {
        self.parameters
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn keep(&self, entity: impl Any + Send) {
        self.kept
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(Box::new(entity));
    }
}
