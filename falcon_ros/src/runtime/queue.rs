//! The bounded queue from callbacks to a stage.

use std::time::Duration;

use anyhow::{Context, Result};
use crossbeam_channel::{Receiver, Sender, TrySendError};

use super::health::Health;
use super::tuning::{QUEUE_CAPACITY, QUEUE_PATIENCE, SERVICE_PATIENCE};

/// A queue that never blocks its writer: when it is full, the oldest item is dropped and counted.
pub struct Queue<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
    counted_as: &'static str,
    health: Health,
}

impl<T> Queue<T> {
    pub fn new(health: &Health) -> Self {
        Self::short(health, QUEUE_CAPACITY, "dropped messages")
    }

    /// A queue for large items.
    pub fn short(health: &Health, capacity: usize, counted_as: &'static str) -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(capacity);
        Self {
            sender,
            receiver,
            counted_as,
            health: health.clone(),
        }
    }

    pub fn push(&self, mut item: T) {
        while let Err(TrySendError::Full(refused)) = self.sender.try_send(item) {
            item = refused;
            if self.receiver.try_recv().is_ok() {
                self.health
                    .count(self.counted_as, "the node has fallen behind its input");
            }
        }
    }

    /// Queues an event, and waits for the stage's answer. Call it only on a worker kept for services.
    pub fn ask<Answer>(&self, event: impl FnOnce(Reply<Answer>) -> T) -> Result<Answer> {
        self.ask_within(SERVICE_PATIENCE, event)
    }

    pub fn ask_within<Answer>(
        &self,
        patience: Duration,
        event: impl FnOnce(Reply<Answer>) -> T,
    ) -> Result<Answer> {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        self.push(event(Reply(sender)));
        let answer = receiver.recv_timeout(patience).ok();
        answer.context("the node did not answer in time")
    }

    /// All that is queued, after waiting briefly for the first item.
    pub fn wait(&self) -> impl Iterator<Item = T> + '_ {
        self.wait_for(QUEUE_PATIENCE)
    }

    pub fn wait_for(&self, patience: Duration) -> impl Iterator<Item = T> + '_ {
        let first = self.receiver.recv_timeout(patience).ok();
        first.into_iter().chain(self.drain())
    }

    /// All that is queued now.
    pub fn drain(&self) -> impl Iterator<Item = T> + '_ {
        self.receiver.try_iter().take(self.receiver.len())
    }
}

impl<T> Clone for Queue<T> {
    fn clone(&self) -> Self {
        Self {
            sender: self.sender.clone(),
            receiver: self.receiver.clone(),
            health: self.health.clone(),
            ..*self
        }
    }
}

/// Where the stage puts its answer to [`Queue::ask`].
pub struct Reply<T>(Sender<T>);

impl<T> Reply<T> {
    pub fn send(self, answer: T) {
        // The asker may have given up.
        let _ = self.0.send(answer);
    }
}

/// Hands over the newest of a kind, without the writer or the reader ever waiting for the other's work.
pub struct Newest<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
}

impl<T> Newest<T> {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        Self { sender, receiver }
    }

    /// Replaces an item that was never taken. There must be only one writer.
    pub fn put(&self, item: T) {
        self.take();
        // This cannot fail, since the receiver is held here too.
        let _ = self.sender.send(item);
    }

    pub fn take(&self) -> Option<T> {
        self.receiver.try_recv().ok()
    }
}

impl<T> Clone for Newest<T> {
    fn clone(&self) -> Self {
        Self {
            sender: self.sender.clone(),
            receiver: self.receiver.clone(),
        }
    }
}
