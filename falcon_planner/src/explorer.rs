//! All stages in one struct, called in lockstep. It is the top layer, and may use all others.

use crate::geometry::Aabb;
use crate::map::Map;
use crate::mapping::Mapper;
use crate::messages::{MapDelta, Plan, Setpoint, Status, Survey};
use crate::mission::Mission;
use crate::planning::Planner;
use crate::preprocessing::Preprocessor;
use crate::search::Roadmap;
use crate::sensing::{Frame, FrameError, Odometry};
use crate::settings::{Settings, SettingsError};
use crate::team::{MapSharing, Refusal, Refusals, TeamCommand, TeamError, TeamSettings};

/// The parts of a planning iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// Zones and the connectivity graph.
    Decomposition,
    /// Frontiers and viewpoints.
    Frontiers,
    /// The coverage path and the local path.
    Planning,
    /// The splines.
    Trajectory,
}

impl Stage {
    /// The stages in the order in which they run.
    pub const ALL: [Self; 4] = [
        Self::Decomposition,
        Self::Frontiers,
        Self::Planning,
        Self::Trajectory,
    ];

    /// The name used in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Decomposition => "decomposition",
            Self::Frontiers => "frontiers",
            Self::Planning => "planning",
            Self::Trajectory => "trajectory",
        }
    }
}

/// The whole pipeline, for a simulator to drive: give it odometry and frames, call [`step`](Self::step),
/// and fly its [`setpoint`](Self::setpoint).
pub struct Explorer {
    mapper: Mapper,
    preprocessor: Preprocessor,
    planner: Planner,
    mission: Mission,
    survey: Survey,
    plan: Plan,
    roadmap: Roadmap,
    settings: Settings,
    planned_at: f64,
    was_in_charge: bool,
    /// Only in a team.
    sharing: Option<MapSharing>,
    refusals: Refusals,
}

impl Explorer {
    /// An explorer with an empty map.
    pub fn new(
        settings: &Settings,
        task_box: Aabb,
        planner: Planner,
    ) -> Result<Self, SettingsError> {
        Ok(Self {
            mapper: Mapper::new(settings, task_box)?,
            preprocessor: Preprocessor::new(settings),
            planner,
            mission: Mission::new(settings),
            survey: Survey::default(),
            plan: Plan::default(),
            roadmap: Roadmap::default(),
            settings: settings.clone(),
            planned_at: f64::NEG_INFINITY,
            was_in_charge: settings.mission.auto_start,
            sharing: None,
            refusals: Refusals::default(),
        })
    }

    /// Joins a team, before the first step. Then give it every packet from the radio, and send those of
    /// [`transmit`](Self::transmit) after each step. In a team of one nothing changes.
    pub fn join(&mut self, team: &TeamSettings) -> Result<(), TeamError> {
        let task_box = self.map().task_box();
        let sharing = MapSharing::new(&self.settings, task_box, team)?;
        self.sharing = (team.size > 1).then_some(sharing);
        self.planner.join(&self.settings, task_box, team)?;
        self.mission.join(&self.settings, task_box, team)
    }

    /// Takes in a packet from the team's radio. One that is refused is counted.
    pub fn receive(&mut self, packet: &[u8], now: f64) -> Result<(), Refusal> {
        let Some(sharing) = &mut self.sharing else {
            return Ok(());
        };
        let result = sharing
            .receive(packet, now)
            .and(self.planner.receive(packet, now))
            .and(self.mission.receive(packet, now));
        result.inspect_err(|&refusal| _ = self.refusals.add(refusal))
    }

    /// The packets to send to the team, each of 1,200 bytes at most. Go on stepping and sending after the end.
    pub fn transmit(&mut self, now: f64) -> Vec<Vec<u8>> {
        let mut packets = self.mission.transmit(now);
        packets.extend(self.planner.transmit(now));
        packets.extend(
            self.sharing
                .iter_mut()
                .flat_map(|sharing| sharing.transmit(now)),
        );
        packets
    }

