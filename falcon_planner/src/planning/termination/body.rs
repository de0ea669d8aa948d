//! Where the bare body would fit, without its margin.
//!
//! The map's distance field cannot tell, since it takes unknown space for an obstacle.

use crate::grid::{BLOCK, BlockBits, BlockIndex, Index, span};

/// The rows of voxels along each side of 3x3x3 blocks.
const ROWS: usize = 3 * BLOCK as usize;

/// The body as a ball of voxels. One of even width is centred on a corner of its middle voxel.
pub(super) struct Body {
    /// In voxels.
    pub width: usize,
    /// From the middle voxel to each of the ball's.
    offsets: Vec<Index>,
}

impl Body {
    /// The narrowest ball that is wider than the body: a gap that it would scrape is too tight.
    pub fn new(radius: f64, voxel_size: f64) -> Self {
        let width = ((2.0 * radius / voxel_size + 1e-6) as i32 + 1).min(2 * BLOCK);
        let (first, last) = (-((width - 1) / 2), width / 2);
        let is_inside = |offset: &Index| {
            let in_half_voxels = (2 * offset).add_scalar(-first - last);
            in_half_voxels.dot(&in_half_voxels) <= width * width
        };
        Self {
            width: width as usize,
            offsets: span(Index::repeat(first), Index::repeat(last))
                .filter(is_inside)
                .collect(),
        }
    }

    /// The same width along each axis, but less between them. Voxels make a gap that is turned
    /// against them look narrower than it is, so only one that stops this shape is surely too tight.
    pub fn pointed(&self) -> Self {
        let reach = (self.width as i32 - 1) / 2;
        let is_kept = |offset: &Index| {
            let is_on_axis = offset.abs().sum() == offset.amax();
            is_on_axis || offset.abs().sum() <= reach
        };
        Self {
            width: self.width,
            offsets: self.offsets.iter().copied().filter(is_kept).collect(),
        }
    }

    /// The voxels of a block at which the ball holds none of the obstacles.
    pub fn positions(
        &self,
        block: BlockIndex,
        obstacles: impl Fn(BlockIndex) -> BlockBits,
    ) -> BlockBits {
        // By z and y, with a bit for each x.
        let mut rows = [[0u32; ROWS]; ROWS];
        for neighbour in block.around(1) {
            let corner = (neighbour - block).map(|step| ((step + 1) * BLOCK) as usize);
            for (z, layer) in obstacles(neighbour).into_iter().enumerate() {
                for (y, row) in layer.to_le_bytes().into_iter().enumerate() {
                    rows[corner.z + z][corner.y + y] |= u32::from(row) << corner.x;
                }
            }
        }

        let mut touching = [[0u32; 8]; 8];
        for offset in &self.offsets {
            let corner = offset.map(|step| (step + BLOCK) as usize);
            for (z, layer) in touching.iter_mut().enumerate() {
                for (row, obstacles) in layer.iter_mut().zip(&rows[corner.z + z][corner.y..]) {
                    *row |= obstacles >> corner.x;
                }
            }
        }
        touching.map(|layer| !u64::from_le_bytes(layer.map(|row| row as u8)))
    }
}
