//! Viewpoint sampling (section IV-C). Candidate positions come from the roadmap, so the vehicle can fly to each.

use super::clusters::Cluster;
use super::qualification::ranked;
use super::reachable::ReachableZones;
use super::tuning::{
    CORNER_BUDGET_DIVISOR, FAIR_COVERAGE, FARTHEST_VIEWPOINT, HEIGHT_ABOVE_FLOOR,
    LEAST_TILTED_AREA, LIFT_MARGIN, MOST_CORNER_CANDIDATES, MOST_CORNER_STEPS,
    MOST_NODE_CANDIDATES, MOST_VIEWPOINTS, NODE_BUDGET_FACTOR, NODE_REACH, QUICK_CANDIDATES,
    RANGE_MARGIN, VERTICAL_REACH,
};
use super::visibility::viewpoint_at;
use crate::geometry::Vec3;
use crate::grid::{FACES, Index, span};
use crate::map::Map;
use crate::messages::Viewpoint;
use crate::search::{Roadmap, is_safe};
use crate::sensing::FieldOfView;
use crate::settings::Settings;

/// m/s².
const GRAVITY: f64 = 9.81;

pub(super) struct ViewpointSampler<'a> {
    pub map: &'a Map,
    pub roadmap: &'a Roadmap,
    pub settings: &'a Settings,
    pub reachable: &'a ReachableZones<'a>,
    pub vehicle: Vec3,
}

