//! What is known of the teammates' work: who is here, who is out of range, and who has finished.

use std::collections::BTreeMap;

use super::division::{distance_to, outline};
use super::report::{Activity, Report};
use crate::geometry::Vec3;
use crate::team::radio::Roster;
use crate::team::tuning::{BLOCKING_DISTANCE, BORDER_WIDTH, PRESENT_TIME, SHARE_REACH};

pub(super) struct Colleague {
    pub report: Report,
    /// This vehicle's share when that report came. The border between the two stays put while they are apart.
    own_share: Vec<Vec3>,
    /// Points of all the shares that it has reported. What has left them has been seen, though the map may not show it yet.
    past_shares: Vec<Vec3>,
    /// It has been given up: its share is not kept for it, nor its finish followed, until it has something new to say.
    is_void: bool,
}

impl Colleague {
    /// Whether a point is nearer to its share than to this vehicle's at the time, and than `to_others`.
    pub fn holds(&self, point: &Vec3, to_others: f64) -> bool {
        let to_others = to_others.min(distance_to(&self.own_share, point));
        let is_nearer = |share: &[Vec3]| distance_to(share, point) + BORDER_WIDTH < to_others;
        is_nearer(&self.report.points) || (to_others > SHARE_REACH && is_nearer(&self.past_shares))
    }
}

pub(super) struct Colleagues {
    pub roster: Roster,
    /// By index.
    known: BTreeMap<u8, Colleague>,
    /// A teammate whose report is older is not here, s.
    present_time: f64,
}

impl Colleagues {
    pub fn new(round_trip: f64) -> Self {
        Self {
            roster: Roster::default(),
            known: BTreeMap::new(),
            present_time: PRESENT_TIME + round_trip,
        }
    }

    /// Takes in a report, unless a newer one has come. Returns whether it is the first of a finish.
    pub fn hear(&mut self, report: Report, own_share: &[Vec3]) -> bool {
        let old = self.known.get(&report.author.index);
        if old.is_some_and(|old| !report.replaces(&old.report)) {
            return false;
        }
        let is_finish = report.activity == Activity::Finished;
        let same_finish = old.filter(|old| is_finish && old.report.activity == Activity::Finished);
        let is_new_finish = is_finish && same_finish.is_none();
        let is_void = same_finish.is_some_and(|old| old.is_void);

        let old = self.known.remove(&report.author.index);
        let mut past_shares = old.map_or_else(Vec::new, |old| old.past_shares);
        past_shares.extend(report.points.iter().chain([&report.position]));
        let colleague = Colleague {
            is_void,
            past_shares: outline(past_shares),
            own_share: own_share.to_vec(),
            report,
        };
        self.known.insert(colleague.report.author.index, colleague);
        is_new_finish
    }

    pub fn reports(&self) -> impl Iterator<Item = &Report> {
        self.known.values().map(|colleague| &colleague.report)
    }

    /// Gives up those who have finished.
    pub fn give_up_finished(&mut self) {
        for colleague in self.known.values_mut() {
            colleague.is_void |= colleague.report.activity == Activity::Finished;
        }
    }

    pub fn finished(&self) -> Option<&Report> {
        self.doing(Activity::Finished)
            .next()
            .map(|colleague| &colleague.report)
    }

    /// Those who take part in a division, by index.
    pub fn present(&self, time: f64) -> impl Iterator<Item = &Report> {
        let working = self
            .doing(Activity::Working)
            .map(|colleague| &colleague.report);
        working.filter(move |report| time - report.written_at <= self.present_time)
    }

    /// Those who have left radio range to work. One that fell silent within range is lost instead, and keeps nothing.
    pub fn absent(&self, time: f64) -> impl Iterator<Item = &Colleague> {
        self.doing(Activity::Working)
            .filter(move |Colleague { report, .. }| {
                let mut lost = self.roster.lost(time);
                time - report.written_at > self.present_time
                    && !lost.any(|teammate| teammate.sender.index == report.author.index)
            })
    }

    /// Whether a dead teammate may be what keeps the vehicle from any of these places. One that left radio range and
    /// never came back may be anywhere.
    pub fn may_shut_off(&self, places: &[Vec3], time: f64) -> bool {
        let is_missing = |colleague: &Colleague| {
            colleague.is_void && colleague.report.activity == Activity::Working
        };
        let mut lost = self.roster.lost(time);
        (!places.is_empty() && self.known.values().any(is_missing))
            || lost.any(|teammate| distance_to(places, &teammate.beacon.rest()) < BLOCKING_DISTANCE)
    }

    /// Gives up those who are absent.
    pub fn give_up_absent(&mut self, time: f64) {
        let absent: Vec<u8> = self
            .absent(time)
            .map(|absent| absent.report.author.index)
            .collect();
        for (index, colleague) in &mut self.known {
            colleague.is_void |= absent.contains(index);
        }
    }

    fn doing(&self, activity: Activity) -> impl Iterator<Item = &Colleague> {
        let known = self.known.values();
        known.filter(move |colleague| !colleague.is_void && colleague.report.activity == activity)
    }
}
