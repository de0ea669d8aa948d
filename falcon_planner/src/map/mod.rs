//! The voxel map: sparse blocks of bits, and the layers derived from them.

mod distance;
mod enclosed;
mod file;
mod local_occupancy;
mod raycast;
#[cfg(test)]
mod tests;

use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use local_occupancy::{GridPoint, LocalOccupancy};
use raycast::CoarseBlock;

use crate::geometry::{Aabb, Vec3};
use crate::grid::{BLOCK, Grid, Index, set_bits, span};
use crate::messages::{BlockUpdate, MapDelta};
use crate::settings::{Settings, SettingsError};

static NEXT_ID: AtomicU64 = AtomicU64::new(0);

/// Why a delta or a saved map was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MapError {
    /// A delta was lost; the reader needs a snapshot.
    #[error("map delta {found} came where {expected} was due")]
    Gap {
        /// The sequence number that was due.
        expected: u64,
        /// The one that came.
        found: u64,
    },
    /// The writer has another task box or voxel size.
    #[error(
        "block {0:?} is outside the map: the task box or `map.voxel_size` differs from the writer's"
    )]
    OutsideGrid([i32; 3]),
    /// The bytes are no saved map, or a damaged one.
    #[error("not a whole FALCON map: {0}")]
    Damaged(&'static str),
    /// The map was saved by a later release.
    #[error("the map has format {0}, which is newer than this release")]
    NewerFormat(u32),
    /// The map was saved with another voxel size.
    #[error("the map was saved with `map.voxel_size` {0}; set the same to load it")]
    OtherVoxelSize(f64),
}

/// The state of the 8x8x8 voxels of a block. Voxel (x, y, z) is bit `x + 8y` of word `z`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Voxels {
    pub free: [u64; 8],
    pub occupied: [u64; 8],
}

/// What is known of the task box. A [`Mapper`](crate::mapping::Mapper) writes one; readers mirror it from deltas.
pub struct Map {
    pub(crate) grid: Grid,
    /// Tells this map from every other, for what is derived from it bit by bit.
    pub(crate) id: u64,
    no_fly_boxes: Vec<Aabb>,
    /// Each block's slot in the vectors below. Slot 0 is all unknown, and stands for every unseen block.
    /// The table's untouched pages take no memory.
    slots: Vec<u32>,
    blocks: Vec<Index>,
    voxels: Vec<Voxels>,
    /// Free, and in no no-fly box.
    passable: Vec<[u64; 8]>,
    sight: Vec<CoarseBlock>,
    distances: Vec<[u8; 512]>,
    /// The revision at which a block's voxels or distances last changed.
    revisions: Vec<u32>,
    revision: u32,
    stale_distances: Vec<usize>,
    known_voxels: u64,
    sequence: u64,
    stamp: f64,
}

