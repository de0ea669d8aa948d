//! Collects a flight while it goes on.

use std::collections::BTreeMap;

use falcon_planner::{Aabb, Map, MapDelta, Plan, Pose, Setpoint, Settings, Survey, Vec3};

use crate::record::flight::{ComputeTime, FlightRecord, People};
use crate::record::growth::Growth;
use crate::record::motion::{self, Motion, TimedPose};
use crate::record::progress::{self, Progress};
use crate::record::rules::Rules;
use crate::record::snapshots::Snapshots;
use crate::run::Run;
use crate::summary::{Labels, Outcome, Summary, Timing, rounded};
use crate::tuning::{PEOPLE_RATE, POSE_RATE, PROGRESS_RATE};

/// Collects one run. Every `time` is in seconds since the run began. Call each method as often as its
/// data comes: the recorder thins what it keeps.
pub struct Recorder {
    labels: Labels,
    settings: Settings,
    task_box: Aabb,
    rules: Rules,
    checks_flight: bool,
    keeps_replay: bool,
    conditions: Vec<String>,
    poses: Vec<TimedPose>,
    people: Vec<People>,
    progress: Vec<Progress>,
    newest_progress: Option<Progress>,
    min_clearance: Option<f64>,
    growth: Growth,
    snapshots: Snapshots,
    unreachable: Vec<[f64; 3]>,
    mapping: Vec<ComputeTime>,
    planning: Vec<ComputeTime>,
    stages_ms: BTreeMap<&'static str, Vec<f64>>,
}

impl Recorder {
    /// An empty record, which holds the flight to the limits in `settings`.
    pub fn new(labels: Labels, settings: &Settings, task_box: Aabb) -> Self {
        Self {
            labels,
            settings: settings.clone(),
            task_box,
            rules: Rules::new(&settings.vehicle, task_box),
            checks_flight: true,
            keeps_replay: true,
            conditions: Vec::new(),
            poses: Vec::new(),
            people: Vec::new(),
            progress: Vec::new(),
            newest_progress: None,
            min_clearance: None,
            growth: Growth::default(),
            snapshots: Snapshots::new(task_box),
            unreachable: Vec::new(),
            mapping: Vec::new(),
            planning: Vec::new(),
            stages_ms: BTreeMap::new(),
        }
    }

    /// Keeps none of the planner's state, which only the page's replay shows.
    pub fn skip_replay(&mut self) {
        self.keeps_replay = false;
    }

    /// Does not hold the poses to the flight rules, as when the vehicle was carried.
    pub fn skip_flight_rules(&mut self) {
        self.checks_flight = false;
    }

    /// The true pose of the body. Give it at 50 Hz or more.
    pub fn pose(&mut self, time: f64, pose: &Pose) {
        if is_due(self.poses.last().map(|last| last.time), time, POSE_RATE) {
            self.poses.push(TimedPose { time, pose: *pose });
        }
    }

    /// The simulator's conditions, each as `KEY=VALUE`.
    pub fn conditions(&mut self, assignments: Vec<String>) {
        self.conditions = assignments;
    }

    /// Where each person's feet are, always in the same order.
    pub fn people(&mut self, time: f64, feet: Vec<Vec3>) {
        let last_time = self.people.last().map(|last| last.time);
        if self.keeps_replay && !feet.is_empty() && is_due(last_time, time, PEOPLE_RATE) {
            self.people.push(People { time, feet });
        }
    }

    /// How far odometry has drifted, m. The true pose may be that far outside the task box.
    pub fn drift(&mut self, distance: f64) {
        self.rules.allow_for_drift(distance);
    }

    /// How far the body is into space that the sensor has not seen, m. Anything above zero breaks a flight rule.
    pub fn intrusion(&mut self, time: f64, distance: f64) {
        self.rules.check_seen_space(time, distance);
    }

    /// The distance from the body's centre to the true geometry.
    pub fn clearance(&mut self, distance: f64) {
        if distance.is_finite() {
            let least = self.min_clearance.unwrap_or(distance);
            self.min_clearance = Some(least.min(distance));
        }
    }

    /// Checks a command against the flight rules. `time` is the instant that it was sampled for.
    pub fn command(&mut self, time: f64, setpoint: &Setpoint) {
        self.rules.check_command(time, setpoint);
    }

    /// A change to the map, or a snapshot of it.
    pub fn map_delta(&mut self, time: f64, delta: &MapDelta) {
        self.growth.add(time, delta);
    }

    /// The known volume, and the share of the truly accessible space that has been seen.
    pub fn progress(&mut self, time: f64, coverage_m3: f64, seen_share: Option<f64>) {
        let progress = Progress {
            time,
            coverage: coverage_m3,
            seen_share,
        };
        let last_time = self.progress.last().map(|last| last.time);
        if is_due(last_time, time, PROGRESS_RATE) {
            self.progress.push(progress);
            self.newest_progress = None;
        } else {
            self.newest_progress = Some(progress);
        }
    }

    /// The result of a planning iteration.
    pub fn plan(&mut self, time: f64, preprocessing: &Survey, plan: &Plan) {
        if self.keeps_replay {
            self.snapshots.add(time, preprocessing, plan);
        }
        self.unreachable = plan
            .unreachable
            .iter()
            .map(|centre| centre.map(rounded).into())
            .collect();
    }

    /// How long a frame took to map.
    pub fn mapping_took(&mut self, time: f64, milliseconds: f64) {
        self.mapping.push(ComputeTime { time, milliseconds });
    }

