//! Finds the voxels in which rays end. The loops are shaped for the compiler to vectorise.

use nalgebra::{Matrix3, Vector3};

use super::evidence::{EvidenceStore, Hit, Source};
use super::rounding::round_to_bits;
use super::tuning::{HIT_DEPTH, STRAY_SIGMAS};
use crate::geometry::Pose;
use crate::grid::{Grid, Index, VoxelIndex};
use crate::settings::SensorSettings;

// A key packs a hit into one word: its voxel in 12 bits for each axis.
// 12 bits around the sensor hold the longest range at the least voxel size.
const AXIS_MASK: u32 = 0xfff;
const SENSOR_COORDINATE: i32 = 1 << 11;
const NO_HIT: u64 = u64::MAX;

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

    pub fn clear(&mut self) {
        self.x.clear();
        self.y.clear();
        self.z.clear();
    }
}

/// Turns the points of one frame into hits, a batch at a time.
pub(super) struct Hits {
    packer: KeyPacker,
    /// The sensor's, at 1 m.
    noise: f32,
    voxel_size: f32,
    keys: Vec<u64>,
    previous_keys: Vec<u64>,
}

impl Hits {
    pub fn new(grid: &Grid, pose: &Pose, sensor: &SensorSettings) -> Self {
        Self {
            packer: KeyPacker::new(grid, pose, sensor),
            noise: sensor.noise as f32,
            voxel_size: grid.voxel_size as f32,
            keys: Vec::new(),
            previous_keys: Vec::new(),
        }
    }

    /// Adds a hit for each point in range. It skips one that is the same as the last point's, or as that of the
    /// last batch's point at the same index: in an image, the pixel to the left and the pixel above.
    pub fn add(&mut self, points: &Points, evidence: &mut EvidenceStore) {
        self.add_from(Source::Surface, points, evidence);
    }

    /// As [`add`](Self::add), for the readings of any kind of thing.
    pub fn add_from(&mut self, source: Source, points: &Points, evidence: &mut EvidenceStore) {
        let packer = self.packer;
        std::mem::swap(&mut self.keys, &mut self.previous_keys);
        let coordinates = points.x.iter().zip(&points.y).zip(&points.z);
        self.keys.clear();
        self.keys
            .extend(coordinates.map(|((&x, &y), &z)| packer.key(x, y, z)));
        self.previous_keys.resize(self.keys.len(), NO_HIT);

        let mut strays = Vec::new();
        let mut left = NO_HIT;
        for (index, (&key, &above)) in self.keys.iter().zip(&self.previous_keys).enumerate() {
            if (key != left) & (key != above) & (key != NO_HIT) {
                let point = Vector3::new(points.x[index], points.y[index], points.z[index]);
                let hit = Hit {
                    voxel: packer.voxel(key),
                    noise: self.noise * point.norm_squared() / self.voxel_size,
                    source,
                };
                if self.noise > 0.0 && self.is_stray(&hit, &point, evidence) {
                    strays.push(index);
                    continue;
                }
                evidence.add_hit(&hit);
            }
            left = key;
        }

        // They do not stand for the points that follow.
        for index in strays {
            self.keys[index] = NO_HIT;
        }
    }

    /// Whether a hit in free space is within its noise of a surface that sharper readings have placed.
    /// Such hits would thicken door jambs again each time that they are seen from afar.
    fn is_stray(&self, hit: &Hit, point: &Vector3<f32>, evidence: &EvidenceStore) -> bool {
        if !evidence.is_free(hit.voxel) {
            return false;
        }
        let deviation_share = self.noise * point.norm();
        STRAY_SIGMAS.iter().any(|sigmas| {
            let moved = point * (1.0 + sigmas * deviation_share);
            let key = self.packer.key(moved.x, moved.y, moved.z);
            key != NO_HIT && evidence.has_sharper_obstacle(self.packer.voxel(key), hit.noise)
        })
    }
}

/// From points in the sensor's frame to keys, and from keys to voxels.
#[derive(Clone, Copy)]
struct KeyPacker {
    /// Keys count voxels from this one, which keeps `f32` exact far from the grid's corner.
    base: VoxelIndex,
    /// With `translation`, from the sensor's frame to voxels from the centre of `base`.
    rotation: Matrix3<f32>,
    translation: Vector3<f32>,
    squared_range: f32,
}

impl KeyPacker {
    fn new(grid: &Grid, pose: &Pose, sensor: &SensorSettings) -> Self {
        let position = &pose.translation.vector;
        let base = grid.voxel_at(position) - Index::repeat(SENSOR_COORDINATE);
        let from_base = grid.scaled(position) - base.coords().cast();
        let rotation = pose.rotation.to_rotation_matrix().into_inner();
        Self {
            base,
            rotation: (rotation / grid.voxel_size).cast(),
            translation: from_base.add_scalar(-0.5).cast(),
            squared_range: (sensor.range + grid.voxel_size).powi(2) as f32,
        }
    }

    #[inline(always)]
    fn key(&self, x: f32, y: f32, z: f32) -> u64 {
        let squared = x * x + y * y + z * z;
        let stretch = 1.0 + HIT_DEPTH / squared.sqrt();
        let rotation = &self.rotation;
        let along = |axis: usize| {
            let turned =
                rotation[(axis, 0)] * x + rotation[(axis, 1)] * y + rotation[(axis, 2)] * z;
            u64::from(round_to_bits(self.translation[axis] + turned * stretch) & AXIS_MASK)
        };

        let key = along(0) | along(1) << 12 | along(2) << 24;
        if squared <= self.squared_range {
            key
        } else {
            NO_HIT
        }
    }

    #[inline]
    fn voxel(&self, key: u64) -> VoxelIndex {
        let along = |shift: u32| ((key >> shift) as u32 & AXIS_MASK) as i32;
        self.base + Index::new(along(0), along(12), along(24))
    }
}
