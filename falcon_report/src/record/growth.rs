//! When each occupied voxel was first seen, so that the replay can show the map growing.

use falcon_planner::MapDelta;
use rustc_hash::FxHashMap;

const TICKS_PER_SECOND: f64 = 10.0;
const VOXEL_BITS: u32 = 9;

#[derive(Default)]
struct Block {
    occupied: [u64; 8],
    ever_occupied: [u64; 8],
    /// The tick, above the voxel's number.
    sightings: Vec<u32>,
}

#[derive(Default)]
pub struct Growth {
    blocks: FxHashMap<[i32; 3], Block>,
}

impl Growth {
    pub fn add(&mut self, time: f64, delta: &MapDelta) {
        if delta.is_snapshot {
            self.blocks
                .values_mut()
                .for_each(|block| block.occupied = [0; 8]);
        }
        let tick = ((time * TICKS_PER_SECOND) as u32).min(u32::MAX >> VOXEL_BITS);
        for update in &delta.blocks {
            if update.occupied == [0; 8] && !self.blocks.contains_key(&update.index) {
                continue;
            }
            let block = self.blocks.entry(update.index).or_default();
            block.occupied = update.occupied;
            for (word, (ever, now)) in
                (0..).zip(block.ever_occupied.iter_mut().zip(update.occupied))
            {
                let mut fresh = now & !*ever;
                *ever |= now;
                while fresh != 0 {
                    block
                        .sightings
                        .push(tick << VOXEL_BITS | word << 6 | fresh.trailing_zeros());
                    fresh &= fresh - 1;
                }
            }
        }
    }

    /// The grid index of each voxel that is occupied now, and when it was first seen so.
    pub fn voxels(&self) -> impl Iterator<Item = ([i32; 3], f64)> {
        self.blocks.iter().flat_map(|(index, block)| {
            let still_occupied = |sighting: &&u32| {
                block.occupied[(**sighting >> 6 & 7) as usize] >> (**sighting & 63) & 1 == 1
            };
            block
                .sightings
                .iter()
                .filter(still_occupied)
                .map(|sighting| {
                    let voxel = std::array::from_fn(|axis| {
                        index[axis] * 8 + (sighting >> (3 * axis) & 7) as i32
                    });
                    (voxel, f64::from(sighting >> VOXEL_BITS) / TICKS_PER_SECOND)
                })
        })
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
