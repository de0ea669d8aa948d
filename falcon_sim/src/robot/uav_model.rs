//! The original planner's `uav_model` format.

use std::path::Path;

use falcon_planner::Intrinsics;

use super::{MAX_IMAGE_SIDE, Robot};
use crate::error::Parsed;
use crate::yaml::Document;
use crate::{Camera, Error, Sensor, file};

/// The mapper thins images to this width, so no more is rendered.
const RENDERED_WIDTH: f64 = 160.0;

pub(super) fn read(path: &Path) -> Result<Robot, Error> {
    let robot = parse(&Document::read(path)?, file::stem(path)).map_err(Error::malformed(path))?;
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
    let (dynamics, sensing) = (
        model.section("dynamics_parameters")?,
        model.section("sensing_parameters")?,
    );
    let paper = Robot::paper();
    let limits = [
        dynamics.required_number("max_linear_velocity")?,
        dynamics.required_number("max_linear_acceleration")?,
        dynamics
            .number("max_yaw_velocity")?
            .unwrap_or(paper.limits[2]),
        dynamics
            .number("max_yaw_acceleration")?
            .unwrap_or(paper.limits[3]),
    ];
    let fov = |key| {
        sensing
            .number_within(key, Some(3.0), 0.1..=3.0)
            .map(f64::to_degrees)
    };
    Ok(Robot {
        name,
        sensor: Sensor::Camera(camera(&sensing)?),
        limits,
        mapped_range: sensing
            .number("max_depth")?
            .unwrap_or(paper.mapped_range)
            .min(50.0),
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
    let reach = sensing.number_within("max_depth", Some(10.0), 1.0..=1000.0)?;
    let min_depth = sensing.number_within("min_depth", Some(0.01), 0.0..=reach / 2.0)?;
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
