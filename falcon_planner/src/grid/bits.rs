//! Sets of a block's voxels as bits.

use super::integer::Index;

/// A set of the 8x8x8 voxels of a block. Voxel (x, y, z) is bit `x + 8y` of layer `z`.
pub(crate) type BlockBits = [u64; 8];

/// The bits of a block's layer from `first` to `last` in x and y, counted from the block's corner.
#[inline]
pub(crate) fn layer_window(first: Index, last: Index) -> u64 {
    let (first_x, last_x) = (first.x.max(0), last.x.min(7));
    let (first_y, last_y) = (first.y.max(0), last.y.min(7));
    if first_x > last_x || first_y > last_y {
        return 0;
    }

    let row = (0xff >> (7 - last_x)) & (0xff << first_x);
    let columns = row * 0x0101_0101_0101_0101;
    let rows = (u64::MAX >> (8 * (7 - last_y))) & (u64::MAX << (8 * first_y));
    columns & rows
}

/// The positions of a word's set bits, lowest first.
#[inline]
pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        Some(bit)
    })
}
