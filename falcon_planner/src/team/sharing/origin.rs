//! The blocks that one run of one vehicle's mapping stage has published, as far as they are held here.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::block::{MOST_BLOCK_BYTES, SharedBlock};
use super::ranges::Ranges;
use crate::grid::BlockIndex;
use crate::team::radio::Writer;

/// A block, with the number under which it was published.
pub(super) type Numbered = (u32, SharedBlock);

#[derive(Default)]
pub(super) struct Origin {
    /// Only the highest number of each block is kept, so neither order nor repeats matter.
    blocks: FxHashMap<BlockIndex, Numbered>,
    by_number: BTreeMap<u32, BlockIndex>,
    /// The numbers that need not be sent here: their blocks have come, or were replaced by later ones.
    pub held: Ranges,
    /// Those that are to be sent.
    pub wanted: Ranges,
    /// What has been sent lately, and when.
    sent: VecDeque<(f64, Range<u32>)>,
    /// The number after the last that was sent. Sending goes round, so that a deaf teammate starves nobody.
    next: u32,
}

impl Origin {
    pub fn block(&self, index: BlockIndex) -> Option<&SharedBlock> {
        self.blocks.get(&index).map(|(_, block)| block)
    }

    /// Keeps a block, and returns what it replaces, unless a later one is here.
    pub fn insert(&mut self, index: BlockIndex, new: Numbered) -> Option<SharedBlock> {
        let old = self.blocks.get(&index).copied();
        if let Some((number, _)) = old {
            if number >= new.0 {
                return None;
            }
            self.by_number.remove(&number);
        }
        self.blocks.insert(index, new);
        self.by_number.insert(new.0, index);
        Some(old.unwrap_or_default().1)
    }

    /// Publishes one of this vehicle's own blocks, and returns its number.
    pub fn publish(&mut self, index: BlockIndex, block: SharedBlock) -> Range<u32> {
        let number = self.held.as_slice().last().map_or(0, |last| last.end);
        self.insert(index, (number, block));
        self.held.insert(number..number + 1);
        number..number + 1
    }

    /// Notes what a teammate lacks. What was sent after `in_flight_since` may still be on its way.
    pub fn supply(&mut self, theirs: &Ranges, in_flight_since: f64) {
        self.sent.retain(|(at, _)| *at >= in_flight_since);
        let in_flight = self.sent.iter().map(|(_, range)| range);
        for range in self
            .held
            .without(theirs.as_slice().iter().chain(in_flight))
            .as_slice()
        {
            self.wanted.insert(range.clone());
        }
    }

    /// Fills a packet with the next blocks that are wanted: the first number, the blocks, and the number after the last.
    pub fn write_wanted(&mut self, packet: &mut Writer, time: f64) {
        let wanted = self.wanted.as_slice();
        let next = wanted
            .iter()
            .find(|range| range.end > self.next)
            .or(wanted.first());
        let mut range = next.cloned().unwrap_or_default();
        if range.contains(&self.next) {
            range.start = self.next;
        }

        packet.u32(range.start);
        for (&number, &index) in self.by_number.range(range.clone()) {
            if packet.room() < MOST_BLOCK_BYTES + 2 * size_of::<u32>() {
                range.end = number;
                break;
            }
            packet.u32(number);
            self.blocks[&index].1.write(index, packet);
        }
        packet.u32(range.end);

        self.wanted.remove(&range);
        self.next = range.end;
        self.sent.push_back((time, range));
    }
}
