//! The planning stage's part in a team.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::division::{self, Job, Worker, distance_to};
use super::report::{Activity, Report};
use crate::geometry::{Aabb, Vec3};
use crate::grid::floor;
use crate::map::Map;
use crate::messages::{Frontier, MissionState, Plan, Survey, Verdict};
use crate::settings::Settings;
use crate::team::radio::{Kind, Link, Refusal, Roster};
use crate::team::settings::{TeamError, TeamSettings};
use crate::team::tuning::{
    BLOCKING_DISTANCE, DIVISION_PERIOD, MEETING_PATIENCE, MEETING_SHARE, MOST_MEETING_RADIUS,
    MOST_REPORTED_PLACES, MOST_SHARE_POINTS, ON_THE_WAY, PLANNING_TIMEOUT, PRESENT_TIME,
    REPORT_PERIOD, SAME_COVERAGE, SHARE_REACH, SHARE_SPACING, STALL_DISTANCE, STALL_TIME,
};

/// What the team wants of this vehicle.
pub(crate) enum Task {
    /// Visit the frontiers with these indices. The unknown zones with those are others' work.
    Explore {
        frontiers: Vec<usize>,
        others_zones: Vec<usize>,
    },
    /// Get within a distance of a point, or as near as can be, to be in range of teammates.
    Meet { point: Vec3, radius: f64 },
    /// End: a teammate has found this same map complete, with these places left.
    Finish(Vec<Vec3>),
    /// Nothing is left to do for the team.
    Conclude,
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    This,
    Present,
    Absent,
}

struct Label {
    position: Vec3,
    owner: Owner,
    /// The length of the way there.
    distance: f64,
}

struct Heard {
    report: Report,
    /// Its share is not kept for it, or its finish is not followed, until it reports anew.
    is_void: bool,
}

pub(crate) struct Teamwork {
    link: Link,
    roster: Roster,
    own: Report,
    /// By index.
    heard: BTreeMap<u8, Heard>,
    /// The teammate whose report was passed on last.
    relayed: u8,
    /// The last division, and each job's entry in it by its position's bits.
    labels: Vec<Label>,
    entries: FxHashMap<[u64; 3], usize>,
    /// These are on the link's clock.
    divided_at: f64,
    planned_at: Option<f64>,
    /// A point that the vehicle has not got far from, and since when.
    stay: (Vec3, f64),
    /// Since when it has waited for teammates.
    waiting_since: Option<f64>,
}

impl Teamwork {
    pub fn new(
        settings: &Settings,
        task_box: Aabb,
        team: &TeamSettings,
    ) -> Result<Self, TeamError> {
        let link = Link::new(Kind::Work, settings, task_box, team)?;
        Ok(Self {
            roster: Roster::default(),
            own: Report {
                author: link.own,
                number: 0,
                written_at: f64::NEG_INFINITY,
                activity: Activity::Resting,
                position: task_box.min,
                coverage: 0.0,
                points: Vec::new(),
            },
            link,
            heard: BTreeMap::new(),
            relayed: 0,
            labels: Vec::new(),
            entries: FxHashMap::default(),
            divided_at: f64::NEG_INFINITY,
            planned_at: None,
            stay: (task_box.min, 0.0),
            waiting_since: None,
        })
    }

    pub fn receive(&mut self, packet: &[u8], now: f64) -> Result<(), Refusal> {
        let Some(mut message) = self.link.open(packet, now)? else {
            return Ok(());
        };
        let time = self.link.time_at(now);
        if message.kind == Kind::Beacon {
            let position = self.planned_at.map(|_| self.own.position);
            return self
                .roster
                .hear(message, position, &self.link.rules, time)
                .map(|_| ());
        }

        let report = Report::read(&mut message.content, time);
        let report = report.filter(|report| report.author.index < self.link.size);
        let report = report.ok_or(Refusal::Malformed)?;
        let index = report.author.index;
        let old = self.heard.get(&index);
        if index != self.link.own.index && old.is_none_or(|old| report.replaces(&old.report)) {
            let is_same_finish =
                |old: &Heard| [old.report.activity, report.activity] == [Activity::Finished; 2];
            let is_void = old.is_some_and(|old| old.is_void && is_same_finish(old));
            if report.activity == Activity::Finished && !old.is_some_and(is_same_finish) {
                self.waiting_since = None;
            }
            self.heard.insert(index, Heard { report, is_void });
        }
        Ok(())
    }

