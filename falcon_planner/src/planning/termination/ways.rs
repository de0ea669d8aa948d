//! The shortest ways to a set of voxels from all around it, by one flood.

use rustc_hash::FxHashMap;

use super::flood::{Flood, all_but, both, either, is_empty, neighbours};
use crate::grid::{BlockBits, BlockIndex, VoxelIndex};

/// Each voxel outside the goal has a label of two bits: none, or 1, 2 and 3 in turn with each step from the goal.
/// That is enough to tell a step back from a step on.
#[derive(Default)]
pub(super) struct Ways {
    labels: FxHashMap<BlockIndex, [BlockBits; 2]>,
}

impl Ways {
    /// The ways that keep to what is allowed.
    pub fn to(goal: &Flood, allowed: impl Fn(BlockIndex) -> BlockBits) -> Self {
        let open = |block| both(allowed(block), all_but(goal.in_block(block)));
        let mut ways = Self::default();
        let mut label = 1;
        let mut front = ways.label_next_to(goal.blocks(), label, open);
        while !front.is_empty() {
            label = label % 3 + 1;
            front = ways.label_next_to(front.into_iter(), label, open);
        }
        ways
    }

    /// The voxels of a block that have a way.
    pub fn in_block(&self, block: BlockIndex) -> BlockBits {
        let planes = self.labels.get(&block);
        planes.map_or([0; 8], |&[low, high]| either(low, high))
    }

    /// The voxels of the way from one into the goal that these ways were made for. There are none if it has no way.
    pub fn from(&self, voxel: VoxelIndex, goal: &Flood) -> Vec<VoxelIndex> {
        let step_back = |&voxel: &VoxelIndex| {
            let earlier = (self.label_of(voxel)? + 1) % 3 + 1;
            let mut neighbours = voxel.face_neighbours().into_iter();
            neighbours.find(|&next| goal.contains(next) || self.label_of(next) == Some(earlier))
        };
        let first = self.label_of(voxel).map(|_| voxel);
        std::iter::successors(first, step_back).collect()
    }

    /// Labels the open voxels next to a front that have no label yet, and returns them.
    fn label_next_to(
        &mut self,
        front: impl Iterator<Item = (BlockIndex, BlockBits)>,
        label: u8,
        open: impl Fn(BlockIndex) -> BlockBits,
    ) -> FxHashMap<BlockIndex, BlockBits> {
        let mut labelled: FxHashMap<BlockIndex, BlockBits> = FxHashMap::default();
        for (from, bits) in front {
            for (step, touched) in neighbours(bits) {
                let block = from + step;
                if is_empty(&touched) {
                    continue;
                }
                let new = both(both(touched, open(block)), all_but(self.in_block(block)));
                if is_empty(&new) {
                    continue;
                }
                for (bit, plane) in self.labels.entry(block).or_default().iter_mut().enumerate() {
                    if label >> bit & 1 == 1 {
                        *plane = either(*plane, new);
                    }
                }
                let bits = labelled.entry(block).or_default();
                *bits = either(*bits, new);
            }
        }
        labelled
    }

    fn label_of(&self, voxel: VoxelIndex) -> Option<u8> {
        let planes = self.labels.get(&voxel.block())?;
        let [low, high] =
            planes.map(|plane| u8::from(plane[voxel.layer()] & voxel.bit_in_layer() != 0));
        Some(low + 2 * high).filter(|label| *label != 0)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg32;

    use super::*;
    use crate::grid::Index;

    #[test]
    fn a_way_is_as_long_as_a_flood_from_its_start_finds() {
        let mut random = Pcg32::seed_from_u64(0);
        let mut open: FxHashMap<BlockIndex, BlockBits> = FxHashMap::default();
        for block in BlockIndex::new(Index::zeros()).around(1) {
            open.insert(block, std::array::from_fn(|_| random.random()));
        }
        let allowed = |block| open.get(&block).copied().unwrap_or_default();
        let mut goal = Flood::starting_at(VoxelIndex::new(Index::zeros()));
        goal.step(|_| [u64::MAX; 8]);
        let ways = Ways::to(&goal, allowed);

        let mut longest = 0;
        for start in open
            .iter()
            .flat_map(|(block, bits)| block.voxels(*bits))
            .step_by(97)
        {
            if goal.contains(start) {
                continue;
            }
            let passable = |block| either(allowed(block), goal.in_block(block));
            let arrives = |steps| {
                let arrival =
                    Flood::starting_at(start).seek(|block| goal.in_block(block), passable, steps);
                arrival.is_some()
            };
            let length = ways.from(start, &goal).len();
            assert_eq!(arrives(999), length > 0);
            assert!(length < 2 || arrives(length - 1) && !arrives(length - 2));
            longest = longest.max(length);
        }
        assert!(longest > 20);
    }
}
