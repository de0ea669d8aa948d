//! The saved map. All numbers are little-endian:
//!
//! | Bytes | Content |
//! |---|---|
//! | 8 | `FALCMAP\n` |
//! | 4 | format, 1 |
//! | 8 + 24 | voxel size, and the corner of voxel (0, 0, 0), as `f64` |
//! | 140 each | blocks: index as 3 `i32`, then 8 `u64` of free voxels and 8 of occupied ones |
//! | 4 | CRC-32 of all before it |

use std::collections::BTreeMap;

use super::block::Voxels;
use super::error::MapError;
use super::storage::Map;
use crate::geometry::Vec3;
use crate::grid::{BLOCK, BlockBits, BlockIndex, Index, VoxelIndex, set_bits};
use crate::messages::BlockUpdate;

const MAGIC: &[u8; 8] = b"FALCMAP\n";
const FORMAT: u32 = 1;
const HEADER_BYTES: usize = 32;
const BLOCK_BYTES: usize = 140;
const CHECKSUM_BYTES: usize = 4;

/// A file from [`Map::to_bytes`], on its own grid. It needs no task box, as
/// [`Mapper::load`](crate::mapping::Mapper::load) does.
pub struct SavedMap<'a> {
    voxel_size: f64,
    origin: Vec3,
    records: &'a [[u8; BLOCK_BYTES]],
}

impl<'a> SavedMap<'a> {
    /// Refuses bytes that are not a whole map.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, MapError> {
        const CUT_SHORT: MapError = MapError::Damaged("it is cut short");

        let rest = bytes
            .strip_prefix(MAGIC)
            .ok_or(MapError::Damaged("it does not begin as one"))?;
        let (format, rest) = rest.split_first_chunk().ok_or(CUT_SHORT)?;
        let format = u32::from_le_bytes(*format);
        if format > FORMAT {
            return Err(MapError::NewerFormat(format));
        }

        let (header, rest) = rest.split_first_chunk::<HEADER_BYTES>().ok_or(CUT_SHORT)?;
        let (records, checksum) = rest.split_last_chunk::<CHECKSUM_BYTES>().ok_or(CUT_SHORT)?;
        let (records, []) = records.as_chunks() else {
            return Err(CUT_SHORT);
        };
        let checked = &bytes[..bytes.len() - CHECKSUM_BYTES];
        if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
            return Err(MapError::Damaged("its checksum is wrong"));
        }

        let [voxel_size, x, y, z] = numbers(header, f64::from_le_bytes);
        if !(voxel_size > 0.0
            && [voxel_size, x, y, z]
                .iter()
                .all(|number| number.is_finite()))
        {
            return Err(MapError::Damaged("its voxel size or origin is not valid"));
        }
        Ok(Self {
            voxel_size,
            origin: Vec3::new(x, y, z),
            records,
        })
    }

    /// The side of a voxel, m.
    pub fn voxel_size(&self) -> f64 {
        self.voxel_size
    }

    /// The least corner of block (0, 0, 0).
    pub fn origin(&self) -> Vec3 {
        self.origin
    }

    /// The blocks that it holds.
    pub fn blocks(&self) -> impl Iterator<Item = BlockUpdate> {
        self.records.iter().map(|record| BlockUpdate {
            index: numbers(record, i32::from_le_bytes),
            free: numbers(&record[12..], u64::from_le_bytes),
            occupied: numbers(&record[76..], u64::from_le_bytes),
        })
    }
}

/// The first `COUNT` numbers of `SIZE` bytes each.
fn numbers<const SIZE: usize, const COUNT: usize, T>(
    bytes: &[u8],
    read: fn([u8; SIZE]) -> T,
) -> [T; COUNT] {
    let (chunks, _) = bytes.as_chunks();
    std::array::from_fn(|i| read(chunks[i]))
}

/// The least corner of each voxel of a set, in a block whose own is `block_corner`.
fn voxel_corners(
    voxels: BlockBits,
    block_corner: Vec3,
    voxel_size: f64,
) -> impl Iterator<Item = Vec3> {
    voxels.into_iter().enumerate().flat_map(move |(z, layer)| {
        set_bits(layer).map(move |bit| {
            let within = Vec3::new((bit & 7) as f64, (bit >> 3) as f64, z as f64);
            block_corner + within * voxel_size
        })
    })
}

impl Map {
    /// The map as a file, for [`Mapper::load`](crate::mapping::Mapper::load).
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.extend(FORMAT.to_le_bytes());
        bytes.extend(self.grid.voxel_size.to_le_bytes());
        for coordinate in &self.grid.origin {
            bytes.extend(coordinate.to_le_bytes());
        }

        for (block, voxels) in self.blocks.iter().zip(&self.voxels).skip(1) {
            for coordinate in &block.coords() {
                bytes.extend(coordinate.to_le_bytes());
            }
            for layer in voxels.free.iter().chain(&voxels.occupied) {
                bytes.extend(layer.to_le_bytes());
            }
        }

        let checksum = crc32fast::hash(&bytes);
        bytes.extend(checksum.to_le_bytes());
        bytes
    }

    /// The blocks of a saved map, moved onto this map's grid; the task box may have changed since.
    pub(crate) fn decode(&self, bytes: &[u8]) -> Result<BTreeMap<BlockIndex, Voxels>, MapError> {
        let saved = SavedMap::parse(bytes)?;
        let (voxel_size, origin) = (saved.voxel_size, saved.origin);
        if voxel_size != self.grid.voxel_size {
            return Err(MapError::OtherVoxelSize(voxel_size));
        }

        let mut blocks = BTreeMap::<BlockIndex, Voxels>::new();
        for BlockUpdate {
            index,
            free,
            occupied,
        } in saved.blocks()
        {
            let block_corner =
                origin + Index::from(index).cast::<f64>() * f64::from(BLOCK) * voxel_size;

            // On a shifted grid, a free voxel goes where its centre is, and an obstacle fills all that it overlaps.
            for corner in voxel_corners(free, block_corner, voxel_size) {
                for voxel in self.voxels_overlapping(&corner, 0.5, 0.5) {
                    let voxels = blocks.entry(voxel.block()).or_default();
                    voxels.free[voxel.layer()] |= voxel.bit_in_layer();
                }
            }
            for corner in voxel_corners(occupied, block_corner, voxel_size) {
                for voxel in self.voxels_overlapping(&corner, 0.01, 0.99) {
                    let voxels = blocks.entry(voxel.block()).or_default();
                    voxels.occupied[voxel.layer()] |= voxel.bit_in_layer();
                }
            }
        }

        for voxels in blocks.values_mut() {
            *voxels = Voxels::new(voxels.free, voxels.occupied);
        }
        Ok(blocks)
    }

    /// The grid's voxels that overlap the cube from `near` to `far` voxel sides beyond a corner.
    fn voxels_overlapping(
        &self,
        corner: &Vec3,
        near: f64,
        far: f64,
    ) -> impl Iterator<Item = VoxelIndex> {
        let grid = &self.grid;
        let first = grid.voxel_at(&corner.add_scalar(near * grid.voxel_size));
        let last = grid.voxel_at(&corner.add_scalar(far * grid.voxel_size));
        first
            .through(last)
            .filter(|voxel| grid.contains(voxel.block()))
    }
}
