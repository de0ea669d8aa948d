//! How much was seen over time, and where the time went.

use std::collections::BTreeMap;

use super::motion::Motion;
use crate::summary::{TimeSplit, rounded};
use crate::tuning::{GAINING_RATE, SEEN_PERCENTAGES, SLOW_SPEED, TAIL_SHARE};

/// How much had been seen at one time.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub time: f64,
    pub coverage: f64,
    pub seen_share: Option<f64>,
}

/// When each of [`SEEN_PERCENTAGES`] was first reached, between the two samples around it.
pub fn times_to_seen(progress: &[Progress]) -> BTreeMap<String, f64> {
    let time_to = |share: f64| {
        let index = progress
            .iter()
            .position(|sample| sample.seen_share >= Some(share))?;
        let (before, after) = (progress[index.saturating_sub(1)], progress[index]);
        let (from, to) = (before.seen_share?, after.seen_share?);
        let part = if to > from {
            (share - from) / (to - from)
        } else {
            0.0
        };
        Some(rounded(before.time + part * (after.time - before.time)))
    };
    SEEN_PERCENTAGES
        .iter()
        .filter_map(|percentage| Some((percentage.to_string(), time_to(percentage / 100.0)?)))
        .collect()
}

pub fn split(time: f64, progress: &[Progress], motion: &Motion) -> TimeSplit {
    let mut gaining: f64 = 0.0;
    for pair in progress.windows(2) {
        let span = pair[1].time - pair[0].time;
        let gain = pair[1].coverage - pair[0].coverage;
        if gain >= GAINING_RATE * span {
            gaining += span;
        }
    }

    let nearly_done = progress
        .iter()
        .find(|sample| sample.seen_share >= Some(TAIL_SHARE));
    TimeSplit {
        gaining: rounded(gaining.min(time)),
        crossing: rounded((time - gaining).max(0.0)),
        slow: rounded(motion.time_below(SLOW_SPEED)),
        tail: nearly_done.map(|sample| rounded((time - sample.time).max(0.0))),
    }
}
