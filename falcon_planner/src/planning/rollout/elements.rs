//! What the tour has to visit: the frontiers, and the unknown zones behind them.

use super::tuning::{
    FRONTIER_TO_ZONE_REACH, FRONTIER_TO_ZONE_SHARE, MAX_TOUR_ZONES, MAX_ZONE_DEPTH,
    MIN_ZONE_VOLUME, TURN_WEIGHT, UNKNOWN_PENALTY, ZONE_FIRST_PENALTY,
};
use super::vehicle_paths::VehiclePaths;
use super::zone_search::ZoneGraph;
use crate::geometry::{Vec3, heading, wrap_angle};
use crate::map::Map;
use crate::messages::{Frontier, Viewpoint, Zone};
use crate::planning::shared::Situation;
use crate::search::{PathCost, UnknownSpace, VertexId};
use crate::trajectory::{Lookout, turn_time};

/// How the tour's paths treat unknown space.
pub(super) const THROUGH_UNKNOWN: UnknownSpace = UnknownSpace::Penalised(UNKNOWN_PENALTY);

/// A frontier or an unknown zone, as a point to visit.
#[derive(Clone, Copy, Debug)]
pub(super) struct TourElement {
    pub position: Vec3,
    pub vertex: VertexId,
    /// The index in the survey of the zone that it is in, or next to.
    pub zone: usize,
    /// Whether the position is in free space; otherwise it is in unknown space.
    pub is_free: bool,
    /// Its index in the situation's frontiers; `None` for an unknown zone.
    pub frontier: Option<usize>,
    /// The cost of going there first, s.
    pub first_cost: f64,
    /// The length of the path there from the vehicle.
    pub distance: f64,
}

/// What the vehicle can reach, each kind with the nearest first.
#[derive(Default)]
pub(super) struct Elements {
    pub frontiers: Vec<TourElement>,
    pub unknown_zones: Vec<TourElement>,
}

pub(super) fn find(situation: &Situation<'_>, graph: &ZoneGraph<'_>) -> Elements {
    let paths = |unknown_space| VehiclePaths::new(situation, graph, unknown_space);
    let (Some(through_free), Some(through_unknown)) =
        (paths(UnknownSpace::Avoided), paths(THROUGH_UNKNOWN))
    else {
        return Elements::default();
    };
    let mut finder = ElementFinder {
        situation,
        through_free,
        through_unknown,
    };

    let unknown_zones = finder.unknown_zones();
    let mut frontiers = Vec::new();
    for index in 0..situation.frontiers.len() {
        frontiers.extend(finder.frontier_element(index, &unknown_zones));
    }
    sort_nearest_first(&mut frontiers);
    Elements {
        frontiers,
        unknown_zones,
    }
}

struct ElementFinder<'a> {
    situation: &'a Situation<'a>,
    through_free: VehiclePaths<'a>,
    through_unknown: VehiclePaths<'a>,
}

