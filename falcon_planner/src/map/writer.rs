//! Writing voxels, and keeping what is derived from them up to date.

use super::block::{CoarseBlock, Voxels};
use super::doorway::Doorway;
use super::storage::Map;
use crate::grid::{BlockBits, BlockIndex};

/// The owner of a map whose voxels may be written. A `&mut Map` alone can only [apply](Map::apply) deltas.
pub(crate) struct MapWriter(Map);

impl MapWriter {
    pub fn new(map: Map) -> Self {
        Self(map)
    }

    #[inline]
    pub fn map(&self) -> &Map {
        &self.0
    }

    /// See [`Map::allocate`].
    #[inline]
    pub fn allocate(&mut self, block: BlockIndex) -> usize {
        self.0.allocate(block)
    }

    /// See [`Map::write`].
    pub fn write(&mut self, slot: usize, voxels: Voxels) -> bool {
        self.0.write(slot, voxels)
    }

    /// See [`Map::set_doorways`].
    pub fn set_doorways(&mut self, doorways: Vec<Doorway>) {
        self.0.set_doorways(doorways);
    }

    /// See [`Map::commit`].
    pub fn commit(&mut self, sequence: u64, stamp: f64) {
        self.0.commit(sequence, stamp);
    }
}

impl Map {
    /// The block's slot, made if need be; 0 outside the grid.
    #[inline]
    pub(super) fn allocate(&mut self, block: BlockIndex) -> usize {
        let Some(address) = self.grid.address(block) else {
            return 0;
        };
        if self.slots[address] == 0 {
            self.slots[address] = self.blocks.len() as u32;
            self.blocks.push(block);
            self.voxels.push(Voxels::default());
            self.passable.push([0; 8]);
            self.coarse_blocks.push(CoarseBlock::default());
            self.distances.push([0; 512]);
            self.revisions.push(0);
        }
        self.slots[address] as usize
    }

    /// Replaces a block's voxels, and returns whether they differ. Distances follow at the next commit.
    pub(super) fn write(&mut self, slot: usize, voxels: Voxels) -> bool {
        if self.voxels[slot] == voxels {
            return false;
        }
        let block = self.blocks[slot];

        let in_box = self.grid.voxels_within(block, &self.grid.task_box);
        self.known_voxels += voxels.count_known(&in_box);
        self.known_voxels -= self.voxels[slot].count_known(&in_box);

        if let Some(history) = &mut self.history {
            history.note_change(slot, block, &self.voxels[slot], &voxels);
        }

        self.voxels[slot] = voxels;
        self.coarse_blocks[slot] = CoarseBlock::new(&voxels, &self.forgotten(slot));
        self.revisions[slot] = self.revision;

        let passable = self.outside_no_fly_boxes(block, voxels.free);
        if self.passable[slot] != passable {
            self.passable[slot] = passable;
            self.stale_distances.push(slot);
        }
        true
    }

    /// Ends a round of writes, and brings the distances around them up to date.
    pub(super) fn commit(&mut self, sequence: u64, stamp: f64) {
        self.refresh_distances();
        if let Some(history) = &mut self.history {
            history.commit(stamp);
        }
        self.revision += 1;
        self.sequence = sequence;
        self.stamp = stamp;
    }

    fn outside_no_fly_boxes(&self, block: BlockIndex, mut voxels: BlockBits) -> BlockBits {
        for area in &self.no_fly_boxes {
            let barred = self.grid.voxels_within(block, area);
            voxels = std::array::from_fn(|z| voxels[z] & !barred[z]);
        }
        voxels
    }

    fn refresh_distances(&mut self) {
        let mut is_done = vec![false; self.blocks.len()];
        for written in std::mem::take(&mut self.stale_distances) {
            for block in self.blocks[written].around(1) {
                let slot = self.slot(block);
                // With no passable voxel, a block's distances are zero whatever its neighbours hold.
                let is_unaffected = self.passable[slot] == [0; 8] && slot != written;
                if is_unaffected || is_done[slot] {
                    continue;
                }
                is_done[slot] = true;

                let distances = self.block_distances(block);
                if self.distances[slot] != distances {
                    if let Some(history) = &mut self.history {
                        history.note_distances(slot, &distances);
                    }
                    self.distances[slot] = distances;
                    self.revisions[slot] = self.revision;
                }
            }
        }
    }
}
