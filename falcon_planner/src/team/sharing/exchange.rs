//! Spreads published blocks through the team, within a budget of bytes.
//!
//! New blocks are sent at once. Each vehicle also lists the numbers that it holds of each origin, and names the
//! neighbour that is to send it the rest. That one mechanism resends, relays, and catches up after a gap or a restart.

use std::collections::BTreeMap;
use std::ops::Range;

use super::block::{SharedBlock, merged};
use super::origin::{Numbered, Origin};
use super::ranges::Ranges;
use crate::grid::{BlockBits, BlockIndex, Grid};
use crate::map::Voxels;
use crate::team::radio::{Link, Message, Reader, Sender, Writer};
use crate::team::tuning::{
    FIRST_SAVED_BYTES, HOLDINGS_PERIOD, LONGEST_BURST, LONGEST_PUBLISHING_PERIOD, MAP_RATE,
    MOST_LISTED_RANGES, MOST_ORIGINS, MOST_SAVED_BYTES, NEIGHBOUR_MEMORY, PEAK_MAP_RATE,
    PUBLISHING_PERIOD,
};

/// The first byte of a map packet's content.
const BLOCKS: u8 = 0;
const HOLDINGS: u8 = 1;
/// In place of the index of the neighbour that is asked.
const NOBODY: u8 = u8::MAX;

struct Neighbour {
    heard_at: f64,
    holdings: BTreeMap<Sender, Ranges>,
}

pub(super) struct Exchange {
    own: Sender,
    grid: Grid,
    origins: BTreeMap<Sender, Origin>,
    /// By index.
    neighbours: BTreeMap<u8, Neighbour>,
    /// This vehicle's blocks that have changed since they were published.
    unpublished: BTreeMap<BlockIndex, SharedBlock>,
    /// The teammates' blocks that have changed since they were merged, with the voxels that are newly flown.
    unmerged: BTreeMap<BlockIndex, BlockBits>,
    /// The bytes that may be sent, by the mean rate and by the peak rate.
    saved: f64,
    burst: f64,
    /// The origin that was sent last. They take turns.
    last_sent: Sender,
    transmitted_at: f64,
    published_at: f64,
    listed_at: f64,
}

impl Exchange {
    pub fn new(own: Sender, grid: Grid) -> Self {
        Self {
            own,
            grid,
            origins: BTreeMap::from([(own, Origin::default())]),
            neighbours: BTreeMap::new(),
            unpublished: BTreeMap::new(),
            unmerged: BTreeMap::new(),
            saved: FIRST_SAVED_BYTES,
            burst: 0.0,
            last_sent: own,
            transmitted_at: 0.0,
            published_at: f64::NEG_INFINITY,
            listed_at: f64::NEG_INFINITY,
        }
    }

    /// One of this vehicle's own blocks, to change it.
    pub fn own_block(&mut self, index: BlockIndex) -> &mut SharedBlock {
        let published = || {
            self.origins[&self.own]
                .block(index)
                .copied()
                .unwrap_or_default()
        };
        self.unpublished.entry(index).or_insert_with(published)
    }

    /// A block that teammates have changed: all that they know of it, and where they have newly flown.
    pub fn take_merged(&mut self) -> Option<(BlockIndex, Voxels, BlockBits)> {
        let (index, flown) = self.unmerged.pop_first()?;
        let others = self
            .origins
            .iter()
            .filter(|(sender, _)| **sender != self.own);
        let voxels = merged(others.filter_map(|(_, origin)| origin.block(index)));
        Some((index, voxels, flown))
    }

    /// `None` if the packet is malformed, which changes nothing.
    pub fn receive(&mut self, mut message: Message<'_>, link: &Link, time: f64) -> Option<()> {
        let content = &mut message.content;
        match content.u8()? {
            BLOCKS => self.receive_blocks(content),
            HOLDINGS => self.receive_holdings(message.sender, content, link, time),
            _ => None,
        }
    }

    pub fn transmit(&mut self, link: &Link, time: f64) -> Vec<Vec<u8>> {
        let elapsed = time - std::mem::replace(&mut self.transmitted_at, time);
        self.saved = (self.saved + MAP_RATE * elapsed).min(MOST_SAVED_BYTES);
        self.burst = (self.burst + PEAK_MAP_RATE * elapsed).min(PEAK_MAP_RATE * LONGEST_BURST);
        self.neighbours
            .retain(|_, neighbour| time - neighbour.heard_at <= NEIGHBOUR_MEMORY);
        self.publish(time);

        let mut packets = Vec::new();
        if time - self.listed_at >= HOLDINGS_PERIOD - 1e-6 {
            self.listed_at = time;
            packets = self.list_holdings(link);
            self.saved -= packets.iter().map(Vec::len).sum::<usize>() as f64;
        }
        while self.saved.min(self.burst) > 0.0
            && let Some(packet) = self.next_blocks(link, time)
        {
            self.saved -= packet.len() as f64;
            self.burst -= packet.len() as f64;
            packets.push(packet);
        }
        packets
    }

