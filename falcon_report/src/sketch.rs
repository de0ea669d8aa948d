//! The little that the benchmark's page keeps of each run.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use crate::Run;

/// The most cells along a side of a floor plan.
const FLOOR_PLAN_CELLS: i32 = 400;
const CURVE_POINTS: usize = 120;

/// As much of a run as a page that compares many can hold.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sketch {
    /// Time and known volume.
    pub coverage: Vec<[f64; 2]>,
    /// The flight from above.
    pub path: Vec<[f64; 2]>,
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
}

impl Run {
    pub(crate) fn sketch(&self) -> Sketch {
        let short = |pair: [f64; 2]| pair.map(|value| (value * 100.0).round() / 100.0);
        let progress = &self.record.progress;
        let thinned = progress
            .iter()
            .step_by(progress.len() / CURVE_POINTS + 1)
            .chain(progress.last());
        Sketch {
            coverage: thinned
                .map(|sample| short([sample.time, sample.coverage]))
                .collect(),
            path: self
                .motion
                .positions
                .iter()
                .step_by(3)
                .map(|at| short([at.x, at.y]))
                .collect(),
            floor_plan: self.floor_plan(),
        }
    }

    fn floor_plan(&self) -> FloorPlan {
        let (low, span) = self.voxel_span();
        let stride = span[0].max(span[1]) / FLOOR_PLAN_CELLS + 1;
        let [columns, rows] = [0, 1].map(|axis| (span[axis] / stride + 1) as usize);
        let mut counts = vec![0u8; columns * rows];
        for (voxel, _) in self.record.growth.voxels() {
            let [column, row] = [0, 1].map(|axis| ((voxel[axis] - low[axis]) / stride) as usize);
            counts[row * columns + column] = counts[row * columns + column].saturating_add(1);
        }
        FloorPlan {
            corner: self
                .centre(low)
                .add_scalar(-self.voxel_size / 2.0)
                .xy()
                .into(),
            cell_size: self.voxel_size * f64::from(stride),
            columns,
            counts: BASE64_STANDARD.encode(counts),
        }
    }
}
