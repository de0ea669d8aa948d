//! What a vehicle says of itself many times a second. Each beacon replaces all before it.

use super::orders::{Order, TeamCommand};
use super::wire::{Reader, Sender, Writer};
use crate::geometry::{Capsule, Vec3};
use crate::team::tuning::FARTHEST_CLAIM;

/// The unit of a beacon's offsets and radii, m.
const CENTIMETRE: f64 = 0.01;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Beacon {
    /// The sender's own time, ms. It rises with each beacon.
    pub stamp: u32,
    /// The commanded position.
    pub position: Vec3,
    /// Holds what is left of the trajectory. With the requests it makes the vehicle's *claim*.
    pub cover: Vec<Capsule>,
    /// Where the vehicle asks to fly next.
    pub requests: Vec<Capsule>,
    /// The stamp of the newest beacon that it has had from each teammate.
    pub echoes: Vec<(Sender, u32)>,
    /// The path that it wants to take, farther than it has asked for.
    pub way: Vec<Vec3>,
    /// The higher has right of way, and between equals the lower index.
    pub rank: u16,
    pub order: Option<Order>,
}

impl Beacon {
    pub fn claim(&self) -> impl Iterator<Item = &Capsule> {
        self.cover.iter().chain(&self.requests)
    }

    /// Where the trajectory ends.
    pub fn rest(&self) -> Vec3 {
        self.cover.last().map_or(self.position, |last| last.to)
    }

    pub fn write(&self, packet: &mut Writer) {
        let near = |packet: &mut Writer, point: &Vec3| {
            packet.offset(&(point - self.position), CENTIMETRE);
        };
        let capsule = |packet: &mut Writer, capsule: &Capsule| {
            near(packet, &capsule.from);
            near(packet, &capsule.to);
            packet.u8((capsule.radius / CENTIMETRE).round() as u8);
        };

        packet.u32(self.stamp);
        packet.point(&self.position);
        packet.list(&self.cover, capsule);
        packet.list(&self.requests, capsule);
        packet.list(&self.echoes, |packet, &(sender, stamp)| {
            packet.sender(sender);
            packet.u32(stamp);
        });
        packet.list(&self.way, near);
        packet.u16(self.rank);
        packet.list(self.order.as_slice(), |packet, order| {
            packet.u32(order.number);
            packet.u8(order.command as u8);
            packet.seconds(order.age);
        });
    }

    pub fn read(content: &mut Reader<'_>) -> Option<Self> {
        let (stamp, position) = (content.u32()?, content.point()?);
        let near = |content: &mut Reader<'_>| {
            let offset = content.offset(CENTIMETRE)?;
            (offset.norm() <= 2.0 * FARTHEST_CLAIM).then(|| position + offset)
        };
        let capsule = |content: &mut Reader<'_>| {
            Some(Capsule {
                from: near(content)?,
                to: near(content)?,
                radius: f64::from(content.u8()?) * CENTIMETRE,
            })
        };
        let order = |content: &mut Reader<'_>| {
            use TeamCommand::{Pause, ReturnHome, Start};
            Some(Order {
                number: content.u32()?,
                command: *[Start, ReturnHome, Pause].get(usize::from(content.u8()?))?,
                age: content.seconds()?,
            })
        };

        let beacon = Self {
            stamp,
            position,
            cover: content.list(capsule)?,
            requests: content.list(capsule)?,
            echoes: content.list(|content| Some((content.sender()?, content.u32()?)))?,
            way: content.list(near)?,
            rank: content.u16()?,
            order: content.list(order)?.pop(),
        };
        (content.is_empty() && !beacon.cover.is_empty()).then_some(beacon)
    }
}
