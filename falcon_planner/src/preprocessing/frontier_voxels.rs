//! Frontier extraction (section IV-C), kept up to date where the map changed.
//!
//! A frontier voxel is an unknown coarse voxel in the task box that shares a face with an open one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grid::{BlockIndex, cube};
use crate::map::Map;

#[derive(Default)]
pub(super) struct FrontierVoxels {
    /// The [`cube`] of frontier voxels of each block that has any.
    by_block: FxHashMap<BlockIndex, u64>,
    map_revision: u32,
}

impl FrontierVoxels {
    pub fn in_block(&self, block: BlockIndex) -> Option<u64> {
        self.by_block.get(&block).copied()
    }

    /// Returns the blocks whose frontier voxels changed.
    pub fn update(&mut self, map: &Map) -> FxHashSet<BlockIndex> {
        let mut affected = FxHashSet::default();
        for slot in map.slots_changed_since(self.map_revision) {
            let block = map.block(slot);
            affected.extend(block.face_neighbours());
            affected.insert(block);
        }
        self.map_revision = map.revision();

        let mut changed = FxHashSet::default();
        for block in affected {
            let voxels = frontier_voxels(map, block);
            let before = if voxels == 0 {
                self.by_block.remove(&block)
            } else {
                self.by_block.insert(block, voxels)
            };
            if before.unwrap_or(0) != voxels {
                changed.insert(block);
            }
        }
        changed
    }
}

fn frontier_voxels(map: &Map, block: BlockIndex) -> u64 {
    let coarse = map.coarse_block(block);
    if coarse.unknown() == 0 {
        return 0;
    }

    let mut beside_open = cube::dilated(coarse.open);
    for (face, neighbour) in block.face_neighbours().into_iter().enumerate() {
        beside_open |= cube::touching(map.coarse_block(neighbour).open, face);
    }
    let frontier = beside_open & coarse.unknown();
    if frontier == 0 {
        return 0;
    }
    frontier & map.coarse_voxels_in_box(block)
}
