//! Numbered deltas, by which a replica follows the mapper's map.

use super::block::{CoarseBlock, Voxels};
use super::error::MapError;
use super::storage::Map;
use crate::messages::{BlockUpdate, MapDelta};

impl Map {
    /// The whole map, for a reader that starts late or lost a delta.
    pub fn snapshot(&self) -> MapDelta {
        MapDelta {
            is_snapshot: true,
            ..self.delta_of(1..self.blocks.len())
        }
    }

    /// Brings a replica up to date. A delta that is refused changes nothing.
    pub fn apply(&mut self, delta: &MapDelta) -> Result<(), MapError> {
        self.check_delta(delta)?;

        for block in &delta.blocks {
            let slot = self.allocate(block.index.into());
            self.write(slot, Voxels::new(block.free, block.occupied));
        }
        if delta.is_snapshot {
            self.forget_all_but(&delta.blocks);
        }
        self.commit(delta.sequence, delta.stamp);
        Ok(())
    }

    /// The delta that holds the blocks in the given slots.
    pub(crate) fn delta_of(&self, slots: impl Iterator<Item = usize>) -> MapDelta {
        let update = |slot: usize| BlockUpdate {
            index: self.blocks[slot].into(),
            free: self.voxels[slot].free,
            occupied: self.voxels[slot].occupied,
        };
        let blocks: Vec<BlockUpdate> = slots.map(update).collect();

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

    fn check_delta(&self, delta: &MapDelta) -> Result<(), MapError> {
        let expected = self.sequence.wrapping_add(1);
        if !delta.is_snapshot && delta.sequence != expected {
            return Err(MapError::Gap {
                expected,
                found: delta.sequence,
            });
        }
        for block in &delta.blocks {
            if !self.grid.contains(block.index.into()) {
                return Err(MapError::OutsideGrid(block.index));
            }
        }
        Ok(())
    }

    fn forget_all_but(&mut self, kept: &[BlockUpdate]) {
        let mut is_kept = vec![false; self.blocks.len()];
        for block in kept {
            is_kept[self.slot(block.index.into())] = true;
        }
        for slot in (1..is_kept.len()).filter(|&slot| !is_kept[slot]) {
            self.write(slot, Voxels::default());
            if let Some(history) = &mut self.history {
                history.reset(slot);
            }
            self.coarse_blocks[slot] = CoarseBlock::default();
        }
    }
}
