//! The roadmap's storage: chunks of 3x3x6 nodes, each node 4x4x4 voxels.
//!
//! A node is named here by its number in its chunk, and a set of nodes has a bit for each number.

use std::sync::LazyLock;

use super::vertex::VertexId;
use crate::grid::{ChunkIndex, Index, NODES_PER_CHUNK, NodeIndex, cube, set_bits};

pub(super) struct Chunk {
    pub index: ChunkIndex,
    /// For each node, the [`cube`] of voxels at whose centres the body fits. They are connected through faces.
    pub safe: [u64; NODES_PER_CHUNK],
    /// For each node, the bit of the safe voxel that paths go through.
    pub anchors: [u8; NODES_PER_CHUNK],
    /// The nodes with unknown voxels, no obstacle and no safe voxel.
    pub unknown: u64,
    /// For each node, the vertex that it is part of, or [`VertexId::NONE`].
    pub vertex_of: [VertexId; NODES_PER_CHUNK],
    pub vertices: Vec<VertexId>,
    /// The roadmap's revision when its vertices were last made.
    pub revision: u32,
}

/// What the map says of one node. See the fields of [`Chunk`].
#[derive(Clone, Copy, PartialEq)]
pub(super) struct NodeState {
    pub safe: u64,
    pub anchor: u8,
    pub is_unknown: bool,
}

/// The node beyond a face of another.
#[derive(Clone, Copy)]
pub(super) struct NextNode {
    pub number: usize,
    pub is_in_next_chunk: bool,
}

#[inline]
pub(super) fn next_node(number: usize, face: usize) -> NextNode {
    static TABLE: LazyLock<[[NextNode; 6]; NODES_PER_CHUNK]> = LazyLock::new(|| {
        let describe = |next: NodeIndex| NextNode {
            number: next.number_in_chunk(),
            is_in_next_chunk: next.chunk() != ChunkIndex::ORIGIN,
        };
        std::array::from_fn(|number| {
            ChunkIndex::ORIGIN
                .node(number)
                .face_neighbours()
                .map(describe)
        })
    });
    TABLE[number][face]
}

impl Chunk {
    /// A chunk that is all unknown, as far as it lies in a grid of `node_counts` nodes.
    pub fn unseen(index: ChunkIndex, node_counts: Index) -> Self {
        Self {
            index,
            safe: [0; NODES_PER_CHUNK],
            anchors: [0; NODES_PER_CHUNK],
            unknown: nodes_where(|number| index.node(number).address(node_counts).is_some()),
            vertex_of: [VertexId::NONE; NODES_PER_CHUNK],
            vertices: Vec::new(),
            revision: 0,
        }
    }

    pub fn node(&self, number: usize) -> NodeState {
        NodeState {
            safe: self.safe[number],
            anchor: self.anchors[number],
            is_unknown: self.is_unknown(number),
        }
    }

    pub fn set_node(&mut self, number: usize, state: NodeState) {
        self.safe[number] = state.safe;
        self.anchors[number] = state.anchor;
        self.unknown &= !(1 << number);
        self.unknown |= u64::from(state.is_unknown) << number;
    }

    #[inline]
    pub fn is_flyable(&self, number: usize) -> bool {
        self.safe[number] != 0
    }

    #[inline]
    fn is_unknown(&self, number: usize) -> bool {
        self.unknown >> number & 1 == 1
    }

    /// Whether the body can pass, or may turn out to, from a node through a face to node `next` of `other`.
    #[inline]
    pub fn leads_to(&self, number: usize, face: usize, other: &Chunk, next: usize) -> bool {
        match (self.safe[number], other.safe[next]) {
            (0, 0) => self.is_unknown(number) && other.is_unknown(next),
            (0, _) => self.is_unknown(number),
            (_, 0) => other.is_unknown(next),
            (here, there) => here & cube::touching(there, face) != 0,
        }
    }

    /// Connected-component labelling: the sets of nodes that are connected, and all flyable or all unknown.
    pub fn components(&self) -> Vec<u64> {
        let flyable = nodes_where(|number| self.is_flyable(number));
        let mut components = Vec::new();
        for mut unlabelled in [flyable, self.unknown] {
            while unlabelled != 0 {
                let mut component = 0;
                let mut wave = 1u64 << unlabelled.trailing_zeros();
                while wave != 0 {
                    component |= wave;
                    unlabelled &= !wave;
                    wave = self.one_step_from(wave, unlabelled);
                }
                components.push(component);
            }
        }
        components
    }

    /// Those of the candidates that any of the nodes leads to.
    #[inline]
    fn one_step_from(&self, nodes: u64, candidates: u64) -> u64 {
        let mut reached = 0;
        for number in set_bits(nodes) {
            for face in 0..6 {
                let next = next_node(number, face);
                let is_reached = !next.is_in_next_chunk
                    && candidates >> next.number & 1 == 1
                    && self.leads_to(number, face, self, next.number);
                reached |= u64::from(is_reached) << next.number;
            }
        }
        reached
    }
}

#[inline]
fn nodes_where(is_member: impl Fn(usize) -> bool) -> u64 {
    let mut nodes = 0;
    for number in 0..NODES_PER_CHUNK {
        nodes |= u64::from(is_member(number)) << number;
    }
    nodes
}
