//! What the tour has to visit: the frontiers, and the unknown zones behind them.

use super::tuning::{
    FRONTIER_TO_ZONE_REACH, FRONTIER_TO_ZONE_SHARE, MAX_TOUR_FRONTIERS, MAX_TOUR_ZONES,
    MAX_ZONE_DEPTH, MIN_ZONE_VOLUME, TURN_WEIGHT, UNKNOWN_PENALTY, ZONE_FIRST_PENALTY,
};
use crate::geometry::{Vec3, wrap_angle};
use crate::map::Map;
use crate::messages::{Frontier, Viewpoint, Zone};
use crate::planning::shared::Situation;
use crate::search::{PathSearch, UnknownSpace, VertexId};
use crate::trajectory::turn_time;

/// How the tour's paths treat unknown space.
pub(super) const THROUGH_UNKNOWN: UnknownSpace = UnknownSpace::Penalised(UNKNOWN_PENALTY);

/// A frontier or an unknown zone, as a point to visit.
#[derive(Clone, Copy, Debug)]
pub(super) struct TourElement {
    pub position: Vec3,
    pub vertex: VertexId,
    /// Whether the position is in free space; otherwise it is in unknown space.
    pub is_free: bool,
    /// Its index in the situation's frontiers; `None` for an unknown zone.
    pub frontier: Option<usize>,
    /// The cost of going there first, s.
    pub first_cost: f64,
    /// The length of the path there from the vehicle.
    pub distance: f64,
}

/// The nearest frontiers, and then the nearest unknown zones.
pub(super) fn find(situation: &Situation<'_>) -> Vec<TourElement> {
    let Some(mut paths) = VehiclePaths::new(situation) else {
        return Vec::new();
    };

    let mut zones = Vec::new();
    for zone in &situation.survey.zones {
        if is_worth_a_visit(situation, zone) {
            zones.extend(paths.zone_element(zone));
        }
    }
    keep_nearest(&mut zones, MAX_TOUR_ZONES);

    let mut elements = Vec::new();
    for index in 0..situation.frontiers.len() {
        elements.extend(paths.frontier_element(index, &zones));
    }
    keep_nearest(&mut elements, MAX_TOUR_FRONTIERS);

    elements.extend(zones);
    elements
}

/// The path searches from the vehicle. What they do not reach is no element.
struct VehiclePaths<'a> {
    situation: &'a Situation<'a>,
    through_free: PathSearch<'a>,
    through_unknown: PathSearch<'a>,
}

impl<'a> VehiclePaths<'a> {
    fn new(situation: &'a Situation<'a>) -> Option<Self> {
        let Situation {
            map,
            roadmap,
            vehicle,
            ..
        } = situation;
        let search = |unknown_space| {
            PathSearch::from_vehicle(map, roadmap, &vehicle.position, unknown_space)
        };
        Some(Self {
            situation,
            through_free: search(UnknownSpace::Avoided)?,
            through_unknown: search(THROUGH_UNKNOWN)?,
        })
    }

    fn zone_element(&mut self, zone: &Zone) -> Option<TourElement> {
        let Situation {
            roadmap, settings, ..
        } = self.situation;
        let vertex = roadmap.vertex_near(&zone.centre, false)?;
        let distance = self.through_unknown.to(&zone.centre, false)?.length;
        Some(TourElement {
            position: zone.centre,
            vertex,
            is_free: false,
            frontier: None,
            first_cost: ZONE_FIRST_PENALTY + distance / settings.vehicle.max_speed,
            distance,
        })
    }

    fn frontier_element(&mut self, index: usize, zones: &[TourElement]) -> Option<TourElement> {
        let Situation {
            map,
            roadmap,
            frontiers,
            vehicle,
            settings,
            ..
        } = self.situation;
        let frontier = &frontiers[index];
        let viewpoint = &frontier.viewpoints[0];
        let mut path = self.through_free.to(&viewpoint.position, true)?;

        // A look finishes enclosed unknown space. A frontier that leads to a zone only moves back,
        // so its element is on its far side.
        let mut position = viewpoint.position;
        let mut is_free = true;
        if let Some(behind) = point_behind(map, frontier, zones)
            && let Some(path_behind) = self.through_unknown.to(&behind, false)
        {
            position = behind;
            is_free = false;
            path.length = path_behind.length.max(path.length);
        }

        let flight_time = path.time(&vehicle.velocity, &settings.vehicle);
        Some(TourElement {
            position,
            vertex: roadmap.vertex_near(&position, is_free)?,
            is_free,
            frontier: Some(index),
            first_cost: flight_time + TURN_WEIGHT * time_to_face(self.situation, viewpoint),
            distance: path.length,
        })
    }
}

fn is_worth_a_visit(situation: &Situation<'_>, zone: &Zone) -> bool {
    let is_near = |frontier: &Frontier| (frontier.centre - zone.centre).norm() < MAX_ZONE_DEPTH;
    situation.settings.planning.unknown_zones
        && !zone.is_free
        && zone.volume >= MIN_ZONE_VOLUME
        && situation.frontiers.iter().any(is_near)
}

/// A point just behind a frontier, if that leads through unknown space to one of the zones.
fn point_behind(map: &Map, frontier: &Frontier, zones: &[TourElement]) -> Option<Vec3> {
    let distance = |zone: &TourElement| (zone.position - frontier.centre).norm();
    let is_behind = |zone: &&TourElement| {
        let midpoint = zone.position.lerp(&frontier.centre, 0.5);
        distance(zone) < FRONTIER_TO_ZONE_REACH
            && map.is_unexplored(&midpoint)
            && map.is_in_sight(&zone.position, &frontier.centre, f64::INFINITY)
    };
    let nearest = zones
        .iter()
        .filter(is_behind)
        .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    Some(
        frontier
            .centre
            .lerp(&nearest.position, FRONTIER_TO_ZONE_SHARE),
    )
}

/// The time for the vehicle to turn to within the slack of a viewpoint's yaw.
fn time_to_face(situation: &Situation<'_>, viewpoint: &Viewpoint) -> f64 {
    let Situation {
        vehicle, settings, ..
    } = situation;
    let angle = wrap_angle(viewpoint.yaw - vehicle.yaw);
    let beyond_slack = angle - angle.clamp(-viewpoint.yaw_slack, viewpoint.yaw_slack);
    turn_time(beyond_slack, vehicle.yaw_rate, &settings.vehicle)
}

fn keep_nearest(elements: &mut Vec<TourElement>, count: usize) {
    elements.sort_by(|a, b| a.first_cost.total_cmp(&b.first_cost));
    elements.truncate(count);
}
