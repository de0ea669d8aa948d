//! A broadcast radio with range, loss and delay.

use std::collections::BTreeMap;
use std::sync::Arc;

use falcon_planner::Vec3;
use rand::Rng;

use crate::conditions::Conditions;
use crate::random::Random;
use crate::simulator::Simulator;

/// What one vehicle sent to all the others.
pub type Packet = Arc<[u8]>;

#[derive(Debug)]
pub(super) struct Radio {
    pub range: f64,
    pub loss: f64,
    pub delay: f64,
    random: Random,
    /// For each vehicle, the packets on their way to it, by the step at which they arrive.
    on_the_way: Vec<BTreeMap<u64, Vec<Packet>>>,
    sent_bytes: Vec<u64>,
}

impl Radio {
    pub fn new(vehicles: usize, conditions: &Conditions, random: Random) -> Self {
        Self {
            range: conditions.radio_range.unwrap_or(f64::INFINITY),
            loss: conditions.radio_loss,
            delay: conditions.radio_delay,
            random,
            on_the_way: vec![BTreeMap::new(); vehicles],
            sent_bytes: vec![0; vehicles],
        }
    }

    /// Each vehicle in range loses or gets it by its own luck, in the next step at the soonest.
    pub fn send(&mut self, sender: usize, packet: &Packet, positions: &[Vec3], step: u64) {
        self.sent_bytes[sender] += packet.len() as u64;
        for (receiver, position) in positions.iter().enumerate() {
            let is_in_range = (position - positions[sender]).norm() <= self.range;
            if receiver == sender || !is_in_range || self.random.random_bool(self.loss) {
                continue;
            }
            let delay = self.delay * self.random.random_range(0.5..=1.0);
            let arrival = step + ((delay / Simulator::STEP).round() as u64).max(1);
            let arriving = self.on_the_way[receiver].entry(arrival).or_default();
            arriving.push(packet.clone());
        }
    }

    /// Call it for each vehicle in every step.
    pub fn receive(&mut self, receiver: usize, step: u64) -> Vec<Packet> {
        self.on_the_way[receiver].remove(&step).unwrap_or_default()
    }

    pub fn sent_bytes(&self, sender: usize) -> u64 {
        self.sent_bytes[sender]
    }
}
