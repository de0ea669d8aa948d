//! Finds the voxels in which rays end. The loops are shaped for the compiler to vectorise.

use nalgebra::{Matrix3, Vector3};

use crate::geometry::Pose;
use crate::grid::{Grid, Index, floor};
use crate::settings::SensorSettings;

/// Hits are placed this far behind the surface, so that one on a voxel's face falls on the solid side, m.
const SINK: f32 = 0.002;
/// Adding this to a small number leaves it, rounded, in the low bits of the sum.
pub(super) const ROUNDER: f32 = 12_582_912.0;
/// Voxels are counted from the sensor's in 12 bits each, which holds the longest range at the least voxel size.
const MIDDLE: i32 = 1 << 11;
const NO_HIT: u64 = u64::MAX;
const SHARP: u64 = 1 << 36;

/// Points in the sensor's frame.
#[derive(Default)]
pub(super) struct Points {
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    pub z: Vec<f32>,
}

impl Points {
    pub fn push(&mut self, point: Vector3<f32>) {
        self.x.push(point.x);
        self.y.push(point.y);
        self.z.push(point.z);
    }
}

pub(super) struct Hits {
    /// From the sensor's frame to voxels from `base`, which keeps `f32` exact far from the grid's corner.
    rotation: Matrix3<f32>,
    origin: Vector3<f32>,
    base: Index,
    squared_range: f32,
    /// Within this a reading's noise is small beside a voxel.
    squared_sharp_range: f32,
    /// The voxels of this batch and of the one before, packed.
    keys: [Vec<u64>; 2],
}

impl Hits {
    pub fn new(grid: &Grid, pose: &Pose, sensor: &SensorSettings) -> Self {
        let origin = grid.scaled(&pose.translation.vector);
        let base = floor(&origin).add_scalar(-MIDDLE);
        Self {
            rotation: (pose.rotation.to_rotation_matrix().into_inner() / grid.voxel_size).cast(),
            origin: (origin - base.cast()).add_scalar(-0.5).cast(),
            base,
            squared_range: (sensor.range + grid.voxel_size).powi(2) as f32,
            squared_sharp_range: (0.4 * grid.voxel_size / sensor.noise) as f32,
            keys: Default::default(),
        }
    }

    /// Calls `hit` with the voxel of each point in range, and whether the reading is sharp. It skips a voxel
    /// that is the same as the last point's, or as that of the last batch's point at the same index.
    pub fn for_each(&mut self, points: &Points, mut hit: impl FnMut(Index, bool)) {
        let Self {
            rotation,
            origin,
            base,
            squared_range,
            squared_sharp_range,
            keys: [keys, earlier],
        } = self;
        std::mem::swap(keys, earlier);
        keys.clear();
        keys.extend(
            points
                .x
                .iter()
                .zip(&points.y)
                .zip(&points.z)
                .map(|((&x, &y), &z)| {
                    let squared = x * x + y * y + z * z;
                    let stretch = 1.0 + SINK / squared.sqrt();
                    let along = |axis: usize| {
                        let turned = rotation[(axis, 0)] * x
                            + rotation[(axis, 1)] * y
                            + rotation[(axis, 2)] * z;
                        u64::from((origin[axis] + turned * stretch + ROUNDER).to_bits() & 0xfff)
                    };
                    let key = along(0)
                        | along(1) << 12
                        | along(2) << 24
                        | if squared < *squared_sharp_range {
                            SHARP
                        } else {
                            0
                        };
                    if squared <= *squared_range {
                        key
                    } else {
                        NO_HIT
                    }
                }),
        );
        earlier.resize(keys.len(), NO_HIT);
        let mut last = NO_HIT;
        for (&key, &above) in keys.iter().zip(earlier.iter()) {
            if (key != last) & (key != above) & (key != NO_HIT) {
                hit(
                    *base
                        + Index::new(
                            key as i32 & 0xfff,
                            (key >> 12) as i32 & 0xfff,
                            (key >> 24) as i32 & 0xfff,
                        ),
                    key & SHARP != 0,
                );
            }
            last = key;
        }
    }
}