    /// The packets that have been refused.
    pub fn refusals(&self) -> &Refusals {
        &self.refusals
    }

    /// Takes in the vehicle's state.
    pub fn odometry(&mut self, odometry: &Odometry) {
        self.mission.odometry(odometry);
    }

    /// Adds a frame to the map. One that is refused is simply lost.
    pub fn map_frame(&mut self, frame: &Frame) -> Result<MapDelta, FrameError> {
        if self.mission.is_displaced() {
            return Err(FrameError::Displaced);
        }
        match &mut self.sharing {
            Some(sharing) => sharing.integrate(&mut self.mapper, frame),
            None => self.mapper.integrate(frame),
        }
    }

    /// Runs the watchdogs and, if one is due, a planning iteration. Returns whether one ran; `done` is
    /// called as each of its stages ends. None is due once the exploration is over, until a new start.
    pub fn step(&mut self, now: f64, done: &mut dyn FnMut(Stage)) -> bool {
        match self.mission.take_team_command() {
            Some(TeamCommand::Start) => self.mission.start(),
            Some(TeamCommand::Pause) => self.mission.pause(),
            Some(TeamCommand::ReturnHome) => self.mission.return_home(),
            None => {}
        }

        let is_in_charge = self.mission.is_in_charge();
        if is_in_charge && !self.was_in_charge {
            self.mapper.set_off();
        }
        self.was_in_charge = is_in_charge;

        let is_over = self.status().state.is_past_exploring();
        if is_over {
            self.planner.rest();
        }

        let has_inputs = self.map().stamp().is_finite() && self.mission.trajectory().is_some();
        let is_due = has_inputs
            && !is_over
            && (now - self.planned_at).abs() >= self.settings.planning.period - 1e-6;
        if is_due {
            self.planned_at = now;
            self.iterate(now, done);
        } else {
            self.mission
                .supervise_on(self.mapper.map(), &mut self.roadmap, now);
        }
        is_due
    }

    /// One planning iteration, in the paper's order.
    fn iterate(&mut self, now: f64, done: &mut dyn FnMut(Stage)) {
        let map = self.mapper.map();
        let Some(trajectory) = self.mission.trajectory() else {
            return;
        };

        // Sections IV-A and IV-B: zones and the connectivity graph.
        self.roadmap.update(map, &self.settings);
        self.preprocessor.decompose(&self.roadmap);
        done(Stage::Decomposition);

        // Section IV-C: frontiers and viewpoints.
        let vehicle = trajectory.setpoint(now).position;
        self.survey = self
            .preprocessor
            .find_frontiers(map, &self.roadmap, vehicle);
        done(Stage::Frontiers);

        // Sections V-A and V-B: the coverage path and the local path.
        let status = self.mission.status();
        self.plan = self
            .planner
            .plan_on(map, &self.roadmap, &self.survey, trajectory, status);
        done(Stage::Planning);

        // Section V-C: the trajectory.
        self.mission.accept(map, &self.plan, now);
        self.mission.supervise_on(map, &mut self.roadmap, now);
        done(Stage::Trajectory);
    }

    /// The command for an instant, once odometry has come.
    pub fn setpoint(&self, now: f64) -> Option<Setpoint> {
        self.mission
            .trajectory()
            .map(|trajectory| trajectory.setpoint(now))
    }

    /// Where the mission stands.
    pub fn status(&self) -> &Status {
        self.mission.status()
    }

    /// The map so far.
    pub fn map(&self) -> &Map {
        self.mapper.map()
    }

    /// The newest zones and frontiers.
    pub fn survey(&self) -> &Survey {
        &self.survey
    }

    /// The newest plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The trajectory stage.
    pub fn mission(&self) -> &Mission {
        &self.mission
    }

    /// The trajectory stage, for the operator's commands.
    pub fn mission_mut(&mut self) -> &mut Mission {
        &mut self.mission
    }

    /// The mapping stage, to load a saved map into.
    pub fn mapper_mut(&mut self) -> &mut Mapper {
        &mut self.mapper
    }
}
