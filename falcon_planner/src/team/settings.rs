//! Who is in the team, what its radio can be relied on for, and the distances and times that follow.

use super::tuning::{
    BEACON_JITTER, BEACON_PERIOD, DOWNWASH_FACTOR, LEASE_SPARE, LEAST_REQUEST_RADIUS,
    MISSED_CONTACT_CHANCE, REQUEST_GAP, SEPARATION_SPARE,
};
use crate::geometry::Aabb;
use crate::settings::{Settings, SettingsError};

/// A vehicle's place in its team, and what the radio can be relied on for.
///
/// Separation rests on the radio being no worse than is stated here. A worse one than it is costs only speed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TeamSettings {
    /// Counted from 0. Messages for the operator count from 1.
    pub index: usize,
    /// The number of vehicles.
    pub size: usize,
    /// Must differ each time that a process starts. It tells a restart from a doubled index.
    pub session: u32,
    /// Vehicles this near hear each other, through walls too, m. It may be infinite.
    pub radio_range: f64,
    /// Within that range, at most this share of the packets is lost.
    pub radio_loss: f64,
    /// A packet takes at most this long from one stage to the other, s.
    pub radio_delay: f64,
}

/// Why a vehicle cannot join a team.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TeamError {
    /// The team is empty, or too large.
    #[error("a team has 1 to {most} vehicles, not {0}", most = TeamSettings::MOST_VEHICLES)]
    Size(usize),
    /// The index is not below the size.
    #[error("a team of {size} has no vehicle {}", index.saturating_add(1))]
    Index {
        /// Counted from 0.
        index: usize,
        /// The number of vehicles.
        size: usize,
    },
    /// A figure of the radio is out of its range.
    #[error("`{name}` must be {range}, not {value}")]
    Radio {
        /// The field.
        name: &'static str,
        /// What it may be.
        range: &'static str,
        /// What it is.
        value: f64,
    },
    /// The vehicle's own settings or box are bad.
    #[error(transparent)]
    Settings(#[from] SettingsError),
}

impl TeamSettings {
    /// The largest team.
    pub const MOST_VEHICLES: usize = 16;

    /// With figures for Wi-Fi indoors: 15 m, a loss of 0.3 and 0.25 s.
    pub fn new(index: usize, size: usize, session: u32) -> Self {
        Self {
            index,
            size,
            session,
            radio_range: 15.0,
            radio_loss: 0.3,
            radio_delay: 0.25,
        }
    }

    /// The level distance that two starts need between them, m.
    pub fn least_spacing(settings: &Settings) -> f64 {
        separation(settings) + 2.0 * LEAST_REQUEST_RADIUS + REQUEST_GAP
    }

    /// Two vehicles that have been in range for this long are assumed to have had a beacon that the other sent in that
    /// time, s. It is infinite if all packets may be lost, and then nobody flies.
    pub fn contact_time(&self) -> f64 {
        if self.radio_loss >= 1.0 {
            return f64::INFINITY;
        }
        let beacons = (MISSED_CONTACT_CHANCE.ln() / self.radio_loss.ln()).ceil();
        self.radio_delay + beacons.max(1.0) * BEACON_PERIOD + BEACON_JITTER
    }

    /// Checks each field.
    pub fn validate(&self) -> Result<(), TeamError> {
        let (index, size) = (self.index, self.size);
        if !(1..=Self::MOST_VEHICLES).contains(&size) {
            return Err(TeamError::Size(size));
        }
        if index >= size {
            return Err(TeamError::Index { index, size });
        }
        let figures = [
            (
                "radio_range",
                self.radio_range,
                f64::INFINITY,
                "0 m or more",
            ),
            ("radio_loss", self.radio_loss, 1.0, "from 0 to 1"),
            ("radio_delay", self.radio_delay, 60.0, "from 0 to 60 s"),
        ];
        for (name, value, most, range) in figures {
            if !(0.0..=most).contains(&value) {
                return Err(TeamError::Radio { name, range, value });
            }
        }
        Ok(())
    }
}

fn separation(settings: &Settings) -> f64 {
    2.0 * settings.vehicle.clearance() + SEPARATION_SPARE
}

/// The distances and times of the separation rule.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    /// The least level distance between two commanded centres, m. Heights count less, for downwash.
    pub separation: f64,
    /// The longest that a trajectory may be, counted from one contact time ago, m. Two such cannot meet if their
    /// vehicles were out of range in that time.
    pub reach: f64,
    pub contact_time: f64,
    /// An echo is good for this long after its beacon was sent, and a claim for this long after it was heard, s.
    pub lease: f64,
    pub range: f64,
    pub delay: f64,
    /// From a beacon until its echo, as a rule, s.
    pub round_trip: f64,
    /// The vehicle's limit, m/s.
    pub speed: f64,
}

impl Rules {
    pub fn new(settings: &Settings, task_box: &Aabb, team: &TeamSettings) -> Self {
        let separation = separation(settings);
        let range = team.radio_range;
        // In a low box, vehicles that are out of range are far apart on the level too.
        let level_range = (range.powi(2) - task_box.size().z.powi(2)).max(0.0).sqrt();
        let room = (range - DOWNWASH_FACTOR * separation).max(level_range - separation);

        let contact_time = team.contact_time();
        let one_way = team.radio_delay + BEACON_PERIOD / (1.0 - team.radio_loss).max(0.05);
        Self {
            separation,
            reach: 0.5 * room,
            contact_time,
            lease: 2.0 * contact_time + LEASE_SPARE,
            range,
            delay: team.radio_delay,
            round_trip: 2.0 * one_way,
            speed: settings.vehicle.max_speed,
        }
    }

    /// The distance at which a vehicle stops from a teammate, m.
    pub fn spacing(&self) -> f64 {
        self.separation + 2.0 * LEAST_REQUEST_RADIUS + REQUEST_GAP
    }
}
