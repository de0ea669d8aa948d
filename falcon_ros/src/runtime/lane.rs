//! A thread for callbacks.

use std::time::Duration;

use anyhow::Result;
use rclrs::{ClockType, DynamicMessage, IntoTimerOptions, MessageInfo, Worker};
use rosidl_runtime_rs::Message;
use std_srvs::srv::{Trigger, Trigger_Request, Trigger_Response};

use super::{Node, Queue, dynamic, seconds_on};
use crate::topics::{OptionalTopic, Topic};

/// How long a service waits for the stage to answer.
const SERVICE_PATIENCE: Duration = Duration::from_secs(5);

/// A thread that owns some state and runs callbacks on it, one at a time, whatever other threads are doing.
pub struct Lane<'a, State: Send + Sync + 'static> {
    node: &'a Node,
    worker: Worker<State>,
}

impl<'a, State: Send + Sync + 'static> Lane<'a, State> {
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
        // A timer on the system's clock would stall if that were set back.
        let (period, is_simulated) = (
            Duration::from_secs_f64(period),
            matches!(clock.clock_type(), ClockType::RosTime),
        );
        let options = if is_simulated {
            period.node_time()
        } else {
            period.steady_time()
        };
        let callback = move |state: &mut State| callback(state, seconds_on(&clock));
        self.node
            .keep(self.worker.create_timer_repeating(options, callback)?);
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
        self.node
            .keep(self.worker.create_service::<Trigger, _>(name, callback)?);
        Ok(())
    }
}

impl<Event: Send + 'static> Lane<'_, Queue<Event>> {
    /// Queues each of a topic's messages as an event, and returns the topic's full name.
    pub fn forward<T: Message>(&self, topic: Topic<T>, event: fn(T) -> Event) -> Result<String> {
        self.on(topic, move |queue, message| queue.push(event(message)))
    }
}

/// Where the stage puts its answer to [`Queue::ask`].
pub struct Reply<T>(crossbeam_channel::Sender<T>);

impl<T> Reply<T> {
    pub fn send(self, answer: T) {
        // The asker may have given up.
        let _ = self.0.send(answer);
    }
}

impl<Event> Queue<Event> {
    /// Queues an event, and waits for the stage's answer. Call it only on a lane kept for services.
    pub fn ask<T>(&self, event: impl FnOnce(Reply<T>) -> Event) -> Result<T> {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        self.push(event(Reply(sender)));
        receiver
            .recv_timeout(SERVICE_PATIENCE)
            .map_err(|_| anyhow::anyhow!("the node did not answer in time"))
    }
}
