//! The bounded queue from callbacks to a stage.

use std::time::Duration;

use crossbeam_channel::{Receiver, Sender, TrySendError};

use super::Health;

/// The longest that a main loop sleeps, so that it reports and exits promptly with no input.
const PATIENCE: Duration = Duration::from_millis(50);

/// A queue that never blocks its writer: when it is full, the oldest item is dropped and counted.
pub struct Queue<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
    counted_as: &'static str,
    health: Health,
}

impl<T> Queue<T> {
    pub fn new(health: &Health) -> Self {
        // Several seconds of every input that a stage has.
        Self::short(health, 2048, "dropped messages")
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

    /// All that is queued, after waiting briefly for the first item.
    pub fn wait(&self) -> impl Iterator<Item = T> + '_ {
        self.wait_for(PATIENCE)
    }

    pub fn wait_for(&self, patience: Duration) -> impl Iterator<Item = T> + '_ {
        self.receiver
            .recv_timeout(patience)
            .ok()
            .into_iter()
            .chain(self.drain())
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

/// Hands over the newest of a kind, without the writer or the reader ever waiting for the other's work.
pub struct Newest<T>(Sender<T>, Receiver<T>);

impl<T> Newest<T> {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::bounded(1);
        Self(sender, receiver)
    }

    /// Returns whether it displaced an item that was never taken. There must be only one writer.
    pub fn put(&self, item: T) -> bool {
        let displaced = self.take().is_some();
        self.0.send(item).is_ok() && displaced
    }

    pub fn take(&self) -> Option<T> {
        self.1.try_recv().ok()
    }
}

impl<T> Clone for Newest<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), self.1.clone())
    }
}
