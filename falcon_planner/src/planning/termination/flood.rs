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
#[derive(Default)]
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

    pub fn blocks(&self) -> impl Iterator<Item = (BlockIndex, BlockBits)> {
        self.filled.iter().map(|(&block, &bits)| (block, bits))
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
        mut self,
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

/// Quicker than a comparison, which calls `memcmp`.
pub(super) fn is_empty(bits: &BlockBits) -> bool {
    bits.iter().fold(0, |any, layer| any | layer) == 0
}

/// The voxels that share a face with the set: in its own block, and in the six at the given steps.
pub(super) fn neighbours(bits: BlockBits) -> [(Index, BlockBits); 7] {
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
