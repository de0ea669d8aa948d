//! Whether the nodes have fallen behind simulated time.

use std::collections::VecDeque;

use crate::decomposition::is_survey_due;

/// How long a frame may take to become a trajectory before the clock waits for it, s.
const MAX_LAG: f64 = 0.025;
const SAME_INSTANT: f64 = 1e-4;

pub struct Lag {
    period: f64,
    /// The stamp of each frame whose results are awaited, and when it was sent.
    frames: VecDeque<(f64, f64)>,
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
        self.frames.push_back((stamp, now));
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
        let is_done = |stamp: f64| {
            self.planned.is_none_or(|planned| {
                stamp <= self.mapped + SAME_INSTANT
                    && (stamp <= planned || !is_survey_due(planned, stamp, self.period))
            })
        };
        let done = self
            .frames
            .iter()
            .take_while(|(stamp, _)| is_done(*stamp))
            .count();
        self.frames.drain(..done);
        self.lacks_command(now)
            || self
                .frames
                .front()
                .is_some_and(|(_, sent)| now - sent > MAX_LAG)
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
