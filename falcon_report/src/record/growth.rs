//! When each occupied voxel was first seen, so that the replay can show the map growing.

use falcon_planner::MapDelta;
use rustc_hash::FxHashMap;

/// The resolution of a sighting's time.
const TICKS_PER_SECOND: f64 = 10.0;
/// The bits that number a voxel in its block of 8x8x8.
const VOXEL_BITS: u32 = 9;

#[derive(Default)]
struct Block {
    occupied: [u64; 8],
    ever_occupied: [u64; 8],
    /// For each voxel ever occupied: the tick of its first sighting, in the bits above the voxel's number.
    sightings: Vec<u32>,
}

impl Block {
    fn update(&mut self, occupied: [u64; 8], tick: u32) {
        self.occupied = occupied;
        for (word, (ever, now)) in (0..).zip(self.ever_occupied.iter_mut().zip(occupied)) {
            let mut fresh = now & !*ever;
            *ever |= now;
            while fresh != 0 {
                let number = word << 6 | fresh.trailing_zeros();
                self.sightings.push(tick << VOXEL_BITS | number);
                fresh &= fresh - 1;
            }
        }
    }

    fn voxels(&self, index: [i32; 3]) -> impl Iterator<Item = ([i32; 3], f64)> {
        self.sightings.iter().filter_map(move |sighting| {
            let number = sighting % (1 << VOXEL_BITS);
            let is_occupied = self.occupied[number as usize / 64] >> (number % 64) & 1 == 1;
            let offset = [number % 8, number / 8 % 8, number / 64];
            let voxel = [0, 1, 2].map(|axis| index[axis] * 8 + offset[axis] as i32);
            let time = f64::from(sighting >> VOXEL_BITS) / TICKS_PER_SECOND;
            is_occupied.then_some((voxel, time))
        })
    }
}

#[derive(Default)]
pub struct Growth {
    blocks: FxHashMap<[i32; 3], Block>,
}

impl Growth {
    pub fn add(&mut self, time: f64, delta: &MapDelta) {
        if delta.is_snapshot {
            for block in self.blocks.values_mut() {
                block.occupied = [0; 8];
            }
        }

        let tick = ((time * TICKS_PER_SECOND) as u32).min(u32::MAX >> VOXEL_BITS);
        for update in &delta.blocks {
            if update.occupied == [0; 8] && !self.blocks.contains_key(&update.index) {
                continue;
            }
            let block = self.blocks.entry(update.index).or_default();
            block.update(update.occupied, tick);
        }
    }

    /// The grid index of each voxel that is occupied now, and when it was first seen so.
    pub fn voxels(&self) -> impl Iterator<Item = ([i32; 3], f64)> {
        self.blocks
            .iter()
            .flat_map(|(index, block)| block.voxels(*index))
    }
}

#[cfg(test)]
mod tests {
    use falcon_planner::BlockUpdate;

    use super::*;

    #[test]
    fn keeps_the_first_sighting_and_drops_what_was_cleared() {
        let mut growth = Growth::default();
        for (time, word) in [(1.0, 1 << 10 | 1), (2.5, 1 << 10 | 1 << 63)] {
            let blocks = vec![BlockUpdate {
                index: [1, -1, 0],
                free: [0; 8],
                occupied: [0, 0, 0, word, 0, 0, 0, 0],
            }];
            growth.add(
                time,
                &MapDelta {
                    sequence: 0,
                    stamp: time,
                    is_snapshot: false,
                    blocks,
                    updated_box: None,
                },
            );
        }
        assert_eq!(
            growth.voxels().collect::<Vec<_>>(),
            [([10, -7, 3], 1.0), ([15, -1, 3], 2.5)]
        );
    }
}