impl ElementFinder<'_> {
    fn unknown_zones(&mut self) -> Vec<TourElement> {
        let situation = self.situation;
        if !situation.settings.planning.unknown_zones {
            return Vec::new();
        }
        let mut zones = Vec::new();
        for (index, zone) in situation.survey.zones.iter().enumerate() {
            if !zone.is_free && zone.volume >= MIN_ZONE_VOLUME {
                zones.extend(self.zone_element(index, zone));
            }
        }
        sort_nearest_first(&mut zones);

        let is_near_frontier = |zone: &TourElement| {
            let mut frontiers = situation.frontiers.iter();
            frontiers.any(|frontier| {
                (frontier.centre - zone.position).norm_squared() < MAX_ZONE_DEPTH.powi(2)
            })
        };
        let worth_a_visit = zones.into_iter().filter(is_near_frontier);
        worth_a_visit.take(MAX_TOUR_ZONES).collect()
    }

    fn zone_element(&mut self, index: usize, zone: &Zone) -> Option<TourElement> {
        let Situation {
            roadmap, settings, ..
        } = self.situation;
        let vertex = roadmap.vertex_near(&zone.centre, false)?;
        let distance = self.through_unknown.to(&zone.centre, false, index)?.length;
        Some(TourElement {
            position: zone.centre,
            vertex,
            zone: index,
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
            ..
        } = self.situation;
        let frontier = &frontiers[index];
        let viewpoint = &frontier.viewpoints[0];
        // Only a viewpoint right at the vehicle has no zone, and the vehicle's comes first.
        let mut zone = frontier.zone.unwrap_or(0) as usize;
        let mut path = self.through_free.to(&viewpoint.position, true, zone)?;

        // A look finishes enclosed unknown space. A frontier that leads to a zone only moves back,
        // so its element is on its far side.
        let mut position = viewpoint.position;
        let mut is_free = true;
        if let Some(beyond) = zone_behind(map, frontier, zones) {
            let behind = frontier
                .centre
                .lerp(&beyond.position, FRONTIER_TO_ZONE_SHARE);
            if let Some(path_behind) = self.through_unknown.to(&behind, false, beyond.zone) {
                position = behind;
                is_free = false;
                zone = beyond.zone;
                path.length = path_behind.length.max(path.length);
            }
        }

        Some(TourElement {
            position,
            vertex: roadmap.vertex_near(&position, is_free)?,
            zone,
            is_free,
            frontier: Some(index),
            first_cost: time_to_look(self.situation, &path, viewpoint),
            distance: path.length,
        })
    }
}

/// The nearest of the zones to which a frontier leads through unknown space.
fn zone_behind<'a>(
    map: &Map,
    frontier: &Frontier,
    zones: &'a [TourElement],
) -> Option<&'a TourElement> {
    let squared_distance = |zone: &TourElement| (zone.position - frontier.centre).norm_squared();
    let mut near: Vec<&TourElement> = zones
        .iter()
        .filter(|zone| squared_distance(zone) < FRONTIER_TO_ZONE_REACH.powi(2))
        .collect();
    near.sort_by(|a, b| squared_distance(a).total_cmp(&squared_distance(b)));
    near.into_iter().find(|zone| {
        let midpoint = zone.position.lerp(&frontier.centre, 0.5);
        map.is_unexplored(&midpoint)
            && map.is_in_sight(&zone.position, &frontier.centre, f64::INFINITY)
    })
}

/// The time for the vehicle to fly a path, and to turn to within the slack of a viewpoint's yaw.
fn time_to_look(situation: &Situation<'_>, path: &PathCost, viewpoint: &Viewpoint) -> f64 {
    let Situation {
        vehicle, settings, ..
    } = situation;
    let limits = &settings.vehicle;
    let mut time = path.time(&vehicle.velocity, limits);
    let (mut yaw, mut yaw_rate) = (vehicle.yaw, vehicle.yaw_rate);

    // Among people a camera has to face the way before the vehicle sets off. Counting that turn
    // also keeps the vehicle to the side that it has begun to turn to.
    let faces_the_way = settings.safety.people && !settings.sensor.is_all_round();
    if faces_the_way && Lookout::has_heading(&(path.departure * path.length)) {
        let way = heading(&path.departure);
        time += turn_time(way - yaw, yaw_rate, limits);
        (yaw, yaw_rate) = (heading(&path.arrival), 0.0);
    }

    let angle = wrap_angle(viewpoint.yaw - yaw);
    let beyond_slack = angle - angle.clamp(-viewpoint.yaw_slack, viewpoint.yaw_slack);
    time + TURN_WEIGHT * turn_time(beyond_slack, yaw_rate, limits)
}

fn sort_nearest_first(elements: &mut [TourElement]) {
    elements.sort_by(|a, b| a.first_cost.total_cmp(&b.first_cost));
}
