//! The task box, the no-fly boxes, and the status as a label over the vehicle.

use anyhow::Result;
use falcon_planner::{Aabb, Vec3};
use visualization_msgs::msg::Marker;

use super::layer::{Layer, Style};
use super::tuning::{BOXES_PERIOD, LABEL_LIFT, LABEL_LINES, LABEL_WIDTH, VEHICLE_PERIOD};
use crate::runtime::Node;
use crate::task::Task;
use crate::topics;

const TASK_BOX: Style = Style {
    name: "box",
    kind: Marker::LINE_LIST,
    size: 0.04,
    colour: [0.5, 0.9, 0.5, 0.8],
};
const NO_FLY: Style = Style {
    name: "no_fly",
    colour: [1.0, 0.3, 0.3, 1.0],
    ..TASK_BOX
};
const STATUS: Style = Style {
    name: "status",
    kind: Marker::TEXT_VIEW_FACING,
    size: 0.5,
    colour: [1.0, 1.0, 1.0, 1.0],
};

pub struct MissionDisplay {
    boxes: Layer,
    status: Layer,
    /// The namespace, which tells one vehicle's label from another's.
    name: String,
}

impl MissionDisplay {
    pub fn new(node: &Node, frame: &str) -> Result<Self> {
        Ok(Self {
            boxes: Layer::new(node, topics::BOXES, frame, BOXES_PERIOD)?,
            status: Layer::new(node, topics::STATUS_LABEL, frame, VEHICLE_PERIOD)?,
            name: node.ros.namespace().trim_start_matches('/').into(),
        })
    }

    /// With no odometry, the label stands at the origin.
    pub fn show(&mut self, task: &Task, vehicle: Option<Vec3>, status: impl FnOnce() -> String) {
        self.boxes.show(|| {
            let no_fly = task.settings.map.no_fly_boxes.iter().flat_map(edges);
            [
                (TASK_BOX, edges(&task.task_box)),
                (NO_FLY, no_fly.collect()),
            ]
        });
        let place = vehicle.unwrap_or_default() + Vec3::z() * LABEL_LIFT;
        let text = || label(&format!("{} {}", self.name, status()));
        self.status.show_text(STATUS, &place, text);
    }
}

/// The two ends of each of the twelve.
fn edges(area: &Aabb) -> Vec<Vec3> {
    // Each bit of a corner's number is its side along one axis.
    let corner =
        |number: usize| Vec3::from_fn(|axis, _| [area.min, area.max][number >> axis & 1][axis]);
    let mut ends = Vec::new();
    for number in 0..8 {
        for bit in [1, 2, 4] {
            if number & bit == 0 {
                ends.extend([corner(number), corner(number | bit)]);
            }
        }
    }
    ends
}

/// A few short lines of the characters that rviz2's font has.
fn label(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let letters = word.chars().take(LABEL_WIDTH);
        let word: String = letters
            .map(|letter| {
                if letter.is_ascii_graphic() {
                    letter
                } else {
                    '?'
                }
            })
            .collect();
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < LABEL_WIDTH => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines.truncate(LABEL_LINES);
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_short_and_plain_whatever_the_status_quotes() {
        assert_eq!(
            label("paused: in frame `kartę`"),
            "paused: in frame `kart?`"
        );
        let long = label(&format!("{} {}", "x".repeat(9999), "word ".repeat(999)));
        assert_eq!(long.lines().count(), LABEL_LINES);
        assert!(long.lines().all(|line| line.len() <= LABEL_WIDTH));
    }

    #[test]
    fn a_box_has_four_edges_along_each_axis() {
        let area = Aabb::new(Vec3::new(-1.0, 2.0, 0.5), Vec3::new(2.0, 7.0, 1.5));
        let ends = edges(&area);
        let along: Vec3 = ends.chunks(2).map(|edge| edge[1] - edge[0]).sum();
        assert_eq!((ends.len(), along), (24, area.size() * 4.0));
    }
}
