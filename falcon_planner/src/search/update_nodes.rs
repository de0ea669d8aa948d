//! Keeps the roadmap's nodes up to date with the map.

use super::chunk::{Chunk, NodeState};
use super::roadmap::Roadmap;
use super::tuning::MOST_BOX_MARGIN_SHARE;
use super::tuning::UNKNOWN_HORIZON;
use crate::geometry::Aabb;
use crate::grid::{BLOCK, BlockBits, CellIndex, Index, NODE, cube, set_bits};
use crate::map::{Map, Voxels};

impl Roadmap {
    /// Redoes the nodes of the blocks that changed since a revision of the map. Returns the slots of the chunks
    /// that are new or changed, in order.
    pub(super) fn update_nodes(&mut self, map: &Map, map_revision: u32) -> Vec<usize> {
        let mut changed_chunks = Vec::new();
        for map_slot in map.slots_changed_since(map_revision) {
            self.update_block(map, map_slot, &mut changed_chunks);
        }
        changed_chunks.sort_unstable();
        changed_chunks.dedup();
        changed_chunks
    }

    fn update_block(&mut self, map: &Map, map_slot: usize, changed_chunks: &mut Vec<usize>) {
        let first_node = map.block(map_slot).first_node();
        if first_node.address(self.node_counts).is_none() {
            return;
        }
        let cell = first_node.chunk().cell(self.chunks_per_cell);
        let is_new_cell = self.seen_cells.insert(cell);
        if is_new_cell {
            self.lay_out_around(cell, changed_chunks);
        }

        let voxels = map.voxels(map_slot);
        let codes = map.distance_codes(map_slot);
        let safe = self.safe_voxels(map, map_slot);
        for octant in 0..8 {
            let corner = Index::new(octant & 1, octant >> 1 & 1, octant >> 2);
            let node = first_node + corner;
            if node.address(self.node_counts).is_none() {
                continue;
            }
            let Some(slot) = self.slot(node.chunk()) else {
                continue;
            };

            let state = node_state(voxels, &safe, codes, corner);
            let number = node.number_in_chunk();
            if self.chunks[slot].node(number) != state {
                self.chunks[slot].set_node(number, state);
                changed_chunks.push(slot);
            }
        }
    }

    /// Makes the missing chunks of the cells near one.
    fn lay_out_around(&mut self, cell: CellIndex, changed_chunks: &mut Vec<usize>) {
        let whole_cells = |chunks: i32, side: i32| (chunks + side - 1) / side;
        let horizon = UNKNOWN_HORIZON.zip_map(&self.chunks_per_cell, whole_cells);
        let first = (cell - horizon).first_chunk(self.chunks_per_cell);
        let last = (cell + horizon).last_chunk(self.chunks_per_cell);

        for index in first.through_within(last, self.chunk_counts) {
            if let Some(address) = index.address(self.chunk_counts)
                && self.slots[address] == 0
            {
                changed_chunks.push(self.chunks.len());
                self.chunks.push(Chunk::unseen(index, self.node_counts));
                self.slots[address] = self.chunks.len() as u32;
            }
        }
    }

    /// The paper's safe-free voxels of a block: those with a route's clearance or along a doorway, and well inside
    /// the task box.
    fn safe_voxels(&self, map: &Map, map_slot: usize) -> BlockBits {
        let task_box = map.task_box();
        let margin = task_box
            .size()
            .map(|side| map.voxel_size().min(MOST_BOX_MARGIN_SHARE * side));
        let inner_box = Aabb::new(task_box.min + margin, task_box.max - margin);
        let inside = map.grid.voxels_within(map.block(map_slot), &inner_box);
        let (layers, _) = map.distance_codes(map_slot).as_chunks::<64>();
        let in_doorway = map.doorway_voxels_in(map.block(map_slot));
        std::array::from_fn(|z| {
            inside[z] & (at_least(&layers[z], self.least_distance_code) | in_doorway[z])
        })
    }
}

/// The node in one corner of a block.
#[inline]
fn node_state(voxels: &Voxels, safe: &BlockBits, codes: &[u8; 512], corner: Index) -> NodeState {
    let safe = cube::largest_component(cube::octant(safe, corner));
    let is_unknown = safe == 0
        && cube::octant(&voxels.occupied, corner) == 0
        && cube::octant(&voxels.free, corner) != u64::MAX;
    NodeState {
        safe,
        anchor: anchor(safe, codes, corner),
        is_unknown,
    }
}

/// The safe voxel of a node with the most clearance, from among the middle eight if any of those is safe.
fn anchor(safe: u64, codes: &[u8; 512], corner: Index) -> u8 {
    const MIDDLE: u64 = 0x0000_0660_0660_0000;
    let candidates = if safe & MIDDLE != 0 {
        safe & MIDDLE
    } else {
        safe
    };

    let first = (NODE * (corner.x + BLOCK * corner.y + BLOCK * BLOCK * corner.z)) as usize;
    let code = |bit: &usize| codes[first + (bit & 3) + 8 * (bit >> 2 & 3) + 64 * (bit >> 4)];
    set_bits(candidates).max_by_key(code).unwrap_or(0) as u8
}

/// A bit for each code that is at least `least`.
fn at_least(codes: &[u8; 64], least: u8) -> u64 {
    let flags: [u8; 64] = std::array::from_fn(|i| u8::from(codes[i] >= least));
    let (rows, _) = flags.as_chunks::<8>();
    let mut layer = 0;
    for (y, row) in rows.iter().enumerate() {
        // The product gathers the low bits of eight bytes in its top byte.
        let bits = u64::from_le_bytes(*row).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        layer |= bits << (8 * y);
    }
    layer
}
