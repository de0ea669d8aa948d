//! The software on one simulated vehicle: the pipeline, timed and recorded.

use anyhow::Result;
use falcon_planner::{Explorer, FrameError, Setpoint, Settings};
use falcon_report::Recorder;
use falcon_sim::{Onboard, Packet, Scene, Simulator, Team};

use crate::meter::Stopwatch;
use crate::setup::Variant;

/// A pipeline for each vehicle.
pub fn explorers(
    team: &Team,
    scene: &Scene,
    settings: &Settings,
    variant: Variant<'_>,
    seed: u64,
) -> Result<Vec<Explorer>> {
    let explorer = |index| {
        let planner = variant.planner(settings, Team::seed_of(seed, index))?;
        let mut explorer = Explorer::new(settings, scene.task_box(), planner)?;
        explorer.join(&team.settings_of(index))?;
        Ok(explorer)
    };
    (0..team.vehicles().len()).map(explorer).collect()
}

pub struct Computer {
    pub explorer: Explorer,
    pub recorder: Recorder,
    /// Why a frame could not be mapped.
    pub failure: Option<FrameError>,
    /// Whether its map is the one that the results show.
    is_shown: bool,
}

impl Computer {
    pub fn new(explorer: Explorer, mut recorder: Recorder, is_shown: bool) -> Self {
        if is_shown {
            recorder.map_delta(0.0, &explorer.map().snapshot());
        }
        Self {
            explorer,
            recorder,
            failure: None,
            is_shown,
        }
    }

    fn map_frame(&mut self, vehicle: &mut Simulator) {
        let Some(frame) = vehicle.take_frame() else {
            return;
        };
        let mut watch = Stopwatch::start();
        match self.explorer.map_frame(&frame) {
            Ok(delta) => {
                self.recorder.mapping_took(vehicle.time(), watch.lap());
                if self.is_shown {
                    self.recorder.map_delta(vehicle.time(), &delta);
                }
            }
            // The mission holds until odometry can be trusted again.
            Err(FrameError::Displaced) => {}
            Err(error) => self.failure = Some(error),
        }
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
}

impl Onboard for Computer {
    fn run(&mut self, vehicle: &mut Simulator, received: &[Packet]) -> Vec<Vec<u8>> {
        let now = vehicle.time();
        for packet in received {
            // The explorer counts what it refuses.
            let _ = self.explorer.receive(packet, now);
        }
        self.explorer.odometry(&vehicle.odometry());
        self.map_frame(vehicle);
        self.plan(now);
        self.explorer.transmit(now)
    }

    fn command(&mut self, now: f64) -> Option<Setpoint> {
        let command = self.explorer.setpoint(now)?;
        self.recorder.command(now, &command);
        Some(command)
    }
}
