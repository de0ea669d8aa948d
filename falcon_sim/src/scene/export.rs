//! Writes a scene in the original planner's format, for other planners and scorers to read.

use super::Scene;
use super::map_config::TAKE_OFF;
use crate::Kind;

impl Scene {
    /// The mesh as binary STL, or `None` for a cloud. It is relative to the task box's least corner, so that single
    /// precision holds far from the origin; [`to_yaml`](Self::to_yaml) puts it back.
    pub fn to_stl(&self) -> Option<Vec<u8>> {
        let mut bytes = vec![0; 80];
        bytes.extend((self.model().count() as u32).to_le_bytes());
        for triangle in self.model().triangles() {
            let [a, b, c] = triangle.map(|corner| corner - self.task_box.min);
            let normal = (b - a)
                .cross(&(c - a))
                .try_normalize(0.0)
                .unwrap_or_default();
            bytes.extend(
                [normal, a, b, c]
                    .iter()
                    .flatten()
                    .flat_map(|value| (*value as f32).to_le_bytes()),
            );
            bytes.extend([0; 2]);
        }
        (self.model().kind() == Kind::Mesh).then_some(bytes)
    }

    /// The scene as `map_config` YAML, where `map_file` is the name under which [`to_stl`](Self::to_stl) was saved.
    pub fn to_yaml(&self, map_file: &str) -> String {
        let (init, shift, map) = (
            self.start - TAKE_OFF,
            -self.task_box.min,
            self.task_box.grown(1.0),
        );
        let mut lines = vec![
            "map_config:".into(),
            format!("  map_file: '{}'", map_file.replace('\'', "''")),
            format!(
                "  map_dimension: {}",
                if self.task_box.size().z > 3.0 { 3 } else { 2 }
            ),
        ];
        let named = ["x", "y", "z", "yaw"]
            .into_iter()
            .zip(init.iter().chain([&self.start_yaw]));
        lines.extend(named.map(|(name, value)| format!("  init_{name}: {value:.6}")));
        lines.push("  map_size:".into());
        let corners = [
            ("map_min", map.min),
            ("map_max", map.max),
            ("box_min", self.task_box.min),
            ("box_max", self.task_box.max),
        ];
        for (name, corner) in corners {
            lines.extend(
                "xyz"
                    .chars()
                    .zip(&corner)
                    .map(|(axis, value)| format!("    {name}_{axis}: {value:.6}")),
            );
        }
        let [x, y, z]: [f64; 3] = shift.add_scalar(0.0).into();
        lines.extend([
            "  scale: 1.0".into(),
            "  T_b_c: [[0.0, 0.0, 1.0, 0.0], [-1.0, 0.0, 0.0, 0.0], [0.0, -1.0, 0.0, 0.0], [0.0, 0.0, 0.0, 1.0]]".into(),
            format!("  T_m_w: [[1.0, 0.0, 0.0, {x:.6}], [0.0, 1.0, 0.0, {y:.6}], [0.0, 0.0, 1.0, {z:.6}], [0.0, 0.0, 0.0, 1.0]]\n"),
        ]);
        lines.join("\n")
    }
}
