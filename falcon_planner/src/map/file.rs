//! The saved map. All numbers are little-endian:
//!
//! | Bytes | Content |
//! |---|---|
//! | 8 | `FALCMAP\n` |
//! | 4 | format, 1 |
//! | 8 + 24 | voxel size, and the corner of voxel (0, 0, 0), as `f64` |
//! | 140 each | blocks: index as 3 `i32`, then 8 `u64` of free voxels and 8 of occupied ones |
//! | 4 | CRC-32 of all before it |

use crate::geometry::Vec3;
use crate::grid::{BLOCK, Index, block_of, offset_of, set_bits};
use crate::map::{Map, MapError, Voxels};

const MAGIC: &[u8; 8] = b"FALCMAP\n";
const FORMAT: u32 = 1;
const BLOCK_BYTES: usize = 140;

fn numbers<const SIZE: usize, const COUNT: usize, T>(
    bytes: &[u8],
    read: fn([u8; SIZE]) -> T,
) -> [T; COUNT] {
    std::array::from_fn(|i| read(bytes.as_chunks().0[i]))
}

impl Map {
    /// The map as a file, for [`Mapper::load`](crate::mapping::Mapper::load).
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.extend(FORMAT.to_le_bytes());
        bytes.extend(
            [self.grid.voxel_size]
                .iter()
                .chain(&self.grid.origin)
                .flat_map(|number| number.to_le_bytes()),
        );
        for (block, voxels) in self.blocks.iter().zip(&self.voxels).skip(1) {
            bytes.extend(block.iter().flat_map(|number| number.to_le_bytes()));
            bytes.extend(
                voxels
                    .free
                    .iter()
                    .chain(&voxels.occupied)
                    .flat_map(|word| word.to_le_bytes()),
            );
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// The blocks of a saved map, moved onto this map's grid; the task box may have changed since.
    pub(crate) fn decode(&self, bytes: &[u8]) -> Result<Vec<(Index, Voxels)>, MapError> {
        let cut_short = MapError::Damaged("it is cut short");
        let rest = bytes
            .strip_prefix(MAGIC)
            .ok_or(MapError::Damaged("it does not begin as one"))?;
        let (format, rest) = rest.split_first_chunk().ok_or(cut_short.clone())?;
        if u32::from_le_bytes(*format) > FORMAT {
            return Err(MapError::NewerFormat(u32::from_le_bytes(*format)));
        }
        let (header, rest) = rest.split_first_chunk::<32>().ok_or(cut_short.clone())?;
        let (records, checksum) = rest.split_last_chunk().ok_or(cut_short.clone())?;
        let (records, []) = records.as_chunks::<BLOCK_BYTES>() else {
            return Err(cut_short);
        };
        if crc32fast::hash(&bytes[..bytes.len() - 4]) != u32::from_le_bytes(*checksum) {
            return Err(MapError::Damaged("its checksum is wrong"));
        }
        let [voxel_size, x, y, z] = numbers(header, f64::from_le_bytes);
        if voxel_size != self.grid.voxel_size {
            return Err(MapError::OtherVoxelSize(voxel_size));
        }

        let corner = Vec3::new(x, y, z);
        let mut blocks = rustc_hash::FxHashMap::<Index, Voxels>::default();
        for record in records {
            let block = Index::from(numbers(record, i32::from_le_bytes)).cast::<f64>();
            let first = corner + block * f64::from(BLOCK) * voxel_size;
            let words: [u64; 16] = numbers(&record[12..], u64::from_le_bytes);
            for (layer, word) in words.into_iter().enumerate() {
                // On a shifted grid an obstacle fills every voxel that it overlaps.
                let is_obstacle = layer >= 8;
                let (near, far) = if is_obstacle {
                    (0.01, 0.99)
                } else {
                    (0.5, 0.5)
                };
                for bit in set_bits(word) {
                    let low = first
                        + Vec3::new((bit & 7) as f64, (bit >> 3) as f64, (layer & 7) as f64)
                            * voxel_size;
                    let [from, to] = [near, far]
                        .map(|share| self.grid.voxel_at(&low.add_scalar(share * voxel_size)));
                    for voxel in crate::grid::span(from, to)
                        .filter(|voxel| self.grid.address(block_of(*voxel)).is_some())
                    {
                        let voxels = blocks.entry(block_of(voxel)).or_default();
                        let plane = if is_obstacle {
                            &mut voxels.occupied
                        } else {
                            &mut voxels.free
                        };
                        plane[offset_of(voxel) >> 6] |= 1 << (offset_of(voxel) & 63);
                    }
                }
            }
        }
        let mut blocks: Vec<_> = blocks.into_iter().collect();
        blocks.sort_by_key(|(block, _)| <[i32; 3]>::from(*block));
        for (_, voxels) in &mut blocks {
            voxels.free = std::array::from_fn(|z| voxels.free[z] & !voxels.occupied[z]);
        }
        Ok(blocks)
    }
}
