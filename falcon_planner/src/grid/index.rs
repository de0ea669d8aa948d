//! One index type for each grid, and the conversions between them.

use std::cmp::Ordering;
use std::marker::PhantomData;
use std::ops::{Add, Sub};

use super::bits::{BlockBits, set_bits};
use super::cube;
use super::integer::{FACES, Index, span};

/// Voxels along a block's side.
pub(crate) const BLOCK: i32 = 8;
/// Voxels along a roadmap node's side.
pub(crate) const NODE: i32 = 4;
/// Nodes along each side of a chunk. It is tall, so that a storey needs only one layer of chunks.
pub(crate) const CHUNK: Index = Index::new(3, 3, 6);
pub(crate) const NODES_PER_CHUNK: usize = 54;

pub(crate) type VoxelIndex = GridIndex<VoxelGrid>;
pub(crate) type CoarseIndex = GridIndex<CoarseGrid>;
pub(crate) type BlockIndex = GridIndex<BlockGrid>;
pub(crate) type NodeIndex = GridIndex<NodeGrid>;
pub(crate) type ChunkIndex = GridIndex<ChunkGrid>;
pub(crate) type CellIndex = GridIndex<CellGrid>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VoxelGrid {}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CoarseGrid {}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BlockGrid {}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeGrid {}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ChunkGrid {}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum CellGrid {}

/// A position in the grid that `Kind` names. A step between two positions is a plain [`Index`].
///
/// It hashes as its coordinates do, and sorts by x, then y, then z.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GridIndex<Kind>(Index, PhantomData<Kind>);

impl<Kind: Copy> GridIndex<Kind> {
    pub const ORIGIN: Self = Self::new(Index::new(0, 0, 0));

    #[inline]
    pub const fn new(coords: Index) -> Self {
        Self(coords, PhantomData)
    }

    #[inline]
    pub fn coords(self) -> Index {
        self.0
    }

    /// Its entry in a dense table of the given size, if it has one.
    #[inline]
    pub fn address(self, size: Index) -> Option<usize> {
        let index = self.0;
        // A negative coordinate wraps to a huge one.
        let is_inside = (index.x as u32) < size.x as u32
            && (index.y as u32) < size.y as u32
            && (index.z as u32) < size.z as u32;
        // Nothing wraps inside, and without checks this is small enough to be inlined.
        let column = index.x.wrapping_mul(size.y).wrapping_add(index.y);
        is_inside.then_some(column.wrapping_mul(size.z).wrapping_add(index.z) as u32 as usize)
    }

    /// Every index from this one to `last`, both included.
    #[inline]
    pub fn through(self, last: Self) -> impl Iterator<Item = Self> {
        span(self.0, last.0).map(Self::new)
    }

    /// As [`through`](Self::through), but only those in a grid of the given size.
    #[inline]
    pub fn through_within(self, last: Self, size: Index) -> impl Iterator<Item = Self> {
        let first = self.0.sup(&Index::zeros());
        let last = last.0.inf(&size.add_scalar(-1));
        span(first, last).map(Self::new)
    }

    /// This index, and all that are at most `reach` steps from it along each axis.
    #[inline]
    pub fn around(self, reach: i32) -> impl Iterator<Item = Self> {
        span(self.0.add_scalar(-reach), self.0.add_scalar(reach)).map(Self::new)
    }

    /// The six that share a face with it, in the order of [`FACES`].
    #[inline]
    pub fn face_neighbours(self) -> [Self; 6] {
        FACES.map(|face| self + face)
    }
}

impl VoxelIndex {
    #[inline]
    pub fn block(self) -> BlockIndex {
        BlockIndex::new(Index::new(self.0.x >> 3, self.0.y >> 3, self.0.z >> 3))
    }

    /// Its number among its block's 512 voxels: 64 times its layer, plus its position in that layer.
    #[inline]
    pub fn number_in_block(self) -> usize {
        ((self.0.x & 7) | (self.0.y & 7) << 3 | (self.0.z & 7) << 6) as usize
    }

    /// Which word of its block's [`BlockBits`](super::BlockBits) holds it.
    #[inline]
    pub fn layer(self) -> usize {
        self.number_in_block() >> 6
    }

    /// Its bit in that word.
    #[inline]
    pub fn bit_in_layer(self) -> u64 {
        1 << (self.number_in_block() & 63)
    }

    /// Its bit in its roadmap node's [`cube`].
    #[inline]
    pub fn bit_in_node(self) -> u64 {
        cube::bit_of(self.0)
    }
}

