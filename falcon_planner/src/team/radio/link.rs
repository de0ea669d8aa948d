//! One stage's end of the radio: it begins packets, and decides which of those that come are listened to.
//!
//! | Bytes | Every packet |
//! |---|---|
//! | 2 | `FT` |
//! | 1, 1 | The format, and the sender's index. These four bytes and the checksum are the same in every format. |
//! | 4 | Its session |
//! | 1, 1 | The [`Kind`], and the team's size |
//! | 4, 4, 4 | Hashes of the voxel size, the task box and the separation rule's figures |
//! | | The content |
//! | 4 | CRC-32 of all before |

use super::refusal::Refusal;
use super::wire::{CHECKSUM_BYTES, MOST_BYTES, Reader, Sender, Writer};
use crate::geometry::{Aabb, Vec3};
use crate::settings::Settings;
use crate::team::settings::{Rules, TeamError, TeamSettings};
use crate::team::tuning::{CLOCK_RESET, MOST_SESSIONS};

const MAGIC: u16 = u16::from_le_bytes(*b"FT");
const FORMAT: u8 = 1;

/// What a packet holds. Each stage sends one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Beacon,
    Map,
    Work,
}

/// A teammate's packet that has been let in.
pub(crate) struct Message<'a> {
    pub kind: Kind,
    pub sender: Sender,
    pub content: Reader<'a>,
    /// Whether another vehicle had the sender's index first.
    pub is_doubled: bool,
}

impl Message<'_> {
    pub fn refusal(&self) -> Result<(), Refusal> {
        if self.is_doubled {
            return Err(Refusal::DoubledIndex(u16::from(self.sender.index) + 1));
        }
        Ok(())
    }
}

/// When a sender was heard first and last.
struct Session {
    kind: Kind,
    sender: Sender,
    first: f64,
    last: f64,
}

pub(crate) struct Link {
    pub own: Sender,
    pub size: u8,
    pub rules: Rules,
    kind: Kind,
    /// Of the grid, the box and the rules.
    hashes: [u32; 3],
    origin: Vec3,
    /// In the order in which they were first heard.
    sessions: Vec<Session>,
    /// Seconds since the first call. It never goes back.
    time: f64,
    /// What the caller's clock then showed.
    now: Option<f64>,
}

impl Link {
    pub fn new(
        kind: Kind,
        settings: &Settings,
        task_box: Aabb,
        team: &TeamSettings,
    ) -> Result<Self, TeamError> {
        settings.validate()?;
        team.validate()?;
        let rules = Rules::new(settings, &task_box, team);
        Ok(Self {
            own: Sender {
                index: team.index as u8,
                session: team.session,
            },
            size: team.size as u8,
            rules,
            kind,
            hashes: [
                hash(&[settings.map.voxel_size]),
                hash(&[task_box.min.as_slice(), task_box.max.as_slice()].concat()),
                hash(&[rules.separation, rules.range, rules.contact_time]),
            ],
            origin: task_box.min,
            sessions: Vec::new(),
            time: 0.0,
            now: None,
        })
    }

    /// The link's own time at an instant of the caller's clock, which may have been set back.
    pub fn time_at(&mut self, now: f64) -> f64 {
        let step = now - self.now.unwrap_or(now);
        if now.is_finite() && !(-CLOCK_RESET..0.0).contains(&step) {
            self.time += step.max(0.0);
            self.now = Some(now);
        }
        self.time
    }

    /// The link's time at the stamp of a frame or a map, which may lie a little in the past.
    pub fn time_of(&self, stamp: f64) -> f64 {
        self.time + (stamp - self.now.unwrap_or(stamp)).clamp(-CLOCK_RESET, 0.0)
    }

    /// A packet with its header written.
    pub fn begin(&self) -> Writer {
        let mut packet = Writer::new(self.origin);
        packet.u16(MAGIC);
        packet.u8(FORMAT);
        packet.sender(self.own);
        packet.u8(self.kind as u8);
        packet.u8(self.size);
        for hash in self.hashes {
            packet.u32(hash);
        }
        packet
    }

