//! Keeps the roadmap's vertices and edges up to date with its nodes.

use super::chunk::{Chunk, next_node};
use super::roadmap::Roadmap;
use super::tuning::UNKNOWN_CLIMB_FACTOR;
use super::vertex::{Edge, Vertex, VertexId};
use crate::geometry::Vec3;
use crate::grid::{ChunkIndex, Index, set_bits};

impl Roadmap {
    /// Remakes the vertices of the chunks in the given slots, and the edges of those and of their neighbours.
    pub(super) fn update_graph(&mut self, changed_chunks: &[usize]) {
        let mut affected = Vec::new();
        for &slot in changed_chunks {
            self.remove_vertices(slot);
            self.add_vertices(slot);
            let neighbours = self.chunks[slot].index.around(1);
            affected.extend(neighbours.filter_map(|chunk| self.slot(chunk)));
        }
        affected.sort_unstable();
        affected.dedup();

        for &slot in &affected {
            self.remake_face_edges(slot);
        }
        for &slot in &affected {
            self.add_diagonal_edges(slot);
        }
    }

    fn remove_vertices(&mut self, slot: usize) {
        let chunk = &mut self.chunks[slot];
        chunk.vertex_of.fill(VertexId::NONE);
        // In reverse, so that the chunk gets the same ids back in the same order.
        for id in chunk.vertices.drain(..).rev() {
            let vertex = &mut self.vertices[id.index()];
            vertex.node_count = 0;
            vertex.edges.clear();
            self.unused_vertices.push(id);
        }
    }

    fn add_vertices(&mut self, slot: usize) {
        self.chunks[slot].revision = self.revision();
        for nodes in self.chunks[slot].components() {
            let id = self.take_unused_vertex();
            let centre = self.centre_of(&self.chunks[slot], nodes);

            let chunk = &mut self.chunks[slot];
            chunk.vertices.push(id);
            for number in set_bits(nodes) {
                chunk.vertex_of[number] = id;
            }

            let vertex = &mut self.vertices[id.index()];
            vertex.centre = centre;
            vertex.is_free = nodes & chunk.unknown == 0;
            vertex.node_count = nodes.count_ones();
            vertex.chunk = chunk.index;
        }
    }

    fn take_unused_vertex(&mut self) -> VertexId {
        if let Some(id) = self.unused_vertices.pop() {
            return id;
        }
        let id = VertexId::from(self.vertices.len() as u32);
        self.vertices.push(Vertex::UNUSED);
        id
    }

    /// The point of the node that is nearest to the centroid, which itself may lie outside the vertex.
    /// Nodes with more safe voxels weigh more.
    fn centre_of(&self, chunk: &Chunk, nodes: u64) -> Vec3 {
        let position = |number: usize| ChunkIndex::ORIGIN.node(number).coords();
        let mut weighted_sum = Index::zeros();
        let mut total_weight = 0;
        for number in set_bits(nodes) {
            let weight = chunk.safe[number].count_ones() as i32 + 1;
            weighted_sum += position(number) * weight;
            total_weight += weight;
        }

        let off_centre = |number: &usize| {
            let offset = (position(*number) * total_weight - weighted_sum).cast::<i64>();
            offset.dot(&offset)
        };
        let nearest = set_bits(nodes).min_by_key(off_centre).unwrap_or(0);
        self.point_of(chunk, nearest)
    }

    fn remake_face_edges(&mut self, slot: usize) {
        let chunk = &self.chunks[slot];
        for id in &chunk.vertices {
            self.vertices[id.index()].edges.clear();
        }

        let neighbour_slots = chunk.index.face_neighbours().map(|index| self.slot(index));
        let neighbours = neighbour_slots.map(|slot| Some(&self.chunks[slot?]));
        // Most nodes along a face join the same two vertices.
        let mut last_joined = [None; 6];
        for (number, &from) in chunk.vertex_of.iter().enumerate() {
            if from == VertexId::NONE {
                continue;
            }
            for (face, &neighbour) in neighbours.iter().enumerate() {
                let next = next_node(number, face);
                let other = if next.is_in_next_chunk {
                    neighbour
                } else {
                    Some(chunk)
                };
                let Some(other) = other else {
                    continue;
                };
                let to = other.vertex_of[next.number];
                if to != VertexId::NONE
                    && to != from
                    && last_joined[face] != Some((from, to))
                    && chunk.leads_to(number, face, other, next.number)
                {
                    last_joined[face] = Some((from, to));
                    add_edge(&mut self.vertices, from, to, Some(face as u8 / 2));
                }
            }
        }
    }

    /// Joins vertices of one kind that are two edges apart along different axes. Without diagonals, costs would
    /// follow the chunks' axes.
    fn add_diagonal_edges(&mut self, slot: usize) {
        let mut diagonals = Vec::new();
        for &from in &self.chunks[slot].vertices {
            let vertex = self.vertex(from);
            let is_usable = |edge: &&Edge| !edge.is_diagonal() && edge.to_free == vertex.is_free;
            for first in vertex.edges.iter().filter(is_usable) {
                for second in self.vertex(first.to).edges.iter().filter(is_usable) {
                    if second.axis != first.axis {
                        diagonals.push((from, second.to));
                    }
                }
            }
        }
        for (from, to) in diagonals {
            add_edge(&mut self.vertices, from, to, None);
        }
    }
}

/// Adds an edge in one direction, unless there is one already.
#[inline]
fn add_edge(vertices: &mut [Vertex], from: VertexId, to: VertexId, axis: Option<u8>) {
    let start = &vertices[from.index()];
    if start.edges.iter().any(|edge| edge.to == to) {
        return;
    }
    let end = &vertices[to.index()];

    let mut step = end.centre - start.centre;
    if !(start.is_free && end.is_free) {
        step.z *= UNKNOWN_CLIMB_FACTOR;
    }
    let edge = Edge {
        to,
        length: step.norm() as f32,
        axis,
        to_free: end.is_free,
    };
    vertices[from.index()].edges.push(edge);
}
