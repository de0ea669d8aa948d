//! What the coverage path has to visit: the frontiers, and the unknown zones behind them.

use crate::geometry::{Vec3, wrap_angle};
use crate::map::Map;
use crate::messages::{Frontier, Zone};
use crate::planning::shared::Situation;
use crate::search::{PathSearch, UnknownSpace, VertexId};
use crate::trajectory::turn_time;

/// Only the nearest stops are ordered, which bounds the work on a large site.
const MOST_FRONTIERS: usize = 60;
const MOST_ZONES: usize = 30;
/// Smaller unknown zones are seen from their frontiers, with no flight into them, m³.
const LEAST_ZONE_VOLUME: f64 = 12.0;
/// Zones farther than this from every frontier are left out: they are as likely to be rock as rooms, m.
const ZONE_DEPTH: f64 = 5.0;
/// A frontier leads to a zone whose centre is this near, and in sight through the unknown, m.
const ZONE_REACH: f64 = 6.0;
/// Its stop is then this share of the way to that centre.
const ZONE_PULL: f64 = 0.08;
/// How much the turn to the first viewpoint counts beside the flight to it.
const TURN_WEIGHT: f64 = 0.8;
/// The tour has to begin with a frontier, as that is where the vehicle can go, s.
const ZONE_FIRST_PENALTY: f64 = 1000.0;

/// Unknown space costs a little more than its length.
pub(super) const TERRAIN: UnknownSpace = UnknownSpace::Penalised(1.15);

#[derive(Clone, Copy, Debug)]
pub(super) struct Stop {
    pub position: Vec3,
    pub place: VertexId,
    pub is_free: bool,
    /// Its index in the situation's frontiers; `None` for an unknown zone.
    pub frontier: Option<usize>,
    /// The cost of going there first, s.
    pub approach: f64,
    /// The length of the way there.
    pub distance: f64,
}

pub(super) fn find(situation: &Situation<'_>) -> Vec<Stop> {
    let (map, vehicle, limits) = (
        situation.map,
        &situation.vehicle,
        &situation.settings.vehicle,
    );
    let legs_over =
        |terrain| PathSearch::from_vehicle(map, situation.roadmap, &vehicle.position, terrain);
    let Some((mut free_legs, mut legs)) = legs_over(UnknownSpace::Avoided).zip(legs_over(TERRAIN))
    else {
        return Vec::new();
    };

    let zones = situation
        .survey
        .zones
        .iter()
        .filter(|zone| is_worth_a_stop(situation, zone))
        .filter_map(|zone| {
            let place = situation.roadmap.vertex_near(&zone.centre, false)?;
            let distance = legs.to(&zone.centre, false)?.length;
            let approach = ZONE_FIRST_PENALTY + distance / limits.max_speed;
            Some(Stop {
                position: zone.centre,
                place,
                is_free: false,
                frontier: None,
                approach,
                distance,
            })
        });
    let zones = nearest(zones.collect(), MOST_ZONES);

    let frontiers = situation
        .frontiers
        .iter()
        .enumerate()
        .filter_map(|(index, frontier)| {
            let viewpoint = &frontier.viewpoints[0];
            let mut leg = free_legs.to(&viewpoint.position, true)?;
            // A look at a pocket finishes it. Any other frontier only moves back, so its stop is on its far side.
            let inside = point_inside(map, frontier, &zones)
                .and_then(|point| Some((point, legs.to(&point, false)?.length)));
            let (position, is_free) =
                inside.map_or((viewpoint.position, true), |(point, _)| (point, false));
            leg.length = inside.map_or(leg.length, |(_, length)| length.max(leg.length));
            let angle = wrap_angle(viewpoint.yaw - vehicle.yaw);
            let turn = turn_time(
                angle - angle.clamp(-viewpoint.yaw_slack, viewpoint.yaw_slack),
                vehicle.yaw_rate,
                limits,
            );
            let approach = leg.time(&vehicle.velocity, limits) + TURN_WEIGHT * turn;
            Some(Stop {
                position,
                place: situation.roadmap.vertex_near(&position, is_free)?,
                is_free,
                frontier: Some(index),
                approach,
                distance: leg.length,
            })
        });
    let mut stops = nearest(frontiers.collect(), MOST_FRONTIERS);
    stops.extend(zones);
    stops
}

fn is_worth_a_stop(situation: &Situation<'_>, zone: &Zone) -> bool {
    situation.settings.planning.unknown_zones
        && !zone.is_free
        && zone.volume >= LEAST_ZONE_VOLUME
        && situation
            .frontiers
            .iter()
            .any(|frontier| (frontier.centre - zone.centre).norm() < ZONE_DEPTH)
}

/// A point just behind a frontier, if it leads to one of the zones.
fn point_inside(map: &Map, frontier: &Frontier, zones: &[Stop]) -> Option<Vec3> {
    let gap = |zone: &Stop| (zone.position - frontier.centre).norm();
    let leads_to = |zone: &&Stop| {
        gap(zone) < ZONE_REACH
            && map.is_unexplored(&zone.position.lerp(&frontier.centre, 0.5))
            && map.is_in_sight(&zone.position, &frontier.centre, f64::INFINITY)
    };
    let zone = zones
        .iter()
        .filter(leads_to)
        .min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    Some(frontier.centre.lerp(&zone.position, ZONE_PULL))
}

fn nearest(mut stops: Vec<Stop>, count: usize) -> Vec<Stop> {
    stops.sort_by(|a, b| a.approach.total_cmp(&b.approach));
    stops.truncate(count);
    stops
}
