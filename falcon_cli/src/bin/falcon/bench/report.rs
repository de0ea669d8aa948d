//! The contents of `bench.json`.

use std::collections::BTreeMap;
use std::path::Path;

use falcon_planner::Stage;
use falcon_report::{Summary, rounded};
use serde::Serialize;

use crate::batch::{self, Record};

type Measure = (&'static str, fn(&Summary) -> Option<f64>);

const MEASURES: [Measure; 16] = [
    ("time_s", |run| Some(run.time_s)),
    ("distance_m", |run| Some(run.distance_m)),
    ("coverage_m3", |run| Some(run.coverage_m3)),
    ("speed_m_s", |run| {
        (run.time_s > 0.0).then(|| run.distance_m / run.time_s)
    }),
    ("seen_share", |run| run.seen_share),
    ("min_clearance_m", |run| run.min_clearance_m),
    ("gaining_s", |run| Some(run.split_s.gaining)),
    ("crossing_s", |run| Some(run.split_s.crossing)),
    ("slow_s", |run| Some(run.split_s.slow)),
    ("tail_s", |run| run.split_s.tail),
    ("mapping_ms", |run| Some(run.mapping_ms.mean)),
    ("planning_ms", |run| Some(run.planning_ms.mean)),
    ("planning_p99_ms", |run| Some(run.planning_ms.p99)),
    ("planning_max_ms", |run| Some(run.planning_ms.max)),
    ("cpu_s", |run| run.cpu_s),
    ("peak_memory_mb", |run| run.peak_memory_mb),
];

/// The runs of one planner in one scene, by seed.
pub struct Cell<'a> {
    pub scene: String,
    pub planner: String,
    pub records: &'a [Option<Record>],
}

#[derive(Serialize)]
pub struct Report {
    format: u32,
    version: &'static str,
    build: String,
    robot: String,
    time_limit_s: f64,
    stages: Vec<&'static str>,
    pub missing_runs: usize,
    pub rows: Vec<Row>,
    pub runs: Vec<Run>,
}

#[derive(Serialize)]
pub struct Row {
    pub scene: String,
    pub planner: String,
    pub runs: usize,
    pub successes: usize,
    /// Over every run that left a summary, failed or not.
    pub figures: BTreeMap<String, Spread>,
}

#[derive(Serialize)]
pub struct Run {
    pub scene: String,
    pub planner: String,
    pub seed: u64,
    pub outcome: String,
    pub failure: Option<String>,
    pub folder: String,
    pub figures: BTreeMap<String, f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Spread {
    pub mean: f64,
    /// The sample standard deviation; zero for one run.
    pub std: f64,
    pub min: f64,
    pub max: f64,
}

impl Report {
    pub fn new(
        cells: &[Cell<'_>],
        robot: &str,
        time_limit_s: f64,
        build: String,
        root: &Path,
    ) -> Self {
        let (mut rows, mut all_runs) = (Vec::new(), Vec::new());
        for cell in cells {
            let runs: Vec<_> = cell
                .records
                .iter()
                .flatten()
                .map(|record| Run::new(cell, record, root))
                .collect();
            let spread = |name: String| {
                let values: Vec<_> = runs
                    .iter()
                    .filter_map(|run| run.figures.get(&name).copied())
                    .collect();
                Some((name, Spread::of(&values)?))
            };
            rows.push(Row {
                scene: cell.scene.clone(),
                planner: cell.planner.clone(),
                runs: runs.len(),
                successes: runs.iter().filter(|run| run.failure.is_none()).count(),
                figures: figure_names().into_iter().filter_map(spread).collect(),
            });
            all_runs.extend(runs);
        }
        Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION"),
            build,
            robot: robot.into(),
            time_limit_s,
            stages: Stage::ALL.map(Stage::name).into(),
            missing_runs: cells
                .iter()
                .flat_map(|cell| cell.records)
                .filter(|record| record.is_none())
                .count(),
            rows,
            runs: all_runs,
        }
    }
}

impl Run {
    fn new(cell: &Cell<'_>, record: &Record, root: &Path) -> Self {
        let figures = record.summary.iter().flat_map(|summary| {
            let stages = Stage::ALL.map(|stage| {
                summary
                    .stages_ms
                    .get(stage.name())
                    .map(|timing| timing.mean)
            });
            figure_names().into_iter().zip(
                MEASURES
                    .iter()
                    .map(|(_, measure)| measure(summary))
                    .chain(stages),
            )
        });
        Self {
            scene: cell.scene.clone(),
            planner: cell.planner.clone(),
            seed: record.seed,
            outcome: record
                .summary
                .as_ref()
                .map_or("crashed".into(), |summary| summary.outcome.to_string()),
            failure: batch::failure(record),
            folder: record
                .folder
                .strip_prefix(root)
                .unwrap_or(&record.folder)
                .display()
                .to_string(),
            figures: figures
                .filter_map(|(name, value)| Some((name, rounded(value?))))
                .collect(),
        }
    }
}

impl Spread {
    fn of(values: &[f64]) -> Option<Self> {
        let (min, max) = (
            values.iter().copied().reduce(f64::min)?,
            values.iter().copied().reduce(f64::max)?,
        );
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let variance = values
            .iter()
            .map(|value| (value - mean).powi(2))
            .sum::<f64>()
            / (values.len() - 1).max(1) as f64;
        Some(Self {
            mean: rounded(mean),
            std: rounded(variance.sqrt()),
            min,
            max,
        })
    }
}

pub fn figure_names() -> Vec<String> {
    let stages = Stage::ALL.map(|stage| format!("{}_stage_ms", stage.name()));
    MEASURES
        .iter()
        .map(|(name, _)| name.to_string())
        .chain(stages)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spread_takes_the_sample_deviation() {
        assert_eq!(
            Spread::of(&[4.0, 2.0, 9.0]),
            Some(Spread {
                mean: 5.0,
                std: 3.6056,
                min: 2.0,
                max: 9.0
            })
        );
        assert_eq!(
            Spread::of(&[4.0]),
            Some(Spread {
                mean: 4.0,
                std: 0.0,
                min: 4.0,
                max: 4.0
            })
        );
        assert_eq!(Spread::of(&[]), None);
    }
}