    /// This vehicle's report, and a teammate's, if they are due.
    pub fn transmit(&mut self, now: f64) -> Vec<Vec<u8>> {
        let time = self.link.time_at(now);
        let is_due = time - self.own.written_at >= REPORT_PERIOD - 1e-6;
        let Some(planned_at) = self.planned_at.filter(|_| is_due) else {
            return Vec::new();
        };
        if self.own.activity == Activity::Working && time - planned_at > PLANNING_TIMEOUT {
            self.own.activity = Activity::Resting;
        }
        self.own.number += 1;
        self.own.written_at = time;

        let others = self.heard.values().map(|heard| &heard.report);
        let relayed = others.min_by_key(|report| report.author.index <= self.relayed);
        self.relayed = relayed.map_or(0, |report| report.author.index);
        let packet = |report: &Report| {
            let mut packet = self.link.begin();
            report.write(&mut packet, time);
            packet.finish()
        };
        let relayed = relayed.filter(|_| self.link.size > 2);
        [&self.own].into_iter().chain(relayed).map(packet).collect()
    }

    /// The exploration is over. If it is started again, the finishes that are known by then do not end it.
    pub fn rest(&mut self) {
        if self.own.activity != Activity::Finished {
            self.own.activity = Activity::Resting;
        }
        for heard in self.heard.values_mut() {
            heard.is_void |= heard.report.activity == Activity::Finished;
        }
    }

    /// One iteration, for a vehicle at `position` that could visit `frontiers`.
    pub fn assign(
        &mut self,
        map: &Map,
        survey: &Survey,
        frontiers: &[Frontier],
        position: Vec3,
        state: MissionState,
    ) -> Task {
        let time = self.link.time_of(survey.stamp);
        self.observe(map, position, state, time);
        let radius = (MEETING_SHARE * self.link.rules.range).min(MOST_MEETING_RADIUS);

        let finished = self.reports(Activity::Finished).next();
        if let Some(finished) = finished {
            if map.coverage() >= SAME_COVERAGE * finished.coverage {
                return Task::Finish(finished.points.clone());
            }
            // The rest of the map is to be had from there.
            let point = finished.position;
            if self.is_patient(time, MEETING_PATIENCE[0]) {
                return Task::Meet { point, radius };
            }
        }

        if time - self.divided_at >= DIVISION_PERIOD
            || frontiers.is_empty() != self.labels.is_empty()
        {
            self.divide(map, survey, frontiers, time);
        }
        if let Some(task) = self.share(survey, frontiers) {
            self.waiting_since = None;
            return task;
        }

        let absent = self
            .reports(Activity::Working)
            .filter(|report| self.is_absent(report, time));
        if let Some(last_heard) = absent.map(|report| report.written_at).reduce(f64::max) {
            let [least, most] = MEETING_PATIENCE;
            let patience = (self.waiting_since.unwrap_or(time) - last_heard).clamp(least, most);
            if self.is_patient(time, patience) {
                let task_box = map.task_box();
                let point = task_box.min.lerp(&task_box.max, 0.5);
                return Task::Meet { point, radius };
            }
        }
        if frontiers.is_empty() {
            return Task::Conclude;
        }
        Task::Explore {
            frontiers: (0..frontiers.len()).collect(),
            others_zones: Vec::new(),
        }
    }

    /// Says that the vehicle is as near to the place of a [`Task::Meet`] as it gets.
    pub fn wait(&mut self) {
        let time = self.planned_at.unwrap_or(0.0);
        self.waiting_since.get_or_insert(time);
        self.stay.1 = time;
    }

