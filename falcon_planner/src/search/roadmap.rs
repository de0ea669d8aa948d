//! Where the vehicle can fly, or may turn out to, at two scales.
//!
//! A *node* is 4x4x4 voxels, and records exactly where in it the body fits, so no door is lost to coarseness.
//! A *vertex* is a connected set of a chunk's nodes, all flyable or all unknown. Routes are searched over
//! nodes; path costs and zones over vertices, of which a building has only a few thousand.

use rustc_hash::FxHashSet;

use super::chunk::Chunk;
use super::tuning::{CHUNKS_PER_CELL, VERTEX_SEARCH_REACH};
use super::vertex::{Vertex, VertexId};
use crate::geometry::{Aabb, Vec3};
use crate::grid::{CHUNK, CellIndex, ChunkIndex, Index, NODE, NodeIndex, cube, floor};
use crate::map::Map;
use crate::settings::Settings;

#[derive(Default)]
pub(crate) struct Roadmap {
    /// The clearance of every route.
    pub route_clearance: f64,
    /// That clearance as one of the map's distance codes.
    pub(super) least_distance_code: u8,

    /// The task box's corner, from which nodes are counted.
    origin: Vec3,
    voxel_size: f64,
    pub(super) node_counts: Index,
    pub(super) chunk_counts: Index,
    pub(super) chunks_per_cell: Index,

    /// For each chunk of the grid, one more than its slot in `chunks`; 0 if it is not laid out.
    pub(super) slots: Vec<u32>,
    pub(super) chunks: Vec<Chunk>,
    /// The cells around which chunks have been laid out.
    pub(super) seen_cells: FxHashSet<CellIndex>,
    pub(super) vertices: Vec<Vertex>,
    /// The entries of `vertices` that no chunk uses now.
    pub(super) unused_vertices: Vec<VertexId>,

    /// The map that it describes, once it has been updated.
    map_id: Option<u64>,
    map_revision: u32,
    /// The number of updates so far.
    revision: u32,
}

impl Roadmap {
    /// Redoes the nodes of the blocks that changed, and the vertices and edges that depend on them.
    pub fn update(&mut self, map: &Map, settings: &Settings) {
        if self.map_id != Some(map.id) {
            *self = Self::empty(map, settings);
        }
        self.revision += 1;

        let changed_chunks = self.update_nodes(map, self.map_revision);
        self.map_revision = map.revision();
        self.update_graph(&changed_chunks);
    }

    fn empty(map: &Map, settings: &Settings) -> Self {
        let voxel_size = map.voxel_size();
        let node_size = f64::from(NODE) * voxel_size;
        let chunk_width = f64::from(CHUNK.x * NODE) * voxel_size;
        let cell_side = if settings.planning.cell_size > 0.0 {
            ((settings.planning.cell_size / chunk_width).round() as i32).max(1)
        } else {
            CHUNKS_PER_CELL
        };

        let size_in_nodes = map.task_box().size() / node_size;
        let node_counts = size_in_nodes.map(|nodes| (nodes.round() as i32).max(1));
        let last_node = NodeIndex::new(node_counts.add_scalar(-1));
        let chunk_counts = last_node.chunk().coords().add_scalar(1);

        let route_clearance = settings.roadmap_clearance();
        Self {
            route_clearance,
            least_distance_code: map.code_of(route_clearance),
            origin: map.task_box().min,
            voxel_size,
            node_counts,
            chunk_counts,
            chunks_per_cell: Index::new(cell_side, cell_side, 1),
            slots: vec![0; chunk_counts.product() as usize],
            map_id: Some(map.id),
            ..Self::default()
        }
    }

    /// Whether a route may pass a voxel with this distance code.
    #[inline]
    pub fn fits(&self, distance_code: u8) -> bool {
        distance_code >= self.least_distance_code
    }

    pub fn node_size(&self) -> f64 {
        f64::from(NODE) * self.voxel_size
    }

    pub fn node_at(&self, point: &Vec3) -> NodeIndex {
        NodeIndex::new(floor(&((point - self.origin) / self.node_size())))
    }

    /// The point of a node that paths go through, if the body fits anywhere in it.
    pub fn anchor(&self, node: NodeIndex) -> Option<Vec3> {
        let chunk = self.chunk(node.chunk())?;
        let number = node.number_in_chunk();
        chunk
            .is_flyable(number)
            .then(|| self.point_of(chunk, number))
    }

