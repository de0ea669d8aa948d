//! The little that the benchmark's page keeps of each run.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use crate::record::flight::FlightRecord;
use crate::tuning::{CURVE_POINTS, FLOOR_PLAN_CELLS, PATH_STRIDE};

/// As much of a run as a page that compares many can hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sketch {
    /// Time and known volume.
    pub coverage: Vec<[f64; 2]>,
    /// The flight from above.
    pub path: Vec<[f64; 2]>,
    /// The flights of a team's other vehicles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub teammates: Vec<Vec<[f64; 2]>>,
    /// The map from above.
    pub floor_plan: FloorPlan,
}

/// The occupied voxels from above.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FloorPlan {
    corner: [f64; 2],
    cell_size: f64,
    columns: usize,
    /// A byte for each cell, row by row from the least y, in base 64: how many voxels stand on it.
    counts: String,
}

impl Sketch {
    /// Its name in a run's folder.
    pub const FILE: &str = "sketch.json";

    pub(crate) fn of(record: &FlightRecord) -> Self {
        let short = |pair: [f64; 2]| pair.map(|value| (value * 100.0).round() / 100.0);
        let stride = record.progress.len() / CURVE_POINTS + 1;
        let thinned = record.progress.iter().step_by(stride);
        let samples = thinned.chain(record.progress.last());
        let path = |record: &FlightRecord| {
            let positions = record.motion.positions.iter().step_by(PATH_STRIDE);
            positions.map(|at| short([at.x, at.y])).collect()
        };
        Self {
            coverage: samples
                .map(|sample| short([sample.time, sample.coverage]))
                .collect(),
            path: path(record),
            teammates: record.teammates.iter().map(path).collect(),
            floor_plan: FloorPlan::of(record),
        }
    }
}

impl FloorPlan {
    fn of(record: &FlightRecord) -> Self {
        let [low, high] = record.voxel_bounds();
        let span = [high[0] - low[0], high[1] - low[1]];
        let stride = span[0].max(span[1]) / FLOOR_PLAN_CELLS + 1;
        let [columns, rows] = span.map(|voxels| (voxels / stride + 1) as usize);

        let mut counts = vec![0u8; columns * rows];
        for (voxel, _) in record.growth.voxels() {
            let [column, row] = [0, 1].map(|axis| ((voxel[axis] - low[axis]) / stride) as usize);
            let count = &mut counts[row * columns + column];
            *count = count.saturating_add(1);
        }

        let corner = record.centre(low).add_scalar(-record.voxel_size / 2.0);
        Self {
            corner: corner.xy().into(),
            cell_size: record.voxel_size * f64::from(stride),
            columns,
            counts: BASE64_STANDARD.encode(counts),
        }
    }
}
