//! One simulated flight, of a lone vehicle or a team: the simulator and the planners in lockstep, on simulated time.

use anyhow::{Context, Result};
use falcon_planner::{Explorer, MissionState, Status};
use falcon_report::{Member, Outcome, Run};
use falcon_sim::{Scorer, Simulator, Team};
use indicatif::ProgressBar;

use crate::onboard::Computer;
use crate::tuning::STEPS_PER_REDRAW;
use crate::{console, interrupt};

const BAR_LENGTH: f64 = 1000.0;

pub struct Simulation {
    pub team: Team,
    /// One for each vehicle.
    pub computers: Vec<Computer>,
    pub scorer: Scorer,
    pub time_limit: f64,
    /// A loaded map holds space that this flight has not seen, so flight rule 2 cannot be checked.
    pub has_loaded_map: bool,
}

impl Simulation {
    /// Flies to the end, and says how and why it ended.
    pub fn fly(&mut self) -> (Outcome, String) {
        let bar = console::progress_bar(BAR_LENGTH as u64);
        let mut steps = 0;
        loop {
            let now = self.team.time();
            self.record_truth(now);
            if let Some(outcome) = self.outcome(now) {
                return outcome;
            }
            self.team.step(&mut self.computers);

            if steps % STEPS_PER_REDRAW == 0 {
                self.show(&bar, now);
            }
            steps += 1;
        }
    }

    /// The run, and the first vehicle's pipeline, which has its map.
    pub fn finish(self, outcome: Outcome, reason: &str, as_team: bool) -> Result<(Run, Explorer)> {
        let (team, scorer) = (&self.team, &self.scorer);
        let member = |index, recorder, explorer: &Explorer| {
            let status = (!team.is_lost(index)).then(|| explorer.status());
            let rate = team.radio_kbit_s(index);
            Member::new(recorder, status, scorer.share_of(index), rate)
        };

        let mut computers = self.computers.into_iter();
        let Computer {
            explorer, recorder, ..
        } = computers.next().context("there is no vehicle")?;
        let run = if as_team {
            let others = (1..)
                .zip(computers)
                .map(|(index, computer)| member(index, computer.recorder, &computer.explorer));
            Run::of_team(
                member(0, recorder, &explorer),
                others.collect(),
                team.min_separation(),
                (outcome, reason),
                explorer.map(),
            )
        } else {
            recorder.finish(outcome, reason, explorer.map())
        };
        Ok((run, explorer))
    }

    fn record_truth(&mut self, now: f64) {
        self.team.score(&mut self.scorer);
        let seen_share = Some(self.scorer.seen_share());
        for (vehicle, computer) in self.team.vehicles_mut().iter_mut().zip(&mut self.computers) {
            let recorder = &mut computer.recorder;
            recorder.pose(now, &vehicle.pose());
            recorder.clearance(vehicle.clearance());
            recorder.people(now, vehicle.people());
            recorder.drift(vehicle.drift());
            if !self.has_loaded_map {
                recorder.intrusion(now, vehicle.check_seen_space());
            }
            recorder.progress(now, computer.explorer.map().coverage(), seen_share);
        }
    }

    /// How and why the flight has ended, if it has.
    fn outcome(&self, now: f64) -> Option<(Outcome, String)> {
        if let Some(reason) = self.team.collision() {
            return Some((Outcome::Collision, reason));
        }
        for (index, computer) in self.computers.iter().enumerate() {
            if let Some(error) = &computer.failure {
                let reason = format!("a frame could not be mapped: {error}");
                return Some((Outcome::Stuck, self.team.of_vehicle(index, &reason)));
            }
        }

        let Some((index, status)) = self.living().find(|(_, status)| declared(status).is_none())
        else {
            // The team is complete only if each of its vehicles says so.
            let is_complete = |status: &Status| status.state == MissionState::Complete;
            let (index, status) = self
                .living()
                .min_by_key(|(_, status)| is_complete(status))?;
            let reason = match is_complete(status) {
                true => status.reason.clone(),
                false => self.team.of_vehicle(index, &status.reason),
            };
            return Some((declared(status)?, reason));
        };

        if now >= self.time_limit - Simulator::STEP / 2.0 {
            let doing = format!("{}: {}", status.state.name(), status.reason);
            let doing = doing.trim_end_matches(": ");
            let reason = format!("{} s passed while {doing}", self.time_limit);
            return Some((Outcome::TimeLimit, self.team.of_vehicle(index, &reason)));
        }
        if interrupt::is_requested() {
            return Some((Outcome::Interrupted, "stopped by a signal".into()));
        }
        None
    }

    fn living(&self) -> impl Iterator<Item = (usize, &Status)> {
        let statuses = self
            .computers
            .iter()
            .map(|computer| computer.explorer.status());
        statuses
            .enumerate()
            .filter(|(index, _)| !self.team.is_lost(*index))
    }

    fn show(&self, bar: &ProgressBar, now: f64) {
        bar.set_position((self.scorer.seen_share() * BAR_LENGTH) as u64);
        let explorer = &self.computers[0].explorer;
        let coverage = explorer.map().coverage();
        let frontiers = explorer.survey().frontiers.len();
        bar.set_message(format!(
            "{now:.0} s, {coverage:.0} m³, {frontiers} frontiers"
        ));
    }
}

/// The end that a vehicle has declared, if it has.
fn declared(status: &Status) -> Option<Outcome> {
    match status.state {
        MissionState::Complete => Some(Outcome::Complete),
        MissionState::Stuck => Some(Outcome::Stuck),
        // Only the flight-time budget brings a simulated vehicle home early.
        MissionState::Home => Some(Outcome::TimeLimit),
        _ => None,
    }
}
