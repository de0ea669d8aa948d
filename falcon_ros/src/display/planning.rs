//! Zones, their graph, frontiers, viewpoints and the coverage path.

use anyhow::Result;
use falcon_planner::{Plan, Survey, Vec3, Viewpoint};
use visualization_msgs::msg::Marker;

use super::{Layer, Style};
use crate::runtime::Node;
use crate::topics;

const FREE: Style = Style {
    name: "free",
    kind: Marker::SPHERE_LIST,
    size: 0.3,
    colour: [0.2, 0.7, 0.3, 0.9],
};
const UNKNOWN: Style = Style {
    name: "unknown",
    colour: [0.5, 0.5, 0.6, 0.7],
    ..FREE
};
const EDGES: Style = Style {
    name: "edges",
    kind: Marker::LINE_LIST,
    size: 0.03,
    colour: [0.5, 0.6, 0.7, 0.6],
};
const PORTALS: Style = Style {
    name: "portals",
    colour: [1.0, 0.6, 0.1, 0.9],
    ..EDGES
};
const FRONTIERS: Style = Style {
    name: "frontiers",
    kind: Marker::CUBE_LIST,
    size: 0.12,
    colour: [0.0, 0.8, 0.9, 0.8],
};
const VIEWPOINTS: Style = Style {
    name: "viewpoints",
    size: 0.18,
    colour: [0.9, 0.2, 0.8, 1.0],
    ..FREE
};
const HEADINGS: Style = Style {
    name: "headings",
    colour: VIEWPOINTS.colour,
    ..EDGES
};
const COVERAGE: Style = Style {
    name: "coverage",
    kind: Marker::LINE_STRIP,
    size: 0.08,
    colour: [0.2, 0.4, 1.0, 1.0],
};
const LOCAL: Style = Style {
    name: "local",
    size: 0.05,
    colour: [1.0, 0.9, 0.1, 1.0],
    ..COVERAGE
};

pub struct SurveyDisplay {
    zones: Layer,
    graph: Layer,
    frontiers: Layer,
    viewpoints: Layer,
}

impl SurveyDisplay {
    pub fn new(node: &Node, frame: &str) -> Result<Self> {
        let layer = |topic| Layer::new(node, topic, frame, 1.0);
        Ok(Self {
            zones: layer(topics::ZONES)?,
            graph: layer(topics::GRAPH)?,
            frontiers: layer(topics::FRONTIERS)?,
            viewpoints: layer(topics::VIEWPOINTS)?,
        })
    }

    pub fn show(&mut self, survey: &Survey) {
        let zones = |is_free| {
            survey
                .zones
                .iter()
                .filter(|zone| zone.is_free == is_free)
                .map(|zone| zone.centre)
                .collect()
        };
        self.zones
            .show(|| [(FREE, zones(true)), (UNKNOWN, zones(false))]);
        let edges = |is_portal| {
            let ends = survey
                .edges
                .iter()
                .map(|edge| edge.zones.map(|zone| &survey.zones[zone as usize]));
            ends.filter(|[a, b]| (a.is_free != b.is_free) == is_portal)
                .flatten()
                .map(|zone| zone.centre)
                .collect()
        };
        self.graph
            .show(|| [(EDGES, edges(false)), (PORTALS, edges(true))]);
        let frontiers = || survey.frontiers.iter();
        self.frontiers.show(|| {
            [(
                FRONTIERS,
                frontiers()
                    .flat_map(|frontier| frontier.points.clone())
                    .collect(),
            )]
        });
        let viewpoints = || frontiers().filter_map(|frontier| frontier.viewpoints.first());
        let heading = |view: &Viewpoint| {
            [
                view.position,
                view.position + 0.5 * Vec3::new(view.yaw.cos(), view.yaw.sin(), 0.0),
            ]
        };
        self.viewpoints.show(|| {
            [
                (VIEWPOINTS, viewpoints().map(|view| view.position).collect()),
                (HEADINGS, viewpoints().flat_map(heading).collect()),
            ]
        });
    }
}

pub struct PlanDisplay(Layer);

impl PlanDisplay {
    pub fn new(node: &Node, frame: &str) -> Result<Self> {
        Layer::new(node, topics::COVERAGE_PATH, frame, 0.5).map(Self)
    }

    pub fn show(&mut self, plan: &Plan) {
        let local = || plan.path.iter().map(|waypoint| waypoint.position).collect();
        self.0
            .show(|| [(COVERAGE, plan.coverage_path.clone()), (LOCAL, local())]);
    }
}
