//! Writes a scene in the original planner's format, for other planners and scorers to read.

use super::checked::Scene;
use super::map_config::{AXES, TAKE_OFF};
use super::tuning::{EXPORTED_MARGIN, STOREY_HEIGHT};
use crate::model::Kind;

impl Scene {
    /// The mesh as binary STL, or `None` for a cloud. It is relative to the task box's least corner, so that single
    /// precision holds far from the origin; [`to_yaml`](Self::to_yaml) puts it back.
    pub fn to_stl(&self) -> Option<Vec<u8>> {
        if self.model().kind() != Kind::Mesh {
            return None;
        }

        // A blank title, the count, and for each facet a normal, three corners and two spare bytes.
        let mut bytes = vec![0; 80];
        bytes.extend((self.model().count() as u32).to_le_bytes());
        for triangle in self.model().triangles() {
            let [a, b, c] = triangle.map(|corner| corner - self.task_box().min);
            let normal = (b - a)
                .cross(&(c - a))
                .try_normalize(0.0)
                .unwrap_or_default();
            for value in [normal, a, b, c].iter().flatten() {
                bytes.extend((*value as f32).to_le_bytes());
            }
            bytes.extend([0; 2]);
        }
        Some(bytes)
    }

    /// The scene as `map_config` YAML, where `map_file` is the name under which [`to_stl`](Self::to_stl) was saved.
    pub fn to_yaml(&self, map_file: &str) -> String {
        let dimension = if self.task_box().size().z > STOREY_HEIGHT {
            3
        } else {
            2
        };
        let mut lines = vec![
            "map_config:".into(),
            format!("  map_file: '{}'", map_file.replace('\'', "''")),
            format!("  map_dimension: {dimension}"),
        ];

        let init = self.start() - TAKE_OFF;
        for (axis, value) in AXES.iter().zip(&init) {
            lines.push(format!("  init_{axis}: {value:.6}"));
        }
        lines.push(format!("  init_yaw: {:.6}", self.start_yaw()));

        let map = self.task_box().grown(EXPORTED_MARGIN);
        let corners = [
            ("map_min", map.min),
            ("map_max", map.max),
            ("box_min", self.task_box().min),
            ("box_max", self.task_box().max),
        ];
        lines.push("  map_size:".into());
        for (name, corner) in corners {
            for (axis, value) in AXES.iter().zip(&corner) {
                lines.push(format!("    {name}_{axis}: {value:.6}"));
            }
        }

        // Adding zero turns -0 into 0.
        let [x, y, z]: [f64; 3] = (-self.task_box().min).add_scalar(0.0).into();
        lines.extend([
            "  scale: 1.0".into(),
            "  T_b_c: [[0.0, 0.0, 1.0, 0.0], [-1.0, 0.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]]".into(),
            format!("  T_m_w: [[1.0, 0.0, 0.0, {x:.6}], [0.0, 1.0, 0.0, {y:.6}], [0.0, 0.0, 1.0, {z:.6}], [0.0, 0.0, 0.0, 1.0]]\n"),
        ]);
        lines.join("\n")
    }
}
