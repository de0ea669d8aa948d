//! One simulated flight: the simulator and the planner in lockstep, on simulated time.

use falcon_planner::{Explorer, FrameError, MissionState};
use falcon_report::{Outcome, Recorder};
use falcon_sim::{Scorer, Simulator};
use indicatif::ProgressBar;

use crate::meter::Stopwatch;
use crate::{console, interrupt};

const BAR_LENGTH: f64 = 1000.0;
const STEPS_PER_REDRAW: u64 = 100;

pub struct Flight {
    pub simulator: Simulator,
    pub explorer: Explorer,
    pub scorer: Scorer,
    pub recorder: Recorder,
    pub time_limit: f64,
}

impl Flight {
    /// Flies to the end, and says how and why it ended.
    pub fn fly(&mut self) -> (Outcome, String) {
        let bar = console::progress_bar(BAR_LENGTH as u64);
        self.recorder
            .map_delta(0.0, &self.explorer.map().snapshot());
        let mut steps = 0;
        loop {
            let now = self.simulator.time();
            self.record_truth(now);
            if let Some(ending) = self.ending(now) {
                return ending;
            }
            self.explorer.odometry(&self.simulator.odometry());
            if let Err(error) = self.map_frame(now) {
                return (
                    Outcome::Stuck,
                    format!("a frame could not be mapped: {error}"),
                );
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
        self.recorder.progress(
            now,
            self.explorer.map().coverage(),
            Some(self.scorer.seen_share()),
        );
    }

    fn ending(&self, now: f64) -> Option<(Outcome, String)> {
        let status = self.explorer.status();
        Some(match status.state {
            _ if self.simulator.has_collided() => {
                let at = self.simulator.pose().translation;
                (
                    Outcome::Collision,
                    format!(
                        "the body touched the scene at ({:.2}, {:.2}, {:.2})",
                        at.x, at.y, at.z
                    ),
                )
            }
            MissionState::Complete => (Outcome::Complete, status.reason.clone()),
            MissionState::Stuck => (Outcome::Stuck, status.reason.clone()),
            // Only the flight-time budget brings a simulated vehicle home early.
            MissionState::Home => (Outcome::TimeLimit, status.reason.clone()),
            state if now >= self.time_limit - Simulator::STEP / 2.0 => {
                let last_words = format!("{}: {}", state.name(), status.reason);
                (
                    Outcome::TimeLimit,
                    format!(
                        "{} s passed while {}",
                        self.time_limit,
                        last_words.trim_end_matches(": ")
                    ),
                )
            }
            _ if interrupt::is_requested() => (Outcome::Interrupted, "stopped by a signal".into()),
            _ => return None,
        })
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
        let (mut watch, mut stages) = (Stopwatch::start(), Vec::new());
        if self
            .explorer
            .step(now, &mut |stage| stages.push((stage.name(), watch.lap())))
        {
            self.recorder.planning_took(now, &stages);
            self.recorder
                .plan(now, self.explorer.survey(), self.explorer.plan());
        }
    }

    fn show(&self, bar: &ProgressBar, now: f64) {
        bar.set_position((self.scorer.seen_share() * BAR_LENGTH) as u64);
        let (coverage, frontiers) = (
            self.explorer.map().coverage(),
            self.explorer.survey().frontiers.len(),
        );
        bar.set_message(format!(
            "{now:.0} s, {coverage:.0} m³, {frontiers} frontiers"
        ));
    }
}
