//! Which clusters get new viewpoints in an iteration, and how much work each may take.

use super::clusters::Cluster;
use super::tuning::{
    AT_VEHICLE, CANDIDATE_BUDGET, CUT_OFF_GROWTH, IDLE_BLOCKS, IDLE_REFRESHES,
    LEAST_PARALLEL_CLUSTERS, MOST_UNHURRIED_CLUSTERS, REFRESHES,
};
use super::viewpoints::ViewpointSampler;
use crate::messages::Viewpoint;
use crate::parallel;

/// What the choice depends on from earlier iterations.
#[derive(Default)]
pub(super) struct Resampling {
    /// Counted from 1.
    iteration: u64,
    /// Whether the frontier hardly moved in the last iteration.
    was_idle: bool,
    /// How many zones the vehicle could fly to in the last iteration.
    flyable_zones: usize,
}

impl Resampling {
    /// Does one iteration's sampling. `changed_blocks` is in how many blocks the frontier changed since the last.
    pub fn update_viewpoints(
        &mut self,
        clusters: &mut [&mut Cluster],
        sampler: &ViewpointSampler<'_>,
        changed_blocks: usize,
    ) {
        self.iteration += 1;
        let flyable_zones = sampler.reachable.flyable_count();
        let was_cut_off = CUT_OFF_GROWTH * self.flyable_zones < flyable_zones;

        drop_unreachable_viewpoints(clusters, sampler, was_cut_off);
        if self.was_idle && sampler.settings.safety.people {
            retry_those_without_viewpoints(clusters);
        }
        self.sample_stale(clusters, sampler);

        self.flyable_zones = flyable_zones;
        self.was_idle = changed_blocks < IDLE_BLOCKS;
    }

    /// Samples for every new cluster, and for a few of the others that have been stale for longest.
    fn sample_stale(&self, clusters: &mut [&mut Cluster], sampler: &ViewpointSampler<'_>) {
        let mut stale: Vec<_> = clusters
            .iter_mut()
            .filter(|cluster| cluster.stale_since.is_some())
            .collect();
        stale.sort_by_key(|cluster| (cluster.stale_since, cluster.sampled_at));

        let new_count = stale.partition_point(|cluster| cluster.is_new());
        let refreshes = if self.was_idle {
            IDLE_REFRESHES
        } else {
            REFRESHES
        };
        let due_count = new_count + refreshes;
        stale.truncate(due_count);

        // Among so many, most new clusters lie where the map is still growing, and will not last.
        let is_hurried = new_count > MOST_UNHURRIED_CLUSTERS;
        let is_quick = |cluster: &Cluster| is_hurried && cluster.is_new();
        let most_candidates = CANDIDATE_BUDGET / due_count.min(MOST_UNHURRIED_CLUSTERS + refreshes);
        let found = parallel::map(&stale, LEAST_PARALLEL_CLUSTERS, |cluster| {
            if is_quick(cluster) {
                sampler.quick_viewpoints(cluster)
            } else {
                sampler.viewpoints(cluster, most_candidates)
            }
        });

        for (cluster, viewpoints) in stale.into_iter().zip(found) {
            // A quick search is redone in its turn. That it found nothing is no evidence that there is nothing.
            let turn = if viewpoints.is_empty() {
                0
            } else {
                self.iteration
            };
            cluster.stale_since = is_quick(cluster).then_some(turn);
            cluster.sampled_at = self.iteration;
            cluster.viewpoints = viewpoints;
        }
    }
}

/// Someone who steps aside may open the way to a cluster far from any change of the frontier.
fn retry_those_without_viewpoints(clusters: &mut [&mut Cluster]) {
    for cluster in clusters {
        if cluster.viewpoints.is_empty() && cluster.stale_since.is_none() {
            cluster.stale_since = Some(cluster.sampled_at);
        }
    }
}

/// A cluster that loses its last viewpoint is sampled as a new one. So is any that has none if the vehicle was
/// cut off: what could not be seen from there may be seen from where it can fly now.
fn drop_unreachable_viewpoints(
    clusters: &mut [&mut Cluster],
    sampler: &ViewpointSampler<'_>,
    was_cut_off: bool,
) {
    let is_reachable = |viewpoint: &Viewpoint| {
        sampler.reachable.is_flyable(&viewpoint.position)
            || (viewpoint.position - sampler.vehicle).norm() < AT_VEHICLE
    };
    for cluster in clusters {
        let had_viewpoints = !cluster.viewpoints.is_empty();
        cluster.viewpoints.retain(is_reachable);
        if cluster.viewpoints.is_empty() && (had_viewpoints || was_cut_off) {
            cluster.treat_as_new();
        }
    }
}