    /// Lets in a teammate's beacon, or its packet of this stage's kind. `None` is a packet that is for another stage, or
    /// from this vehicle. A beacon with a doubled index is let in, as there is a body to keep clear of all the same.
    pub fn open<'a>(&mut self, packet: &'a [u8], now: f64) -> Result<Option<Message<'a>>, Refusal> {
        let time = self.time_at(now);
        let mut message = self.read_header(packet).ok_or(Refusal::Malformed)??;
        let Message { kind, sender, .. } = message;

        if sender.index == self.own.index {
            // Until then it may be from before a restart.
            message.is_doubled =
                kind == self.kind && sender != self.own && time > self.rules.contact_time;
            return message.refusal().map(|()| None);
        }
        if kind != self.kind && kind != Kind::Beacon {
            return Ok(None);
        }
        message.is_doubled = self.note_session(kind, sender);
        if kind != Kind::Beacon {
            message.refusal()?;
        }
        Ok(Some(message))
    }

    fn read_header<'a>(&self, packet: &'a [u8]) -> Option<Result<Message<'a>, Refusal>> {
        let (bytes, checksum) = packet.split_last_chunk::<CHECKSUM_BYTES>()?;
        let mut content = Reader::new(bytes, self.origin);
        if packet.len() > MOST_BYTES
            || crc32fast::hash(bytes) != u32::from_le_bytes(*checksum)
            || content.u16()? != MAGIC
        {
            return None;
        }

        let (format, index) = (content.u8()?, content.u8()?);
        let vehicle = u16::from(index) + 1;
        if format != FORMAT {
            return Some(Err(Refusal::Format { vehicle, format }));
        }
        let session = content.u32()?;
        let kind = *[Kind::Beacon, Kind::Map, Kind::Work].get(usize::from(content.u8()?))?;
        if content.u8()? != self.size || index >= self.size {
            return Some(Err(Refusal::Size(vehicle)));
        }
        let refusals = [Refusal::Grid, Refusal::TaskBox, Refusal::Rules];
        for (hash, refusal) in self.hashes.into_iter().zip(refusals) {
            if content.u32()? != hash {
                return Some(Err(refusal(vehicle)));
            }
        }
        Some(Ok(Message {
            kind,
            sender: Sender { index, session },
            content,
            is_doubled: false,
        }))
    }

    /// Returns whether an earlier session with the sender's index is still alive. After a restart it falls silent.
    fn note_session(&mut self, kind: Kind, sender: Sender) -> bool {
        let time = self.time;
        let is_namesake =
            |known: &Session| known.kind == kind && known.sender.index == sender.index;
        let is_same = |known: &Session| known.kind == kind && known.sender == sender;

        if !self.sessions.iter().any(is_same) {
            let namesakes = (0..self.sessions.len()).filter(|&at| is_namesake(&self.sessions[at]));
            if namesakes.clone().count() >= MOST_SESSIONS {
                let last = |at: &usize| self.sessions[*at].last;
                let stalest = namesakes.min_by(|a, b| last(a).total_cmp(&last(b)));
                self.sessions.remove(stalest.unwrap_or(0));
            }
            self.sessions.push(Session {
                kind,
                sender,
                first: time,
                last: time,
            });
        }
        let at = self.sessions.iter().position(is_same).unwrap_or(0);
        self.sessions[at].last = time;

        let overlap_from = self.sessions[at].first + self.rules.contact_time;
        self.sessions[..at].iter().any(|earlier| {
            is_namesake(earlier)
                && earlier.last > overlap_from
                && time - earlier.last < self.rules.lease
        })
    }
}

/// Of values that are rounded to 0.1 mm or 0.1 ms.
fn hash(values: &[f64]) -> u32 {
    let rounded = values.iter().map(|value| (value * 1e4).round() as i64);
    crc32fast::hash(&rounded.flat_map(i64::to_le_bytes).collect::<Vec<u8>>())
}