    /// Takes in a plan that ends the exploration. What a lost teammate may shut off does not count as out of reach.
    pub fn conclude(&mut self, plan: &mut Plan) {
        let time = self.planned_at.unwrap_or(0.0);
        let mut lost = self
            .roster
            .teammates
            .iter()
            .filter(|teammate| teammate.is_lost(time));
        if lost.any(|teammate| {
            distance_to(&plan.unreachable, &teammate.beacon.rest()) < BLOCKING_DISTANCE
        }) {
            plan.verdict = Verdict::Stuck;
        }
        if plan.verdict == Verdict::Complete {
            self.own.activity = Activity::Finished;
            self.own.points = plan
                .unreachable
                .iter()
                .take(MOST_REPORTED_PLACES)
                .copied()
                .collect();
        }
    }

    fn observe(&mut self, map: &Map, position: Vec3, state: MissionState, time: f64) {
        let is_out = matches!(state, MissionState::Exploring | MissionState::Holding);
        if (position - self.stay.0).norm() > STALL_DISTANCE || !is_out {
            self.stay = (position, time);
        }
        let is_working = is_out && time - self.stay.1 < STALL_TIME;
        if self.own.activity == Activity::Finished {
            self.own.points.clear();
        }
        self.own.activity = if is_working {
            Activity::Working
        } else {
            Activity::Resting
        };
        self.own.position = position;
        self.own.coverage = map.coverage();
        self.planned_at = Some(time);
    }

    /// Whether to go on waiting. If not, those who were waited for are given up.
    fn is_patient(&mut self, time: f64, patience: f64) -> bool {
        let is_patient = time - self.waiting_since.unwrap_or(self.stay.1) < patience;
        if !is_patient {
            self.heard
                .values_mut()
                .for_each(|heard| heard.is_void = true);
            self.waiting_since = None;
            self.divided_at = f64::NEG_INFINITY;
        }
        is_patient
    }

    fn reports(&self, activity: Activity) -> impl Iterator<Item = &Report> {
        let valid = self.heard.values().filter(|heard| !heard.is_void);
        valid
            .map(|heard| &heard.report)
            .filter(move |report| report.activity == activity)
    }

    fn is_present(&self, report: &Report, time: f64) -> bool {
        time - report.written_at <= PRESENT_TIME + self.link.rules.round_trip
    }

    /// Whether a teammate is out of range, rather than here or lost.
    fn is_absent(&self, report: &Report, time: f64) -> bool {
        let mut namesakes = self
            .roster
            .teammates
            .iter()
            .filter(|teammate| teammate.sender.index == report.author.index);
        !self.is_present(report, time) && !namesakes.any(|teammate| teammate.is_lost(time))
    }

    fn divide(&mut self, map: &Map, survey: &Survey, frontiers: &[Frontier], time: f64) {
        let working = || self.reports(Activity::Working);
        let mut present: Vec<&Report> = working()
            .filter(|report| self.is_present(report, time))
            .collect();
        // In the same order on every vehicle, so that all break ties alike.
        let this = present.partition_point(|report| report.author < self.own.author);
        present.insert(this, &self.own);
        let absent = working().filter(|report| self.is_absent(report, time));
        let absent_shares: Vec<Vec3> = absent.flat_map(|report| report.points.clone()).collect();

        let is_left_to_absent = |job: &Job| {
            let to_absent = distance_to(&absent_shares, &job.position);
            let to_present = |report: &&Report| distance_to(&report.points, &job.position);
            to_absent.is_finite() && {
                let to_present = present.iter().map(to_present).fold(f64::INFINITY, f64::min);
                let to_vehicle = (job.position - self.own.position).norm();
                to_absent < SHARE_REACH.min(to_present)
                    || to_absent + SHARE_REACH < to_present.min(to_vehicle)
            }
        };
        let all = if frontiers.is_empty() {
            Vec::new()
        } else {
            division::jobs(survey, frontiers)
        };
        let (left, jobs): (Vec<Job>, Vec<Job>) = all.into_iter().partition(is_left_to_absent);
        let workers = present.iter().map(|report| Worker {
            position: report.position,
            share: &report.points,
        });
        let workers: Vec<Worker<'_>> = workers.collect();
        let distances = division::distances(map, survey, &jobs, &workers);
        let owners = division::divide(&jobs, &workers, &distances);

        let divided = jobs.iter().enumerate().map(|(index, job)| Label {
            position: job.position,
            owner: if owners[index] == this {
                Owner::This
            } else {
                Owner::Present
            },
            distance: distances[this][index],
        });
        let left = left.iter().map(|job| Label {
            position: job.position,
            owner: Owner::Absent,
            distance: (job.position - self.own.position).norm(),
        });
        self.labels = divided.chain(left).collect();
        let positions = self.labels.iter().map(|label| bits_of(&label.position));
        self.entries = positions.zip(0..).collect();
        self.own.points = outline(self.own_labels().map(|label| label.position));
        self.divided_at = time;
    }

