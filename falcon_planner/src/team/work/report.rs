//! What a vehicle's planning stage tells the team. Teammates pass it on.

use crate::geometry::Vec3;
use crate::team::radio::{Reader, Sender, Writer};

/// The unit of the points' offsets from the vehicle, m. With it they span the largest box at the default voxel size.
const POINT_UNIT: f64 = 0.125;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Activity {
    /// It takes no work: it is paused, stalled or going home.
    Resting,
    Working,
    /// It has found the map complete.
    Finished,
}

/// Where vehicles go when they have run out of work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MeetingPlace {
    /// The highest holds.
    pub number: u32,
    pub point: Vec3,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Report {
    pub author: Sender,
    /// It rises with each of the author's reports.
    pub number: u32,
    /// When it was written, on this vehicle's link's clock, but for the time that it spent in the air.
    pub written_at: f64,
    pub activity: Activity,
    pub position: Vec3,
    /// The volume of the author's map, m³.
    pub coverage: f64,
    /// The newest that it has heard of, or proposes.
    pub meeting: MeetingPlace,
    /// Points of its share, or once it has finished, of the places that were left.
    pub points: Vec<Vec3>,
}

impl Report {
    pub fn replaces(&self, old: &Self) -> bool {
        if self.author == old.author {
            self.number > old.number
        } else {
            self.written_at > old.written_at
        }
    }

    pub fn write(&self, packet: &mut Writer, time: f64) {
        packet.sender(self.author);
        packet.u32(self.number);
        packet.seconds(time - self.written_at);
        packet.u8(self.activity as u8);
        packet.point(&self.position);
        packet.u32((self.coverage * 1e2) as u32);
        packet.u32(self.meeting.number);
        packet.point(&self.meeting.point);
        packet.list(&self.points, |packet, point| {
            packet.offset(&(point - self.position), POINT_UNIT)
        });
    }

    pub fn read(content: &mut Reader<'_>, time: f64) -> Option<Self> {
        use Activity::{Finished, Resting, Working};
        let mut report = Self {
            author: content.sender()?,
            number: content.u32()?,
            written_at: time - content.seconds()?,
            activity: *[Resting, Working, Finished].get(usize::from(content.u8()?))?,
            position: content.point()?,
            coverage: f64::from(content.u32()?) * 1e-2,
            meeting: MeetingPlace {
                number: content.u32()?,
                point: content.point()?,
            },
            points: Vec::new(),
        };
        report.points =
            content.list(|content| Some(report.position + content.offset(POINT_UNIT)?))?;
        content.is_empty().then_some(report)
    }
}
