//! The vertices and edges of the roadmap's graph.

use crate::geometry::Vec3;
use crate::grid::ChunkIndex;

/// Names a vertex until the roadmap is next updated, after which it may be given to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VertexId(u32);

impl VertexId {
    /// Stands for no vertex in a chunk's table, in half the space of an `Option`.
    pub(super) const NONE: Self = Self(u32::MAX);

    /// Its entry in a table of [`vertex_count`](super::Roadmap::vertex_count) entries.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<u32> for VertexId {
    #[inline]
    fn from(number: u32) -> Self {
        Self(number)
    }
}

impl From<VertexId> for u32 {
    #[inline]
    fn from(id: VertexId) -> Self {
        id.0
    }
}

/// A connected set of one chunk's nodes, all flyable or all unknown.
#[derive(Clone, Debug)]
pub(crate) struct Vertex {
    /// For a free vertex, a point at which the body fits.
    pub centre: Vec3,
    pub is_free: bool,
    pub node_count: u32,
    pub chunk: ChunkIndex,
    pub edges: Vec<Edge>,
}

impl Vertex {
    pub(super) const UNUSED: Self = Self {
        centre: Vec3::new(0.0, 0.0, 0.0),
        is_free: false,
        node_count: 0,
        chunk: ChunkIndex::ORIGIN,
        edges: Vec::new(),
    };
}

/// A way from one vertex to a neighbour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub to: VertexId,
    pub length: f32,
    /// The axis along which it crosses a face; `None` if it is a diagonal across two.
    pub(super) axis: Option<u8>,
    /// Whether `to` is free.
    pub to_free: bool,
}

impl Edge {
    #[inline]
    pub fn is_diagonal(&self) -> bool {
        self.axis.is_none()
    }
}
