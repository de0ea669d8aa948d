//! Zones, their graph, frontiers, viewpoints and the coverage path.

use anyhow::Result;
use falcon_planner::{Plan, Survey, Vec3};
use visualization_msgs::msg::Marker;

use super::layer::{Layer, Style};
use super::tuning::{HEADING_LENGTH, PLAN_PERIOD, PREPROCESSING_PERIOD};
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
    colour: [0.2, 0.7, 0.3, 0.7],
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

pub struct PreprocessingDisplay {
    zones: Layer,
    graph: Layer,
    frontiers: Layer,
    viewpoints: Layer,
}

impl PreprocessingDisplay {
    pub fn new(node: &Node, frame: &str) -> Result<Self> {
        let layer = |topic| Layer::new(node, topic, frame, PREPROCESSING_PERIOD);
        Ok(Self {
            zones: layer(topics::ZONES)?,
            graph: layer(topics::GRAPH)?,
            frontiers: layer(topics::FRONTIERS)?,
            viewpoints: layer(topics::VIEWPOINTS)?,
        })
    }

    pub fn show(&mut self, result: &Survey) {
        self.zones.show(|| zones(result));
        self.graph.show(|| graph(result));
        self.frontiers.show(|| frontiers(result));
        self.viewpoints.show(|| viewpoints(result));
    }
}

fn zones(result: &Survey) -> [(Style, Vec<Vec3>); 2] {
    let (mut free, mut unknown) = (Vec::new(), Vec::new());
    for zone in &result.zones {
        if zone.is_free {
            free.push(zone.centre);
        } else {
            unknown.push(zone.centre);
        }
    }
    [(FREE, free), (UNKNOWN, unknown)]
}

fn graph(result: &Survey) -> [(Style, Vec<Vec3>); 2] {
    let (mut edges, mut portals) = (Vec::new(), Vec::new());
    for edge in &result.edges {
        let [a, b] = edge.zones.map(|zone| &result.zones[zone as usize]);
        if a.is_free == b.is_free {
            edges.extend([a.centre, b.centre]);
        } else {
            portals.extend([a.centre, b.centre]);
        }
    }
    [(EDGES, edges), (PORTALS, portals)]
}

fn frontiers(result: &Survey) -> [(Style, Vec<Vec3>); 1] {
    let points = result
        .frontiers
        .iter()
        .flat_map(|frontier| &frontier.points);
    [(FRONTIERS, points.copied().collect())]
}

/// Each frontier's best viewpoint.
fn viewpoints(result: &Survey) -> [(Style, Vec<Vec3>); 2] {
    let (mut positions, mut headings) = (Vec::new(), Vec::new());
    for frontier in &result.frontiers {
        if let Some(best) = frontier.viewpoints.first() {
            let ahead = Vec3::new(best.yaw.cos(), best.yaw.sin(), 0.0);
            positions.push(best.position);
            headings.extend([best.position, best.position + HEADING_LENGTH * ahead]);
        }
    }
    [(VIEWPOINTS, positions), (HEADINGS, headings)]
}

pub struct PlanDisplay(Layer);

impl PlanDisplay {
    pub fn new(node: &Node, frame: &str) -> Result<Self> {
        Layer::new(node, topics::COVERAGE_PATH, frame, PLAN_PERIOD).map(Self)
    }

    pub fn show(&mut self, plan: &Plan) {
        let local = || plan.path.iter().map(|waypoint| waypoint.position).collect();
        self.0
            .show(|| [(COVERAGE, plan.coverage_path.clone()), (LOCAL, local())]);
    }
}