impl CoarseIndex {
    #[inline]
    pub fn block(self) -> BlockIndex {
        BlockIndex::new(Index::new(self.0.x >> 2, self.0.y >> 2, self.0.z >> 2))
    }

    /// Its bit in its block's [`cube`].
    #[inline]
    pub fn bit_in_block(self) -> u64 {
        cube::bit_of(self.0)
    }
}

impl BlockIndex {
    #[inline]
    pub fn first_voxel(self) -> VoxelIndex {
        VoxelIndex::new(self.0 * BLOCK)
    }

    /// The voxels that a set of its bits stands for.
    pub fn voxels(self, bits: BlockBits) -> impl Iterator<Item = VoxelIndex> {
        (0..).zip(bits).flat_map(move |(z, layer)| {
            let within = move |bit: usize| Index::new(bit as i32 & 7, bit as i32 >> 3, z);
            set_bits(layer).map(move |bit| self.first_voxel() + within(bit))
        })
    }

    /// The coarse voxel that a bit of this block's [`cube`] stands for.
    #[inline]
    pub fn coarse_voxel(self, bit: usize) -> CoarseIndex {
        CoarseIndex::new(self.0 * 4 + cube::position_of(bit))
    }

    /// The first of its 2x2x2 roadmap nodes. Blocks begin one block before the nodes do.
    pub fn first_node(self) -> NodeIndex {
        NodeIndex::new(self.0.add_scalar(-1) * (BLOCK / NODE))
    }
}

impl NodeIndex {
    #[inline]
    pub fn chunk(self) -> ChunkIndex {
        ChunkIndex::new(Index::new(
            self.0.x.div_euclid(CHUNK.x),
            self.0.y.div_euclid(CHUNK.y),
            self.0.z.div_euclid(CHUNK.z),
        ))
    }

    /// Its number among its chunk's nodes. x changes fastest.
    #[inline]
    pub fn number_in_chunk(self) -> usize {
        let x = self.0.x.rem_euclid(CHUNK.x);
        let y = self.0.y.rem_euclid(CHUNK.y);
        let z = self.0.z.rem_euclid(CHUNK.z);
        (x + CHUNK.x * (y + CHUNK.y * z)) as usize
    }
}

impl ChunkIndex {
    /// The node that has this [number](NodeIndex::number_in_chunk) in the chunk.
    #[inline]
    pub fn node(self, number: usize) -> NodeIndex {
        let row = number as i32 / CHUNK.x;
        let within = Index::new(number as i32 % CHUNK.x, row % CHUNK.y, row / CHUNK.y);
        NodeIndex::new(self.0.component_mul(&CHUNK) + within)
    }

    #[inline]
    pub fn cell(self, chunks_per_cell: Index) -> CellIndex {
        CellIndex::new(self.0.zip_map(&chunks_per_cell, i32::div_euclid))
    }
}

impl CellIndex {
    pub fn first_chunk(self, chunks_per_cell: Index) -> ChunkIndex {
        ChunkIndex::new(self.0.component_mul(&chunks_per_cell))
    }

    pub fn last_chunk(self, chunks_per_cell: Index) -> ChunkIndex {
        self.first_chunk(chunks_per_cell) + chunks_per_cell.add_scalar(-1)
    }
}

impl<Kind: Copy> Add<Index> for GridIndex<Kind> {
    type Output = Self;

    #[inline]
    fn add(self, step: Index) -> Self {
        Self::new(self.0 + step)
    }
}

impl<Kind: Copy> Sub<Index> for GridIndex<Kind> {
    type Output = Self;

    #[inline]
    fn sub(self, step: Index) -> Self {
        Self::new(self.0 - step)
    }
}

impl<Kind> Sub for GridIndex<Kind> {
    type Output = Index;

    #[inline]
    fn sub(self, other: Self) -> Index {
        self.0 - other.0
    }
}

impl<Kind: Eq> Ord for GridIndex<Kind> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.as_slice().cmp(other.0.as_slice())
    }
}

impl<Kind: Eq> PartialOrd for GridIndex<Kind> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<Kind> From<GridIndex<Kind>> for [i32; 3] {
    #[inline]
    fn from(index: GridIndex<Kind>) -> Self {
        index.0.into()
    }
}

/// Deltas and files name a block by a plain array.
impl From<[i32; 3]> for BlockIndex {
    fn from(coords: [i32; 3]) -> Self {
        Self::new(coords.into())
    }
}