impl ViewpointSampler<'_> {
    /// The cluster's viewpoints, the representative first. The work is in proportion to `most_candidates`.
    pub fn viewpoints(&self, cluster: &Cluster, most_candidates: usize) -> Vec<Viewpoint> {
        let field = self.settings.sensor.field(RANGE_MARGIN);
        let mut candidates = self.vertex_candidates(cluster, &field, most_candidates);
        let mut found = self.evaluate(cluster, &candidates, &field);

        if found
            .iter()
            .all(|viewpoint| viewpoint.coverage < FAIR_COVERAGE)
        {
            let finer = self.node_candidates(cluster, &field, most_candidates);
            found.extend(self.evaluate(cluster, &finer, &field));
            candidates.extend(finer);
        }
        if found.is_empty() {
            // At the start there may be nowhere to go until the vehicle has looked round.
            found = self.evaluate(cluster, &[self.vehicle], &field);
        }
        if found.is_empty() && cluster.area > LEAST_TILTED_AREA {
            found = self.evaluate(cluster, &candidates, &self.tilted_field());
        }

        self.best_of(found)
    }

    /// As [`viewpoints`](Self::viewpoints), from a few vertices alone. It may find poor ones, or none.
    pub fn quick_viewpoints(&self, cluster: &Cluster) -> Vec<Viewpoint> {
        let field = self.settings.sensor.field(RANGE_MARGIN);
        let candidates = self.vertex_candidates(cluster, &field, QUICK_CANDIDATES);
        self.best_of(self.evaluate(cluster, &candidates, &field))
    }

    fn best_of(&self, found: Vec<Viewpoint>) -> Vec<Viewpoint> {
        // Thinning evenly keeps the far viewpoints, which are often the nearest to the vehicle's way.
        let found = ranked(found, self.settings.planning.viewpoint_z_score);
        evenly(&found, MOST_VIEWPOINTS).collect()
    }

    fn evaluate(
        &self,
        cluster: &Cluster,
        positions: &[Vec3],
        field: &FieldOfView,
    ) -> Vec<Viewpoint> {
        let sensor = &self.settings.sensor;
        let viewpoint = |position: &Vec3| viewpoint_at(*position, cluster, self.map, sensor, field);
        positions.iter().filter_map(viewpoint).collect()
    }

    /// The body tilts as it sets off and stops, which may show what a level sensor cannot see.
    fn tilted_field(&self) -> FieldOfView {
        let tilt = (self.settings.vehicle.max_acceleration / GRAVITY).atan();
        self.settings
            .sensor
            .tilted_field(RANGE_MARGIN, tilt.to_degrees())
    }

    /// How far from a cluster its viewpoints may be. A sensor that hardly looks down sees the floor only from afar.
    fn reach(&self) -> f64 {
        let sensor = &self.settings.sensor;
        let to_see_floor = HEIGHT_ABOVE_FLOOR / sensor.shallowest_slope();
        sensor.range.min(FARTHEST_VIEWPOINT.max(to_see_floor))
    }

    /// Those of the positions that are near enough to the cluster, and that the vehicle can fly to.
    fn usable(&self, cluster: &Cluster, positions: impl Iterator<Item = Vec3>) -> Vec<Vec3> {
        let reach = self.reach();
        let is_usable = |position: &Vec3| {
            (position - cluster.centre).norm() < reach && self.reachable.is_flyable(position)
        };
        positions.filter(is_usable).collect()
    }

    /// The first round's candidates: the centres of the free vertices around the cluster.
    fn vertex_candidates(
        &self,
        cluster: &Cluster,
        field: &FieldOfView,
        most_candidates: usize,
    ) -> Vec<Vec3> {
        let reach = self.reach();
        let half_sides = Vec3::new(reach, reach, VERTICAL_REACH * reach.min(FARTHEST_VIEWPOINT));
        let ids = self.roadmap.vertices_around(&cluster.centre, &half_sides);
        let vertices = ids.map(|id| self.roadmap.vertex(id));
        let centres = vertices
            .filter(|vertex| vertex.is_free)
            .map(|vertex| vertex.centre);

        let centres = self.usable(cluster, centres);
        evenly(&centres, most_candidates)
            .map(|centre| self.lifted(cluster, centre, field))
            .collect()
    }

    /// The second round's candidates: the anchors of nodes, and a few of those moved into corners.
    fn node_candidates(
        &self,
        cluster: &Cluster,
        field: &FieldOfView,
        most_candidates: usize,
    ) -> Vec<Vec3> {
        let anchors = self.usable(cluster, self.anchors_around(cluster));
        let lifted_count = MOST_NODE_CANDIDATES.min(NODE_BUDGET_FACTOR * most_candidates);
        let corner_count = MOST_CORNER_CANDIDATES.min(most_candidates / CORNER_BUDGET_DIVISOR);

        let lifted =
            evenly(&anchors, lifted_count).map(|anchor| self.lifted(cluster, anchor, field));
        let in_corners = evenly(&anchors, corner_count)
            .map(|anchor| self.moved_into_corner(cluster, anchor, field));
        lifted.chain(in_corners).collect()
    }

    /// Anchors at every height from which the cluster could be in view.
    fn anchors_around(&self, cluster: &Cluster) -> impl Iterator<Item = Vec3> {
        let roadmap = self.roadmap;
        let middle = roadmap.node_at(&cluster.centre);
        let reach = self.reach().min(FARTHEST_VIEWPOINT);
        let reach_in_nodes = (NODE_REACH * reach / roadmap.node_size()) as i32;
        let extent = Index::repeat(reach_in_nodes / 2);

        // Every other column, staggered by height, so that a narrow space is not missed at all heights.
        span(-extent, extent).filter_map(move |step| {
            let x = 2 * step.x + (step.z & 1);
            let y = 2 * step.y + (step.z >> 1 & 1);
            roadmap.anchor(middle + Index::new(x, y, step.z))
        })
    }

    fn fits(&self, position: &Vec3) -> bool {
        is_safe(self.map, self.roadmap, self.map.grid.voxel_at(position))
    }

    /// A position moved up or down, as far as the body fits, to bring the cluster into the field.
    fn lifted(&self, cluster: &Cluster, position: Vec3, field: &FieldOfView) -> Vec3 {
        let rise = field.excess_height(&(cluster.centre - position));
        if rise == 0.0 {
            return position;
        }
        let step = Vec3::z() * self.map.voxel_size().copysign(rise);
        let steps = (rise / step.z) as usize + LIFT_MARGIN;
        let on_the_way = (1..=steps).map(|count| position + step * count as f64);
        on_the_way
            .take_while(|point| self.fits(point))
            .last()
            .unwrap_or(position)
    }

    /// A position moved any way that brings the cluster nearer to the field. In a tight space only the very
    /// corners of where the body fits may show the floor or the ceiling.
    fn moved_into_corner(
        &self,
        cluster: &Cluster,
        mut position: Vec3,
        field: &FieldOfView,
    ) -> Vec3 {
        // How far the cluster is above or below the field, from every other point of it.
        let excess_from = |position: &Vec3| {
            let points = cluster.points.iter().step_by(2);
            points
                .map(|point| field.excess_height(&(point - position)).abs())
                .sum::<f64>()
        };

        let mut excess = excess_from(&position);
        for _ in 0..MOST_CORNER_STEPS {
            let neighbours = FACES
                .iter()
                .map(|face| position + face.cast() * self.map.voxel_size());
            let moves = neighbours
                .filter(|next| self.fits(next))
                .map(|next| (excess_from(&next), next));
            let best = moves.min_by(|(a, _), (b, _)| a.total_cmp(b));
            match best {
                Some((next_excess, next)) if next_excess < excess => {
                    excess = next_excess;
                    position = next;
                }
                _ => break,
            }
        }
        position
    }
}

/// At most `count` of the items, evenly through the list.
fn evenly<T: Copy>(items: &[T], count: usize) -> impl Iterator<Item = T> {
    let count = count.min(items.len());
    (0..count).map(move |index| items[index * items.len() / count])
}
