//! The contents of `bench.json`.

use std::collections::BTreeMap;
use std::path::Path;

use falcon_planner::Stage;
use falcon_report::{SEEN_PERCENTAGES, Summary, rounded};
use serde::Serialize;

use super::spread::Spread;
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

/// Only a team's tables have these.
const TEAM_MEASURES: [Measure; 2] = [
    ("min_separation_m", |run| run.min_separation_m),
    ("radio_kbit_s", |run| run.radio_kbit_s),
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
    seen_percentages: [f64; 4],
    pub missing_runs: usize,
    pub rows: Vec<Row>,
    pub runs: Vec<RunRow>,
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
pub struct RunRow {
    pub scene: String,
    pub planner: String,
    pub seed: u64,
    pub outcome: String,
    pub failure: Option<String>,
    pub folder: String,
    pub figures: BTreeMap<String, f64>,
}

impl Report {
    pub fn new(
        cells: &[Cell<'_>],
        robot: &str,
        time_limit_s: f64,
        build: String,
        root: &Path,
    ) -> Self {
        let mut rows = Vec::new();
        let mut all_runs = Vec::new();
        let mut missing_runs = 0;
        for cell in cells {
            let flown = cell.records.iter().flatten();
            let runs: Vec<_> = flown
                .map(|record| RunRow::new(cell, record, root))
                .collect();
            missing_runs += cell.records.len() - runs.len();
            rows.push(Row::new(cell, &runs));
            all_runs.extend(runs);
        }

        Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION"),
            build,
            robot: robot.into(),
            time_limit_s,
            stages: Stage::ALL.map(Stage::name).into(),
            seen_percentages: SEEN_PERCENTAGES,
            missing_runs,
            rows,
            runs: all_runs,
        }
    }
}

impl Row {
    fn new(cell: &Cell<'_>, runs: &[RunRow]) -> Self {
        let mut figures = BTreeMap::new();
        for name in figure_names(runs) {
            let values: Vec<_> = runs
                .iter()
                .filter_map(|run| run.figures.get(&name).copied())
                .collect();
            if let Some(spread) = Spread::of(&values) {
                figures.insert(name, spread);
            }
        }

        Self {
            scene: cell.scene.clone(),
            planner: cell.planner.clone(),
            runs: runs.len(),
            successes: runs.iter().filter(|run| run.failure.is_none()).count(),
            figures,
        }
    }
}

impl RunRow {
    fn new(cell: &Cell<'_>, record: &Record, root: &Path) -> Self {
        let (outcome, figures) = match &record.summary {
            Some(summary) => (summary.outcome.to_string(), figures(summary)),
            None => ("crashed".into(), BTreeMap::new()),
        };
        let folder = record.folder.strip_prefix(root).unwrap_or(&record.folder);
        Self {
            scene: cell.scene.clone(),
            planner: cell.planner.clone(),
            seed: record.seed,
            outcome,
            failure: batch::failure(record),
            folder: folder.display().to_string(),
            figures,
        }
    }
}

fn figures(summary: &Summary) -> BTreeMap<String, f64> {
    let mut figures = BTreeMap::new();
    for (name, measure) in MEASURES.into_iter().chain(TEAM_MEASURES) {
        if let Some(value) = measure(summary) {
            figures.insert(name.into(), rounded(value));
        }
    }
    for stage in Stage::ALL {
        if let Some(timing) = summary.stages_ms.get(stage.name()) {
            figures.insert(stage_figure_name(stage), rounded(timing.mean));
        }
    }
    for percentage in SEEN_PERCENTAGES {
        if let Some(&time) = summary.time_to_seen_s.get(&percentage.to_string()) {
            figures.insert(seen_figure_name(percentage), time);
        }
    }
    figures
}

pub fn seen_figure_name(percentage: f64) -> String {
    format!("time_to_{percentage}_s")
}

fn stage_figure_name(stage: Stage) -> String {
    format!("{}_stage_ms", stage.name())
}

pub fn is_of_team(runs: &[RunRow]) -> bool {
    let has = |name: &str| runs.iter().any(|run| run.figures.contains_key(name));
    TEAM_MEASURES.iter().any(|(name, _)| has(name))
}

pub fn figure_names(runs: &[RunRow]) -> Vec<String> {
    let of_team = TEAM_MEASURES.map(|(name, _)| name.to_string());
    let stages = Stage::ALL.map(stage_figure_name);
    MEASURES
        .iter()
        .map(|(name, _)| name.to_string())
        .chain(stages)
        .chain(SEEN_PERCENTAGES.map(seen_figure_name))
        .chain(is_of_team(runs).then_some(of_team).into_iter().flatten())
        .collect()
}
