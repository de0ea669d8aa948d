//! Keeps the roadmap's nodes, places and links up to date with the map.

use super::chunk::{NO_PLACE, NODES, TILE, Tile, next_node, node_in_tile, number_of, tile_of};
use super::roadmap::{DIAGONAL, Link, Roadmap, Vertex, VertexId};
use crate::geometry::Vec3;
use crate::grid::{BLOCK, FACES, Index, address, cube, set_bits, span};
use crate::map::Map;
use crate::settings::Settings;

/// Unknown space is laid out for at least this many chunks around what has been seen, so a generous box costs nothing.
const HORIZON: Index = Index::new(12, 12, 1);
/// Height in unknown space counts this many times, because floors have few openings.
const UNKNOWN_CLIMB: f64 = 4.0;

impl Roadmap {
    /// Redoes the nodes of the blocks that changed, and the places and links that depend on them.
    pub fn update(&mut self, map: &Map, settings: &Settings) {
        if self.map_id != Some(map.id) {
            *self = Self::new(settings, map);
        }

        let mut changed = Vec::new();
        for slot in map.changed_slots(&mut self.map_revision) {
            self.update_nodes(map, slot, &mut changed);
        }
        changed.sort_unstable();
        changed.dedup();
        self.revision += 1;
        let mut relinked = Vec::new();
        for &slot in &changed {
            self.make_places(slot);
            let tile = self.tiles[slot].index;
            relinked.extend(
                span(tile.add_scalar(-1), tile.add_scalar(1)).filter_map(|tile| self.slot(tile)),
            );
        }
        relinked.sort_unstable();
        relinked.dedup();
        relinked.iter().for_each(|&slot| self.link_faces(slot));
        relinked.iter().for_each(|&slot| self.link_diagonals(slot));
    }

    fn update_nodes(&mut self, map: &Map, slot: usize, changed: &mut Vec<usize>) {
        let block = map.block(slot);
        let first_node = 2 * block.add_scalar(-1);
        if address(first_node, self.node_counts).is_none() {
            return;
        }
        self.lay_out_around(self.cell_of(tile_of(first_node)), changed);
        let (voxels, codes) = (map.voxels(slot), map.distance_codes(slot));
        let allowed = map
            .grid
            .voxels_within(block, &map.task_box().grown(-self.voxel_size));
        let safe: [u64; 8] = std::array::from_fn(|z| {
            allowed[z] & at_least(&codes[64 * z..][..64], self.least_distance_code)
        });
        for corner in (0..8).map(|i| Index::new(i & 1, i >> 1 & 1, i >> 2)) {
            let node = first_node + corner;
            let Some(slot) = address(node, self.node_counts).and_then(|_| self.slot(tile_of(node)))
            else {
                continue;
            };
            let safe = cube::largest_component(cube::octant(&safe, corner));
            let is_unknown = safe == 0
                && cube::octant(&voxels.occupied, corner) == 0
                && cube::octant(&voxels.free, corner) != u64::MAX;
            let anchor = roomiest(safe, codes, corner);
            let (tile, number) = (&mut self.tiles[slot], number_of(node));
            if (
                tile.safe[number],
                tile.is_unknown(number),
                tile.anchors[number],
            ) != (safe, is_unknown, anchor)
            {
                (tile.safe[number], tile.anchors[number]) = (safe, anchor);
                tile.unknown = tile.unknown & !(1 << number) | u64::from(is_unknown) << number;
                changed.push(slot);
            }
        }
    }

    fn lay_out_around(&mut self, cell: Index, changed: &mut Vec<usize>) {
        if !self.seen_cells.insert(cell) {
            return;
        }
        let horizon = HORIZON.zip_map(&self.cell, |chunks, side| (chunks + side - 1) / side);
        let first = (cell - horizon)
            .component_mul(&self.cell)
            .sup(&Index::zeros());
        let last = (cell + horizon)
            .add_scalar(1)
            .component_mul(&self.cell)
            .inf(&self.tile_counts)
            .add_scalar(-1);
        for index in span(first, last) {
            let Some(entry) =
                address(index, self.tile_counts).filter(|&entry| self.slots[entry] == 0)
            else {
                continue;
            };
            let is_in_box = |number| {
                address(
                    index.component_mul(&TILE) + node_in_tile(number),
                    self.node_counts,
                )
                .is_some()
            };
            changed.push(self.tiles.len());
            self.tiles.push(Tile {
                index,
                safe: [0; NODES],
                anchors: [0; NODES],
                unknown: (0..NODES).fold(0, |nodes, number| {
                    nodes | u64::from(is_in_box(number)) << number
                }),
                place_of: [NO_PLACE; NODES],
                places: Vec::new(),
                revision: 0,
            });
            self.slots[entry] = self.tiles.len() as u32;
        }
    }

