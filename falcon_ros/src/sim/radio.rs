//! The simulator's part in a team's radio. It counts what is sent, and in bad conditions it carries the packets too.

use anyhow::Result;
use falcon_msgs::msg;
use falcon_sim::{Conditions, Packet};

use crate::runtime::{Node, Output, Queue, Worker};
use crate::topics;

pub struct Radio {
    vehicles: usize,
    sent: Queue<msg::TeamPacket>,
    /// One for each vehicle, or none if they hear each other directly.
    receivers: Vec<Output<msg::TeamPacket>>,
}

impl Radio {
    /// `vehicles` has a node in each vehicle's namespace.
    pub fn new(node: &Node, vehicles: &[&Node], conditions: &Conditions) -> Result<Self> {
        let sent = Queue::new(&node.health);
        Worker::new(node, sent.clone()).forward(topics::RADIO, |packet| packet)?;

        let is_perfect = conditions.radio_range.is_none()
            && conditions.radio_loss == 0.0
            && conditions.radio_delay == 0.0
            && conditions.lose_vehicle.is_none();
        let receivers = vehicles
            .iter()
            .filter(|_| !is_perfect)
            .map(|vehicle| vehicle.output(topics::SIMULATED_RADIO));
        Ok(Self {
            vehicles: vehicles.len(),
            sent,
            receivers: receivers.collect::<Result<_>>()?,
        })
    }

    pub fn is_simulated(&self) -> bool {
        !self.receivers.is_empty()
    }

    /// The packets since the last call, each with its sender, counted from 0.
    pub fn take_sent(&self) -> impl Iterator<Item = (usize, Vec<u8>)> {
        self.sent.drain().filter_map(|packet| {
            let sender = usize::from(packet.vehicle).checked_sub(1)?;
            (sender < self.vehicles).then_some((sender, packet.data))
        })
    }

    pub fn deliver(&self, receiver: usize, packets: &[Packet]) {
        let Some(output) = self.receivers.get(receiver) else {
            return;
        };
        for packet in packets {
            output.send(msg::TeamPacket {
                data: packet.to_vec(),
                ..Default::default()
            });
        }
    }
}
