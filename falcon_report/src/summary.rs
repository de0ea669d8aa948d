//! The contents of `summary.json`. Later releases may add fields, and must still read this format.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Outcome {
    /// All that can be reached was seen.
    Complete,
    /// The time limit or the flight-time budget ran out.
    TimeLimit,
    /// The body touched the true geometry.
    Collision,
    /// The planner could not go on.
    Stuck,
    /// The user stopped it.
    Interrupted,
    /// A recording was mapped to its end.
    Replayed,
}

impl std::fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.serialize(formatter)
    }
}

/// What was flown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Labels {
    /// The scene's name.
    pub scene: String,
    /// The robot's name.
    pub robot: String,
    /// The planner's name.
    pub planner: String,
    /// The seed.
    pub seed: u64,
}

/// The figures of one run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of this layout.
    pub format: u32,
    /// What was flown.
    #[serde(flatten)]
    pub labels: Labels,
    /// How it ended.
    pub outcome: Outcome,
    /// Why, in words.
    pub reason: String,
    /// Flight time.
    pub time_s: f64,
    /// Length of the flown path.
    pub distance_m: f64,
    /// Known volume in the task box.
    pub coverage_m3: f64,
    /// The share of the truly accessible space that was seen, if the truth is known.
    pub seen_share: Option<f64>,
    /// When 95, 98, 99 and 99.8% of it had been seen, by percentage. A share that was not reached has no entry.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub time_to_seen_s: BTreeMap<String, f64>,
    /// The least distance from the centre to the true geometry, if the truth is known.
    pub min_clearance_m: Option<f64>,
    /// Planning iterations.
    pub iterations: usize,
    /// Frames mapped.
    pub frames: usize,
    /// Compute time of a planning iteration.
    pub planning_ms: Timing,
    /// Compute time of mapping a frame.
    pub mapping_ms: Timing,
    /// Compute time of each stage of a planning iteration.
    pub stages_ms: BTreeMap<String, Timing>,
    /// Processor time of the whole flight, simulation included.
    pub cpu_s: Option<f64>,
    /// The most memory that the process held.
    pub peak_memory_mb: Option<f64>,
    /// Where the flight time went.
    pub split_s: TimeSplit,
    /// The vehicle's limits.
    pub limits: Peaks,
    /// The peaks of the commands.
    pub commanded_peaks: Peaks,
    /// The peaks of the true motion, from differences over 0.1 s.
    pub flown_peaks: Peaks,
    /// The flight rules that were broken.
    pub broken_rules: Vec<BrokenRule>,
    /// The centres of the frontiers that could not be reached or seen past.
    pub unreachable: Vec<[f64; 3]>,
    /// What a replay found out about its recording.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
    /// The simulator's conditions, as `--condition` takes them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
    /// Each vehicle of a team.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub vehicles: Vec<VehicleSummary>,
    /// The least distance between the centres of two of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_separation_m: Option<f64>,
    /// The most that one of them sent, as a mean over the flight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radio_kbit_s: Option<f64>,
    /// Every setting, as `--set` takes it.
    pub settings: BTreeMap<String, String>,
}

/// The figures of one vehicle of a team.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct VehicleSummary {
    /// Its number, from 1.
    pub id: usize,
    /// Its mission's state at the end, or `lost` if its computer died.
    pub state: String,
    /// Why, in words.
    pub reason: String,
    /// Length of its flown path.
    pub distance_m: f64,
    /// The share of the truly accessible space that it was the first to see.
    pub seen_first: f64,
    /// The least distance from its centre to the true geometry.
    pub min_clearance_m: Option<f64>,
    /// Its planning iterations.
    pub iterations: usize,
    /// Compute time of one of them.
    pub planning_ms: Timing,
    /// Compute time of mapping a frame.
    pub mapping_ms: Timing,
    /// What it sent, as a mean over the flight.
    pub radio_kbit_s: f64,
}

/// Compute times, ms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timing {
    /// The mean.
    pub mean: f64,
    /// The 99th percentile.
    pub p99: f64,
    /// The longest.
    pub max: f64,
}

impl Timing {
    /// All zero if there are no samples.
    pub fn of(milliseconds: impl Iterator<Item = f64>) -> Self {
        let mut sorted: Vec<f64> = milliseconds.collect();
        sorted.sort_by(f64::total_cmp);
        let Some(&max) = sorted.last() else {
            return Self::default();
        };
        Self {
            mean: rounded(sorted.iter().sum::<f64>() / sorted.len() as f64),
            p99: rounded(sorted[(sorted.len() * 99).div_ceil(100) - 1]),
            max: rounded(max),
        }
    }
}

/// Where the flight time went, s. The first two add up to the whole; the others overlap them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TimeSplit {
    /// While the map grew by 1 m³/s or more.
    pub gaining: f64,
    /// While it did not: crossing space already seen.
    pub crossing: f64,
    /// Below 1.5 m/s.
    pub slow: f64,
    /// After 95% of the accessible space was seen, if it ever was.
    pub tail: Option<f64>,
}

/// The four bounded quantities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Peaks {
    /// m/s.
    pub speed: f64,
    /// m/s².
    pub acceleration: f64,
    /// rad/s.
    pub yaw_rate: f64,
    /// rad/s².
    pub yaw_acceleration: f64,
}

/// A flight rule that was broken.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BrokenRule {
    /// Which, such as `commanded speed`.
    pub rule: String,
    /// When it was first broken.
    pub time_s: f64,
    /// In how many samples.
    pub count: usize,
    /// The worst value.
    pub worst: f64,
    /// What was allowed then.
    pub allowed: f64,
}

impl std::fmt::Display for BrokenRule {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self {
            rule,
            time_s,
            worst,
            allowed,
            ..
        } = self;
        write!(
            formatter,
            "{rule} reached {worst:.4} where {allowed:.4} is allowed, first at {time_s:.2} s"
        )
    }
}

/// One line of a recording's check-up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Finding {
    /// Whether it looks wrong.
    pub is_warning: bool,
    /// What was found.
    pub text: String,
}

/// Four decimals are all that any figure here means.
pub fn rounded(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (value * 1e4).round() / 1e4 + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn timing_takes_the_nearest_rank() {
        assert_eq!(
            Timing::of((1..=200).rev().map(f64::from)),
            Timing {
                mean: 100.5,
                p99: 198.0,
                max: 200.0
            }
        );
        assert_eq!(
            Timing::of([3.0].into_iter()),
            Timing {
                mean: 3.0,
                p99: 3.0,
                max: 3.0
            }
        );
        assert_eq!(Timing::of([].into_iter()), Timing::default());
    }
}