    fn make_places(&mut self, slot: usize) {
        for id in std::mem::take(&mut self.tiles[slot].places)
            .into_iter()
            .rev()
        {
            self.places[id as usize].nodes = 0;
            self.places[id as usize].links.clear();
            self.spare_places.push(id);
        }
        self.tiles[slot].place_of = [NO_PLACE; NODES];
        self.tiles[slot].revision = self.revision;
        for nodes in self.tiles[slot].components() {
            let id = self.spare_places.pop().unwrap_or_else(|| {
                self.places.push(Vertex::default());
                self.places.len() as VertexId - 1
            });
            let centre = self.centre_of(&self.tiles[slot], nodes);
            let (tile, place) = (&mut self.tiles[slot], &mut self.places[id as usize]);
            set_bits(nodes).for_each(|number| tile.place_of[number] = id);
            tile.places.push(id);
            (place.centre, place.is_free) = (centre, nodes & tile.unknown == 0);
            (place.nodes, place.tile) = (nodes.count_ones(), tile.index);
        }
    }

    /// The point of the node that is nearest to the centroid, which itself may lie outside the place.
    fn centre_of(&self, tile: &Tile, nodes: u64) -> Vec3 {
        let (sum, total) = set_bits(nodes).fold((Index::zeros(), 0), |(sum, total), number| {
            let weight = tile.safe[number].count_ones() as i32 + 1;
            (sum + node_in_tile(number) * weight, total + weight)
        });
        let off_centre = |number: &usize| {
            let offset = node_in_tile(*number) * total - sum;
            offset.cast::<i64>().dot(&offset.cast())
        };
        self.point_of(tile, set_bits(nodes).min_by_key(off_centre).unwrap_or(0))
    }

    fn link_faces(&mut self, slot: usize) {
        let tile = &self.tiles[slot];
        let around = FACES
            .map(|face| self.slot(tile.index + face))
            .map(|slot| Some(&self.tiles[slot?]));
        tile.places
            .iter()
            .for_each(|&id| self.places[id as usize].links.clear());
        for (number, &from) in tile
            .place_of
            .iter()
            .enumerate()
            .filter(|(_, place)| **place != NO_PLACE)
        {
            for (face, beyond) in around.iter().enumerate() {
                let (next, leaves) = next_node(number, face);
                let Some(other) = (if leaves { *beyond } else { Some(tile) }) else {
                    continue;
                };
                let to = other.place_of[next];
                if to != NO_PLACE && to != from && tile.leads_to(number, face, other, next) {
                    link(&mut self.places, from, to, face as u8);
                }
            }
        }
    }

    /// Without diagonals, costs would follow the tiles' axes.
    fn link_diagonals(&mut self, slot: usize) {
        let mut diagonals = Vec::new();
        for &from in &self.tiles[slot].places {
            let place = self.vertex(from);
            let is_straight = |link: &&Link| link.face != DIAGONAL && link.to_free == place.is_free;
            for first in place.links.iter().filter(is_straight) {
                let onward = self.vertex(first.to).links.iter().filter(is_straight);
                diagonals.extend(
                    onward
                        .filter(|link| link.face / 2 != first.face / 2)
                        .map(|link| (from, link.to)),
                );
            }
        }
        diagonals
            .into_iter()
            .for_each(|(from, to)| link(&mut self.places, from, to, DIAGONAL));
    }
}

#[inline]
fn link(places: &mut [Vertex], from: VertexId, to: VertexId, face: u8) {
    if places[from as usize].links.iter().all(|link| link.to != to) {
        let (mut step, to_free) = (
            places[to as usize].centre - places[from as usize].centre,
            places[to as usize].is_free,
        );
        step.z *= if to_free && places[from as usize].is_free {
            1.0
        } else {
            UNKNOWN_CLIMB
        };
        let length = step.norm();
        places[from as usize].links.push(Link {
            to,
            length: length as f32,
            face,
            to_free,
        });
    }
}

/// One bit for each of 64 codes.
fn at_least(codes: &[u8], least: u8) -> u64 {
    let flags: [u8; 64] = std::array::from_fn(|i| u8::from(codes[i] >= least));
    // The product gathers the low bits of eight bytes in its top byte.
    let rows = flags
        .as_chunks::<8>()
        .0
        .iter()
        .map(|row| u64::from_le_bytes(*row).wrapping_mul(0x0102_0408_1020_4080) >> 56);
    rows.enumerate()
        .fold(0, |word, (y, row)| word | row << (8 * y))
}

/// The voxel of a node with the most clearance; the middle ones win ties.
fn roomiest(safe: u64, codes: &[u8; 512], corner: Index) -> u8 {
    const MIDDLE: u64 = 0x0000_0660_0660_0000;
    let first = (4 * (corner.x + BLOCK * corner.y + BLOCK * BLOCK * corner.z)) as usize;
    let code = |bit: &usize| codes[first + (bit & 3) + 8 * (bit >> 2 & 3) + 64 * (bit >> 4)];
    set_bits(if safe & MIDDLE != 0 {
        safe & MIDDLE
    } else {
        safe
    })
    .max_by_key(code)
    .unwrap_or(0) as u8
}