    /// A flyable node's anchor, or any other's middle.
    pub(super) fn point_of(&self, chunk: &Chunk, number: usize) -> Vec3 {
        let corner = NODE * chunk.index.node(number).coords();
        let within = if chunk.is_flyable(number) {
            let anchor = cube::position_of(usize::from(chunk.anchors[number]));
            anchor.cast::<f64>().add_scalar(0.5)
        } else {
            Vec3::repeat(f64::from(NODE / 2))
        };
        self.origin + (corner.cast::<f64>() + within) * self.voxel_size
    }

    /// Where a chunk is stored, if it is laid out.
    #[inline]
    pub(super) fn slot(&self, chunk: ChunkIndex) -> Option<usize> {
        let address = chunk.address(self.chunk_counts)?;
        (self.slots[address] as usize).checked_sub(1)
    }

    #[inline]
    pub(super) fn chunk(&self, chunk: ChunkIndex) -> Option<&Chunk> {
        Some(&self.chunks[self.slot(chunk)?])
    }

    /// One more than the greatest vertex id.
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub fn vertex(&self, id: VertexId) -> &Vertex {
        &self.vertices[id.index()]
    }

    pub fn vertex_of_node(&self, node: NodeIndex) -> Option<VertexId> {
        let id = self.chunk(node.chunk())?.vertex_of[node.number_in_chunk()];
        (id != VertexId::NONE).then_some(id)
    }

    /// The vertex of the node that holds a point.
    pub fn vertex_at(&self, point: &Vec3) -> Option<VertexId> {
        self.vertex_of_node(self.node_at(point))
    }

    /// The vertex of the wanted kind that holds a point, or else the nearest one close by.
    pub fn vertex_near(&self, point: &Vec3, is_free: bool) -> Option<VertexId> {
        let wanted_vertex = |node: NodeIndex| {
            let id = self.vertex_of_node(node)?;
            (self.vertex(id).is_free == is_free).then_some(id)
        };
        let node = self.node_at(point);
        if let Some(id) = wanted_vertex(node) {
            return Some(id);
        }

        let candidates = node.around(VERTEX_SEARCH_REACH).filter_map(|other| {
            let id = wanted_vertex(other)?;
            let step = other - node;
            Some((step.dot(&step), id))
        });
        candidates.min().map(|(_, id)| id)
    }

    /// The vertices whose chunks overlap the box of the given half sides around a point.
    pub fn vertices_around(
        &self,
        point: &Vec3,
        reach: &Vec3,
    ) -> impl Iterator<Item = VertexId> + use<'_> {
        let first = self.node_at(&(point - reach)).chunk();
        let last = self.node_at(&(point + reach)).chunk();
        self.vertices_in_chunks(first, last)
    }

    pub fn vertices_in_cell(&self, cell: CellIndex) -> impl Iterator<Item = VertexId> {
        let first = cell.first_chunk(self.chunks_per_cell);
        let last = cell.last_chunk(self.chunks_per_cell);
        self.vertices_in_chunks(first, last)
    }

    fn vertices_in_chunks(
        &self,
        first: ChunkIndex,
        last: ChunkIndex,
    ) -> impl Iterator<Item = VertexId> {
        let indices = first.through_within(last, self.chunk_counts);
        let chunks = indices.filter_map(|index| self.chunk(index));
        chunks.flat_map(|chunk| chunk.vertices.iter().copied())
    }

    pub fn cell_at(&self, point: &Vec3) -> CellIndex {
        self.node_at(point).chunk().cell(self.chunks_per_cell)
    }

    pub fn cell_of_vertex(&self, id: VertexId) -> CellIndex {
        self.vertex(id).chunk.cell(self.chunks_per_cell)
    }

    /// The cell that holds a point.
    pub fn cell_box(&self, point: &Vec3) -> Aabb {
        let nodes = self.chunks_per_cell.component_mul(&CHUNK);
        let size = nodes.cast::<f64>() * self.node_size();
        let cell = self.cell_at(point).coords().cast::<f64>();
        let corner = self.origin + cell.component_mul(&size);
        Aabb::new(corner, corner + size)
    }

    /// What a reader keeps in order to ask later for the [changes since](Self::cells_changed_since) now.
    pub fn revision(&self) -> u32 {
        self.revision
    }

    /// The cells whose vertices were remade since a revision, in order; all of them since 0.
    pub fn cells_changed_since(&self, revision: u32) -> Vec<CellIndex> {
        let changed = self.chunks.iter().filter(|chunk| chunk.revision > revision);
        let mut cells: Vec<CellIndex> = changed
            .map(|chunk| chunk.index.cell(self.chunks_per_cell))
            .collect();
        cells.sort_unstable();
        cells.dedup();
        cells
    }
}
