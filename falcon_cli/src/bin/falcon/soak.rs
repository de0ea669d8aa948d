//! `falcon soak`.

use std::path::PathBuf;

use anyhow::Result;
use falcon_report::{Outcome, OutputFolder, Summary, rounded};
use falcon_sim::{Conditions, soak_case};
use serde::Serialize;

use crate::batch::{self, Fingerprint, Job, Record, Sharing};
use crate::setup::{ConditionOptions, DEFAULT_PLANNER, Overrides, TeamSize, Variant, option};
use crate::tuning::COMPLETE_SHARE;
use crate::{console, interrupt};

#[derive(clap::Args)]
pub struct Arguments {
    /// How many worlds to fly, one for each seed
    #[arg(long, value_name = "N", value_parser = batch::run_count, default_value_t = 1000)]
    runs: u64,
    #[command(flatten)]
    sharing: Sharing,
    /// Where the results go. Runs that are already there are not flown again
    #[arg(long, value_name = "DIR", default_value = "falcon-out/soak")]
    out: PathBuf,
    /// The planner; NAME+KEY=VALUE also changes a setting
    #[arg(long, value_name = "NAME", default_value = DEFAULT_PLANNER)]
    planner: String,
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    conditions: ConditionOptions,
    #[command(flatten)]
    vehicles: TeamSize,
}

/// The contents of `soak.json`. The counts are of flights, and one flight may be in several.
#[derive(Serialize)]
struct Tally {
    format: u32,
    flights: usize,
    missing_flights: usize,
    successes: usize,
    collisions: usize,
    crashes: usize,
    broken_rules: usize,
    false_completes: usize,
    stuck: usize,
    time_limits: usize,
    flight_hours: f64,
    least_seen_share: Option<f64>,
    longest_iteration_ms: Option<f64>,
    failures: Vec<Failure>,
}

#[derive(Serialize)]
struct Failure {
    seed: u64,
    world: String,
    why: String,
    command: String,
}

pub fn run(arguments: &Arguments) -> Result<bool> {
    let Arguments {
        runs,
        sharing,
        out,
        planner,
        overrides,
        conditions,
        vehicles,
    } = arguments;
    let settings = overrides.apply(soak_case(0)?.settings, Variant(planner))?;
    // Applied only to see that they can be.
    conditions
        .apply(Conditions::default())?
        .validate_for(vehicles.count())?;
    let mut options = overrides.options();
    options.extend(conditions.options());
    options.extend(vehicles.options());
    if planner != DEFAULT_PLANNER {
        options.push(option("planner", planner));
    }
    let fingerprint = Fingerprint::of_this_build()?
        .with((&options, settings))
        .text();

    let job = |seed: u64| {
        let own = [option("part-of", "soak"), option("soak", seed.to_string())];
        Job {
            name: "soak".into(),
            fingerprint: fingerprint.clone(),
            seed,
            options: [&options[..], &own].concat(),
        }
    };
    let jobs: Vec<_> = sharing.seeds(*runs).map(job).collect();
    let folder = OutputFolder::create(out)?;
    interrupt::watch()?;

    let records = sharing.fly(&jobs, &folder, failure)?;
    let words: String = options
        .iter()
        .map(|word| format!(" {}", console::shell_word(&word.to_string_lossy())))
        .collect();
    let tally = Tally::of(&records, &words);
    folder.write(&[("soak.json", &|file| {
        Ok(serde_json::to_writer_pretty(file, &tally)?)
    })])?;
    console::print(&tally.text())?;
    Ok(!interrupt::is_requested() && tally.failures.is_empty())
}

fn is_false_complete(run: &Summary) -> bool {
    run.outcome == Outcome::Complete && run.seen_share < Some(COMPLETE_SHARE)
}

/// Dark patches, people or a lost vehicle may rightly keep a flight from claiming `complete`, though it saw all and broke
/// no rule.
fn is_rightly_stuck(run: &Summary) -> bool {
    let is_hindrance =
        |condition: &String| condition.starts_with("dark=") || condition.starts_with("people=");
    let has_lost_one = run.vehicles.iter().any(|vehicle| vehicle.state == "lost");
    run.outcome == Outcome::Stuck
        && (has_lost_one || run.conditions.iter().any(is_hindrance))
        && run.seen_share >= Some(COMPLETE_SHARE)
        && run.broken_rules.is_empty()
}

fn failure(record: &Record) -> Option<String> {
    if record.summary.as_ref().is_some_and(is_rightly_stuck) {
        return None;
    }

    let mut faults = Vec::from_iter(batch::failure(record));
    if let Some(run) = &record.summary
        && is_false_complete(run)
    {
        let seen = 100.0 * run.seen_share.unwrap_or(0.0);
        let unreachable = run.unreachable.len();
        faults.push(format!(
            "complete with only {seen:.1}% seen, and {unreachable} places called unreachable"
        ));
    }
    (!faults.is_empty()).then(|| faults.join("; "))
}

