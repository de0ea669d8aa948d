//! Sets of 4x4x4 cells in one word: cell (x, y, z) is bit `x + 4y + 16z`.

use super::Index;

/// The cells with coordinate 0 along each axis.
const LOW_FACE: [u64; 3] = [0x1111_1111_1111_1111, 0x000f_000f_000f_000f, 0xffff];
const STRIDE: [u32; 3] = [1, 4, 16];

#[inline]
pub(crate) fn bit_of(cell: Index) -> u64 {
    1 << ((cell.x & 3) | (cell.y & 3) << 2 | (cell.z & 3) << 4)
}

/// The block that holds a sight cell.
#[inline]
pub(crate) fn block_of(cell: Index) -> Index {
    Index::new(cell.x >> 2, cell.y >> 2, cell.z >> 2)
}

#[inline]
pub(crate) fn cell_of(bit: usize) -> Index {
    Index::new(bit as i32 & 3, (bit as i32 >> 2) & 3, bit as i32 >> 4)
}

/// The cells of a cube that touch `neighbour`, the set of the next cube through `FACES[face]`.
#[inline]
pub(crate) fn touching(neighbour: u64, face: usize) -> u64 {
    let (low, across) = (LOW_FACE[face / 2], 3 * STRIDE[face / 2]);
    if face.is_multiple_of(2) {
        (neighbour & low) << across
    } else {
        (neighbour >> across) & low
    }
}

/// The set, and the cells of the same cube that share a face with it.
#[inline]
pub(crate) fn dilated(cells: u64) -> u64 {
    (0..3).fold(cells, |grown, axis| {
        let (low, stride) = (LOW_FACE[axis], STRIDE[axis]);
        grown | (cells & !low) >> stride | (cells << stride) & !low
    })
}

/// The cells of a set that are connected through faces to any of the seeds.
#[inline]
pub(crate) fn component(seeds: u64, cells: u64) -> u64 {
    let (mut component, mut grown) = (0, seeds & cells);
    while grown != component {
        component = grown;
        grown = dilated(component) & cells;
    }
    component
}

/// The largest part of the set that is connected through faces.
pub(crate) fn largest_component(mut cells: u64) -> u64 {
    if cells == u64::MAX {
        return cells;
    }
    let mut largest = 0u64;
    while cells != 0 {
        let component = component(1 << cells.trailing_zeros(), cells);
        cells &= !component;
        if component.count_ones() > largest.count_ones() {
            largest = component;
        }
    }
    largest
}

/// Halves a block's resolution: a cell is set if any of its eight voxels is.
pub(crate) fn any_voxel(voxels: &[u64; 8]) -> u64 {
    (0..4).fold(0, |cells, z| {
        let mut layer = voxels[2 * z] | voxels[2 * z + 1];
        layer |= layer >> 8;
        layer = (layer | layer >> 1) & 0x0055_0055_0055_0055;
        layer = (layer | layer >> 1) & 0x0033_0033_0033_0033;
        layer = (layer | layer >> 2) & 0x000f_000f_000f_000f;
        layer = (layer | layer >> 12) & 0x0000_00ff_0000_00ff;
        cells | ((layer | layer >> 24) & 0xffff) << (16 * z)
    })
}

/// One of a block's eight corners, at full resolution. `corner` is 0 or 1 along each axis.
pub(crate) fn octant(voxels: &[u64; 8], corner: Index) -> u64 {
    (0..4).fold(0, |cells, z| {
        let mut layer =
            (voxels[4 * corner.z as usize + z] >> (4 * corner.x + 32 * corner.y)) & 0x0f0f_0f0f;
        layer = (layer | layer >> 4) & 0x00ff_00ff;
        cells | ((layer | layer >> 8) & 0xffff) << (16 * z)
    })
}

/// The cells of the cube one `step` away (or the same one) that touch the set, if only at a corner.
#[inline]
pub(crate) fn spread(cells: u64, step: Index) -> u64 {
    (0..3).fold(cells, |cells, axis| {
        let (low, stride) = (LOW_FACE[axis], STRIDE[axis]);
        match step[axis] {
            0 => cells | (cells & !low) >> stride | (cells << stride) & !low,
            sign => touching(cells, 2 * axis + usize::from(sign > 0)),
        }
    })
}

/// Whether the set holds a cube of 2x2x2 cells.
pub(crate) fn is_thick(cells: u64) -> bool {
    (0..3).fold(cells, |corners, axis| {
        corners & (corners & !LOW_FACE[axis]) >> STRIDE[axis]
    }) != 0
}
