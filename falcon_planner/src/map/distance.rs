//! The truncated distance from each voxel's centre to the nearest voxel that the body may not enter.
//!
//! Values are squared and in half voxels, so that a byte holds them exactly. A block is recomputed whole
//! from its neighbours' bits, which lets a distance rise as readily as fall.

use crate::geometry::Vec3;
use crate::grid::{BLOCK, Index, block_of, floor, layer_window, offset_of, set_bits, span};
use crate::map::Map;

/// The value at 7.5 voxels and beyond.
pub(crate) const FAR: u8 = 225;

const fn squared_gap(voxels: usize) -> u8 {
    match voxels {
        0 => 0,
        1..8 => ((2 * voxels - 1) * (2 * voxels - 1)) as u8,
        _ => FAR,
    }
}

/// For a row of eight voxels, the distances along x to the closed voxels of the row before, itself, and after.
static ROW_DISTANCES: [[[u8; 8]; 256]; 3] = {
    let mut table = [[[FAR; 8]; 256]; 3];
    let mut entry = 0usize;
    while entry < 3 * 256 * 64 {
        let (side, row, x, source) = (entry >> 14, (entry >> 6) & 255, (entry >> 3) & 7, entry & 7);
        let gap = squared_gap((8 * side + source).abs_diff(8 + x));
        if row >> source & 1 == 0 && gap < table[side][row][x] {
            table[side][row][x] = gap;
        }
        entry += 1;
    }
    table
};

static ROOTS: std::sync::LazyLock<[f32; 256]> =
    std::sync::LazyLock::new(|| std::array::from_fn(|value| 0.5 * (value as f32).sqrt()));

#[inline]
fn lower(distances: &mut [u8; 64], others: &[u8], gap: u8) {
    for (distance, other) in distances.iter_mut().zip(&others[..64]) {
        *distance = (*distance).min(other.saturating_add(gap));
    }
}

/// The distances within one layer, from the 3x3 words around it, x first.
fn layer_distances(words: &[u64; 9]) -> [u8; 64] {
    if words[4] == 0 {
        return [0; 64];
    }
    let mut layer = [FAR; 64];
    if words.iter().all(|word| *word == u64::MAX) {
        return layer;
    }
    let mut rows = [FAR; 192];
    for (band, sides) in rows
        .as_chunks_mut::<64>()
        .0
        .iter_mut()
        .zip(words.as_chunks::<3>().0)
    {
        for (word, table) in sides
            .iter()
            .zip(&ROW_DISTANCES)
            .filter(|(word, _)| **word != u64::MAX)
        {
            lower(
                band,
                word.to_le_bytes()
                    .map(|row| table[usize::from(row)])
                    .as_flattened(),
                0,
            );
        }
    }
    for y in 1..16usize {
        lower(&mut layer, &rows[8 * y..], squared_gap(y.abs_diff(8)));
    }
    layer
}

impl Map {
    pub(super) fn block_distances(&self, block: Index) -> [u8; 512] {
        let mut layers = [[FAR; 64]; 24];
        for (dz, band) in layers.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let around: [&[u64; 8]; 9] = std::array::from_fn(|i| {
                &self.passable[self
                    .slot(block + Index::new(i as i32 % 3 - 1, i as i32 / 3 - 1, dz as i32 - 1))]
            });
            for (z, layer) in band.iter_mut().enumerate() {
                *layer = layer_distances(&std::array::from_fn(|i| around[i][z]));
            }
        }
        let mut distances = [FAR; 512];
        for (z, layer) in distances.as_chunks_mut::<64>().0.iter_mut().enumerate() {
            for dz in 1..16usize {
                lower(layer, &layers[z + dz], squared_gap(dz.abs_diff(8)));
            }
        }
        distances
    }

    #[inline]
    pub(crate) fn distance_code(&self, voxel: Index) -> u8 {
        self.distances[self.slot(block_of(voxel))][offset_of(voxel)]
    }

    /// A lower bound on the clearance at a point, within a voxel's diagonal of the truth.
    #[inline]
    pub(crate) fn clearance_bound(&self, point: &Vec3) -> f64 {
        let scaled = self.grid.scaled(point);
        let voxel = floor(&scaled);
        let off_centre = (scaled - voxel.cast::<f64>().add_scalar(0.5)).norm();
        (0.5 * f64::from(self.distance_code(voxel)).sqrt() - off_centre) * self.grid.voxel_size
    }

    /// The interpolated clearance and its gradient, for optimisation.
    pub(crate) fn clearance_slope(&self, point: &Vec3) -> (f64, Vec3) {
        let scaled = self.grid.scaled(point).add_scalar(-0.5);
        let corner = floor(&scaled);
        let share = scaled - corner.cast::<f64>();
        let roots = &*ROOTS;
        let value = |x, y, z| {
            f64::from(roots[usize::from(self.distance_code(corner + Index::new(x, y, z)))])
        };
        let mix = |a: f64, b: f64, t: f64| a + (b - a) * t;
        let along_x = |y, z| {
            let (a, b) = (value(0, y, z), value(1, y, z));
            (mix(a, b, share.x), b - a)
        };
        let along_y = |z| {
            let (a, b) = (along_x(0, z), along_x(1, z));
            (mix(a.0, b.0, share.y), mix(a.1, b.1, share.y), b.0 - a.0)
        };
        let (a, b) = (along_y(0), along_y(1));
        let slope = Vec3::new(mix(a.1, b.1, share.z), mix(a.2, b.2, share.z), b.0 - a.0);
        (mix(a.0, b.0, share.z) * self.grid.voxel_size, slope)
    }

    /// The exact distance from a point to space that is not seen free or is barred, up to `limit`.
    pub fn clearance(&self, point: &Vec3, limit: f64) -> f64 {
        if self.clearance_bound(point) >= limit {
            return limit;
        }
        let (scaled, reach) = (self.grid.scaled(point), limit / self.grid.voxel_size);
        let (first, last) = (
            floor(&scaled.add_scalar(-reach)),
            floor(&scaled.add_scalar(reach)),
        );
        let mut nearest = reach * reach;
        for block in span(block_of(first), block_of(last)) {
            let corner = block * BLOCK;
            let gaps = |axis: usize| -> [f64; 8] {
                let from = f64::from(corner[axis]) + 0.5 - scaled[axis];
                std::array::from_fn(|i| ((from + i as f64).abs() - 0.5).max(0.0).powi(2))
            };
            let (x, y, z) = (gaps(0), gaps(1), gaps(2));
            let window = layer_window(first - corner, last - corner);
            for (passable, gap) in self.passable[self.slot(block)].iter().zip(z) {
                if gap < nearest {
                    nearest = set_bits(!passable & window)
                        .fold(nearest, |n, bit| n.min(gap + x[bit & 7] + y[bit >> 3]));
                }
            }
        }
        if nearest < reach * reach {
            nearest.sqrt() * self.grid.voxel_size
        } else {
            limit
        }
    }

    /// Whether a sphere can move along a segment through space seen free.
    pub(crate) fn is_segment_clear(&self, from: &Vec3, to: &Vec3, radius: f64) -> bool {
        let length = (to - from).norm();
        let least_step = 0.6 * self.grid.voxel_size;
        let mut travelled = 0.0f64;
        loop {
            let point = from.lerp(to, (travelled / length).min(1.0));
            let room = self.clearance_bound(&point) - radius;
            if room < 0.0
                && (room < -1.8 * self.grid.voxel_size || self.clearance(&point, radius) < radius)
            {
                return false;
            }
            if travelled >= length {
                return true;
            }
            travelled += room.max(least_step);
        }
    }
}
