//! A radio and a floor plan, for the team's tests.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::TeamSettings;
use crate::geometry::{Aabb, Vec3};
use crate::map::Map;
use crate::settings::Settings;
use crate::testing::draw;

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

/// A new map of a floor plan, as [`draw`] takes it.
pub fn drawn(task_box: Aabb, plan: impl Fn(f64, f64) -> char) -> Map {
    let mut map = Map::new(&Settings::default(), task_box).unwrap();
    draw(&mut map, 0.0, plan);
    map
}
