//! The way to a place where teammates meet.

use super::shared::{Situation, least_by};
use crate::geometry::Vec3;
use crate::messages::Frontier;
use crate::search::{UnknownSpace, VertexId};

pub(super) enum Approach {
    /// The vehicle is as near as it need be, or can get.
    Wait,
    Fly(Vec3),
    /// Explore on, through the frontier with this index.
    Explore(usize),
}

/// How to get within `radius` of a point that may not have been seen.
pub(super) fn approach(
    situation: &Situation<'_>,
    frontiers: &[Frontier],
    point: &Vec3,
    radius: f64,
) -> Approach {
    let distance = |other: &Vec3| (other - point).norm();
    let own = distance(&situation.vehicle.position);
    let Some(mut search) = situation
        .search_from_vehicle(UnknownSpace::Avoided)
        .filter(|_| own > radius)
    else {
        return Approach::Wait;
    };

    let roadmap = situation.roadmap;
    let vertices = (0..roadmap.vertex_count() as u32).map(VertexId::from);
    let free = vertices
        .map(|id| (id, roadmap.vertex(id)))
        .filter(|(_, vertex)| vertex.is_free);
    let mut stands: Vec<(VertexId, Vec3)> = free.map(|(id, vertex)| (id, vertex.centre)).collect();
    stands.sort_by(|a, b| distance(&a.1).total_cmp(&distance(&b.1)));
    let Some((_, stand)) = stands
        .into_iter()
        .find(|(id, centre)| search.way_to(*id, centre).is_some())
    else {
        return Approach::Wait;
    };

    let nearest = least_by(0..frontiers.len(), |&index| {
        distance(&frontiers[index].centre)
    });
    let leads_nearer =
        |&index: &usize| distance(&frontiers[index].centre) < distance(&stand) + radius;
    match nearest.filter(leads_nearer) {
        Some(index) if distance(&stand) > radius => Approach::Explore(index),
        _ if distance(&stand) > radius
            && (stand - situation.vehicle.position).norm() < 0.5 * radius =>
        {
            Approach::Wait
        }
        _ => Approach::Fly(stand),
    }
}
