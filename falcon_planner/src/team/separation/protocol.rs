//! The separation rule. A vehicle commits to a path, which ends at rest, only if all of this holds:
//!
//! 1. The path is *short*: with what was flown in the last contact time, it is no longer than [`Rules::reach`].
//! 2. It keeps the separation from each teammate's newest claim, for a lease after that was heard.
//! 3. It lies in requests that each teammate in contact has echoed, within a lease. Every beacon since has held them.
//!
//! Every beacon's claim also covers the path that is committed.
//!
//! Suppose that A commits, while B flies a path that it committed earlier. If they were out of range at any moment of
//! the last contact time, two short paths cannot meet. Otherwise A is in contact with B, and has B's echo. If B committed
//! before it sent that beacon, the beacon covers its path, and A keeps clear of it. If B committed later, it knew A's
//! requests, and kept clear of those.
//!
//! [`Rules::reach`]: crate::team::settings::Rules::reach

use std::collections::VecDeque;

use super::requests::{self, Rival};
use super::{downwash, polyline};
use crate::geometry::{Capsule, Vec3};
use crate::team::radio::{Beacon, Link, Refusal, Roster, Teammate};
use crate::team::tuning::{
    COVER_TOLERANCE, DOWNWASH_FACTOR, FARTHEST_CLAIM, LOST_CLAIM_OVERLAP, MOST_COVER_CAPSULES,
    MOST_ECHOES, MOST_REQUESTS, RESTING_DISTANCE,
};

/// Space that has been asked for.
struct Request {
    /// Every beacon with this stamp or a later one holds it.
    since: u32,
    /// They may shrink, but never grow.
    capsules: Vec<Capsule>,
}

pub(super) struct Protocol {
    pub link: Link,
    pub roster: Roster,
    /// The higher has right of way.
    pub rank: u16,
    /// The oldest first.
    requests: Vec<Request>,
    /// That of the last beacon.
    stamp: u32,
    position: Option<Vec3>,
    /// When each step of the last contact time ended, and its length.
    steps: VecDeque<(f64, f64)>,
    /// The link's time, as of the last call to [`advance`](Self::advance).
    pub time: f64,
    /// Since when beacons have been sent without a gap.
    running_since: f64,
}

impl Protocol {
    pub fn new(link: Link) -> Self {
        // Before a restart, it may have been flying.
        let unknown_step = (0.0, link.rules.speed * link.rules.contact_time);
        Self {
            link,
            roster: Roster::default(),
            rank: 0,
            requests: Vec::new(),
            stamp: 0,
            position: None,
            steps: VecDeque::from([unknown_step]),
            time: 0.0,
            running_since: 0.0,
        }
    }

    /// Takes in the time and the commanded position. Call it before all that follows.
    pub fn advance(&mut self, position: Vec3, now: f64) {
        self.time = self.link.time_at(now);
        let contact_time = self.link.rules.contact_time;
        if self.time - seconds(self.stamp) > contact_time {
            self.running_since = self.time;
        }

        let step = (position - self.position.replace(position).unwrap_or(position)).norm();
        if step > 0.0 {
            self.steps.push_back((self.time, step));
        }
        let old = self
            .steps
            .partition_point(|step| step.0 < self.time - contact_time);
        self.steps.drain(..old);
    }

    /// Returns the teammate, if the packet is its newest beacon.
    pub fn receive(&mut self, packet: &[u8], now: f64) -> Result<Option<&Teammate>, Refusal> {
        let Some(message) = self.link.open(packet, now)? else {
            return Ok(None);
        };
        let time = self.link.time_at(now);
        self.roster
            .hear(message, self.position, &self.link.rules, time)
    }

    /// The next beacon, for a vehicle that has this much left of its committed path.
    pub fn beacon(&mut self, committed: &[Vec3]) -> Beacon {
        let granted = self
            .requests
            .iter()
            .rposition(|request| self.is_granted(request));
        self.requests.drain(..granted.unwrap_or(0));
        let rivals = self.rivals(self.extent());
        for request in &mut self.requests {
            requests::shrink(&mut request.capsules, &rivals, &self.link.rules);
        }

        self.stamp = ((self.time * 1e3) as u32).max(self.stamp.saturating_add(1));
        let heard = self
            .roster
            .teammates
            .iter()
            .rev()
            .filter(|teammate| !teammate.is_doubled);
        let echoes = heard
            .filter(|teammate| self.time - teammate.heard_at <= self.link.rules.lease)
            .map(|teammate| (teammate.sender, teammate.beacon.stamp));
        Beacon {
            stamp: self.stamp,
            position: committed[0],
            cover: polyline::cover(committed, COVER_TOLERANCE, MOST_COVER_CAPSULES),
            requests: self
                .requests
                .iter()
                .flat_map(|request| request.capsules.clone())
                .collect(),
            echoes: echoes.take(MOST_ECHOES).collect(),
            rank: self.rank,
            ..Beacon::default()
        }
    }

    /// Asks for the space round as much of a path as no teammate has a better claim to.
    pub fn request(&mut self, path: &[Vec3]) {
        if self.requests.len() < MOST_REQUESTS {
            let rivals = self.rivals(polyline::length(path) + requests::widest(&self.link.rules));
            self.requests.push(Request {
                since: self.stamp.saturating_add(1),
                capsules: requests::along(path, &rivals, &self.link.rules),
            });
        }
    }

    /// Gives up all but the committed path.
    pub fn withdraw(&mut self) {
        self.requests.clear();
    }

