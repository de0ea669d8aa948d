//! A radio and a floor plan, for the team's tests.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::TeamSettings;
use crate::geometry::{Aabb, Vec3};
use crate::grid::{Index, span};
use crate::map::Map;
use crate::messages::{BlockUpdate, MapDelta};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug)]
pub struct Radio {
    pub range: f64,
    pub loss: f64,
    pub delay: f64,
}

impl Radio {
    pub const PERFECT: Self = Self {
        range: f64::INFINITY,
        loss: 0.0,
        delay: 0.0,
    };
    pub const BAD: Self = Self {
        range: 5.0,
        loss: 0.5,
        delay: 0.3,
    };

    pub fn team(&self, index: usize, size: usize) -> TeamSettings {
        TeamSettings {
            radio_range: self.range,
            radio_loss: self.loss,
            radio_delay: self.delay,
            ..TeamSettings::new(index, size, 7)
        }
    }
}

/// The packets on their way.
pub struct Air {
    radio: Radio,
    random: Pcg64Mcg,
    /// When each arrives, and at whom.
    packets: Vec<(f64, usize, Vec<u8>)>,
}

impl Air {
    pub fn new(radio: Radio) -> Self {
        Self {
            radio,
            random: Pcg64Mcg::seed_from_u64(0),
            packets: Vec::new(),
        }
    }

    pub fn send(&mut self, sender: usize, packets: Vec<Vec<u8>>, positions: &[Vec3], now: f64) {
        for packet in packets {
            assert!(packet.len() <= 1200);
            for (receiver, position) in positions.iter().enumerate() {
                let is_in_range = (position - positions[sender]).norm() <= self.radio.range;
                if is_in_range && !self.random.random_bool(self.radio.loss) {
                    let delay = self.radio.delay * self.random.random_range(0.5..1.0);
                    self.packets.push((now + delay, receiver, packet.clone()));
                }
            }
        }
    }

    pub fn receive(&mut self, receiver: usize, now: f64) -> Vec<Vec<u8>> {
        let arrived = self
            .packets
            .extract_if(.., |(at, to, _)| *to == receiver && *at < now);
        arrived.map(|(.., packet)| packet).collect()
    }
}

/// `plan` gives each point of the floor as `.` (free), `#` (wall) or `?` (unknown).
pub fn drawn(task_box: Aabb, plan: impl Fn(f64, f64) -> char) -> Map {
    let mut map = Map::new(&Settings::default(), task_box).unwrap();
    let block = |index: Index| {
        let state = |word, bit| match map.voxel_centre(index.into(), word, bit) {
            point if task_box.contains(&point) => plan(point.x, point.y),
            _ => '#',
        };
        let words = |kind| {
            std::array::from_fn(|word| {
                (0..64)
                    .map(|bit| u64::from(state(word, bit) == kind) << bit)
                    .sum()
            })
        };
        BlockUpdate {
            index: index.into(),
            free: words('.'),
            occupied: words('#'),
        }
    };
    let snapshot = MapDelta {
        sequence: 0,
        stamp: 0.0,
        is_snapshot: true,
        blocks: span(Index::zeros(), map.grid.blocks.add_scalar(-1))
            .map(block)
            .collect(),
        updated_box: None,
    };
    map.apply(&snapshot).unwrap();
    map
}
