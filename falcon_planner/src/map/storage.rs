//! The map's sparse blocks, and reading them.

use std::sync::atomic::{AtomicU64, Ordering};

use super::block::{CoarseBlock, Voxels};
use super::doorway::Doorway;
use super::history::History;
use super::tuning::START_BUBBLE_VOLUME;
use crate::geometry::{Aabb, Vec3};
use crate::grid::{BlockBits, BlockIndex, Grid, Index, VoxelIndex, set_bits};
use crate::settings::{Settings, SettingsError};

static NEXT_ID: AtomicU64 = AtomicU64::new(0);

/// What is known of the task box. A [`Mapper`](crate::mapping::Mapper) writes one; readers keep a replica from deltas.
pub struct Map {
    pub(crate) grid: Grid,
    /// Tells this map from every other, for what is derived from it incrementally.
    pub(crate) id: u64,
    pub(super) no_fly_boxes: Vec<Aabb>,

    /// Each block's slot in the vectors below. Slot 0 is all unknown, and stands for every unseen block.
    /// The table's untouched pages take no memory.
    pub(super) slots: Vec<u32>,
    pub(super) blocks: Vec<BlockIndex>,
    pub(super) voxels: Vec<Voxels>,
    /// Free, and in no no-fly box.
    pub(super) passable: Vec<BlockBits>,
    pub(super) coarse_blocks: Vec<CoarseBlock>,
    pub(super) distances: Vec<[u8; 512]>,
    /// The revision at which a block's voxels or distances last changed.
    pub(super) revisions: Vec<u32>,
    /// Only with `safety.people`.
    pub(super) history: Option<History>,
    pub(super) doorways: Vec<Doorway>,
    /// The voxels along their middle lines.
    pub(super) doorway_voxels: Vec<VoxelIndex>,

    /// The revision that the next writes belong to.
    pub(super) revision: u32,
    /// The slots whose passable voxels changed since the last commit.
    pub(super) stale_distances: Vec<usize>,
    /// The free and occupied voxels in the task box.
    pub(super) known_voxels: u64,
    /// The number of the last delta.
    pub(super) sequence: u64,
    pub(super) stamp: f64,
}

impl Map {
    /// A map in which everything is unknown.
    pub fn new(settings: &Settings, task_box: Aabb) -> Result<Self, SettingsError> {
        settings.validate()?;
        let voxel_size = settings.map.voxel_size;
        let overhang = settings.vehicle.clearance() + voxel_size;
        let grid = Grid::new(task_box, voxel_size, overhang)?;

        // Grown so that every voxel that a box touches has its centre inside.
        let grown = |area: &Aabb| area.grown(0.499 * voxel_size);
        Ok(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            no_fly_boxes: settings.map.no_fly_boxes.iter().map(grown).collect(),
            slots: vec![0; grid.blocks.product() as usize],
            blocks: vec![BlockIndex::new(Index::repeat(-1))],
            voxels: vec![Voxels::default()],
            passable: vec![[0; 8]],
            coarse_blocks: vec![CoarseBlock::default()],
            distances: vec![[0; 512]],
            revisions: vec![0],
            history: settings.safety.people.then(|| History::new(voxel_size)),
            doorways: Vec::new(),
            doorway_voxels: Vec::new(),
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

    /// The centre of the voxel that a bit of a [`BlockUpdate`](crate::messages::BlockUpdate) stands for.
    pub fn voxel_centre(&self, block: [i32; 3], word: usize, bit: u32) -> Vec3 {
        let within = Index::new(bit as i32 & 7, bit as i32 >> 3, word as i32);
        self.grid
            .centre(BlockIndex::from(block).first_voxel() + within)
    }

    /// The centres of the occupied voxels.
    pub fn occupied_centres(&self) -> impl Iterator<Item = Vec3> {
        let blocks = self.blocks.iter().zip(&self.voxels);
        blocks.flat_map(move |(&block, voxels)| {
            let layers = voxels.occupied.into_iter().enumerate();
            layers.flat_map(move |(z, layer)| {
                set_bits(layer).map(move |bit| self.voxel_centre(block.into(), z, bit as u32))
            })
        })
    }

    /// Whether the sensor has shown more than the start bubble, which is free without having been seen.
    pub(crate) fn has_seen_anything(&self) -> bool {
        self.coverage() > START_BUBBLE_VOLUME || self.occupied_centres().next().is_some()
    }

    /// Where a block is stored; 0 if it is unseen or outside the grid.
    #[inline]
    pub(crate) fn slot(&self, block: BlockIndex) -> usize {
        match self.grid.address(block) {
            Some(address) => self.slots[address] as usize,
            None => 0,
        }
    }

    pub(crate) fn block(&self, slot: usize) -> BlockIndex {
        self.blocks[slot]
    }

    pub(crate) fn voxels(&self, slot: usize) -> &Voxels {
        &self.voxels[slot]
    }

    pub(crate) fn sequence(&self) -> u64 {
        self.sequence
    }

    /// What a reader keeps in order to ask later for the [changes since](Self::slots_changed_since) now.
    pub(crate) fn revision(&self) -> u32 {
        self.revision
    }

    /// The slots whose voxels or distances changed since a revision; all of them since 0.
    pub(crate) fn slots_changed_since(&self, revision: u32) -> impl Iterator<Item = usize> {
        (1..self.revisions.len()).filter(move |&slot| self.revisions[slot] >= revision)
    }
}
