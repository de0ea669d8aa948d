//! Turns indexed faces into triangles.

use falcon_planner::Vec3;

use super::{Kind, MAX_COORDINATE, check_count};
use crate::error::Parsed;

/// Ear clipping takes quadratic time at worst.
const MAX_CORNERS: usize = 20_000;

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
    let fan = || (2..outer.len()).map(|last| [outer[0], outer[last - 1], outer[last]]);
    let normal_of = |[a, b, c]: [Vec3; 3]| (b - a).cross(&(c - a));
    let normal: Vec3 = fan().map(normal_of).sum();
    let is_sane = || {
        ring.iter()
            .flatten()
            .all(|coordinate| coordinate.abs() <= MAX_COORDINATE)
    };
    if (holes.is_empty() && fan().all(|triangle| normal_of(triangle).dot(&normal) >= 0.0))
        || !is_sane()
    {
        corners.extend(fan().flatten());
    } else {
        let across = normal.iamax();
        let flat = ring
            .iter()
            .map(|corner| [1, 2].map(|axis| corner[(across + axis) % 3]));
        let mut indices = Vec::new();
        earcut::Earcut::new().earcut(flat, holes, &mut indices);
        // Triangles of no area are left out by the ear clipper, but other programs count them.
        indices.resize(indices.len().max(3 * ring.len().saturating_sub(2)), 0);
        corners.extend(indices.into_iter().map(|index| ring[index]));
    }
    check_count(Kind::Mesh, corners.len() / 3)
}

pub(super) fn add_strip(corners: &mut Vec<Vec3>, strip: &[Vec3]) -> Parsed<()> {
    check_count(Kind::Mesh, corners.len() / 3 + strip.len())?;
    corners.extend(strip.windows(3).flatten());
    Ok(())
}

pub(super) fn add_fan(corners: &mut Vec<Vec3>, fan: &[Vec3]) -> Parsed<()> {
    check_count(Kind::Mesh, corners.len() / 3 + fan.len())?;
    corners.extend((2..fan.len()).flat_map(|last| [fan[0], fan[last - 1], fan[last]]));
    Ok(())
}
