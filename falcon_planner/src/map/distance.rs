//! The truncated distance from each voxel's centre to the nearest voxel that the body may not enter.
//!
//! A *distance code* is that distance in half voxels, squared, so that a byte holds it exactly. A block is recomputed
//! whole from its neighbours' bits, one axis after another, which lets a distance rise as readily as fall.

use super::storage::Map;
use crate::grid::{BlockBits, BlockIndex, Index, VoxelIndex};

/// The code at 7.5 voxels and beyond.
const FAR: u8 = 225;

/// The code from a voxel's centre to the near face of another, so many voxels along one axis.
const fn squared_gap(voxels: usize) -> u8 {
    match voxels {
        0 => 0,
        1..8 => ((2 * voxels - 1) * (2 * voxels - 1)) as u8,
        _ => FAR,
    }
}

/// The codes along x for a row of eight voxels. The first index says whether the obstacles are in the row before,
/// the row itself or the row after, and the second gives that row's passable bits.
static ROW_DISTANCES: [[[u8; 8]; 256]; 3] = {
    let mut table = [[[FAR; 8]; 256]; 3];
    // One counter stands for four nested loops, as a constant cannot use `for`.
    let mut entry = 0usize;
    while entry < 3 * 256 * 64 {
        let side = entry >> 14;
        let row = (entry >> 6) & 255;
        let x = (entry >> 3) & 7;
        let source = entry & 7;

        let is_obstacle = row >> source & 1 == 0;
        let gap = squared_gap((8 * side + source).abs_diff(8 + x));
        if is_obstacle && gap < table[side][row][x] {
            table[side][row][x] = gap;
        }
        entry += 1;
    }
    table
};

/// Lowers each code to that of the voxel in `others`, plus the gap to it.
#[inline]
fn lower(codes: &mut [u8; 64], others: &[u8], gap: u8) {
    for (code, other) in codes.iter_mut().zip(&others[..64]) {
        *code = (*code).min(other.saturating_add(gap));
    }
}

/// The codes within one layer of a block, from the passable bits of the 3x3 blocks around it, x first.
fn layer_distances(passable: &[u64; 9]) -> [u8; 64] {
    let own = passable[4];
    if own == 0 {
        return [0; 64];
    }
    let mut layer = [FAR; 64];
    if passable.iter().all(|word| *word == u64::MAX) {
        return layer;
    }

    // Along x, for the 24 rows of this block and of those before and after it in y.
    let mut rows = [FAR; 192];
    let (rows_by_block, _) = rows.as_chunks_mut::<64>();
    let (passable_by_y, _) = passable.as_chunks::<3>();
    for (block_rows, sides) in rows_by_block.iter_mut().zip(passable_by_y) {
        for (word, table) in sides.iter().zip(&ROW_DISTANCES) {
            if *word != u64::MAX {
                let codes = word.to_le_bytes().map(|row| table[usize::from(row)]);
                lower(block_rows, codes.as_flattened(), 0);
            }
        }
    }

    // Along y.
    for y in 1..16usize {
        lower(&mut layer, &rows[8 * y..], squared_gap(y.abs_diff(8)));
    }
    layer
}

impl Map {
    /// The least code of a voxel whose centre has a clearance.
    pub(crate) fn code_of(&self, clearance: f64) -> u8 {
        (2.0 * clearance.max(0.0) / self.voxel_size())
            .powi(2)
            .ceil() as u8
    }

    #[inline]
    pub(crate) fn distance_code(&self, voxel: VoxelIndex) -> u8 {
        self.distances[self.slot(voxel.block())][voxel.number_in_block()]
    }

    pub(crate) fn distance_codes(&self, slot: usize) -> &[u8; 512] {
        &self.distances[slot]
    }

    /// Computes a block's codes afresh.
    pub(super) fn block_distances(&self, block: BlockIndex) -> [u8; 512] {
        // Along x and y, for the 24 layers of this block and of those below and above it.
        let mut layers = [[FAR; 64]; 24];
        let (layers_by_block, _) = layers.as_chunks_mut::<8>();
        for (level, block_layers) in layers_by_block.iter_mut().enumerate() {
            let around: [&BlockBits; 9] = std::array::from_fn(|i| {
                let step = Index::new(i as i32 % 3 - 1, i as i32 / 3 - 1, level as i32 - 1);
                &self.passable[self.slot(block + step)]
            });
            for (z, layer) in block_layers.iter_mut().enumerate() {
                *layer = layer_distances(&std::array::from_fn(|i| around[i][z]));
            }
        }

        // Along z.
        let mut codes = [FAR; 512];
        let (codes_by_layer, _) = codes.as_chunks_mut::<64>();
        for (z, layer) in codes_by_layer.iter_mut().enumerate() {
            for dz in 1..16usize {
                lower(layer, &layers[z + dz], squared_gap(dz.abs_diff(8)));
            }
        }
        codes
    }
}
