//! The original planner's `map_config` format.

use std::path::{Path, PathBuf};

use falcon_planner::{Aabb, Vec3};
use nalgebra::Matrix4;

use super::placement::{Placement, check_box, checked_scale};
use crate::draft::Draft;
use crate::error::{Error, Parsed};
use crate::file;
use crate::model::{Kind, Model};
use crate::yaml::Document;

/// From `init` to where the original's scripted take-off ends, m.
pub(super) const TAKE_OFF: Vec3 = Vec3::new(1.0, 0.0, 1.0);
pub(super) const AXES: [char; 3] = ['x', 'y', 'z'];

struct Config {
    map_file: String,
    task_box: Aabb,
    start: Vec3,
    start_yaw: f64,
    scale: f64,
    mesh_to_world: Matrix4<f64>,
    warnings: Vec<String>,
}

pub(super) fn read(
    document: &Document,
    path: &Path,
    placement: &Placement,
) -> Result<Draft, Error> {
    let mut config = parse(document).map_err(Error::malformed(path))?;
    let mut model = Model::load(locate(path, &config.map_file))?;
    if model.kind() == Kind::Cloud {
        if config.scale != 1.0 || config.mesh_to_world != Matrix4::identity() {
            config.warnings.push(
                "`scale` and `T_m_w` do not apply to a point cloud, as in the original".into(),
            );
        }
        config.scale = 1.0;
        config.mesh_to_world = Matrix4::identity();
    }

    // Whoever wrote `T_m_w` has seen which way up the mesh is read.
    if file::extension(Path::new(&config.map_file)) == "dae"
        && config.mesh_to_world != Matrix4::identity()
    {
        model.notices.clear();
    }

    let scale =
        checked_scale(placement.scale.unwrap_or(config.scale)).map_err(Error::malformed(path))?;
    for vertex in &mut model.vertices {
        *vertex = (config.mesh_to_world * (*vertex / scale).push(1.0)).xyz();
    }

    Ok(Draft {
        model: model.checked().map_err(Error::malformed(path))?,
        task_box: config.task_box,
        start: config.start,
        start_yaw: config.start_yaw,
        notes: Vec::new(),
        warnings: config.warnings,
    })
}

/// The map file is beside the YAML, or where the original's source tree keeps it.
fn locate(yaml: &Path, map_file: &str) -> PathBuf {
    let folder = yaml.parent().unwrap_or(Path::new(""));
    let beside = folder.join(map_file);
    let from_windows = folder.join(map_file.replace('\\', "/"));

    let mut candidates = vec![beside.clone(), from_windows];
    for root in folder.canonicalize().unwrap_or_default().ancestors() {
        candidates.push(
            root.join("uav_simulator/map_render/resource")
                .join(map_file),
        );
    }
    let found = candidates.into_iter().find(|path| path.exists());
    found.unwrap_or(beside)
}

fn parse(document: &Document) -> Parsed<Config> {
    let config = document.section("map_config")?;

    let task_box = Aabb::new(corner(&config, "min")?, corner(&config, "max")?);
    let has_box = config
        .entries()
        .any(|(key, _)| key.starts_with("map_size.box_"));
    check_box(&task_box, if has_box { "box_" } else { "map_" })?;

    let map_file = config.text("map_file")?.ok_or("`map_file` is missing")?;
    let mut init = Vec3::zeros();
    for (index, axis) in AXES.iter().enumerate() {
        init[index] = config.number(&format!("init_{axis}"))?.unwrap_or(0.0);
    }
    let start_yaw = config.number("init_yaw")?.unwrap_or(0.0);
    let scale = config.number("scale")?.unwrap_or(1.0);
    let mesh_to_world = match config.numbers("T_m_w")? {
        Some(rows) => inverse(&rows)?,
        None => Matrix4::identity(),
    };

    Ok(Config {
        map_file: map_file.into(),
        task_box,
        start: init + TAKE_OFF,
        start_yaw,
        scale,
        mesh_to_world,
        warnings: config.strangers(&known_keys()),
    })
}

/// The task box's `min` or `max` corner. The map's stands in where it is not given.
fn corner(config: &Document, end: &str) -> Parsed<Vec3> {
    let mut corner = Vec3::zeros();
    for (index, axis) in AXES.iter().enumerate() {
        let of_box = config.number(&format!("map_size.box_{end}_{axis}"))?;
        let of_map = config.number(&format!("map_size.map_{end}_{axis}"))?;
        corner[index] = of_box.or(of_map).ok_or_else(|| {
            format!("`map_size` has neither `box_{end}_{axis}` nor `map_{end}_{axis}`")
        })?;
    }
    Ok(corner)
}

fn inverse(rows: &[f64]) -> Parsed<Matrix4<f64>> {
    if rows.len() != 16 || rows[12..] != [0.0, 0.0, 0.0, 1.0] {
        return Err(
            "`T_m_w` must be four rows of four numbers, the last being [0, 0, 0, 1]".into(),
        );
    }
    Matrix4::from_row_slice(rows)
        .try_inverse()
        .ok_or("`T_m_w` has no inverse".into())
}

fn known_keys() -> Vec<String> {
    let plain = [
        "map_file",
        "map_dimension",
        "init_x",
        "init_y",
        "init_z",
        "init_yaw",
        "scale",
        "T_m_w",
        "T_b_c",
    ];
    let ends = [
        "map_min", "map_max", "box_min", "box_max", "vbox_min", "vbox_max",
    ];
    let sizes = ends
        .into_iter()
        .flat_map(|end| AXES.map(|axis| format!("map_size.{end}_{axis}")));
    plain.map(String::from).into_iter().chain(sizes).collect()
}
