//! The original planner's `uav_model` format.

use std::path::Path;

use falcon_planner::Intrinsics;

use super::description::{MAX_IMAGE_SIDE, Robot};
use crate::error::{Error, Parsed};
use crate::file;
use crate::sensor::{Camera, Sensor};
use crate::yaml::Document;

/// The mapper thins images to this width, so no more is rendered, pixels.
const RENDERED_WIDTH: f64 = 160.0;
/// The most that is mapped of a camera's reach, m. More makes each frame cost more.
const MAX_MAPPED_RANGE: f64 = 50.0;
/// The widest `fov`, rad: nearly the half turn that no pinhole reaches. It is the default, so the intrinsics decide.
const MAX_FOV: f64 = 3.0;
/// The camera's reach if the file gives no `max_depth`, m. It is past the default mapped range.
const DEFAULT_REACH: f64 = 10.0;
/// The least depth if the file gives no `min_depth`, m. It is within the body, so it hides nothing.
const DEFAULT_MIN_DEPTH: f64 = 0.01;

pub(super) fn read(path: &Path) -> Result<Robot, Error> {
    let document = Document::read(path)?;
    let robot = parse(&document, file::stem(path)).map_err(Error::malformed(path))?;
    robot
        .settings()
        .validate()
        .map_err(|cause| Error::Settings {
            path: path.into(),
            cause,
        })?;
    Ok(robot)
}

fn parse(document: &Document, name: String) -> Parsed<Robot> {
    let model = document.section("uav_model")?;
    let dynamics = model.section("dynamics_parameters")?;
    let sensing = model.section("sensing_parameters")?;

    let paper = Robot::paper();
    let [_, _, yaw_rate, yaw_acceleration] = paper.limits;
    let limits = [
        dynamics.required_number("max_linear_velocity")?,
        dynamics.required_number("max_linear_acceleration")?,
        dynamics.number("max_yaw_velocity")?.unwrap_or(yaw_rate),
        dynamics
            .number("max_yaw_acceleration")?
            .unwrap_or(yaw_acceleration),
    ];

    let camera = camera(&sensing)?;
    let range = sensing.number("max_depth")?.unwrap_or(paper.mapped_range);
    let fov = |key| {
        let radians = sensing.number_within(key, Some(MAX_FOV), 0.1..=MAX_FOV);
        radians.map(f64::to_degrees)
    };
    Ok(Robot {
        name,
        sensor: Sensor::Camera(camera),
        limits,
        mapped_range: range.min(MAX_MAPPED_RANGE),
        planned_fov: [fov("fov.horizontal")?, fov("fov.vertical")?],
        ..paper
    })
}

fn camera(sensing: &Document) -> Parsed<Camera> {
    let side = |key| sensing.number_within(key, None, 8.0..=MAX_IMAGE_SIDE as f64);
    let (width, height) = (side("image_width")?, side("image_height")?);
    let intrinsic =
        |name, range| sensing.number_within(&format!("camera_intrinsics.{name}"), None, range);
    let intrinsics = Intrinsics {
        width: width as usize,
        height: height as usize,
        fx: intrinsic("fx", 1.0..=1e5)?,
        fy: intrinsic("fy", 1.0..=1e5)?,
        cx: intrinsic("cx", 0.0..=width)?,
        cy: intrinsic("cy", 0.0..=height)?,
    };

    let reach = sensing.number_within("max_depth", Some(DEFAULT_REACH), 1.0..=1000.0)?;
    let min_depth =
        sensing.number_within("min_depth", Some(DEFAULT_MIN_DEPTH), 0.0..=reach / 2.0)?;
    let mut camera = Camera {
        intrinsics,
        min_depth,
        ..Camera::ideal(1, 1, [90.0; 2], reach)
    };

    let shrink = (RENDERED_WIDTH / width).min(1.0);
    camera.resize(
        (width * shrink).round() as usize,
        (height * shrink).ceil() as usize,
    );
    Ok(camera)
}
