//! Why a packet is not listened to.

use std::fmt;

/// Why a packet was refused. Vehicles are counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// It is cut short, damaged, or from another program.
    #[error("a packet is malformed")]
    Malformed,
    /// Its sender runs a release that speaks otherwise.
    #[error("vehicle {vehicle} uses another packet format, number {format}")]
    Format {
        /// The sender.
        vehicle: u16,
        /// Its format.
        format: u8,
    },
    /// Its sender counts another number of vehicles.
    #[error("vehicle {0} is set up for a team of another size")]
    Size(u16),
    /// Its sender has another voxel grid.
    #[error("vehicle {0} has another grid: `map.voxel_size` differs")]
    Grid(u16),
    /// Its sender has another task box.
    #[error("vehicle {0} has another task box")]
    TaskBox(u16),
    /// Its sender would keep another distance, or wait for another time.
    #[error("vehicle {0} has another radius, tracking margin, or radio range, loss or delay")]
    Rules(u16),
    /// Two vehicles use one index. The one that was heard first is listened to. The other is only kept clear of, and gets no
    /// leave to fly.
    #[error("a second vehicle calls itself vehicle {0}")]
    DoubledIndex(u16),
}

/// Counts the packets that were refused, by cause.
#[derive(Clone, Debug, Default)]
pub struct Refusals {
    counts: Vec<(Refusal, u64)>,
    total: u64,
}

impl Refusals {
    /// Further causes count only towards the total.
    const MOST_CAUSES: usize = 64;

    /// Counts one. Returns whether it is the first with its cause, and so worth telling the operator.
    pub fn add(&mut self, refusal: Refusal) -> bool {
        self.total += 1;
        if let Some((_, count)) = self.counts.iter_mut().find(|(known, _)| *known == refusal) {
            *count += 1;
            return false;
        }
        let has_room = self.counts.len() < Self::MOST_CAUSES;
        if has_room {
            self.counts.push((refusal, 1));
        }
        has_room
    }

    /// How many there were in all.
    pub fn total(&self) -> u64 {
        self.total
    }
}

impl fmt::Display for Refusals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "packets refused: {}", self.total)?;
        let mut counts = self.counts.iter();
        counts.try_for_each(|(refusal, count)| write!(f, "; {refusal} ({count})"))
    }
}
