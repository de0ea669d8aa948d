//! Draws sets of points, and text, as markers.

use anyhow::Result;
use falcon_planner::{Pose, Vec3};
use std_msgs::msg::ColorRGBA;
use visualization_msgs::msg::{Marker, MarkerArray};

use super::tuning::{MAX_MARKER_POINTS, SPACE_SHARE};
use crate::convert;
use crate::runtime::{Node, Output, Throttle};
use crate::topics::Topic;

/// How a set of points is drawn.
#[derive(Clone, Copy)]
pub struct Style {
    pub name: &'static str,
    pub kind: i32,
    /// A line's width, a point's diameter, or the height of text, m.
    pub size: f64,
    pub colour: [f32; 4],
}

/// One topic of markers.
pub struct Layer {
    output: Output<MarkerArray>,
    throttle: Throttle,
    pub frame: String,
}

impl Layer {
    pub fn new(node: &Node, topic: Topic<MarkerArray>, frame: &str, period: f64) -> Result<Self> {
        Ok(Self {
            output: node.output(topic)?,
            throttle: Throttle::every(period),
            frame: frame.into(),
        })
    }

    pub fn show<const N: usize>(&mut self, build: impl FnOnce() -> [(Style, Vec<Vec3>); N]) {
        if self.is_due() {
            let markers = build().map(|(style, points)| self.marker(style, &points));
            self.output.send(MarkerArray {
                markers: markers.into(),
            });
        }
    }

    pub fn show_text(&mut self, style: Style, place: &Vec3, text: impl FnOnce() -> String) {
        if self.is_due() {
            let marker = Marker {
                action: Marker::ADD,
                pose: convert::pose(&Pose::from(*place)),
                scale: convert::vector(&(Vec3::new(SPACE_SHARE, 0.0, 1.0) * style.size)),
                text: text(),
                ..self.marker(style, &[])
            };
            self.output.send(MarkerArray {
                markers: vec![marker],
            });
        }
    }

    fn is_due(&mut self) -> bool {
        self.throttle.is_due() && self.output.subscribers() > 0
    }

    fn marker(&self, style: Style, points: &[Vec3]) -> Marker {
        let [r, g, b, a] = style.colour;
        let is_line = [Marker::LINE_STRIP, Marker::LINE_LIST].contains(&style.kind);
        let least = if is_line { 2 } else { 1 };
        // rviz2 reports a marker with too few points as an error.
        let action = if points.len() < least {
            Marker::DELETE
        } else {
            Marker::ADD
        };

        // A list of lines is thinned by whole lines.
        let group = if style.kind == Marker::LINE_LIST {
            2
        } else {
            1
        };
        let stride = points.len().div_ceil(MAX_MARKER_POINTS).max(1);
        let shown = points.chunks(group).step_by(stride).flatten();

        let depth = if is_line { 0.0 } else { style.size };
        Marker {
            // A zero stamp is drawn whatever the viewer's clock says.
            header: convert::header(0.0, &self.frame),
            ns: style.name.into(),
            type_: style.kind,
            action,
            pose: convert::pose(&Default::default()),
            scale: convert::vector(&Vec3::new(style.size, depth, depth)),
            color: ColorRGBA { r, g, b, a },
            points: shown.map(convert::point).collect(),
            ..Marker::default()
        }
    }
}
