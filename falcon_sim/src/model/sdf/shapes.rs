//! The triangles of SDFormat's primitive shapes, with its default sizes.

use std::f64::consts::{FRAC_PI_2, TAU};

use falcon_planner::Vec3;
use nalgebra::UnitQuaternion;
use roxmltree::Node;

use super::element::{at, own_values, values};
use super::tuning::{MAX_OUTLINES, PLANE_SIDE, SIDES};
use crate::error::Parsed;
use crate::model::polygon::add_polygon;
use crate::model::tuning::MAX_CORNERS;
use crate::model::xml::children;

/// A distance from the z axis, and a height.
type ProfilePoint = [f64; 2];

/// Three corners for each triangle.
pub(super) fn primitive(shape: Node) -> Parsed<Vec<Vec3>> {
    let length = |name, default| Ok::<_, String>(sizes(shape, name, [default])?[0]);
    Ok(match shape.tag_name().name() {
        "box" => cuboid(Vec3::from(sizes(shape, "size", [1.0; 3])?) / 2.0),
        "cylinder" => {
            let (radius, top) = (length("radius", 1.0)?, length("length", 1.0)? / 2.0);
            revolved(&[[0.0, -top], [radius, -top], [radius, top], [0.0, top]])
        }
        "cone" => {
            let (radius, top) = (length("radius", 1.0)?, length("length", 1.0)? / 2.0);
            revolved(&[[0.0, -top], [radius, -top], [0.0, top]])
        }
        "sphere" => capsule(length("radius", 1.0)?, 0.0),
        "capsule" => capsule(length("radius", 0.5)?, length("length", 1.0)?),
        "ellipsoid" => {
            let radii = Vec3::from(sizes(shape, "radii", [1.0; 3])?);
            let sphere = capsule(1.0, 0.0).into_iter();
            sphere.map(|corner| corner.component_mul(&radii)).collect()
        }
        "plane" => plane(
            values(shape, "normal", [0.0, 0.0, 1.0])?.into(),
            sizes(shape, "size", [PLANE_SIDE; 2])?,
        ),
        "polyline" => extruded(shape, length("height", 1.0)?)?,
        other => {
            return Err(at(shape)(format!(
                "a <{other}> cannot be read; export it as a mesh"
            )));
        }
    })
}

fn sizes<'a, const N: usize>(
    shape: Node<'a, 'a>,
    name: &'a str,
    default: [f64; N],
) -> Parsed<[f64; N]> {
    let sizes = values(shape, name, default)?;
    if sizes.iter().any(|size| *size < 0.0) {
        return Err(at(shape)(format!("<{name}> cannot be negative")));
    }
    Ok(sizes)
}

fn quad([a, b, c, d]: [Vec3; 4]) -> [Vec3; 6] {
    [a, b, c, a, c, d]
}

fn rectangle(centre: Vec3, u: Vec3, v: Vec3) -> [Vec3; 6] {
    quad([-u - v, u - v, u + v, v - u].map(|corner| centre + corner))
}

fn cuboid(half: Vec3) -> Vec<Vec3> {
    let faces = (0..3).flat_map(|axis| {
        let along = |axis: usize| Vec3::ith(axis % 3, half[axis % 3]);
        let (out, u, v) = (along(axis), along(axis + 1), along(axis + 2));
        [rectangle(out, u, v), rectangle(-out, v, u)]
    });
    faces.flatten().collect()
}

pub(super) fn plane(normal: Vec3, [x, y]: [f64; 2]) -> Vec<Vec3> {
    let turn = UnitQuaternion::rotation_between(&Vec3::z(), &normal).unwrap_or_default();
    let (u, v) = (Vec3::x() * x / 2.0, Vec3::y() * y / 2.0);
    rectangle(Vec3::zeros(), turn * u, turn * v).into()
}

