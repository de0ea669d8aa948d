//! Picks the reader for a mesh or cloud file by its name.

use std::path::Path;

use super::instances::UpAxis;
use super::mesh_or_cloud::Model;
use super::text::head;
use super::tuning::MAX_FILE_BYTES;
use super::{collada, gltf, obj, pcd, ply, stl};
use crate::error::{Error, Parsed};
use crate::file;

pub(super) const EXTENSIONS: [&str; 7] = ["stl", "obj", "ply", "dae", "gltf", "glb", "pcd"];

pub(super) fn read(path: &Path, up_axis: UpAxis) -> Result<Model, Error> {
    let bytes = file::read(path, MAX_FILE_BYTES)?;
    parse(&bytes, path, up_axis).map_err(Error::malformed(path))
}

fn parse(bytes: &[u8], path: &Path, up_axis: UpAxis) -> Parsed<Model> {
    if bytes.is_empty() {
        return Err("the file is empty".into());
    }

    let extension = file::extension(path);
    let model = match extension.as_str() {
        "stl" => stl::parse(bytes),
        "obj" => obj::parse(bytes),
        "ply" => ply::parse(bytes),
        "dae" => collada::parse(bytes, up_axis),
        "gltf" | "glb" => gltf::parse(bytes, path.parent().unwrap_or(Path::new("")), up_axis),
        "pcd" => pcd::parse(bytes),
        _ => Err(format!(
            "the name must end in one of .{}",
            EXTENSIONS.join(", .")
        )),
    };

    let model = model.and_then(Model::checked);
    model.map_err(|cause| match real_format(bytes) {
        Some(real) if real.extension != extension => format!(
            "this is {}: rename the file to end in .{}",
            real.name, real.extension
        ),
        _ => cause,
    })
}

struct Format {
    name: &'static str,
    extension: &'static str,
}

/// The format that the first bytes show.
fn real_format(bytes: &[u8]) -> Option<Format> {
    let head = String::from_utf8_lossy(head(bytes));
    let has_line = |start: &str| {
        head.lines()
            .any(|line| line.trim_start().starts_with(start))
    };

    let (name, extension) = if head.starts_with("glTF") {
        ("binary glTF", "glb")
    } else if head.starts_with("ply") {
        ("a PLY file", "ply")
    } else if head.contains("<COLLADA") {
        ("a COLLADA file", "dae")
    } else if head.contains("<sdf") {
        ("a Gazebo world or model", "sdf")
    } else if has_line("FIELDS ") {
        ("a PCD file", "pcd")
    } else if has_line("facet normal") || stl::has_binary_length(bytes) {
        ("an STL file", "stl")
    } else if has_line("v ") {
        ("an OBJ file", "obj")
    } else {
        return None;
    };
    Some(Format { name, extension })
}
