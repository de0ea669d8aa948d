//! XML as Gazebo takes it, and the values of its elements.

use std::path::Path;

use falcon_planner::{Pose, Vec3};
use nalgebra::{Quaternion, UnitQuaternion};
use roxmltree::{Document, Node};

use super::tuning::{MAX_PREFIXES, MAX_SDF_BYTES};
use crate::error::{Error, Parsed};
use crate::file;
use crate::model::xml::{self, child, numbers};

/// The text of a file, made valid XML under one more element, with its lines where they were. Gazebo accepts `--` in
/// a comment, text before the declaration, and prefixes such as `gz:` that are not declared.
pub(super) fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = file::read(path, MAX_SDF_BYTES)?;
    let text = without(&without(&file::decode(&bytes), "<!--", "-->"), "<?", "?>");
    xml::check_nesting(&text).map_err(Error::malformed(path))?;

    let mut prefixes = String::new();
    let wrapped = |prefixes: &str| format!("<file{prefixes}>{text}</file>");
    for _ in 0..MAX_PREFIXES {
        match Document::parse(&wrapped(&prefixes)) {
            Err(roxmltree::Error::UnknownNamespace(prefix, _)) => {
                prefixes += &format!(" xmlns:{prefix}='{prefix}'");
            }
            _ => break,
        }
    }
    Ok(wrapped(&prefixes))
}

fn without(text: &str, start: &str, end: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, within)) = rest.split_once(start)
        && let Some((dropped, after)) = within.split_once(end)
    {
        kept += before;
        kept.extend(dropped.matches('\n'));
        rest = after;
    }
    kept + rest
}

/// Adds an element's line to a message.
pub(super) fn at<'a>(node: Node<'a, 'a>) -> impl Fn(String) -> String {
    move |cause| {
        let line = node.document().text_pos_at(node.range().start).row;
        format!("line {line}: {cause}")
    }
}

/// The text of a child, unless it is missing or empty.
pub(super) fn text<'a>(node: Node<'a, 'a>, name: &'a str) -> Option<&'a str> {
    let text = child(node, name).ok()?.text()?.trim();
    (!text.is_empty()).then_some(text)
}

pub(super) fn is_true(attribute: Option<&str>) -> bool {
    attribute.is_some_and(|text| text.trim() == "1" || text.trim().eq_ignore_ascii_case("true"))
}

/// The numbers of an element. `None` if it is empty.
pub(super) fn own_values<const N: usize>(node: Node) -> Parsed<Option<[f64; N]>> {
    let values: Vec<f64> = numbers(node).map_err(at(node))?;
    match values.as_slice().try_into() {
        Ok(all) if values.iter().all(|value| value.is_finite()) => Ok(Some(all)),
        _ if values.is_empty() => Ok(None),
        _ => Err(at(node)(format!(
            "<{}> must hold {N} finite numbers",
            node.tag_name().name()
        ))),
    }
}

/// The numbers of a child, or else `default`.
pub(super) fn values<'a, const N: usize>(
    node: Node<'a, 'a>,
    name: &'a str,
    default: [f64; N],
) -> Parsed<[f64; N]> {
    match child(node, name) {
        Ok(inner) => Ok(own_values(inner)?.unwrap_or(default)),
        Err(_) => Ok(default),
    }
}

/// A pose in a named frame.
#[derive(Clone, Default)]
pub(super) struct Placed {
    pub pose: Pose,
    /// Empty for the frame of the model or world that holds it.
    pub frame: String,
}

/// An element's `<pose>`, which is in `default_frame` unless it names another.
pub(super) fn placed(node: Node, default_frame: &str) -> Parsed<Placed> {
    let element = child(node, "pose").ok();
    let named = element.and_then(|pose| pose.attribute("relative_to"));
    let frame = named.filter(|name| !name.is_empty());
    Ok(Placed {
        pose: element.map(pose).transpose()?.unwrap_or_default(),
        frame: frame.unwrap_or(default_frame).into(),
    })
}

fn pose(element: Node) -> Parsed<Pose> {
    if element.attribute("rotation_format") == Some("quat_xyzw") {
        let [x, y, z, i, j, k, w] = own_values(element)?.unwrap_or_default();
        let turn = UnitQuaternion::try_new(Quaternion::new(w, i, j, k), 0.0);
        return Ok(Pose::from_parts(
            Vec3::new(x, y, z).into(),
            turn.unwrap_or_default(),
        ));
    }

    let [x, y, z, mut angles @ ..] = own_values::<6>(element)?.unwrap_or_default();
    if is_true(element.attribute("degrees")) {
        angles = angles.map(f64::to_radians);
    }
    let [roll, pitch, yaw] = angles;
    let turn = UnitQuaternion::from_euler_angles(roll, pitch, yaw);
    Ok(Pose::from_parts(Vec3::new(x, y, z).into(), turn))
}
