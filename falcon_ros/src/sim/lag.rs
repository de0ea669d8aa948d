//! Whether the nodes have fallen behind simulated time.

use std::collections::VecDeque;

use super::tuning::MAX_LAG;
use crate::decomposition::is_iteration_due;

/// Allows for the rounding of a stamp in a message, s.
const SAME_INSTANT: f64 = 1e-4;

struct SentFrame {
    stamp: f64,
    sent_at: f64,
}

pub struct Lag {
    period: f64,
    /// The frames whose results are awaited.
    frames: VecDeque<SentFrame>,
    /// The newest stamps of each kind. `None` after giving up on that kind, until another one comes.
    commanded: Option<f64>,
    planned: Option<f64>,
    mapped: f64,
}

impl Lag {
    pub fn new(period: f64) -> Self {
        Self {
            period,
            frames: VecDeque::new(),
            commanded: None,
            planned: Some(f64::NEG_INFINITY),
            mapped: 0.0,
        }
    }

    pub fn sent_frame(&mut self, stamp: f64, now: f64) {
        self.frames.push_back(SentFrame {
            stamp,
            sent_at: now,
        });
    }

    pub fn commanded(&mut self, stamp: f64) {
        self.commanded = Some(self.commanded.map_or(stamp, |newest| newest.max(stamp)));
    }

    pub fn mapped(&mut self, stamp: f64) {
        self.mapped = stamp;
    }

    pub fn planned(&mut self, stamp: f64) {
        self.planned = Some(stamp);
    }

    pub fn is_behind(&mut self, now: f64) -> bool {
        while self.frames.front().is_some_and(|frame| self.is_done(frame)) {
            self.frames.pop_front();
        }
        let oldest = self.frames.front();
        self.lacks_command(now) || oldest.is_some_and(|frame| now - frame.sent_at > MAX_LAG)
    }

    /// Whether the frame has been mapped, and planned on if it starts an iteration.
    fn is_done(&self, frame: &SentFrame) -> bool {
        let Some(planned) = self.planned else {
            return true;
        };
        let is_mapped = frame.stamp <= self.mapped + SAME_INSTANT;
        let awaits_plan =
            frame.stamp > planned && is_iteration_due(planned, frame.stamp, self.period);
        is_mapped && !awaits_plan
    }

    /// Stops waiting for a node that seems dead, so that the watchdogs get their turn.
    pub fn give_up(&mut self, now: f64) {
        if self.lacks_command(now) {
            self.commanded = None;
        } else {
            self.planned = None;
        }
    }

    fn lacks_command(&self, now: f64) -> bool {
        self.commanded
            .is_some_and(|stamp| stamp < now - SAME_INSTANT)
    }
}
