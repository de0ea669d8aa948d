//! The original planner's `map_config` format.

use std::path::{Path, PathBuf};

use falcon_planner::{Aabb, Vec3};
use nalgebra::Matrix4;

use super::{Draft, Placement, check_box};
use crate::error::Parsed;
use crate::yaml::Document;
use crate::{Error, Kind, Model};

/// From `init` to where the original's scripted take-off ends.
pub(super) const TAKE_OFF: Vec3 = Vec3::new(1.0, 0.0, 1.0);
const AXES: [char; 3] = ['x', 'y', 'z'];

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
        (config.scale, config.mesh_to_world) = (1.0, Matrix4::identity());
    }
    let scale =
        checked_scale(placement.scale.unwrap_or(config.scale)).map_err(Error::malformed(path))?;
    for vertex in &mut model.vertices {
        *vertex = (config.mesh_to_world * (*vertex / scale).push(1.0)).xyz();
    }
    let model = model.checked().map_err(Error::malformed(path))?;
    let Config {
        task_box,
        start,
        start_yaw,
        warnings,
        ..
    } = config;
    Ok(Draft {
        model,
        task_box,
        start,
        start_yaw,
        notes: Vec::new(),
        warnings,
    })
}

pub(super) fn checked_scale(scale: f64) -> Parsed<f64> {
    match scale {
        1e-6..=1e6 => Ok(scale),
        _ => Err(format!(
            "`scale` is {scale}, but must be the model's units per metre, from 1e-6 to 1e6"
        )),
    }
}

/// The map file is beside the YAML, or where the original's source tree keeps it.
fn locate(yaml: &Path, map_file: &str) -> PathBuf {
    let folder = yaml.parent().unwrap_or(Path::new(""));
    let beside = [
        folder.join(map_file),
        folder.join(map_file.replace('\\', "/")),
    ];
    let in_tree = folder.canonicalize().unwrap_or_default();
    let in_tree = in_tree.ancestors().map(|root| {
        root.join("uav_simulator/map_render/resource")
            .join(map_file)
    });
    beside
        .iter()
        .cloned()
        .chain(in_tree)
        .find(|path| path.exists())
        .unwrap_or_else(|| beside[0].clone())
}

fn parse(document: &Document) -> Parsed<Config> {
    let config = document.section("map_config")?;
    let [x, y, z] = AXES.map(|axis| {
        config
            .number(&format!("init_{axis}"))
            .map(Option::unwrap_or_default)
    });
    let task_box = Aabb::new(corner(&config, "min")?, corner(&config, "max")?);
    let has_box = config
        .entries()
        .any(|(key, _)| key.starts_with("map_size.box_"));
    check_box(&task_box, if has_box { "box_" } else { "map_" })?;
    Ok(Config {
        map_file: config
            .text("map_file")?
            .ok_or("`map_file` is missing")?
            .into(),
        task_box,
        start: Vec3::new(x?, y?, z?) + TAKE_OFF,
        start_yaw: config.number("init_yaw")?.unwrap_or(0.0),
        scale: config.number("scale")?.unwrap_or(1.0),
        mesh_to_world: config
            .numbers("T_m_w")?
            .map_or(Ok(Matrix4::identity()), |numbers| inverse(&numbers))?,
        warnings: config.strangers(&known_keys()),
    })
}

fn corner(config: &Document, end: &str) -> Parsed<Vec3> {
    let [x, y, z] = AXES.map(|axis| {
        let [own, whole] =
            ["box", "map"].map(|kind| config.number(&format!("map_size.{kind}_{end}_{axis}")));
        own?.or(whole?).ok_or_else(|| {
            format!("`map_size` has neither `box_{end}_{axis}` nor `map_{end}_{axis}`")
        })
    });
    Ok(Vec3::new(x?, y?, z?))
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
