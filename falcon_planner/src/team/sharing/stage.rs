//! The mapping stage's part in a team.

use std::collections::VecDeque;

use super::bodies::Bodies;
use super::exchange::Exchange;
use crate::geometry::{Aabb, Capsule, Vec3};
use crate::map::Map;
use crate::mapping::Mapper;
use crate::messages::MapDelta;
use crate::sensing::{Frame, FrameError};
use crate::settings::Settings;
use crate::team::radio::{Kind, Link, Refusal, Roster};
use crate::team::settings::{TeamError, TeamSettings};
use crate::team::tuning::{BODY_MARGIN, MOST_MERGED_BLOCKS, TRAIL_GAP, TRAIL_STEP};

/// Makes a [`Mapper`]'s map the team's. The vehicle's own readings win, and the teammates' fill in the rest.
pub struct MapSharing {
    settings: Settings,
    link: Link,
    roster: Roster,
    bodies: Bodies,
    exchange: Exchange,
    /// Where the sensor was at the last frame.
    sensor: Option<Vec3>,
    /// Where it was before, as far as that is not yet published as flown.
    trail: VecDeque<Vec3>,
}

impl MapSharing {
    /// For a mapper with the same settings and box.
    pub fn new(
        settings: &Settings,
        task_box: Aabb,
        team: &TeamSettings,
    ) -> Result<Self, TeamError> {
        let link = Link::new(Kind::Map, settings, task_box, team)?;
        Ok(Self {
            settings: settings.clone(),
            roster: Roster::default(),
            bodies: Bodies::default(),
            exchange: Exchange::new(link.own, Map::new(settings, task_box)?.grid),
            link,
            sensor: None,
            trail: VecDeque::new(),
        })
    }

    /// As [`Mapper::integrate`]. The delta also holds what teammates have sent since the last frame.
    pub fn integrate(
        &mut self,
        mapper: &mut Mapper,
        frame: &Frame,
    ) -> Result<MapDelta, FrameError> {
        frame.validate()?;
        let sensor = frame.sensor_pose.translation.vector;
        self.sensor = Some(sensor);
        let time = self.link.time_of(frame.stamp);
        let mut news = self.bodies.news(
            &self.roster,
            &self.link.rules,
            &self.settings,
            &sensor,
            time,
        );
        let merged = std::iter::from_fn(|| self.exchange.take_merged());
        news.blocks.extend(merged.take(MOST_MERGED_BLOCKS));
        mapper.take_in(news, &sensor);

        let delta = mapper.integrate(frame)?;
        for (index, seen) in mapper.take_observations() {
            self.exchange.own_block(index).seen = seen;
        }
        self.extend_trail(mapper.map(), sensor);
        Ok(delta)
    }

    /// Takes in any packet from the radio. `now` is on the clock of the frames.
    pub fn receive(&mut self, packet: &[u8], now: f64) -> Result<(), Refusal> {
        let Some(message) = self.link.open(packet, now)? else {
            return Ok(());
        };
        let time = self.link.time_at(now);
        if message.kind == Kind::Map {
            return self
                .exchange
                .receive(message, &self.link, time)
                .ok_or(Refusal::Malformed);
        }
        if let Some(teammate) = self
            .roster
            .hear(message, self.sensor, &self.link.rules, time)?
        {
            self.bodies.hear(teammate);
        }
        Ok(())
    }

    /// The packets to send. Call it 20 times a second or more.
    pub fn transmit(&mut self, now: f64) -> Vec<Vec<u8>> {
        let time = self.link.time_at(now);
        self.exchange.transmit(&self.link, time)
    }

    /// Publishes where the vehicle has flown, if teammates can see it from beyond radio range.
    fn extend_trail(&mut self, map: &Map, sensor: Vec3) {
        if self.link.rules.range > self.settings.sensor.range + TRAIL_GAP {
            return;
        }
        if self
            .trail
            .back()
            .is_none_or(|last| (last - sensor).norm() >= TRAIL_STEP)
        {
            self.trail.push_back(sensor);
        }
        while let Some(point) = self
            .trail
            .pop_front_if(|point| (*point - sensor).norm() > TRAIL_GAP)
        {
            let body =
                Capsule::line(point, point).grown(self.settings.vehicle.radius + BODY_MARGIN);
            for (index, bits) in map.grid.voxels_in(&body) {
                let free = map.voxels(map.slot(index)).free;
                let flown = &mut self.exchange.own_block(index).flown;
                *flown = std::array::from_fn(|z| flown[z] | (bits[z] & free[z]));
            }
        }
    }
}
