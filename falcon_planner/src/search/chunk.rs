//! The roadmap's storage: tiles of 3x3x6 nodes, each node 4x4x4 voxels.

use crate::grid::{FACES, Index, cube, set_bits};

/// Nodes along each side of a tile. It is tall, so that a storey needs only one layer of tiles.
pub(crate) const TILE: Index = Index::new(3, 3, 6);
pub(crate) const NODES: usize = 54;
pub(crate) const NO_PLACE: u32 = u32::MAX;

pub(crate) struct Tile {
    pub index: Index,
    /// For each node, the voxels at whose centres the body fits. They are connected through faces.
    pub safe: [u64; NODES],
    /// For each node, the roomiest of those voxels.
    pub anchors: [u8; NODES],
    /// The nodes with unknown voxels, no obstacle and no room for the body.
    pub unknown: u64,
    /// For each node, the place that it is part of.
    pub place_of: [u32; NODES],
    pub places: Vec<u32>,
    /// The roadmap's revision when its places were last made.
    pub revision: u32,
}

#[inline]
pub(crate) fn tile_of(node: Index) -> Index {
    Index::new(
        node.x.div_euclid(TILE.x),
        node.y.div_euclid(TILE.y),
        node.z.div_euclid(TILE.z),
    )
}

/// A node's number within its tile.
#[inline]
pub(crate) fn number_of(node: Index) -> usize {
    (node.x.rem_euclid(TILE.x) + 3 * node.y.rem_euclid(TILE.y) + 9 * node.z.rem_euclid(TILE.z))
        as usize
}

#[inline]
pub(crate) fn node_in_tile(number: usize) -> Index {
    Index::new(number as i32 % 3, number as i32 / 3 % 3, number as i32 / 9)
}

/// The number of the next node through a face, and whether that is in the next tile.
#[inline]
pub(crate) fn next_node(number: usize, face: usize) -> (usize, bool) {
    static STEPS: std::sync::LazyLock<[[(u8, bool); 6]; NODES]> = std::sync::LazyLock::new(|| {
        let step = |node: Index| (number_of(node) as u8, tile_of(node) != Index::zeros());
        std::array::from_fn(|number| FACES.map(|face| step(node_in_tile(number) + face)))
    });
    let (next, leaves) = STEPS[number][face];
    (usize::from(next), leaves)
}

impl Tile {
    pub fn is_unknown(&self, number: usize) -> bool {
        self.unknown >> number & 1 == 1
    }

    /// Whether the body can pass, or may turn out to, from a node to the next one through a face.
    #[inline]
    pub fn leads_to(&self, number: usize, face: usize, other: &Tile, next: usize) -> bool {
        match (self.safe[number], other.safe[next]) {
            (0, 0) => self.is_unknown(number) && other.is_unknown(next),
            (0, _) => self.is_unknown(number),
            (_, 0) => other.is_unknown(next),
            (here, there) => here & cube::touching(there, face) != 0,
        }
    }

    /// Connected-component labelling: the sets of nodes that are connected, and all flyable or all unknown.
    pub fn components(&self) -> Vec<u64> {
        let flyable = (0..NODES).fold(0u64, |nodes, number| {
            nodes | u64::from(self.safe[number] != 0) << number
        });
        let mut components = Vec::new();
        for mut left in [flyable, self.unknown] {
            while left != 0 {
                let mut wave = 1u64 << left.trailing_zeros();
                let before = left;
                while wave != 0 {
                    left &= !wave;
                    wave = set_bits(wave).fold(0, |wave, number| {
                        (0..6).fold(wave, |wave, face| {
                            let (next, leaves) = next_node(number, face);
                            let joins = !leaves
                                && left >> next & 1 == 1
                                && self.leads_to(number, face, self, next);
                            wave | u64::from(joins) << next
                        })
                    });
                }
                components.push(before & !left);
            }
        }
        components
    }
}
