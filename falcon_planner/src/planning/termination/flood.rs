//! Flood fills over voxels, 512 at a time.

use rustc_hash::FxHashMap;

use crate::grid::{BlockBits, BlockIndex, Index, VoxelIndex};

/// The voxels of a layer with the least x, and with the greatest.
const FIRST_COLUMN: u64 = 0x0101_0101_0101_0101;
const LAST_COLUMN: u64 = FIRST_COLUMN << 7;

pub(super) fn both(a: BlockBits, b: BlockBits) -> BlockBits {
    std::array::from_fn(|z| a[z] & b[z])
}

pub(super) fn either(a: BlockBits, b: BlockBits) -> BlockBits {
    std::array::from_fn(|z| a[z] | b[z])
}

pub(super) fn all_but(a: BlockBits) -> BlockBits {
    a.map(|layer| !layer)
}

/// A set of voxels that grows through their faces, a step at a time.
#[derive(Clone, Default)]
pub(super) struct Flood {
    filled: FxHashMap<BlockIndex, BlockBits>,
    /// What the last step added.
    front: FxHashMap<BlockIndex, BlockBits>,
    count: usize,
}

impl Flood {
    pub fn starting_at(voxel: VoxelIndex) -> Self {
        let mut bits = [0; 8];
        bits[voxel.layer()] = voxel.bit_in_layer();
        let mut flood = Self::default();
        flood.fill(voxel.block(), bits);
        flood
    }

    /// How many voxels are filled.
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn voxels(&self) -> impl Iterator<Item = VoxelIndex> {
        self.filled
            .iter()
            .flat_map(|(block, bits)| block.voxels(*bits))
    }

    pub fn in_block(&self, block: BlockIndex) -> BlockBits {
        self.filled.get(&block).copied().unwrap_or_default()
    }

    pub fn contains(&self, voxel: VoxelIndex) -> bool {
        self.in_block(voxel.block())[voxel.layer()] & voxel.bit_in_layer() != 0
    }

    /// Fills all that another has filled.
    pub fn add(&mut self, other: &Self) {
        for (&block, &bits) in &other.filled {
            self.fill(block, bits);
        }
    }

    /// Lets the next step start from every filled voxel, as it must if more are allowed than before.
    pub fn reopen(&mut self) {
        self.front = self.filled.clone();
    }

    /// Grows by one voxel into what is allowed. Returns whether it grew.
    pub fn step(&mut self, allowed: impl Fn(BlockIndex) -> BlockBits) -> bool {
        for (block, bits) in std::mem::take(&mut self.front) {
            for (step, touched) in neighbours(bits) {
                if !is_empty(&touched) {
                    self.fill(block + step, both(touched, allowed(block + step)));
                }
            }
        }
        !self.front.is_empty()
    }

    /// Grows until it meets the goal, but for no more than so many steps. Returns where it met it.
    pub fn seek(
        &mut self,
        goal: impl Fn(BlockIndex) -> BlockBits,
        allowed: impl Fn(BlockIndex) -> BlockBits,
        most_steps: usize,
    ) -> Option<VoxelIndex> {
        for _ in 0..=most_steps {
            let mut front = self.front.iter();
            let met = front.find_map(|(&block, &bits)| first_voxel(block, both(bits, goal(block))));
            if met.is_some() {
                return met;
            }
            let has_grown = self.step(&allowed);
            if !has_grown {
                break;
            }
        }
        None
    }

    fn fill(&mut self, block: BlockIndex, bits: BlockBits) {
        if is_empty(&bits) {
            return;
        }
        let filled = self.filled.entry(block).or_default();
        let new = both(bits, all_but(*filled));
        if is_empty(&new) {
            return;
        }
        *filled = either(*filled, new);
        let front = self.front.entry(block).or_default();
        *front = either(*front, new);
        self.count += new
            .iter()
            .map(|layer| layer.count_ones() as usize)
            .sum::<usize>();
    }
}

/// The shortest ways to a set of voxels from all around it, by one flood.
pub(super) struct Ways {
    goal: Flood,
    /// The voxels by their number of steps from the goal, modulo three. That tells a step back from a step on.
    layers: [FxHashMap<BlockIndex, BlockBits>; 3],
}