    /// How many points of a path from the vehicle the rule permits. The first `committed`, one or more, are so already.
    pub fn permitted(&self, path: &[Vec3], committed: usize) -> usize {
        let rules = &self.link.rules;
        let reach = rules.reach.min(FARTHEST_CLAIM) - self.flown_lately();
        let short = polyline::first_part(path, reach);

        let claims = self.claims_within(polyline::length(short));
        let claims: Vec<&Capsule> = claims.map(|(_, capsule)| capsule).collect();
        let is_alone = self.awaited().next().is_none();
        let granted = self
            .requests
            .iter()
            .filter(|request| self.is_granted(request));
        let granted: Vec<&Capsule> = granted.flat_map(|request| &request.capsules).collect();
        let has_listened = self.has_listened();
        let is_permitted = |point: &Vec3| {
            has_listened
                && (is_alone || granted.iter().any(|capsule| capsule.contains(point)))
                && downwash::to_nearest(point, claims.iter().copied()) >= rules.separation
        };

        // To stay where it is, a vehicle needs nobody's leave.
        let committed = committed.min(path.len());
        let stays = |point: &&Vec3| (*point - path[committed - 1]).norm() < RESTING_DISTANCE;
        let resting = committed + path[committed..].iter().take_while(stays).count();
        let moving = short.iter().skip(resting);
        resting + moving.take_while(|point| is_permitted(point)).count()
    }

    /// The teammates whose claims hold. That of a lost one holds until the map has taken it over.
    pub fn claimants(&self) -> impl Iterator<Item = &Teammate> {
        self.roster.teammates.iter().filter(|teammate| {
            let at_rest_for = teammate.at_rest_for(self.time).unwrap_or(0.0);
            self.time - teammate.heard_at <= self.link.rules.lease
                || (teammate.is_lost(self.time) && at_rest_for <= LOST_CLAIM_OVERLAP)
        })
    }

    pub fn is_outranked_by(&self, teammate: &Teammate) -> bool {
        (teammate.beacon.rank, self.link.own) > (self.rank, teammate.sender)
    }

    /// After a start or a stall, a teammate may hold an echo of this vehicle that it knows nothing of. So it waits to
    /// hear from them all, or for such echoes to lapse.
    pub fn has_listened(&self) -> bool {
        let has_answered = |index: u8| {
            let mut teammates = self.roster.teammates.iter();
            teammates.any(|teammate| {
                let echo = self.echo_from(teammate).map(seconds);
                teammate.sender.index == index
                    && echo.is_some_and(|at| at >= self.running_since - 1e-3)
            })
        };
        let mut others = (0..self.link.size).filter(|&index| index != self.link.own.index);
        self.time - self.running_since > self.link.rules.lease || others.all(has_answered)
    }

    /// The teammates whose echo is needed: those in contact, unless their beacons show them to be out of range.
    fn awaited(&self) -> impl Iterator<Item = &Teammate> {
        let farthest = self.link.rules.range + self.flown_lately();
        self.roster.teammates.iter().filter(move |teammate| {
            let distance = |own: Vec3| (teammate.beacon.position - own).norm();
            !teammate.is_doubled
                && teammate.is_in_contact(self.time)
                && self.position.map_or(0.0, distance) <= farthest
        })
    }

    fn is_granted(&self, request: &Request) -> bool {
        let is_good =
            |echo: u32| echo >= request.since && self.time - seconds(echo) <= self.link.rules.lease;
        self.awaited()
            .all(|teammate| self.echo_from(teammate).is_some_and(is_good))
    }

    fn echo_from(&self, teammate: &Teammate) -> Option<u32> {
        let mut echoes = teammate.beacon.echoes.iter();
        echoes
            .find(|echo| echo.0 == self.link.own)
            .map(|echo| echo.1)
    }

    fn flown_lately(&self) -> f64 {
        self.steps.iter().map(|step| step.1).sum()
    }

    /// How far from the vehicle its requests reach.
    fn extent(&self) -> f64 {
        let position = self.position.unwrap_or_default();
        let capsules = self.requests.iter().flat_map(|request| &request.capsules);
        let extents = capsules.map(|capsule| {
            (capsule.from - position)
                .norm()
                .max((capsule.to - position).norm())
                + 2.0 * capsule.radius
        });
        extents.fold(0.0, f64::max)
    }

    /// The capsules that matter to what lies within a distance of the vehicle.
    fn claims_within(&self, distance: f64) -> impl Iterator<Item = (&Teammate, &Capsule)> {
        let position = self.position.unwrap_or_default();
        let claims = self.claimants().flat_map(|teammate| {
            teammate
                .beacon
                .claim()
                .map(move |capsule| (teammate, capsule))
        });
        claims.filter(move |(_, capsule)| {
            let berth = DOWNWASH_FACTOR * (self.link.rules.separation + capsule.radius);
            capsule.axis_distance(&position) <= distance + berth
        })
    }

    fn rivals(&self, distance: f64) -> Vec<(Rival, Capsule)> {
        let rival = |(teammate, capsule): (&Teammate, &Capsule)| {
            let is_firm =
                !teammate.is_in_contact(self.time) || teammate.beacon.cover.contains(capsule);
            let rival = match (is_firm, self.is_outranked_by(teammate)) {
                (true, _) => Rival::Firm,
                (false, true) => Rival::Higher,
                (false, false) => Rival::Lower,
            };
            (rival, *capsule)
        };
        self.claims_within(distance).map(rival).collect()
    }
}

fn seconds(stamp: u32) -> f64 {
    f64::from(stamp) * 1e-3
}