impl Map {
    /// A map in which everything is unknown.
    pub fn new(settings: &Settings, task_box: Aabb) -> Result<Self, SettingsError> {
        settings.validate()?;
        let voxel_size = settings.map.voxel_size;
        let grid = Grid::new(
            task_box,
            voxel_size,
            settings.vehicle.clearance() + voxel_size,
        )?;
        Ok(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            // Grown so that every voxel that a box touches has its centre inside.
            no_fly_boxes: settings
                .map
                .no_fly_boxes
                .iter()
                .map(|area| area.grown(0.499 * voxel_size))
                .collect(),
            slots: vec![0; grid.blocks.product() as usize],
            blocks: vec![Index::repeat(-1)],
            voxels: vec![Voxels::default()],
            passable: vec![[0; 8]],
            sight: vec![CoarseBlock::default()],
            distances: vec![[0; 512]],
            revisions: vec![0],
            revision: 1,
            stale_distances: Vec::new(),
            known_voxels: 0,
            sequence: 0,
            stamp: f64::NEG_INFINITY,
            grid,
        })
    }

    /// The side of a voxel.
    pub fn voxel_size(&self) -> f64 {
        self.grid.voxel_size
    }

    /// The space to explore.
    pub fn task_box(&self) -> Aabb {
        self.grid.task_box
    }

    /// The stamp of the newest frame in the map; minus infinity before the first.
    pub fn stamp(&self) -> f64 {
        self.stamp
    }

    /// The volume of the task box that is known, free or occupied, m³.
    pub fn coverage(&self) -> f64 {
        self.known_voxels as f64 * self.grid.voxel_size.powi(3)
    }

    /// The centre of the voxel that a bit of a [`BlockUpdate`] stands for.
    pub fn voxel_centre(&self, block: [i32; 3], word: usize, bit: u32) -> Vec3 {
        self.grid.centre(
            Index::from(block) * BLOCK + Index::new(bit as i32 & 7, bit as i32 >> 3, word as i32),
        )
    }

    /// The centres of the occupied voxels.
    pub fn occupied_centres(&self) -> impl Iterator<Item = Vec3> {
        self.blocks
            .iter()
            .zip(&self.voxels)
            .flat_map(move |(&block, voxels)| {
                let layers = voxels.occupied.into_iter().enumerate();
                layers.flat_map(move |(z, word)| {
                    set_bits(word).map(move |bit| self.voxel_centre(block.into(), z, bit as u32))
                })
            })
    }

    /// The whole map, for a reader that starts late or lost a delta.
    pub fn snapshot(&self) -> MapDelta {
        MapDelta {
            is_snapshot: true,
            ..self.delta_of(1..self.blocks.len())
        }
    }

    /// Brings a mirror up to date. A delta that is refused changes nothing.
    pub fn apply(&mut self, delta: &MapDelta) -> Result<(), MapError> {
        if !delta.is_snapshot && delta.sequence != self.sequence.wrapping_add(1) {
            return Err(MapError::Gap {
                expected: self.sequence.wrapping_add(1),
                found: delta.sequence,
            });
        }
        if let Some(block) = delta
            .blocks
            .iter()
            .find(|block| self.grid.address(block.index.into()).is_none())
        {
            return Err(MapError::OutsideGrid(block.index));
        }
        let mut is_written = vec![
            false;
            if delta.is_snapshot {
                self.blocks.len()
            } else {
                0
            }
        ];
        for block in &delta.blocks {
            let slot = self.allocate(block.index.into());
            let free = std::array::from_fn(|z| block.free[z] & !block.occupied[z]);
            self.write(
                slot,
                Voxels {
                    free,
                    occupied: block.occupied,
                },
            );
            if let Some(flag) = is_written.get_mut(slot) {
                *flag = true;
            }
        }
        for slot in (1..is_written.len()).filter(|&slot| !is_written[slot]) {
            self.write(slot, Voxels::default());
        }
        self.commit(delta.sequence, delta.stamp);
        Ok(())
    }

    #[inline]
    pub(crate) fn slot(&self, block: Index) -> usize {
        self.grid
            .address(block)
            .map_or(0, |address| self.slots[address] as usize)
    }

    /// Whether the sensor has shown more than the start bubble, which is free without having been seen.
    pub(crate) fn has_seen_anything(&self) -> bool {
        self.coverage() > 20.0 || self.occupied_centres().next().is_some()
    }

    pub(crate) fn block(&self, slot: usize) -> Index {
        self.blocks[slot]
    }

    pub(crate) fn voxels(&self, slot: usize) -> &Voxels {
        &self.voxels[slot]
    }

    pub(crate) fn distance_codes(&self, slot: usize) -> &[u8; 512] {
        &self.distances[slot]
    }

    pub(crate) fn sequence(&self) -> u64 {
        self.sequence
    }

    /// The slots that changed since `seen` was last passed here. It starts at 0.
    pub(crate) fn changed_slots(&self, seen: &mut u32) -> Vec<usize> {
        let since = std::mem::replace(seen, self.revision);
        (1..self.revisions.len())
            .filter(|&slot| self.revisions[slot] >= since)
            .collect()
    }

    /// The block's slot, made if need be; 0 outside the grid.
    #[inline]
    pub(crate) fn allocate(&mut self, block: Index) -> usize {
        let Some(address) = self.grid.address(block) else {
            return 0;
        };
        if self.slots[address] == 0 {
            self.slots[address] = self.blocks.len() as u32;
            self.blocks.push(block);
            self.voxels.push(Voxels::default());
            self.passable.push([0; 8]);
            self.sight.push(CoarseBlock::default());
            self.distances.push([0; 512]);
            self.revisions.push(0);
        }
        self.slots[address] as usize
    }

    /// Replaces a block's voxels, and returns whether they differ. Distances follow at the next commit.
    pub(crate) fn write(&mut self, slot: usize, voxels: Voxels) -> bool {
        if self.voxels[slot] == voxels {
            return false;
        }
        let block = self.blocks[slot];
        let in_box = self.grid.voxels_within(block, &self.grid.task_box);
        let known = |v: &Voxels| {
            (0..8)
                .map(|z| u64::from(((v.free[z] | v.occupied[z]) & in_box[z]).count_ones()))
                .sum::<u64>()
        };
        self.known_voxels = self.known_voxels + known(&voxels) - known(&self.voxels[slot]);
        self.voxels[slot] = voxels;
        self.sight[slot] = CoarseBlock::new(&voxels.free, &voxels.occupied);
        self.revisions[slot] = self.revision;

        let passable = self
            .no_fly_boxes
            .iter()
            .fold(voxels.free, |passable, area| {
                let barred = self.grid.voxels_within(block, area);
                std::array::from_fn(|z| passable[z] & !barred[z])
            });
        if std::mem::replace(&mut self.passable[slot], passable) != passable {
            self.stale_distances.push(slot);
        }
        true
    }

    /// Ends a round of writes, and brings the distances around them up to date.
    pub(crate) fn commit(&mut self, sequence: u64, stamp: f64) {
        let mut is_done = vec![false; self.blocks.len()];
        for written in std::mem::take(&mut self.stale_distances) {
            for block in span(
                self.blocks[written].add_scalar(-1),
                self.blocks[written].add_scalar(1),
            ) {
                let slot = self.slot(block);
                if self.passable[slot] == [0; 8] && slot != written
                    || std::mem::replace(&mut is_done[slot], true)
                {
                    continue;
                }
                let distances = self.block_distances(block);
                if self.distances[slot] != distances {
                    self.distances[slot] = distances;
                    self.revisions[slot] = self.revision;
                }
            }
        }
        self.revision += 1;
        (self.sequence, self.stamp) = (sequence, stamp);
    }

    pub(crate) fn delta_of(&self, slots: impl Iterator<Item = usize>) -> MapDelta {
        let blocks: Vec<BlockUpdate> = slots
            .map(|slot| {
                let Voxels { free, occupied } = self.voxels[slot];
                BlockUpdate {
                    index: self.blocks[slot].into(),
                    free,
                    occupied,
                }
            })
            .collect();
        let boxes = blocks
            .iter()
            .map(|block| self.grid.block_box(block.index.into()));
        let updated_box = boxes.reduce(|a, b| a.union(&b));
        MapDelta {
            sequence: self.sequence,
            stamp: self.stamp,
            is_snapshot: false,
            blocks,
            updated_box,
        }
    }
}
