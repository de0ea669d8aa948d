//! The preprocessing stage: the steps from a map to zones, frontiers and viewpoints.

use super::clusters::{Cluster, Clusters};
use super::connectivity::ConnectivityGraph;
use super::reachable::ReachableZones;
use super::resampling::Resampling;
use super::viewpoints::ViewpointSampler;
use crate::geometry::Vec3;
use crate::map::Map;
use crate::messages::{Frontier, Survey};
use crate::search::Roadmap;
use crate::settings::Settings;

/// The preprocessing stage. It keeps its results, and redoes them only where the map has changed.
pub struct Preprocessor {
    settings: Settings,
    /// Empty in an `Explorer`, whose stages share one.
    own_roadmap: Roadmap,
    graph: ConnectivityGraph,
    pub(super) clusters: Clusters,
    resampling: Resampling,
}

impl Preprocessor {
    /// A preprocessor for one map.
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            own_roadmap: Roadmap::default(),
            graph: ConnectivityGraph::new(settings.planning.unknown_penalty),
            clusters: Clusters::default(),
            resampling: Resampling::default(),
        }
    }

    /// What is left to explore, for a vehicle at the given point.
    pub fn survey(&mut self, map: &Map, vehicle: Vec3) -> Survey {
        let mut roadmap = std::mem::take(&mut self.own_roadmap);
        roadmap.update(map, &self.settings);
        self.decompose(&roadmap);
        let survey = self.find_frontiers(map, &roadmap, vehicle);
        self.own_roadmap = roadmap;
        survey
    }

    /// Updates the zones and the connectivity graph (sections IV-A and IV-B).
    pub(crate) fn decompose(&mut self, roadmap: &Roadmap) {
        self.graph.update(roadmap);
    }

    /// Updates the frontiers and their viewpoints (section IV-C), after [`decompose`](Self::decompose).
    pub(crate) fn find_frontiers(&mut self, map: &Map, roadmap: &Roadmap, vehicle: Vec3) -> Survey {
        let settings = &self.settings;
        let changed_blocks = self.clusters.update(map, settings.sensor.range);
        let mut clusters = self
            .clusters
            .of_at_least(settings.planning.least_frontier_area);

        let reachable = ReachableZones::new(&self.graph, map, roadmap, &vehicle);
        let sampler = ViewpointSampler {
            map,
            roadmap,
            settings,
            reachable: &reachable,
            vehicle,
        };
        self.resampling
            .update_viewpoints(&mut clusters, &sampler, changed_blocks);

        let frontiers = clusters
            .iter()
            .map(|cluster| frontier_of(cluster, &reachable));
        Survey {
            stamp: map.stamp(),
            frontiers: frontiers.collect(),
            zones: reachable.zones,
            edges: reachable.edges,
        }
    }
}

/// A cluster as the planner gets it. Its zone is that of its viewpoint representative.
fn frontier_of(cluster: &Cluster, reachable: &ReachableZones<'_>) -> Frontier {
    let representative = cluster.viewpoints.first();
    Frontier {
        id: cluster.id,
        centre: cluster.centre,
        area: cluster.area,
        points: cluster.points.clone(),
        viewpoints: cluster.viewpoints.clone(),
        zone: representative.and_then(|viewpoint| reachable.flyable_zone_at(&viewpoint.position)),
    }
}
