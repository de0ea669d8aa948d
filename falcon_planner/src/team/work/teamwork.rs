//! The planning stage's part in a team.

use super::colleagues::Colleagues;
use super::division::{self, Job, Worker, distance_to};
use super::report::{Activity, MeetingPlace, Report};
use super::shares::{Label, Owner, Shares};
use crate::geometry::{Aabb, Vec3};
use crate::map::Map;
use crate::messages::{Frontier, MissionState, Plan, Survey, Verdict};
use crate::settings::Settings;
use crate::team::radio::{Kind, Link, Refusal};
use crate::team::settings::{TeamError, TeamSettings};
use crate::team::tuning::{
    DIVISION_PERIOD, MEETING_PATIENCE, MEETING_SHARE, MOST_MEETING_RADIUS, MOST_REPORTED_PLACES,
    PLANNING_TIMEOUT, REPORT_PERIOD, SAME_COVERAGE, STALL_DISTANCE, STALL_TIME,
};

/// What the team wants of this vehicle.
#[derive(Debug)]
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
    /// Go on as a lone vehicle would.
    Alone,
}

pub(crate) struct Teamwork {
    link: Link,
    colleagues: Colleagues,
    own: Report,
    /// The teammate whose report was passed on last.
    relayed: u8,
    /// The newest that a teammate has reported. A vehicle's own proposal holds only once it has come back.
    meeting: MeetingPlace,
    shares: Shares,
    /// The vehicle's share when it last divided with anyone.
    agreed_share: Vec<Vec3>,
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
        let meeting = MeetingPlace {
            number: 0,
            point: task_box.min.lerp(&task_box.max, 0.5),
        };
        Ok(Self {
            colleagues: Colleagues::new(link.rules.round_trip),
            own: Report {
                author: link.own,
                number: 0,
                written_at: f64::NEG_INFINITY,
                activity: Activity::Resting,
                position: task_box.min,
                coverage: 0.0,
                meeting,
                points: Vec::new(),
            },
            link,
            relayed: 0,
            meeting,
            shares: Shares::default(),
            agreed_share: Vec::new(),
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
                .colleagues
                .roster
                .hear(message, position, &self.link.rules, time)
                .map(|_| ());
        }

        let report = Report::read(&mut message.content, time);
        let report = report.filter(|report| report.author.index < self.link.size);
        let report = report.ok_or(Refusal::Malformed)?;
        if report.author.index == self.link.own.index {
            return Ok(());
        }
        for known in [&mut self.meeting, &mut self.own.meeting] {
            if report.meeting.number > known.number {
                *known = report.meeting;
            }
        }
        let is_new_finish = self.colleagues.hear(report, &self.own.points);
        if is_new_finish {
            self.waiting_since = None;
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

        let in_turn = self
            .colleagues
            .reports()
            .min_by_key(|report| report.author.index <= self.relayed);
        self.relayed = in_turn.map_or(0, |report| report.author.index);
        let packet = |report: &Report| {
            let mut packet = self.link.begin();
            report.write(&mut packet, time);
            packet.finish()
        };
        let relayed = in_turn.filter(|_| self.link.size > 2);
        [&self.own].into_iter().chain(relayed).map(packet).collect()
    }

    /// The exploration is over. If it is started again, the finishes that are known by then do not end it.
    pub fn rest(&mut self) {
        if self.own.activity != Activity::Finished {
            self.own.activity = Activity::Resting;
        }
        self.colleagues.give_up_finished();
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

        if let Some(finished) = self.colleagues.finished() {
            if map.coverage() >= SAME_COVERAGE * finished.coverage {
                return Task::Finish(finished.points.clone());
            }
            // The rest of the map is to be had from there.
            if let Some(task) = self.meet(
                Activity::Finished,
                finished.position,
                MEETING_PATIENCE[0],
                time,
            ) {
                return task;
            }
        }

        if time - self.divided_at >= DIVISION_PERIOD
            || frontiers.is_empty() != self.shares.is_empty()
        {
            self.divide(map, survey, frontiers, time);
        }
        if let Some((frontiers, others_zones)) = self.shares.select(survey, frontiers) {
            self.waiting_since = None;
            return Task::Explore {
                frontiers,
                others_zones,
            };
        }

        let absent = self.colleagues.absent(time);
        let Some(last_heard) = absent
            .map(|absent| absent.report.written_at)
            .reduce(f64::max)
        else {
            return Task::Alone;
        };
        let [least, most] = MEETING_PATIENCE;
        let patience = (self.waiting_since.unwrap_or(time) - last_heard).clamp(least, most);
        self.meet(Activity::Working, self.meeting.point, patience, time)
            .unwrap_or(Task::Alone)
    }

    /// Says that the vehicle is as near to the place of a [`Task::Meet`] as it gets.
    pub fn wait(&mut self) {
        let time = self.planned_at.unwrap_or(0.0);
        self.waiting_since.get_or_insert(time);
        self.stay.1 = time;
    }

    /// Takes in a plan that ends the exploration. What a silent teammate may shut off does not count as out of reach.
    pub fn conclude(&mut self, plan: &mut Plan) {
        let time = self.planned_at.unwrap_or(0.0);
        if self.colleagues.may_shut_off(&plan.unreachable, time) {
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

    /// Goes to meet the teammates with an activity, until it has waited or been stalled for too long. Then it gives them up.
    fn meet(&mut self, activity: Activity, point: Vec3, patience: f64, time: f64) -> Option<Task> {
        if time - self.waiting_since.unwrap_or(self.stay.1) < patience {
            let radius = self.meeting_radius();
            return Some(Task::Meet { point, radius });
        }
        match activity {
            Activity::Finished => self.colleagues.give_up_finished(),
            _ => self.colleagues.give_up_absent(time),
        }
        self.waiting_since = None;
        self.divided_at = f64::NEG_INFINITY;
        None
    }

    fn meeting_radius(&self) -> f64 {
        (MEETING_SHARE * self.link.rules.range).min(MOST_MEETING_RADIUS)
    }

    fn divide(&mut self, map: &Map, survey: &Survey, frontiers: &[Frontier], time: f64) {
        let mut present: Vec<&Report> = self.colleagues.present(time).collect();
        let mut shares_here = self.agreed_share.clone();
        shares_here.extend(present.iter().flat_map(|report| &report.points));
        let absent: Vec<_> = self.colleagues.absent(time).collect();
        let is_left_to_absent = |job: &Job| {
            !absent.is_empty() && {
                let to_here = distance_to(&shares_here, &job.position);
                absent
                    .iter()
                    .any(|absent| absent.holds(&job.position, to_here))
            }
        };
        let (left, jobs): (Vec<Job>, Vec<Job>) = division::jobs(survey, frontiers)
            .into_iter()
            .partition(is_left_to_absent);

        // In the same order on every vehicle, so that all break ties alike.
        let this = present.partition_point(|report| report.author < self.own.author);
        present.insert(this, &self.own);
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
            distance: f64::INFINITY,
        });
        let (has_company, may_propose) = (workers.len() > 1, this == 0 && absent.is_empty());
        self.shares = Shares::new(divided.chain(left).collect());
        self.own.points = self.shares.own();
        self.divided_at = time;
        if has_company {
            self.agreed_share.clone_from(&self.own.points);
        }
        if has_company && may_propose {
            self.propose_meeting(&jobs);
        }
    }

    /// While all can hear it, the first vehicle keeps the meeting place in the middle of the work.
    fn propose_meeting(&mut self, jobs: &[Job]) {
        let work: f64 = jobs.iter().map(|job| job.work).sum();
        let middle = jobs
            .iter()
            .map(|job| job.position * (job.work / work))
            .sum::<Vec3>();
        if work > 0.0 && (middle - self.own.meeting.point).norm() > self.meeting_radius() {
            self.own.meeting = MeetingPlace {
                number: self.own.meeting.number.saturating_add(1),
                point: middle,
            };
        }
    }
}
