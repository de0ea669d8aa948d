//! Paths from the vehicle by the hybrid search (paper, section V-A): on the roadmap nearby, and on
//! the connectivity graph beyond.

use super::zone_search::{ZoneGraph, ZoneSearch};
use crate::geometry::Vec3;
use crate::messages::Zone;
use crate::planning::shared::Situation;
use crate::search::{PathCost, PathSearch, UnknownSpace};

/// Preprocessing lists the vehicle's zone first.
const VEHICLE_ZONE: usize = 0;

pub(super) struct VehiclePaths<'a> {
    situation: &'a Situation<'a>,
    reach: f64,
    on_roadmap: PathSearch<'a>,
    on_graph: ZoneSearch<'a>,
}

impl<'a> VehiclePaths<'a> {
    /// `None` if the vehicle cannot get onto the roadmap.
    pub fn new(
        situation: &'a Situation<'a>,
        graph: &'a ZoneGraph<'a>,
        unknown_space: UnknownSpace,
    ) -> Option<Self> {
        let reach = graph.roadmap_reach;
        let mut on_roadmap = situation
            .search_from_vehicle(unknown_space)?
            .bounded(graph.most_vertices);
        let to_centre = |zone: &Zone, _| {
            let path = on_roadmap.within(&zone.centre, zone.is_free, reach)?;
            Some(path.length)
        };
        let position = &situation.vehicle.position;
        let on_graph = graph.search_from(position, VEHICLE_ZONE, unknown_space, to_centre);
        Some(Self {
            situation,
            reach,
            on_roadmap,
            on_graph,
        })
    }

    /// The path to a point that is in or next to one of the survey's zones.
    pub fn to(&mut self, point: &Vec3, is_free: bool, zone: usize) -> Option<PathCost> {
        let straight = PathCost::straight(&self.situation.vehicle.position, point);
        if straight.length < self.reach
            && let Some(path) = self.on_roadmap.within(point, is_free, self.reach)
        {
            return Some(path);
        }

        let path = self.on_graph.to(zone)?;
        let entry = &self.situation.survey.zones[path.entry as usize];
        let first_part = self
            .on_roadmap
            .within(&entry.centre, entry.is_free, self.reach);
        Some(PathCost {
            length: straight.length.max(path.length.into()),
            ..first_part.unwrap_or(straight)
        })
    }
}
