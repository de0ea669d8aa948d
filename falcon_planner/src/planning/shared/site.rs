//! A partly explored floor, for tests of strategies.

use crate::geometry::{Aabb, Vec3};
use crate::map::Map;
use crate::messages::{Frontier, Setpoint, Survey, Viewpoint};
use crate::planning::shared::Situation;
use crate::preprocessing::Preprocessor;
use crate::search::Roadmap;
use crate::settings::Settings;
use crate::testing::draw;

const HEIGHT: f64 = 2.0;

pub(crate) struct Site {
    pub settings: Settings,
    pub map: Map,
    roadmap: Roadmap,
    pub survey: Survey,
    pub frontiers: Vec<Frontier>,
    pub vehicle: Setpoint,
    preprocessor: Preprocessor,
}

/// A point at mid height.
pub(crate) fn at(x: f64, y: f64) -> Vec3 {
    Vec3::new(x, y, 0.5 * HEIGHT)
}

/// A viewpoint at mid height that sees all of its frontier.
pub(crate) fn view(x: f64, y: f64, yaw: f64) -> Viewpoint {
    Viewpoint {
        position: at(x, y),
        yaw,
        yaw_slack: 0.0,
        coverage: 1.0,
        gain: 1.0,
    }
}

impl Site {
    /// `plan` gives each point of the floor as `.` (free), `#` (wall) or `?` (unknown).
    pub fn new(size: [f64; 2], vehicle: Vec3, plan: impl Fn(f64, f64) -> char) -> Self {
        let settings = Settings::default();
        let map = Map::new(
            &settings,
            Aabb::new(Vec3::zeros(), Vec3::new(size[0], size[1], HEIGHT)),
        )
        .unwrap();
        let (vehicle, preprocessor) = (
            Setpoint {
                position: vehicle,
                ..Setpoint::default()
            },
            Preprocessor::new(&settings),
        );
        let mut site = Self {
            settings,
            map,
            roadmap: Roadmap::default(),
            survey: Survey::default(),
            frontiers: Vec::new(),
            vehicle,
            preprocessor,
        };
        site.redraw(0.0, plan);
        site
    }

    /// A corridor along x, seen from `first` to `last`.
    pub fn corridor(length: f64, first: f64, last: f64, vehicle: f64) -> Self {
        Self::new([length, 3.0], at(vehicle, 1.5), |x, _| {
            if (first..last).contains(&x) { '.' } else { '?' }
        })
    }

    pub fn redraw(&mut self, stamp: f64, plan: impl Fn(f64, f64) -> char) {
        draw(&mut self.map, stamp, plan);
        self.roadmap.update(&self.map, &self.settings);
        self.survey = self.preprocessor.survey(&self.map, self.vehicle.position);
        self.frontiers = self
            .survey
            .frontiers
            .iter()
            .filter(|seen| !seen.viewpoints.is_empty())
            .cloned()
            .collect();
    }

    pub fn situation(&self) -> Situation<'_> {
        let Self {
            map,
            survey,
            frontiers,
            vehicle,
            settings,
            ..
        } = self;
        Situation {
            map,
            roadmap: &self.roadmap,
            survey,
            frontiers,
            start: 0.0,
            vehicle: *vehicle,
            settings,
        }
    }
}
