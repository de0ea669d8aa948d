//! Joins the records of a team's vehicles into one run.

use falcon_planner::{Map, Status};

use crate::record::flight::{ComputeTime, FlightRecord};
use crate::record::motion::peaks;
use crate::recorder::Recorder;
use crate::run::Run;
use crate::summary::{BrokenRule, Outcome, Peaks, Summary, Timing, VehicleSummary, rounded};

/// One vehicle of a team, at the end of the flight.
pub struct Member {
    recorder: Recorder,
    state: &'static str,
    reason: String,
    seen_first: f64,
    radio_kbit_s: f64,
}

impl Member {
    /// `status` is `None` if its computer has died. `seen_first` is the share of the accessible space that it was the
    /// first to see.
    pub fn new(
        recorder: Recorder,
        status: Option<&Status>,
        seen_first: f64,
        radio_kbit_s: f64,
    ) -> Self {
        Self {
            recorder,
            state: status.map_or("lost", |status| status.state.name()),
            reason: status.map_or("its computer died".into(), |status| status.reason.clone()),
            seen_first,
            radio_kbit_s,
        }
    }

    fn finish(self, id: usize, outcome: Outcome, reason: &str, map: &Map) -> (Run, VehicleSummary) {
        let run = self.recorder.finish(outcome, reason, map);
        let figures = VehicleSummary {
            id,
            state: self.state.into(),
            reason: self.reason,
            distance_m: run.summary.distance_m,
            seen_first: rounded(self.seen_first),
            min_clearance_m: run.summary.min_clearance_m,
            iterations: run.summary.iterations,
            planning_ms: run.summary.planning_ms,
            mapping_ms: run.summary.mapping_ms,
            radio_kbit_s: rounded(self.radio_kbit_s),
        };
        (run, figures)
    }
}

impl Run {
    /// Ends a team's records. The map, the progress and the planner's state are the first vehicle's, and `map` is the one
    /// that its deltas came from. Sums, extremes and compute times are over all.
    pub fn of_team(
        mut first: Member,
        mut others: Vec<Member>,
        min_separation: f64,
        (outcome, reason): (Outcome, &str),
        map: &Map,
    ) -> Self {
        for other in &mut others {
            first.recorder.take_stage_times(&mut other.recorder);
        }

        let (mut team, figures) = first.finish(1, outcome, reason, map);
        if !others.is_empty() {
            name_vehicle(&mut team.summary.broken_rules, 1);
        }
        team.summary.vehicles.push(figures);
        for (id, other) in (2..).zip(others) {
            let (mut run, figures) = other.finish(id, outcome, reason, map);
            name_vehicle(&mut run.summary.broken_rules, id);
            add_figures(&mut team.summary, run.summary);
            team.summary.vehicles.push(figures);
            team.record.teammates.push(run.record);
        }

        let Self { summary, record } = &mut team;
        summary.planning_ms = timing(record, |record| &record.planning);
        summary.mapping_ms = timing(record, |record| &record.mapping);
        summary.min_separation_m = min_separation.is_finite().then(|| rounded(min_separation));
        let rates = summary.vehicles.iter().map(|vehicle| vehicle.radio_kbit_s);
        summary.radio_kbit_s = rates.reduce(f64::max);
        team
    }
}

fn name_vehicle(rules: &mut [BrokenRule], id: usize) {
    for broken in rules {
        broken.rule = format!("{} of vehicle {id}", broken.rule);
    }
}

fn add_figures(team: &mut Summary, vehicle: Summary) {
    team.distance_m = rounded(team.distance_m + vehicle.distance_m);
    team.iterations += vehicle.iterations;
    team.frames += vehicle.frames;
    let clearances = [team.min_clearance_m, vehicle.min_clearance_m];
    team.min_clearance_m = clearances.into_iter().flatten().reduce(f64::min);
    team.commanded_peaks = higher(&team.commanded_peaks, &vehicle.commanded_peaks);
    team.flown_peaks = higher(&team.flown_peaks, &vehicle.flown_peaks);
    team.broken_rules.extend(vehicle.broken_rules);
    // Each vehicle that ends lists the same places, at points of its own choice.
    if vehicle.unreachable.len() > team.unreachable.len() {
        team.unreachable = vehicle.unreachable;
    }
}

fn higher(a: &Peaks, b: &Peaks) -> Peaks {
    peaks([
        a.speed.max(b.speed),
        a.acceleration.max(b.acceleration),
        a.yaw_rate.max(b.yaw_rate),
        a.yaw_acceleration.max(b.yaw_acceleration),
    ])
}

fn timing(team: &FlightRecord, samples: fn(&FlightRecord) -> &Vec<ComputeTime>) -> Timing {
    let samples = team.vehicles().flat_map(samples);
    Timing::of(samples.map(|sample| sample.milliseconds))
}

#[cfg(test)]
mod tests {
    use falcon_planner::{Aabb, Pose, Settings, Vec3};

    use super::*;
    use crate::summary::Labels;

    #[test]
    fn a_team_sums_its_work_and_keeps_the_worst_of_any_vehicle() {
        let settings = Settings::default();
        let task_box = Aabb::new(Vec3::repeat(-1.0), Vec3::new(30.0, 1.0, 1.0));
        // The second flies too fast.
        let [first, second] = [1.0, 3.0].map(|speed| {
            let mut recorder = Recorder::new(Labels::default(), &settings, task_box);
            for time in (0..=100).map(|tick| f64::from(tick) / 50.0) {
                recorder.pose(time, &Pose::translation(speed * time, 0.0, 0.0));
            }
            recorder.clearance(1.5 / speed);
            recorder.planning_took(0.0, &[("planning", speed)]);
            Member::new(recorder, None, speed / 4.0, 10.0 * speed)
        });
        let map = Map::new(&settings, task_box).unwrap();
        let team = Run::of_team(first, vec![second], 1.2, (Outcome::Stuck, ""), &map).summary;

        assert_eq!((team.distance_m, team.flown_peaks.speed), (8.0, 3.0));
        assert_eq!(team.min_clearance_m, Some(0.5));
        assert_eq!((team.iterations, team.planning_ms.mean), (2, 2.0));
        assert_eq!(team.stages_ms["planning"], team.planning_ms);
        assert_eq!(team.radio_kbit_s, Some(30.0));
        assert_eq!(team.broken_rules[0].rule, "flown speed of vehicle 2");
        let each = |vehicle: &VehicleSummary| (vehicle.id, vehicle.distance_m, vehicle.seen_first);
        let vehicles: Vec<_> = team.vehicles.iter().map(each).collect();
        assert_eq!(vehicles, [(1, 2.0, 0.25), (2, 6.0, 0.75)]);
    }
}
