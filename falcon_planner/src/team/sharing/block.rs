//! What one vehicle knows of a block, and its bytes.
//!
//! A set of voxels is sent as the difference of each layer from the one below, which along walls is nothing. One byte says
//! which layers differ, one for each of those which rows do, and the rows follow.

use crate::grid::{BlockBits, BlockIndex};
use crate::map::Voxels;
use crate::team::radio::{Reader, Writer};

/// The most bytes of a block with its index.
pub(super) const MOST_BLOCK_BYTES: usize = 6 + 3 * (1 + 8 + 64);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct SharedBlock {
    /// What its sensor has read.
    pub seen: Voxels,
    /// The free space that it has flown through. A mark there is of the vehicle itself, seen from beyond radio range.
    pub flown: BlockBits,
}

impl SharedBlock {
    pub fn write(&self, index: BlockIndex, packet: &mut Writer) {
        for coordinate in index.coords().iter() {
            packet.u16(*coordinate as u16);
        }
        for set in [&self.seen.free, &self.seen.occupied, &self.flown] {
            write_set(set, packet);
        }
    }

    pub fn read(content: &mut Reader<'_>) -> Option<(BlockIndex, Self)> {
        let index = [content.u16()?, content.u16()?, content.u16()?].map(i32::from);
        let seen = Voxels {
            free: read_set(content)?,
            occupied: read_set(content)?,
        };
        let flown = read_set(content)?;
        Some((index.into(), Self { seen, flown }))
    }
}

/// Between teammates an obstacle beats free space, unless one of them has flown there.
pub(super) fn merged<'a>(blocks: impl Iterator<Item = &'a SharedBlock>) -> Voxels {
    let mut all = SharedBlock::default();
    for block in blocks {
        for z in 0..8 {
            all.seen.free[z] |= block.seen.free[z];
            all.seen.occupied[z] |= block.seen.occupied[z];
            all.flown[z] |= block.flown[z];
        }
    }
    let occupied: BlockBits = std::array::from_fn(|z| all.seen.occupied[z] & !all.flown[z]);
    Voxels {
        free: std::array::from_fn(|z| (all.seen.free[z] | all.flown[z]) & !occupied[z]),
        occupied,
    }
}

fn write_set(set: &BlockBits, packet: &mut Writer) {
    let changes: BlockBits = std::array::from_fn(|z| set[z] ^ if z == 0 { 0 } else { set[z - 1] });
    packet.u8(mask_of(changes.map(|change| change != 0)));
    for change in changes.into_iter().filter(|&change| change != 0) {
        let rows = change.to_le_bytes();
        packet.u8(mask_of(rows.map(|row| row != 0)));
        for row in rows.into_iter().filter(|&row| row != 0) {
            packet.u8(row);
        }
    }
}

fn read_set(content: &mut Reader<'_>) -> Option<BlockBits> {
    let layers = content.u8()?;
    let mut set = [0; 8];
    let mut layer = 0;
    for (z, written) in set.iter_mut().enumerate() {
        let rows = if layers >> z & 1 == 1 {
            content.u8()?
        } else {
            0
        };
        for y in (0..8).filter(|y| rows >> y & 1 == 1) {
            layer ^= u64::from(content.u8()?) << (8 * y);
        }
        *written = layer;
    }
    Some(set)
}

fn mask_of(flags: [bool; 8]) -> u8 {
    (0..8).map(|bit| u8::from(flags[bit]) << bit).sum()
}