    /// The vehicle's own frontiers; else those on the way to its share; else any that no absent teammate has.
    fn share(&self, survey: &Survey, frontiers: &[Frontier]) -> Option<Task> {
        let labels: Vec<&Label> = frontiers
            .iter()
            .map(|frontier| self.label_at(&frontier.centre))
            .collect::<Option<_>>()?;
        let among = |is_wanted: &dyn Fn(usize) -> bool| {
            let wanted: Vec<usize> = (0..frontiers.len())
                .filter(|&index| is_wanted(index))
                .collect();
            (!wanted.is_empty()).then_some(wanted)
        };
        let on_the_way = || {
            let unknown = survey
                .zones
                .iter()
                .filter(|zone| !zone.is_free)
                .map(|zone| zone.centre);
            let own: Vec<Vec3> = unknown
                .filter(|centre| {
                    self.entries
                        .get(&bits_of(centre))
                        .is_some_and(|&entry| self.labels[entry].owner == Owner::This)
                })
                .collect();
            let way =
                |index: usize| labels[index].distance + distance_to(&own, &frontiers[index].centre);
            let ways: Vec<f64> = (0..frontiers.len())
                .map(|index| {
                    if labels[index].owner == Owner::Absent {
                        f64::INFINITY
                    } else {
                        way(index)
                    }
                })
                .collect();
            let best = ways.iter().copied().fold(f64::INFINITY, f64::min);
            among(&|index| ways[index] < best + ON_THE_WAY)
        };

        let own = among(&|index| labels[index].owner == Owner::This).or_else(on_the_way);
        let is_helping = own.is_none();
        let frontiers = own.or_else(|| among(&|index| labels[index].owner == Owner::Present))?;
        let is_others = |&index: &usize| {
            let zone = &survey.zones[index];
            let owner = || self.label_at(&zone.centre).map(|label| label.owner);
            !zone.is_free
                && match owner() {
                    Some(Owner::Present) => !is_helping,
                    owner => owner == Some(Owner::Absent),
                }
        };
        Some(Task::Explore {
            frontiers,
            others_zones: (0..survey.zones.len()).filter(is_others).collect(),
        })
    }

    fn own_labels(&self) -> impl Iterator<Item = &Label> {
        self.labels
            .iter()
            .filter(|label| label.owner == Owner::This)
    }

    /// What has changed since the division goes with the job that was nearest.
    fn label_at(&self, point: &Vec3) -> Option<&Label> {
        let distance = |label: &&Label| (label.position - point).norm_squared();
        match self.entries.get(&bits_of(point)) {
            Some(&entry) => Some(&self.labels[entry]),
            None => self
                .labels
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b))),
        }
    }
}

fn bits_of(point: &Vec3) -> [u64; 3] {
    [point.x, point.y, point.z].map(f64::to_bits)
}

/// Few enough of a share's points for a packet, spread evenly.
fn outline(points: impl Iterator<Item = Vec3>) -> Vec<Vec3> {
    let mut points: Vec<Vec3> = points.collect();
    let mut spacing = SHARE_SPACING;
    loop {
        let mut cubes = FxHashSet::default();
        points.retain(|point| cubes.insert(floor(&(point / spacing))));
        if points.len() <= MOST_SHARE_POINTS {
            return points;
        }
        spacing *= 1.25;
    }
}
