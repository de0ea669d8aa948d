//! Publishing.

use anyhow::Result;
use rclrs::Publisher;
use rosidl_runtime_rs::Message;

use super::health::Health;
use crate::topics::Topic;

/// A publisher whose failures are counted, since none is worth stopping a flight for.
pub struct Output<T: Message> {
    publisher: Publisher<T>,
    health: Health,
}

impl<T: Message> Output<T> {
    pub(super) fn new(node: &rclrs::Node, topic: Topic<T>, health: &Health) -> Result<Self> {
        Ok(Self {
            publisher: node.create_publisher(topic.options())?,
            health: health.clone(),
        })
    }

    pub fn send(&self, message: T) {
        self.health
            .count_failure("failed sends", self.publisher.publish(message));
    }

    pub fn subscribers(&self) -> usize {
        self.publisher.get_subscription_count().unwrap_or(0)
    }
}