    /// How many milliseconds each stage of one planning iteration took.
    pub fn planning_took(&mut self, time: f64, stages: &[(&'static str, f64)]) {
        let milliseconds = stages.iter().map(|stage| stage.1).sum();
        self.planning.push(ComputeTime { time, milliseconds });
        for &(name, milliseconds) in stages {
            self.stages_ms.entry(name).or_default().push(milliseconds);
        }
    }

    pub(crate) fn take_stage_times(&mut self, other: &mut Self) {
        for (name, times) in std::mem::take(&mut other.stages_ms) {
            self.stages_ms.entry(name).or_default().extend(times);
        }
    }

    /// Ends the record at the last pose. `map` is the one that the deltas came from, or a replica of it.
    pub fn finish(mut self, outcome: Outcome, reason: &str, map: &Map) -> Run {
        self.progress.extend(self.newest_progress.take());
        let motion = Motion::of(&self.poses);
        if self.checks_flight {
            self.rules.check_flown(&self.poses, &motion);
        }

        let summary = self.summarise(outcome, reason, map, &motion);
        let record = FlightRecord {
            task_box: self.task_box,
            poses: self.poses,
            people: self.people,
            motion,
            progress: self.progress,
            growth: self.growth,
            snapshots: self.snapshots,
            mapping: self.mapping,
            planning: self.planning,
            origin: map.voxel_centre([0; 3], 0, 0),
            voxel_size: map.voxel_size(),
            teammates: Vec::new(),
        };
        Run { summary, record }
    }

    fn summarise(&self, outcome: Outcome, reason: &str, map: &Map, motion: &Motion) -> Summary {
        let time = self.poses.last().map_or(0.0, |last| last.time);
        let seen_share = self.progress.last().and_then(|last| last.seen_share);
        let timing =
            |samples: &[ComputeTime]| Timing::of(samples.iter().map(|sample| sample.milliseconds));

        let mut stages_ms = BTreeMap::new();
        for (name, times) in &self.stages_ms {
            stages_ms.insert(name.to_string(), Timing::of(times.iter().copied()));
        }
        let mut settings = BTreeMap::new();
        for entry in self.settings.entries() {
            settings.insert(entry.key.into(), entry.value.to_string());
        }

        Summary {
            format: 1,
            labels: self.labels.clone(),
            outcome,
            reason: reason.into(),
            time_s: rounded(time),
            distance_m: rounded(motion::distance(&self.poses)),
            coverage_m3: rounded(map.coverage()),
            seen_share: seen_share.map(rounded),
            time_to_seen_s: progress::times_to_seen(&self.progress),
            min_clearance_m: self.min_clearance.map(rounded),
            iterations: self.planning.len(),
            frames: self.mapping.len(),
            planning_ms: timing(&self.planning),
            mapping_ms: timing(&self.mapping),
            stages_ms,
            cpu_s: None,
            peak_memory_mb: None,
            split_s: progress::split(time, &self.progress, motion),
            limits: self.rules.limits(),
            commanded_peaks: self.rules.commanded_peaks(),
            flown_peaks: motion.peaks(),
            broken_rules: self.rules.broken(),
            unreachable: self.unreachable.clone(),
            findings: Vec::new(),
            conditions: self.conditions.clone(),
            vehicles: Vec::new(),
            min_separation_m: None,
            radio_kbit_s: None,
            settings,
        }
    }
}

/// Whether `time` falls in a later slot of a clock of that rate than `last` did.
fn is_due(last: Option<f64>, time: f64, rate: f64) -> bool {
    let slot = |time: f64| (time * rate + 1e-6).floor();
    time.is_finite() && last.is_none_or(|last| slot(time) > slot(last))
}

#[cfg(test)]
mod tests {
    use falcon_planner::Vec3;

    use super::*;
    use crate::summary::TimeSplit;

    #[test]
    fn a_known_flight_gives_its_figures() {
        let (settings, task_box) = (
            Settings::default(),
            Aabb::new(Vec3::repeat(-1.0), Vec3::new(30.0, 1.0, 1.0)),
        );
        let mut recorder = Recorder::new(Labels::default(), &settings, task_box);
        // 4 s at 1 m/s, then 6 s at 2 m/s; the map grows for 7 s, and 95% is seen after 8 s.
        for tick in 0..=1000 {
            let time = f64::from(tick) / 100.0;
            recorder.pose(
                time,
                &Pose::translation(time + (time - 4.0).max(0.0), 0.0, 0.0),
            );
            recorder.progress(
                time,
                5.0 * time.min(7.0),
                Some(if time < 8.0 { 0.5 } else { 0.96 }),
            );
            recorder.clearance(0.4 + (time - 3.0).abs());
        }
        assert_eq!(recorder.poses.len(), 501);
        let summary = recorder
            .finish(
                Outcome::Complete,
                "",
                &Map::new(&settings, task_box).unwrap(),
            )
            .summary;

        assert_eq!((summary.time_s, summary.distance_m), (10.0, 16.0));
        assert_eq!(
            (summary.seen_share, summary.min_clearance_m),
            (Some(0.96), Some(0.4))
        );
        assert_eq!(summary.time_to_seen_s, [("95".into(), 7.9891)].into());
        assert_eq!(
            summary.split_s,
            TimeSplit {
                gaining: 7.0,
                crossing: 3.0,
                slow: 4.0,
                tail: Some(2.0)
            }
        );
        assert_eq!(
            (summary.flown_peaks.speed, summary.flown_peaks.acceleration),
            (2.0, 10.0)
        );
        let broken: Vec<_> = summary
            .broken_rules
            .iter()
            .map(|broken| broken.rule.as_str())
            .collect();
        assert_eq!(broken, ["flown acceleration"]);
    }
}
