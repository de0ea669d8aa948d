//! Turns indexed faces into triangles.

use falcon_planner::Vec3;

use super::mesh_or_cloud::{Kind, check_count};
use super::tuning::{MAX_COORDINATE, MAX_CORNERS};
use crate::error::Parsed;

pub(super) fn vertex(vertices: &[Vec3], index: usize) -> Parsed<Vec3> {
    let missing = || {
        format!(
            "a face uses vertex {index}, counted from 0, but there are only {}",
            vertices.len()
        )
    };
    vertices.get(index).copied().ok_or_else(missing)
}

/// Adds the triangles of a polygon, which need not be convex. `holes` says where in `ring` each hole starts.
pub(super) fn add_polygon(corners: &mut Vec<Vec3>, ring: &[Vec3], holes: &[usize]) -> Parsed<()> {
    if ring.len() > MAX_CORNERS {
        return Err(format!(
            "a face has {} corners; the limit is {MAX_CORNERS}",
            ring.len()
        ));
    }

    let outer = &ring[..holes.first().copied().unwrap_or(ring.len())];
    let normal_of = |[a, b, c]: [Vec3; 3]| (b - a).cross(&(c - a));
    let normal: Vec3 = fan(outer).map(normal_of).sum();
    let is_fan =
        holes.is_empty() && fan(outer).all(|triangle| normal_of(triangle).dot(&normal) >= 0.0);

    // Wild coordinates are kept from the ear clipper. The model is refused for them later.
    if is_fan || !is_within_limits(ring) {
        corners.extend(fan(outer).flatten());
    } else {
        corners.extend(
            clip_ears(ring, holes, &normal)
                .into_iter()
                .map(|index| ring[index]),
        );
    }
    check_count(Kind::Mesh, corners.len() / 3)
}

fn fan(ring: &[Vec3]) -> impl Iterator<Item = [Vec3; 3]> {
    (2..ring.len()).map(|last| [ring[0], ring[last - 1], ring[last]])
}

fn is_within_limits(ring: &[Vec3]) -> bool {
    ring.iter()
        .flatten()
        .all(|coordinate| coordinate.abs() <= MAX_COORDINATE)
}

/// Three indices into `ring` for each triangle.
fn clip_ears(ring: &[Vec3], holes: &[usize], normal: &Vec3) -> Vec<usize> {
    let across = normal.iamax();
    let flat = ring
        .iter()
        .map(|corner| [1, 2].map(|axis| corner[(across + axis) % 3]));
    let mut indices = Vec::new();
    earcut::Earcut::new().earcut(flat, holes, &mut indices);

    // Triangles of no area are left out by the ear clipper, but other programs count them.
    indices.resize(indices.len().max(3 * ring.len().saturating_sub(2)), 0);
    indices
}

pub(super) fn add_strip(corners: &mut Vec<Vec3>, strip: &[Vec3]) -> Parsed<()> {
    check_count(Kind::Mesh, corners.len() / 3 + strip.len())?;
    corners.extend(strip.windows(3).flatten());
    Ok(())
}

pub(super) fn add_fan(corners: &mut Vec<Vec3>, ring: &[Vec3]) -> Parsed<()> {
    check_count(Kind::Mesh, corners.len() / 3 + ring.len())?;
    corners.extend(fan(ring).flatten());
    Ok(())
}