    fn publish(&mut self, time: f64) {
        let own = self.origins.entry(self.own).or_default();
        let period = if own.wanted.is_empty() {
            PUBLISHING_PERIOD
        } else {
            LONGEST_PUBLISHING_PERIOD
        };
        if time - self.published_at < period || self.unpublished.is_empty() {
            return;
        }
        self.published_at = time;
        for (index, block) in std::mem::take(&mut self.unpublished) {
            if *own.block(index).unwrap_or(&SharedBlock::default()) != block {
                let number = own.publish(index, block);
                own.wanted.insert(number);
            }
        }
    }

    fn next_blocks(&mut self, link: &Link, time: f64) -> Option<Vec<u8>> {
        if self.neighbours.is_empty() {
            self.origins
                .values_mut()
                .for_each(|origin| origin.wanted = Ranges::default());
        }
        let wanted = self
            .origins
            .iter_mut()
            .filter(|(_, origin)| !origin.wanted.is_empty());
        let (&sender, origin) = wanted.min_by_key(|(sender, _)| **sender <= self.last_sent)?;
        self.last_sent = sender;

        let mut packet = link.begin();
        packet.u8(BLOCKS);
        packet.sender(sender);
        origin.write_wanted(&mut packet, time);
        Some(packet.finish())
    }

    fn receive_blocks(&mut self, content: &mut Reader<'_>) -> Option<()> {
        let (sender, first) = (content.sender()?, content.u32()?);
        let mut blocks: Vec<(BlockIndex, Numbered)> = Vec::new();
        let range = loop {
            let number = content.u32()?;
            if content.is_empty() {
                break first..number;
            }
            let (index, block) = SharedBlock::read(content)?;
            blocks.push((index, (number, block)));
        };
        let is_sound = |(index, (number, _)): &(BlockIndex, Numbered)| {
            self.grid.contains(*index) && range.contains(number)
        };
        if !blocks.iter().all(is_sound) {
            return None;
        }
        if sender == self.own || !self.admits(sender) {
            return Some(());
        }

        let origin = self.origins.entry(sender).or_default();
        origin.held.insert(range);
        for (index, new) in blocks {
            if let Some(old) = origin.insert(index, new) {
                let flown = self.unmerged.entry(index).or_default();
                *flown = std::array::from_fn(|z| flown[z] | (new.1.flown[z] & !old.flown[z]));
            }
        }
        Some(())
    }

    fn list_holdings(&self, link: &Link) -> Vec<Vec<u8>> {
        let begin = || {
            let mut packet = link.begin();
            packet.u8(HOLDINGS);
            packet
        };
        let mut packets = Vec::new();
        let mut packet = begin();
        for (&sender, origin) in &self.origins {
            let ranges = origin.held.abridged(MOST_LISTED_RANGES);
            if packet.room() < size_of::<Range<u32>>() * (1 + ranges.len()) {
                packets.push(std::mem::replace(&mut packet, begin()).finish());
            }
            packet.sender(sender);
            packet.u8(self.supplier(sender, origin).unwrap_or(NOBODY));
            packet.list(&ranges, |packet: &mut Writer, range| {
                packet.u32(range.start);
                packet.u32(range.end);
            });
        }
        packets.push(packet.finish());
        packets
    }

    /// The neighbour to ask for an origin's blocks: the origin itself, or else the one that has most to give. One that has
    /// not been heard just now may have left.
    fn supplier(&self, sender: Sender, origin: &Origin) -> Option<u8> {
        let newest = self
            .neighbours
            .values()
            .map(|neighbour| neighbour.heard_at)
            .reduce(f64::max)?;
        let offers = self.neighbours.iter().filter_map(|(&index, neighbour)| {
            let lacking = neighbour
                .holdings
                .get(&sender)?
                .without(origin.held.as_slice())
                .count();
            let is_fresh = newest - neighbour.heard_at < 0.5 * NEIGHBOUR_MEMORY;
            Some((is_fresh, lacking, index == sender.index, index))
        });
        Some(offers.max()?.3).filter(|_| sender != self.own)
    }

    fn receive_holdings(
        &mut self,
        from: Sender,
        content: &mut Reader<'_>,
        link: &Link,
        time: f64,
    ) -> Option<()> {
        let mut entries = Vec::new();
        while !content.is_empty() {
            let (sender, supplier) = (content.sender()?, content.u8()?);
            let mut ranges = Ranges::default();
            for range in content.list(|content| Some(content.u32()?..content.u32()?))? {
                ranges.insert(range);
            }
            entries.push((sender, supplier, ranges));
        }
        entries.retain(|(sender, ..)| self.admits(*sender));

        let neighbour = self.neighbours.entry(from.index).or_insert(Neighbour {
            heard_at: time,
            holdings: BTreeMap::new(),
        });
        neighbour.heard_at = time;
        for (sender, supplier, ranges) in entries {
            let origin = self.origins.entry(sender).or_default();
            if supplier == self.own.index {
                origin.supply(&ranges, time - link.rules.round_trip);
            }
            neighbour.holdings.insert(sender, ranges);
        }
        Some(())
    }

    fn admits(&self, origin: Sender) -> bool {
        self.origins.len() < MOST_ORIGINS || self.origins.contains_key(&origin)
    }
}
