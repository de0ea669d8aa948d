//! What the tests share.

use std::fs;
use std::path::PathBuf;

use falcon_planner::{Aabb, Vec3};
use falcon_sim::{Error, Robot, Scene, Simulator};
use tempfile::TempDir;

pub fn area(min: [f64; 3], max: [f64; 3]) -> Aabb {
    Aabb::new(min.into(), max.into())
}

/// Floor, ceiling and four walls around `inside`.
pub fn shell(inside: &Aabb) -> Vec<Aabb> {
    let outer = inside.grown(0.2);
    let pair = |axis: usize| {
        let (mut below, mut above) = (outer, outer);
        (below.max[axis], above.min[axis]) = (inside.min[axis], inside.max[axis]);
        [below, above]
    };
    (0..3).flat_map(pair).collect()
}

/// A closed room from the origin to `size`, which is also the task box.
pub fn room(size: [f64; 3], contents: &[Aabb], start: [f64; 3]) -> Scene {
    let inside = area([0.0; 3], size);
    Scene::from_boxes(
        "room",
        &[&shell(&inside), contents].concat(),
        inside,
        Vec3::from(start),
        0.0,
    )
    .unwrap()
}

pub fn simulator(scene: &Scene, robot: &str, seed: u64) -> Simulator {
    let robot = Robot::load(robot).unwrap();
    Simulator::new(scene, &robot, &robot.settings(), seed).unwrap()
}

/// A temporary folder, with a space and an accent in its name.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::with_prefix("mes scènes ").unwrap())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        // Some file systems wait for the disk when a file is overwritten.
        fs::remove_file(&path).ok();
        fs::write(&path, content).unwrap();
        path
    }

    /// Saves a scene as STL and YAML, and gives the YAML's path.
    pub fn export(&self, scene: &Scene) -> PathBuf {
        self.write("étage 1.stl", scene.to_stl().unwrap());
        self.write("scene.yaml", scene.to_yaml("étage 1.stl"))
    }
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Error>, words: &[&str]) {
    let message = result
        .err()
        .unwrap_or_else(|| panic!("accepted, but should say {words:?}"))
        .to_string();
    assert!(
        words.iter().all(|word| message.contains(word)),
        "{message}: should say {words:?}"
    );
}

/// The same text as editors save it.
pub fn however_saved(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let endings = ["\r\n", "\r", "\t\n", "  \n", "\n\n"]
        .map(|ending| text.replace('\n', ending).into_bytes());
    let others = [
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(&text.replace('\n', "\r\n"), u16::to_le_bytes),
        text.trim_end().into(),
        marked.into(),
    ];
    [endings, others].concat()
}

/// A cloud of these points, as ASCII PCD.
pub fn pcd(points: &[Vec3]) -> String {
    let lines: String = points
        .iter()
        .map(|point| format!("{} {} {}\n", point.x, point.y, point.z))
        .collect();
    format!(
        "VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nPOINTS {}\nDATA ascii\n{lines}",
        points.len()
    )
}

/// Points 0.1 m apart on every face of a box.
pub fn surface_points(area: &Aabb) -> Vec<Vec3> {
    let steps = area.size().map(|side| (side * 10.0).round() as usize);
    let all = (0..=steps.x)
        .flat_map(|x| (0..=steps.y).flat_map(move |y| (0..=steps.z).map(move |z| [x, y, z])));
    let on_a_face = all.filter(|at| (0..3).any(|axis| at[axis] == 0 || at[axis] == steps[axis]));
    on_a_face
        .map(|at| area.min + Vec3::from(at.map(|step| step as f64 / 10.0)))
        .collect()
}
