//! Gathers the curves and flights that the benchmark's page draws.

use std::io::{self, Write};

use falcon_report::{FloorPlan, Sketch};
use serde::Serialize;

use super::report::{Cell, Report};
use crate::batch::{Record, read_json};

#[derive(Serialize)]
struct Data<'a> {
    report: &'a Report,
    /// For each row.
    sketches: Vec<RowSketch>,
    /// For each scene.
    floor_plans: Vec<Option<FloorPlan>>,
}

#[derive(Serialize)]
struct RowSketch {
    curves: Vec<Vec<[f64; 2]>>,
    /// Each vehicle's flight in the run of median length.
    paths: Option<Vec<Vec<[f64; 2]>>>,
    path_seed: Option<u64>,
}

pub fn write(file: &mut dyn Write, report: &Report, cells: &[Cell<'_>]) -> io::Result<()> {
    let floor_plans = cells
        .chunk_by(|one, next| one.scene == next.scene)
        .map(fullest_floor_plan)
        .collect();
    let data = Data {
        report,
        sketches: cells.iter().map(row_sketch).collect(),
        floor_plans,
    };
    falcon_report::write_bench_page(file, &data)
}

fn sketch_of(record: &Record) -> Option<Sketch> {
    read_json(&record.folder.join(Sketch::FILE))
}

fn row_sketch(cell: &Cell<'_>) -> RowSketch {
    let flown = cell
        .records
        .iter()
        .flatten()
        .filter_map(|record| Some((record.summary.as_ref()?.time_s, record)));
    let mut flown: Vec<_> = flown.collect();
    flown.sort_by(|one, other| one.0.total_cmp(&other.0));
    let median = flown.get(flown.len() / 2).map(|(_, record)| *record);
    RowSketch {
        curves: flown
            .iter()
            .filter_map(|(_, record)| Some(sketch_of(record)?.coverage))
            .collect(),
        paths: median
            .and_then(sketch_of)
            .map(|sketch| [vec![sketch.path], sketch.teammates].concat()),
        path_seed: median.map(|record| record.seed),
    }
}

fn fullest_floor_plan(cells: &[Cell<'_>]) -> Option<FloorPlan> {
    let coverage = |record: &Record| {
        record
            .summary
            .as_ref()
            .map_or(0.0, |summary| summary.coverage_m3)
    };
    let records = cells.iter().flat_map(|cell| cell.records).flatten();
    let fullest = records.max_by(|one, other| coverage(one).total_cmp(&coverage(other)))?;
    Some(sketch_of(fullest)?.floor_plan)
}
