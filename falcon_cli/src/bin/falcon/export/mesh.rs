//! The surface of the occupied voxels, as a PLY mesh.

use std::collections::HashMap;
use std::io::{self, Write};

use byteorder::{LittleEndian, WriteBytesExt};
use falcon_planner::Vec3;
use falcon_report::Precision;

use super::voxels::{Index, State, Voxels};

pub struct Mesh {
    vertices: Vec<Vec3>,
    /// Counter-clockwise, seen from outside.
    squares: Vec<[u32; 4]>,
}

impl Mesh {
    /// Every face between an occupied voxel and one that is not, so the surface is closed.
    pub fn of(voxels: &Voxels) -> Self {
        let (mut vertices, mut squares) = (Vec::new(), Vec::new());
        let mut numbers = HashMap::new();
        let mut number = |corner: Index| {
            *numbers.entry(corner).or_insert_with(|| {
                vertices.push(voxels.corner(corner));
                vertices.len() as u32 - 1
            })
        };

        for voxel in voxels.with(State::Occupied) {
            for axis in 0..3 {
                let [out, u, v] = [0, 1, 2].map(|turn| Index::ith((axis + turn) % 3, 1));
                for (neighbour, first, u, v) in
                    [(voxel + out, voxel + out, u, v), (voxel - out, voxel, v, u)]
                {
                    if !voxels.is_occupied(neighbour) {
                        squares.push([first, first + u, first + u + v, first + v].map(&mut number));
                    }
                }
            }
        }
        Self { vertices, squares }
    }

    pub fn triangles(&self) -> usize {
        2 * self.squares.len()
    }

    pub fn write_ply(&self, file: &mut dyn Write) -> io::Result<()> {
        let precision = Precision::needed_by(self.vertices.iter().copied());
        let scalar = match precision {
            Precision::Single => "float",
            Precision::Double => "double",
        };
        writeln!(file, "ply\nformat binary_little_endian 1.0")?;
        writeln!(file, "element vertex {}", self.vertices.len())?;
        for axis in ["x", "y", "z"] {
            writeln!(file, "property {scalar} {axis}")?;
        }
        writeln!(file, "element face {}", self.triangles())?;
        writeln!(file, "property list uchar int vertex_indices\nend_header")?;

        for vertex in &self.vertices {
            precision.write(file, vertex)?;
        }
        for &[a, b, c, d] in &self.squares {
            for triangle in [[a, b, c], [a, c, d]] {
                file.write_u8(3)?;
                for corner in triangle {
                    file.write_u32::<LittleEndian>(corner)?;
                }
            }
        }
        Ok(())
    }
}
