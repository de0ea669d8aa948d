//! Meshes and point clouds, as read from files.

mod collada;
mod gltf;
mod instances;
mod obj;
mod pcd;
mod ply;
mod polygon;
mod scalar;
mod stl;
mod text;

use std::path::Path;

use falcon_planner::{Aabb, Vec3};

use crate::error::Parsed;
use crate::{Error, file};

const MAX_FILE_BYTES: u64 = 2 << 30;
const MAX_TRIANGLES: usize = 20_000_000;
const MAX_POINTS: usize = 50_000_000;
/// Past any place on Earth in millimetres.
const MAX_COORDINATE: f64 = 1e11;
const EXTENSIONS: [&str; 7] = ["stl", "obj", "ply", "dae", "gltf", "glb", "pcd"];

/// What a model is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Triangles.
    Mesh,
    /// Points.
    Cloud,
}

impl Kind {
    /// `mesh` or `cloud`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Mesh => "mesh",
            Self::Cloud => "cloud",
        }
    }
}

/// A mesh or a point cloud, in metres with z up.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    kind: Kind,
    /// The points, or three corners for each triangle.
    pub(crate) vertices: Vec<Vec3>,
}

impl Model {
    /// Reads an STL, OBJ, PLY, DAE, glTF, GLB or PCD file, with the units, up axis and node transforms that it states.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(&file::read(path, MAX_FILE_BYTES)?, path).map_err(Error::malformed(path))
    }

    /// Whether the name is that of a mesh or cloud file.
    pub fn is_model_path(path: impl AsRef<Path>) -> bool {
        EXTENSIONS.contains(&file::extension(path.as_ref()).as_str())
    }

    pub(crate) fn parse(bytes: &[u8], path: &Path) -> Parsed<Self> {
        if bytes.is_empty() {
            return Err("the file is empty".into());
        }
        let extension = file::extension(path);
        let model = match extension.as_str() {
            "stl" => stl::parse(bytes),
            "obj" => obj::parse(bytes),
            "ply" => ply::parse(bytes),
            "dae" => collada::parse(bytes),
            "gltf" | "glb" => gltf::parse(bytes, path.parent().unwrap_or(Path::new(""))),
            "pcd" => pcd::parse(bytes),
            _ => Err(format!(
                "the name must end in one of .{}",
                EXTENSIONS.join(", .")
            )),
        };
        model
            .and_then(Self::checked)
            .map_err(|cause| match real_format(bytes) {
                Some((format, real)) if real != extension => {
                    format!("this is {format}: rename the file to end in .{real}")
                }
                _ => cause,
            })
    }

    pub(crate) fn mesh(corners: Vec<Vec3>) -> Self {
        Self {
            kind: Kind::Mesh,
            vertices: corners,
        }
    }

    /// Scanners write a missing return as NaN, so such points are dropped.
    pub(crate) fn cloud(mut points: Vec<Vec3>) -> Self {
        points.retain(|point| point.iter().all(|coordinate| coordinate.is_finite()));
        Self {
            kind: Kind::Cloud,
            vertices: points,
        }
    }

    pub(crate) fn checked(self) -> Parsed<Self> {
        check_count(self.kind, self.count())?;
        if self.vertices.is_empty() {
            return Err("the file holds no triangles or points".into());
        }
        match self
            .vertices
            .iter()
            .flatten()
            .find(|coordinate| coordinate.is_nan() || coordinate.abs() > MAX_COORDINATE)
        {
            Some(wild) => Err(format!(
                "a coordinate is {wild:e}; the limit is ±{MAX_COORDINATE:e}"
            )),
            None => Ok(self),
        }
    }

    /// Whether it is a mesh or a cloud.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The number of triangles or points.
    pub fn count(&self) -> usize {
        self.triangles().len() + self.points().len()
    }

    /// The box around it.
    pub fn bounds(&self) -> Aabb {
        bounds(&self.vertices)
    }

    /// The triangles. A cloud has none.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [Vec3; 3]> {
        self.vertices_if(Kind::Mesh).as_chunks().0.iter().copied()
    }

    /// The points. A mesh has none.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Vec3> {
        self.vertices_if(Kind::Cloud).iter().copied()
    }

    fn vertices_if(&self, kind: Kind) -> &[Vec3] {
        if self.kind == kind {
            &self.vertices
        } else {
            &[]
        }
    }

    /// What looks wrong with its size, if it is meant as a place to fly in.
    pub fn warnings(&self) -> Vec<String> {
        let size = self.bounds().size();
        let (unit, scale) = match (size.max(), size.z) {
            (2000.0.., 1000.0..) => ("millimetres", "1000"),
            (300.0.., 200.0..) => ("centimetres", "100"),
            (..1.0, _) => ("a unit larger than the metre", "less than 1"),
            _ => return Vec::new(),
        };
        vec![format!(
            "the model measures {:.2} x {:.2} x {:.2} m, so it may be in {unit}; if so, set its scale (file units per \
             metre) to {scale}",
            size.x, size.y, size.z
        )]
    }
}

/// The box around some points, or a box of no size if there are none.
pub(crate) fn bounds(points: &[Vec3]) -> Aabb {
    let first = points.first().copied().unwrap_or_default();
    points.iter().fold(Aabb::new(first, first), |area, point| {
        Aabb::new(area.min.inf(point), area.max.sup(point))
    })
}

fn check_count(kind: Kind, count: usize) -> Parsed<()> {
    let (limit, items) = if kind == Kind::Mesh {
        (MAX_TRIANGLES, "triangles")
    } else {
        (MAX_POINTS, "points")
    };
    if count > limit {
        Err(format!(
            "the file has {count} {items} or more; the limit is {limit}"
        ))
    } else {
        Ok(())
    }
}

/// The format that the first bytes show, with its extension.
fn real_format(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(1024)]);
    let has_line = |start: &str| {
        head.lines()
            .any(|line| line.trim_start().starts_with(start))
    };
    let signs = [
        (head.starts_with("glTF"), "binary glTF", "glb"),
        (head.starts_with("ply"), "a PLY file", "ply"),
        (head.contains("<COLLADA"), "a COLLADA file", "dae"),
        (has_line("FIELDS "), "a PCD file", "pcd"),
        (
            has_line("facet normal") || stl::has_binary_length(bytes),
            "an STL file",
            "stl",
        ),
        (has_line("v "), "an OBJ file", "obj"),
    ];
    signs
        .into_iter()
        .find(|sign| sign.0)
        .map(|(_, format, extension)| (format, extension))
}
