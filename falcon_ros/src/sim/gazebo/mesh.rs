//! A scene's geometry as an STL file for Gazebo.

use std::collections::BTreeSet;
use std::io::{self, Write};

use falcon_planner::Vec3;
use falcon_sim::Model;

use super::tuning::CLOUD_CUBE;

/// Writes the model relative to `origin`, so that single precision holds.
pub fn write_stl(file: &mut dyn Write, model: &Model, origin: &Vec3) -> io::Result<()> {
    // Gazebo's sensors see through the back of a face, and a scene's faces may look either way.
    let both_sides = model
        .triangles()
        .flat_map(|[a, b, c]| [[a, b, c], [a, c, b]]);
    let cubes = cubes(model);

    file.write_all(&[0; 80])?;
    file.write_all(&((2 * model.triangles().len() + cubes.len()) as u32).to_le_bytes())?;
    for triangle in both_sides.chain(cubes) {
        let [a, b, c] = triangle.map(|corner| corner - origin);
        let normal = (b - a).cross(&(c - a)).try_normalize(0.0);
        for value in [normal.unwrap_or(Vec3::z()), a, b, c].iter().flatten() {
            file.write_all(&(*value as f32).to_le_bytes())?;
        }
        file.write_all(&[0; 2])?;
    }
    Ok(())
}

/// The outer faces of the cubes that hold a cloud's points.
fn cubes(model: &Model) -> Vec<[Vec3; 3]> {
    let cell =
        |point: Vec3| -> [i64; 3] { point.map(|at| (at / CLOUD_CUBE).floor() as i64).into() };
    let cells: BTreeSet<_> = model.points().map(cell).collect();

    let mut triangles = Vec::new();
    for index in &cells {
        let centre = Vec3::from(index.map(|at| (at as f64 + 0.5) * CLOUD_CUBE));
        for axis in 0..3 {
            let [out, u, v] = [0, 1, 2].map(|turn| Vec3::ith((axis + turn) % 3, CLOUD_CUBE / 2.0));
            for (out, u, v) in [(out, u, v), (-out, v, u)] {
                if !cells.contains(&cell(centre + 2.0 * out)) {
                    let [a, b, c, d] = [-u - v, u - v, u + v, v - u].map(|to| centre + out + to);
                    triangles.extend([[a, b, c], [a, c, d]]);
                }
            }
        }
    }
    triangles
}
