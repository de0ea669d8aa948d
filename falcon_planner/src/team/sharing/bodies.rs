//! Keeps living teammates out of the map, and puts lost ones into it.

use std::collections::{BTreeMap, VecDeque};

use crate::geometry::{Capsule, Vec3};
use crate::mapping::TeamNews;
use crate::settings::Settings;
use crate::team::radio::{Roster, Sender, Teammate};
use crate::team::settings::Rules;
use crate::team::tuning::{
    BODY_LAG, BODY_MARGIN, BODY_MEMORY, BODY_SIGMAS, DOWNWASH_FACTOR, MOST_BODY_NOISE,
};

#[derive(Default)]
pub(super) struct Bodies {
    /// Where each teammate has lately been heard to be, and when.
    tracks: BTreeMap<Sender, VecDeque<(f64, Vec3)>>,
    /// Where teammates were as they came into contact. Until then they may have left marks.
    arrivals: Vec<Vec3>,
    /// The lost teammates that the map holds, and whether each has restarted.
    lost: Vec<(Sender, bool)>,
}

impl Bodies {
    /// Takes in a teammate's newest beacon.
    pub fn hear(&mut self, teammate: &Teammate) {
        let (time, position) = (teammate.heard_at, teammate.beacon.position);
        self.tracks.retain(|_, track| {
            track.retain(|(heard_at, _)| time - heard_at <= BODY_MEMORY);
            !track.is_empty()
        });
        let track = self.tracks.entry(teammate.sender).or_default();
        if track.is_empty() {
            self.arrivals.push(position);
        }
        track.push_back((time, position));
    }

    /// What the mapper has to know for a frame that was taken at `time`, from `sensor`.
    pub fn news(
        &mut self,
        roster: &Roster,
        rules: &Rules,
        settings: &Settings,
        sensor: &Vec3,
        time: f64,
    ) -> TeamNews {
        let radius = settings.vehicle.radius + BODY_MARGIN;
        let mut news = TeamNews::default();
        let arrivals = self.arrivals.drain(..);
        news.ghosts
            .extend(arrivals.map(|at| Capsule::line(at, at).grown(radius)));

        for teammate in &roster.teammates {
            let distance = (teammate.beacon.position - sensor).norm();
            let is_heard =
                time - teammate.heard_at <= rules.contact_time.min(rules.lease) + BODY_LAG;
            if is_heard && distance < settings.sensor.range + radius + rules.speed * rules.lease {
                let noise =
                    (BODY_SIGMAS * settings.sensor.noise * distance.powi(2)).min(MOST_BODY_NOISE);
                let whereabouts = self.whereabouts(teammate, rules, time);
                news.bodies
                    .extend(whereabouts.iter().map(|line| line.grown(radius + noise)));
            }
        }
        self.add_lost(&mut news, roster, rules, settings, time);
        news
    }

    /// From where a teammate was a little before `time` to as far as it can have got along its trajectory.
    fn whereabouts(&self, teammate: &Teammate, rules: &Rules, time: f64) -> Vec<Capsule> {
        let beacon = &teammate.beacon;
        let track = self.tracks.get(&teammate.sender).into_iter().flatten();
        let before = track
            .rev()
            .find(|(heard_at, _)| *heard_at <= time - BODY_LAG);
        let mut lines = vec![Capsule::line(
            before.map_or(beacon.position, |before| before.1),
            beacon.position,
        )];

        let mut ahead = rules.speed * (time - teammate.heard_at + rules.delay + BODY_LAG);
        for capsule in &beacon.cover {
            if ahead > 0.0 {
                let to = capsule
                    .from
                    .lerp(&capsule.to, (ahead / capsule.length()).min(1.0));
                lines.push(Capsule { to, ..*capsule });
            }
            ahead -= capsule.length();
        }
        lines
    }

    /// A lost teammate has come to rest somewhere in its claim, so that has to be seen again. Where it most likely is, a
    /// column keeps paths out of its downwash, and from over it.
    fn add_lost(
        &mut self,
        news: &mut TeamNews,
        roster: &Roster,
        rules: &Rules,
        settings: &Settings,
        time: f64,
    ) {
        let lost = || {
            roster
                .teammates
                .iter()
                .filter(|teammate| teammate.at_rest_for(time).is_some())
        };
        let senders: Vec<_> = lost()
            .map(|teammate| (teammate.sender, teammate.has_restarted))
            .collect();
        if senders == self.lost {
            return;
        }
        let clearance = settings.vehicle.clearance();
        let is_new =
            |teammate: &&Teammate| self.lost.iter().all(|known| known.0 != teammate.sender);
        for teammate in lost().filter(is_new) {
            news.doubted.extend(
                teammate
                    .beacon
                    .claim()
                    .map(|capsule| capsule.grown(clearance)),
            );
        }

        let radius = rules.separation - clearance - 0.5 * settings.map.voxel_size;
        let half_height = Vec3::z() * (DOWNWASH_FACTOR - 1.0) * rules.separation;
        let rests = lost()
            .filter(|teammate| !teammate.has_restarted)
            .map(|teammate| teammate.beacon.rest());
        let columns =
            rests.map(|rest| Capsule::line(rest - half_height, rest + half_height).grown(radius));
        news.columns = Some(columns.collect());
        self.lost = senders;
    }
}