impl Ways {
    /// The ways that keep to what is allowed.
    pub fn to(goal: &Flood, allowed: impl Fn(BlockIndex) -> BlockBits) -> Self {
        let mut layers: [FxHashMap<BlockIndex, BlockBits>; 3] = Default::default();
        let mut flood = goal.clone();
        flood.reopen();
        let mut steps = 0;
        while !flood.front.is_empty() {
            for (&block, &bits) in &flood.front {
                let layer = layers[steps % 3].entry(block).or_default();
                *layer = either(*layer, bits);
            }
            flood.step(&allowed);
            steps += 1;
        }
        Self {
            goal: goal.clone(),
            layers,
        }
    }

    /// The voxels of a block that have a way.
    pub fn in_block(&self, block: BlockIndex) -> BlockBits {
        let layers = self.layers.iter().filter_map(|layer| layer.get(&block));
        layers.copied().fold([0; 8], either)
    }

    /// The voxels of the way from one to the goal. There are none if it has no way.
    pub fn from(&self, voxel: VoxelIndex) -> Vec<VoxelIndex> {
        let first = (0..3).find(|&layer| self.is_in(layer, voxel));
        let step_back = |&(voxel, layer): &(VoxelIndex, usize)| {
            if self.goal.contains(voxel) {
                return None;
            }
            let layer = (layer + 2) % 3;
            let mut neighbours = voxel.face_neighbours().into_iter();
            Some((neighbours.find(|&next| self.is_in(layer, next))?, layer))
        };
        let way = std::iter::successors(first.map(|layer| (voxel, layer)), step_back);
        way.map(|(voxel, _)| voxel).collect()
    }

    fn is_in(&self, layer: usize, voxel: VoxelIndex) -> bool {
        let bits = self.layers[layer].get(&voxel.block());
        bits.is_some_and(|bits| bits[voxel.layer()] & voxel.bit_in_layer() != 0)
    }
}

/// Quicker than a comparison, which calls `memcmp`.
fn is_empty(bits: &BlockBits) -> bool {
    bits.iter().fold(0, |any, layer| any | layer) == 0
}

/// The voxels that share a face with the set: in its own block, and in the six at the given steps.
fn neighbours(bits: BlockBits) -> [(Index, BlockBits); 7] {
    let within = std::array::from_fn(|z| {
        let layer = bits[z];
        let along_x = (layer & !LAST_COLUMN) << 1 | (layer & !FIRST_COLUMN) >> 1;
        let along_y = layer << 8 | layer >> 8;
        let along_z = bits[z.saturating_sub(1)] | bits[(z + 1).min(7)];
        along_x | along_y | along_z
    });
    [
        (Index::zeros(), within),
        (Index::x(), bits.map(|layer| (layer & LAST_COLUMN) >> 7)),
        (-Index::x(), bits.map(|layer| (layer & FIRST_COLUMN) << 7)),
        (Index::y(), bits.map(|layer| layer >> 56)),
        (-Index::y(), bits.map(|layer| layer << 56)),
        (Index::z(), [bits[7], 0, 0, 0, 0, 0, 0, 0]),
        (-Index::z(), [0, 0, 0, 0, 0, 0, 0, bits[0]]),
    ]
}

fn first_voxel(block: BlockIndex, bits: BlockBits) -> Option<VoxelIndex> {
    let z = bits.iter().position(|layer| *layer != 0)?;
    let bit = bits[z].trailing_zeros() as i32;
    Some(block.first_voxel() + Index::new(bit & 7, bit >> 3, z as i32))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg32;

    use super::*;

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
            let passable = |block| either(allowed(block), goal.in_block(block));
            let arrives = |steps| {
                let arrival =
                    Flood::starting_at(start).seek(|block| goal.in_block(block), passable, steps);
                arrival.is_some()
            };
            let length = ways.from(start).len();
            assert_eq!(arrives(999), length > 0);
            assert!(length < 2 || arrives(length - 1) && !arrives(length - 2));
            longest = longest.max(length);
        }
        assert!(longest > 20);
    }
}
