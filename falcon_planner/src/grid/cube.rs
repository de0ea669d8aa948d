//! Sets of 4x4x4 voxels in one word: the voxels of a roadmap node, or the coarse voxels of a block.
//!
//! Position (x, y, z) is bit `x + 4y + 16z`.

use super::bits::BlockBits;
use super::integer::Index;

/// The voxels with coordinate 0 along each axis.
const LOW_FACE: [u64; 3] = [0x1111_1111_1111_1111, 0x000f_000f_000f_000f, 0xffff];
/// The bits from one voxel to the next along each axis.
const STRIDE: [u32; 3] = [1, 4, 16];

#[inline]
pub(super) fn bit_of(position: Index) -> u64 {
    1 << ((position.x & 3) | (position.y & 3) << 2 | (position.z & 3) << 4)
}

#[inline]
pub(crate) fn position_of(bit: usize) -> Index {
    Index::new(bit as i32 & 3, (bit as i32 >> 2) & 3, bit as i32 >> 4)
}

/// The voxels of a cube that touch `neighbour`, the set of the next cube through `FACES[face]`.
#[inline]
pub(crate) fn touching(neighbour: u64, face: usize) -> u64 {
    let axis = face / 2;
    let across = 3 * STRIDE[axis];
    if face.is_multiple_of(2) {
        (neighbour & LOW_FACE[axis]) << across
    } else {
        (neighbour >> across) & LOW_FACE[axis]
    }
}

/// The set moved one voxel down an axis. What leaves the cube is dropped.
#[inline]
fn moved_down(set: u64, axis: usize) -> u64 {
    (set & !LOW_FACE[axis]) >> STRIDE[axis]
}

/// The set moved one voxel up an axis. What leaves the cube is dropped.
#[inline]
fn moved_up(set: u64, axis: usize) -> u64 {
    (set << STRIDE[axis]) & !LOW_FACE[axis]
}

/// The set, and the voxels of the same cube that share a face with it.
#[inline]
pub(crate) fn dilated(set: u64) -> u64 {
    let mut grown = set;
    for axis in 0..3 {
        grown |= moved_down(set, axis) | moved_up(set, axis);
    }
    grown
}

/// The voxels of the cube one `step` away (or the same one) that touch the set, if only at a corner.
#[inline]
pub(crate) fn spread(mut set: u64, step: Index) -> u64 {
    for axis in 0..3 {
        set = match step[axis] {
            0 => set | moved_down(set, axis) | moved_up(set, axis),
            sign => touching(set, 2 * axis + usize::from(sign > 0)),
        };
    }
    set
}

/// The voxels of a set that are connected through faces to any of the seeds.
#[inline]
pub(crate) fn component(seeds: u64, set: u64) -> u64 {
    flood(seeds, set, dilated)
}

/// The voxels of a set that are connected through faces, edges or corners to any of the seeds.
#[inline]
pub(crate) fn component_with_corners(seeds: u64, set: u64) -> u64 {
    flood(seeds, set, |filled| spread(filled, Index::zeros()))
}

#[inline]
fn flood(seeds: u64, set: u64, grow: impl Fn(u64) -> u64) -> u64 {
    let mut filled = 0;
    let mut grown = seeds & set;
    while grown != filled {
        filled = grown;
        grown = grow(filled) & set;
    }
    filled
}

/// The largest part of the set that is connected through faces.
pub(crate) fn largest_component(mut set: u64) -> u64 {
    if set == u64::MAX {
        return set;
    }
    let mut largest = 0u64;
    while set != 0 {
        let part = component(1 << set.trailing_zeros(), set);
        set &= !part;
        if part.count_ones() > largest.count_ones() {
            largest = part;
        }
    }
    largest
}

/// Whether the set holds a cube of 2x2x2 voxels.
pub(crate) fn is_thick(set: u64) -> bool {
    let mut corners = set;
    for axis in 0..3 {
        corners &= moved_down(corners, axis);
    }
    corners != 0
}

/// Halves a block's resolution: a coarse voxel is set if any of its eight voxels is.
pub(crate) fn any_voxel(voxels: &BlockBits) -> u64 {
    let mut coarse = 0;
    for z in 0..4 {
        // Merge pairs along z, y and x.
        let mut layer = voxels[2 * z] | voxels[2 * z + 1];
        layer |= layer >> 8;
        layer = (layer | layer >> 1) & 0x0055_0055_0055_0055;

        // Close the gaps between the 16 bits that are left.
        layer = (layer | layer >> 1) & 0x0033_0033_0033_0033;
        layer = (layer | layer >> 2) & 0x000f_000f_000f_000f;
        layer = (layer | layer >> 12) & 0x0000_00ff_0000_00ff;
        layer = (layer | layer >> 24) & 0xffff;
        coarse |= layer << (16 * z);
    }
    coarse
}

/// One of a block's eight corners, at full resolution. `corner` is 0 or 1 along each axis.
pub(crate) fn octant(voxels: &BlockBits, corner: Index) -> u64 {
    let mut octant = 0;
    for z in 0..4 {
        let mut layer = voxels[4 * corner.z as usize + z];
        layer = (layer >> (4 * corner.x + 32 * corner.y)) & 0x0f0f_0f0f;

        // Close the gaps between the four rows.
        layer = (layer | layer >> 4) & 0x00ff_00ff;
        layer = (layer | layer >> 8) & 0xffff;
        octant |= layer << (16 * z);
    }
    octant
}