impl Tally {
    fn of(records: &[Option<Record>], options: &str) -> Self {
        let flown = || records.iter().flatten();
        let summaries = || flown().filter_map(|record| record.summary.as_ref());
        let ended = |outcome| summaries().filter(|run| run.outcome == outcome).count();

        let mut failures = Vec::new();
        for record in flown() {
            let Some(why) = failure(record) else {
                continue;
            };
            let seed = record.seed;
            let world = match soak_case(seed) {
                Ok(case) => case.description,
                Err(error) => error.to_string(),
            };
            failures.push(Failure {
                seed,
                world,
                why,
                command: format!("falcon explore --soak {seed}{options}"),
            });
        }

        Self {
            format: 1,
            flights: flown().count(),
            missing_flights: records.len() - flown().count(),
            successes: flown().count() - failures.len(),
            collisions: ended(Outcome::Collision),
            crashes: flown().count() - summaries().count(),
            broken_rules: summaries()
                .filter(|run| !run.broken_rules.is_empty())
                .count(),
            false_completes: summaries().filter(|run| is_false_complete(run)).count(),
            stuck: ended(Outcome::Stuck),
            time_limits: ended(Outcome::TimeLimit),
            flight_hours: rounded(summaries().map(|run| run.time_s / 3600.0).sum()),
            least_seen_share: summaries()
                .filter_map(|run| run.seen_share)
                .reduce(f64::min),
            longest_iteration_ms: summaries().map(|run| run.planning_ms.max).reduce(f64::max),
            failures,
        }
    }

    fn text(&self) -> String {
        let mut lines = Vec::new();
        for failure in &self.failures {
            lines.push(failure.command.clone());
            lines.push(format!("    {}", failure.world));
            lines.push(format!("    {}", failure.why));
        }

        let share = 100.0 * self.successes as f64 / self.flights.max(1) as f64;
        let least_seen = 100.0 * COMPLETE_SHARE;
        let flown = format!("flights, {:.1} hours in the air", self.flight_hours);
        let succeeded = format!("ended with {least_seen}% seen and no rule broken ({share:.1}%)");
        let counts = [
            (self.flights, flown.as_str()),
            (self.successes, succeeded.as_str()),
            (self.collisions, "collided"),
            (self.crashes, "panicked, hung or could not be flown"),
            (self.broken_rules, "broke a flight rule"),
            (self.false_completes, "were falsely complete"),
            (self.stuck, "got stuck"),
            (self.time_limits, "ran out of time"),
            (self.missing_flights, "have not been flown or gathered yet"),
        ];
        for (count, what) in counts {
            lines.push(format!("{count:>6} {what}"));
        }
        lines.join("\n")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stuck_passes_only_with_a_hindrance_and_all_seen() {
        let mut run: Summary =
            serde_json::from_str(include_str!("../../../tests/fixtures/summary.json")).unwrap();
        run.outcome = Outcome::Stuck;
        for (condition, seen, passes) in [
            ("dark=0.1", 0.99, true),
            ("people=2", 0.99, true),
            ("people=2", 0.9, false),
            ("drift=0.003", 0.99, false),
        ] {
            run.conditions = vec![condition.into()];
            run.seen_share = Some(seen);
            assert_eq!(is_rightly_stuck(&run), passes);
        }
    }

    #[test]
    fn each_kind_of_failure_is_counted_and_can_be_repeated() {
        let good: Summary =
            serde_json::from_str(include_str!("../../../tests/fixtures/summary.json")).unwrap();
        let changes: [fn(&mut Summary); 5] = [
            |_| (),
            |run| run.outcome = Outcome::Collision,
            |run| run.seen_share = Some(0.979),
            |run| run.outcome = Outcome::Stuck,
            |run| {
                let broken = r#"[{"rule": "flown speed", "time_s": 1, "count": 1, "worst": 3, "allowed": 2.1}]"#;
                run.broken_rules = serde_json::from_str(broken).unwrap();
            },
        ];
        let record = |seed, summary| {
            Some(Record {
                fingerprint: String::new(),
                seed,
                crash: None,
                summary,
                folder: "".into(),
            })
        };
        let mut records = vec![None, record(9, None)];
        for (seed, change) in (0..).zip(changes) {
            let mut run = good.clone();
            change(&mut run);
            records.push(record(seed, Some(run)));
        }

        let tally = Tally::of(&records, " --planner=fuel");
        assert_eq!(
            [
                tally.flights,
                tally.missing_flights,
                tally.successes,
                tally.time_limits
            ],
            [6, 1, 1, 0]
        );
        assert_eq!(
            [
                tally.collisions,
                tally.crashes,
                tally.broken_rules,
                tally.false_completes,
                tally.stuck
            ],
            [1; 5]
        );
        assert_eq!(
            tally
                .failures
                .iter()
                .map(|failure| failure.seed)
                .collect::<Vec<_>>(),
            [9, 1, 2, 3, 4]
        );
        assert!(
            tally
                .text()
                .contains("falcon explore --soak 2 --planner=fuel\n")
        );
    }
}