/// `length` is that of the part between the two half spheres.
fn capsule(radius: f64, length: f64) -> Vec<Vec3> {
    let steps = SIDES / 4;
    let upper = (0..=steps).map(|step| {
        let (sin, cos) = (FRAC_PI_2 * (steps - step) as f64 / steps as f64).sin_cos();
        [radius * sin, length / 2.0 + radius * cos]
    });
    let lower = upper.clone().rev().map(|[radius, z]| [radius, -z]);
    let mut profile: Vec<_> = lower.chain(upper).collect();
    profile.dedup();
    revolved(&profile)
}

/// Turns a profile, which runs upwards from the axis and back to it, about z.
fn revolved(profile: &[ProfilePoint]) -> Vec<Vec3> {
    let corner = |[radius, z]: ProfilePoint, side: usize| {
        let (sin, cos) = (TAU * (side % SIDES) as f64 / SIDES as f64).sin_cos();
        Vec3::new(radius * cos, radius * sin, z)
    };
    let mut corners = Vec::new();
    for (&low, &high) in profile.iter().zip(&profile[1..]) {
        for side in 0..SIDES {
            let ring = [(low, side), (low, side + 1), (high, side + 1), (high, side)];
            let [a, b, c, d] = ring.map(|(point, side)| corner(point, side));
            if low[0] > 0.0 {
                corners.extend([a, b, c]);
            }
            if high[0] > 0.0 {
                corners.extend([a, c, d]);
            }
        }
    }
    corners
}

/// The `<polyline>`s of one geometry, raised from z = 0. One that lies within another is a hole in it.
fn extruded(first: Node, height: f64) -> Parsed<Vec<Vec3>> {
    let mut outlines = Vec::new();
    for polyline in first
        .next_siblings()
        .filter(|node| node.has_tag_name("polyline"))
    {
        let mut outline = Vec::new();
        for point in children(polyline, "point") {
            let [x, y] = own_values(point)?.unwrap_or_default();
            outline.push(Vec3::new(x, y, 0.0));
        }
        if outline.len() > 2 {
            outlines.push(outline);
        }
    }
    if outlines.len() > MAX_OUTLINES || outlines.iter().map(Vec::len).sum::<usize>() > MAX_CORNERS {
        return Err(at(first)(format!(
            "the limits on a geometry are {MAX_OUTLINES} polylines and {MAX_CORNERS} points"
        )));
    }

    let is_within = |inner: usize, outer: usize| {
        inner != outer && encloses(&outlines[outer], &outlines[inner][0])
    };
    let all = 0..outlines.len();
    let depth = |inner| all.clone().filter(|&outer| is_within(inner, outer)).count();
    let depths: Vec<_> = all.clone().map(depth).collect();

    let mut bottom = Vec::new();
    for outer in all.clone().filter(|&outer| depths[outer] % 2 == 0) {
        let (mut ring, mut holes) = (outlines[outer].clone(), Vec::new());
        for hole in all.clone() {
            if depths[hole] == depths[outer] + 1 && is_within(hole, outer) {
                holes.push(ring.len());
                ring.extend(&outlines[hole]);
            }
        }
        add_polygon(&mut bottom, &ring, &holes)?;
    }

    let up = Vec3::z() * height;
    let top = bottom.iter().map(|corner| corner + up);
    let edges = outlines.iter().flat_map(|outline| edges(outline));
    let walls = edges.flat_map(|(a, b)| quad([a, b, b + up, a + up]));
    Ok(bottom.iter().copied().chain(top).chain(walls).collect())
}

fn edges(outline: &[Vec3]) -> impl Iterator<Item = (Vec3, Vec3)> {
    let ends = outline.iter().copied().cycle().skip(1);
    outline.iter().copied().zip(ends)
}

fn encloses(outline: &[Vec3], point: &Vec3) -> bool {
    let crossings = edges(outline).filter(|(a, b)| {
        (a.y > point.y) != (b.y > point.y)
            && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    });
    crossings.count() % 2 == 1
}
