//! A thread for callbacks.

use std::time::Duration;

use anyhow::Result;
use rclrs::{
    ClockType, DynamicMessage, IntoPrimitiveOptions, IntoTimerOptions, MessageInfo, QoSProfile,
};
use rosidl_runtime_rs::{Message, Service};
use std_srvs::srv::{Trigger, Trigger_Request, Trigger_Response};

use super::clock::seconds_on;
use super::dynamic;
use super::node::Node;
use super::queue::Queue;
use crate::topics::{OptionalTopic, Topic};

/// A thread that owns some state and runs callbacks on it, one at a time, whatever other threads are doing.
pub struct Worker<'a, State: Send + Sync + 'static> {
    node: &'a Node,
    worker: rclrs::Worker<State>,
}

impl<'a, State: Send + Sync + 'static> Worker<'a, State> {
    pub fn new(node: &'a Node, state: State) -> Self {
        let worker = node.ros.create_worker(state);
        node.keep(worker.clone());
        Self { node, worker }
    }

    /// Subscribes, and returns the topic's full name after remapping.
    pub fn on<T: Message>(
        &self,
        topic: Topic<T>,
        callback: impl FnMut(&mut State, T) + Send + Sync + 'static,
    ) -> Result<String> {
        let subscription = self
            .worker
            .create_subscription::<T, _>(topic.options(), callback)?;
        let name = subscription.topic_name();
        self.node.keep(subscription);
        Ok(name)
    }

    /// Subscribes to a topic whose package may not be installed, and returns its full name.
    pub fn on_optional(
        &self,
        topic: OptionalTopic,
        mut callback: impl FnMut(&mut State, DynamicMessage) + Send + Sync + 'static,
    ) -> Result<String> {
        let callback = move |state: &mut State, message, _: MessageInfo| callback(state, message);
        let kind = dynamic::installed(&topic)?;
        let subscription =
            self.worker
                .create_dynamic_subscription(kind, topic.topic.options(), callback)?;
        let name = subscription.topic_name();
        self.node.keep(subscription);
        Ok(name)
    }

    /// Calls back with the ROS time, every `period` seconds of it.
    pub fn every(
        &self,
        period: f64,
        mut callback: impl FnMut(&mut State, f64) + Send + 'static,
    ) -> Result<()> {
        let clock = self.node.ros.get_clock();
        let period = Duration::from_secs_f64(period);
        // A timer on the system's clock would stall if that were set back.
        let is_simulated = matches!(clock.clock_type(), ClockType::RosTime);
        let options = if is_simulated {
            period.node_time()
        } else {
            period.steady_time()
        };
        let callback = move |state: &mut State| callback(state, seconds_on(&clock));
        let timer = self.worker.create_timer_repeating(options, callback)?;
        self.node.keep(timer);
        Ok(())
    }

    /// Offers one of the node's parameter services.
    pub fn serve_parameters<T: Service>(
        &self,
        name: &str,
        answer: fn(&State, T::Request) -> T::Response,
    ) -> Result<()> {
        let name = format!("{}/{name}", self.node.ros.fully_qualified_name());
        let options = name.as_str().qos(QoSProfile::parameter_services_default());
        let callback = move |state: &mut State, request: T::Request| answer(state, request);
        self.node
            .keep(self.worker.create_service::<T, _>(options, callback)?);
        Ok(())
    }

    /// Offers a `Trigger` service.
    pub fn serve(
        &self,
        name: &str,
        answer: impl Fn(&State) -> Result<String> + Send + Sync + 'static,
    ) -> Result<()> {
        let callback = move |state: &mut State, _: Trigger_Request| match answer(state) {
            Ok(message) => Trigger_Response {
                success: true,
                message,
            },
            Err(error) => Trigger_Response {
                success: false,
                message: format!("{error:#}"),
            },
        };
        let service = self.worker.create_service::<Trigger, _>(name, callback)?;
        self.node.keep(service);
        Ok(())
    }
}

impl<Event: Send + 'static> Worker<'_, Queue<Event>> {
    /// Queues each of a topic's messages as an event, and returns the topic's full name.
    pub fn forward<T: Message>(&self, topic: Topic<T>, event: fn(T) -> Event) -> Result<String> {
        self.on(topic, move |queue, message| queue.push(event(message)))
    }
}
