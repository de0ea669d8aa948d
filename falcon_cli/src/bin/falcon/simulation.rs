//! One simulated flight: the simulator and the planner in lockstep, on simulated time.

use falcon_planner::{Explorer, FrameError, MissionState};
use falcon_report::{Outcome, Recorder};
use falcon_sim::{Scorer, Simulator};
use indicatif::ProgressBar;

use crate::meter::Stopwatch;
use crate::tuning::STEPS_PER_REDRAW;
use crate::{console, interrupt};

const BAR_LENGTH: f64 = 1000.0;

pub struct Simulation {
    pub simulator: Simulator,
    pub explorer: Explorer,
    pub scorer: Scorer,
    pub recorder: Recorder,
    pub time_limit: f64,
    /// A loaded map holds space that this flight has not seen, so flight rule 2 cannot be checked.
    pub has_loaded_map: bool,
}

impl Simulation {
    /// Flies to the end, and says how and why it ended.
    pub fn fly(&mut self) -> (Outcome, String) {
        let bar = console::progress_bar(BAR_LENGTH as u64);
        self.recorder
            .map_delta(0.0, &self.explorer.map().snapshot());
        let mut steps = 0;
        loop {
            let now = self.simulator.time();
            self.record_truth(now);
            if let Some(outcome) = self.outcome(now) {
                return outcome;
            }

            self.explorer.odometry(&self.simulator.odometry());
            if let Err(error) = self.map_frame(now) {
                let reason = format!("a frame could not be mapped: {error}");
                return (Outcome::Stuck, reason);
            }
            self.plan(now);
            let command = self.explorer.setpoint(now);
            if let Some(command) = &command {
                self.recorder.command(now, command);
            }
            self.simulator.step(command.as_ref());

            if steps % STEPS_PER_REDRAW == 0 {
                self.show(&bar, now);
            }
            steps += 1;
        }
    }

    fn record_truth(&mut self, now: f64) {
        let pose = self.simulator.pose();
        self.scorer.observe(now, &pose);
        self.recorder.pose(now, &pose);
        self.recorder.clearance(self.simulator.clearance());
        self.recorder.people(now, self.simulator.people());
        self.recorder.drift(self.simulator.drift());
        if !self.has_loaded_map {
            self.recorder
                .intrusion(now, self.simulator.check_seen_space());
        }
        self.recorder.progress(
            now,
            self.explorer.map().coverage(),
            Some(self.scorer.seen_share()),
        );
    }

    /// How and why the flight has ended, if it has.
    fn outcome(&self, now: f64) -> Option<(Outcome, String)> {
        if self.simulator.has_collided() {
            let at = self.simulator.pose().translation;
            let place = format!("({:.2}, {:.2}, {:.2})", at.x, at.y, at.z);
            let touched = if self.simulator.has_touched_person() {
                "a person"
            } else {
                "the scene"
            };
            let reason = format!("the body touched {touched} at {place}");
            return Some((Outcome::Collision, reason));
        }

        let status = self.explorer.status();
        let declared = match status.state {
            MissionState::Complete => Some(Outcome::Complete),
            MissionState::Stuck => Some(Outcome::Stuck),
            // Only the flight-time budget brings a simulated vehicle home early.
            MissionState::Home => Some(Outcome::TimeLimit),
            _ => None,
        };
        if let Some(outcome) = declared {
            return Some((outcome, status.reason.clone()));
        }

        if now >= self.time_limit - Simulator::STEP / 2.0 {
            let doing = format!("{}: {}", status.state.name(), status.reason);
            let doing = doing.trim_end_matches(": ");
            let reason = format!("{} s passed while {doing}", self.time_limit);
            return Some((Outcome::TimeLimit, reason));
        }
        if interrupt::is_requested() {
            return Some((Outcome::Interrupted, "stopped by a signal".into()));
        }
        None
    }

    fn map_frame(&mut self, now: f64) -> Result<(), FrameError> {
        let Some(frame) = self.simulator.take_frame() else {
            return Ok(());
        };
        let mut watch = Stopwatch::start();
        let delta = match self.explorer.map_frame(&frame) {
            // The mission holds until odometry can be trusted again.
            Err(FrameError::Displaced) => return Ok(()),
            mapped => mapped?,
        };
        self.recorder.mapping_took(now, watch.lap());
        self.recorder.map_delta(now, &delta);
        Ok(())
    }

    fn plan(&mut self, now: f64) {
        let mut watch = Stopwatch::start();
        let mut stages = Vec::new();
        let has_planned = self
            .explorer
            .step(now, &mut |stage| stages.push((stage.name(), watch.lap())));
        if has_planned {
            self.recorder.planning_took(now, &stages);
            self.recorder
                .plan(now, self.explorer.survey(), self.explorer.plan());
        }
    }

    fn show(&self, bar: &ProgressBar, now: f64) {
        bar.set_position((self.scorer.seen_share() * BAR_LENGTH) as u64);
        let coverage = self.explorer.map().coverage();
        let frontiers = self.explorer.survey().frontiers.len();
        bar.set_message(format!(
            "{now:.0} s, {coverage:.0} m³, {frontiers} frontiers"
        ));
    }
}
