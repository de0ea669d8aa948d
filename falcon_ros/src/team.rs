//! A node's part in a team: who this vehicle is, and its end of the radio.
//!
//! Every stage sends on the radio's topic itself, but only the trajectory node listens there, and passes the packets on.
//! DDS sends a copy to each process that listens, so this keeps the radio to one for each vehicle.

use std::hash::{BuildHasher, RandomState};

use anyhow::{Result, ensure};
use falcon_msgs::msg::TeamPacket;
use falcon_planner::{Refusal, Refusals, TeamSettings};

use crate::runtime::{Health, Node, Output, Queue, Worker};
use crate::tuning::MAX_WAITING_PACKETS;
use crate::{parameters, topics};

pub struct Radio {
    team: TeamSettings,
    id: u8,
    arrivals: Queue<TeamPacket>,
    output: Output<TeamPacket>,
    refusals: Refusals,
    health: Health,
}

impl Radio {
    /// The trajectory node's end. `None` if the vehicle flies alone.
    pub fn at_antenna(node: &Node) -> Result<Option<Self>> {
        let is_simulated: bool = parameters::SIMULATED_RADIO.parsed(node)?;
        let Some(radio) = Self::unconnected(node)? else {
            return Ok(None);
        };
        let topic = match is_simulated {
            true => topics::SIMULATED_RADIO,
            false => topics::RADIO,
        };
        let onwards = node.output(topics::RECEIVED)?;
        Worker::new(node, radio.arrivals.clone()).on(topic, move |arrivals, packet| {
            arrivals.push(packet.clone());
            onwards.send(packet);
        })?;
        Ok(Some(radio))
    }

    /// Another node's end. `None` if the vehicle flies alone.
    pub fn behind_antenna(node: &Node) -> Result<Option<Self>> {
        let radio = Self::unconnected(node)?;
        if let Some(radio) = &radio {
            Worker::new(node, radio.arrivals.clone()).forward(topics::RECEIVED, |packet| packet)?;
        }
        Ok(radio)
    }

    fn unconnected(node: &Node) -> Result<Option<Self>> {
        let size = team_size(node)?;
        let id: u8 = parameters::VEHICLE_ID.parsed(node)?;
        ensure!(
            (1..=size).contains(&id.into()),
            "parameter `vehicle_id` is {id}, but must be from 1 to `vehicles`, which is {size}"
        );
        let mut team = TeamSettings::new(usize::from(id) - 1, size, 0);
        team.radio_range = parameters::RADIO_RANGE.parsed(node)?;
        team.radio_loss = parameters::RADIO_LOSS.parsed(node)?;
        team.radio_delay = parameters::RADIO_DELAY.parsed(node)?;
        if size == 1 {
            return Ok(None);
        }

        Ok(Some(Self {
            team,
            id,
            arrivals: Queue::short(&node.health, MAX_WAITING_PACKETS, "dropped packets"),
            output: node.output(topics::RADIO)?,
            refusals: Refusals::default(),
            health: node.health.clone(),
        }))
    }

    /// What a stage joins the team with. Each call gives another session, by which the others tell a new stage from the old.
    pub fn new_session(&self) -> TeamSettings {
        let mut team = self.team.clone();
        team.session = RandomState::new().hash_one(self.id) as u32;
        team
    }

    /// Gives the stage each packet that has come, and counts and names those that it refuses.
    pub fn receive(&mut self, mut take: impl FnMut(&[u8]) -> Result<(), Refusal>) {
        for packet in self.arrivals.drain() {
            if let Err(refusal) = take(&packet.data) {
                self.refusals.add(refusal);
                self.health.count("refused packets", &self.refusals);
            }
        }
    }

    pub fn send(&self, packets: Vec<Vec<u8>>) {
        for data in packets {
            self.output.send(TeamPacket {
                vehicle: self.id,
                data,
            });
        }
    }
}

/// How many vehicles fly, this one included.
pub fn team_size(node: &Node) -> Result<usize> {
    let size: usize = parameters::VEHICLES.parsed(node)?;
    let most = TeamSettings::MOST_VEHICLES;
    ensure!(
        size <= most,
        "parameter `vehicles` is {size}, but a team has at most {most}"
    );
    Ok(size.max(1))
}
