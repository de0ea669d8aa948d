//! Viewpoint sampling and qualification (paper, section IV-C).

use super::clusters::Cluster;
use super::surface::Surface;
use crate::geometry::Vec3;
use crate::grid::{FACES, Index, span};
use crate::map::Map;
use crate::messages::Viewpoint;
use crate::search::{Roadmap, is_safe};
use crate::sensing::FieldOfView;
use crate::settings::Settings;

/// Points count only this far inside the sensor's range, m.
const RANGE_MARGIN: f64 = 0.8;
/// Viewpoints are looked for within this distance, however far the sensor sees, m.
const FARTHEST: f64 = 6.0;
/// A viewpoint is kept if it sees this share of what the best one does.
const LEAST_COVERAGE: f64 = 0.65;
const MOST_VIEWPOINTS: usize = 16;
/// Below this coverage, the roadmap's finer points are tried too.
const FAIR_COVERAGE: f64 = 0.3;
const MOST_FINE_POINTS: usize = 100;
const MOST_CORNERS: usize = 16;
const MOST_CORNER_STEPS: usize = 16;
/// Only a cluster of this area is worth a try at seeing it by tilting, m².
const LEAST_TILTED_AREA: f64 = 1.0;
const GRAVITY: f64 = 9.81;
/// A viewpoint that has to change height goes this many voxels farther than just enough.
const LIFT_MARGIN: usize = 3;

pub(super) struct Sampler<'a, F> {
    pub map: &'a Map,
    pub roadmap: &'a Roadmap,
    pub settings: &'a Settings,
    pub vehicle: Vec3,
    pub is_reachable: F,
}

impl<F: Fn(&Vec3) -> bool> Sampler<'_, F> {
    /// The cluster's viewpoints, the representative first. Each round tries at most `most_eyes` points.
    pub fn viewpoints(&self, cluster: &Cluster, most_eyes: usize) -> Vec<Viewpoint> {
        let (roadmap, sensor) = (self.roadmap, &self.settings.sensor);
        let field = sensor.field(RANGE_MARGIN);
        // A sensor that hardly looks down sees the floor only from afar.
        let reach = sensor
            .range
            .min(FARTHEST.max(1.0 / sensor.shallowest_slope()));
        let around = roadmap.vertices_around(
            &cluster.centre,
            &Vec3::new(reach, reach, 0.5 * reach.min(FARTHEST)),
        );
        let centres = around
            .map(|id| roadmap.vertex(id))
            .filter(|place| place.is_free)
            .map(|place| place.centre);
        let is_candidate =
            |point: &Vec3| (point - cluster.centre).norm() < reach && (self.is_reachable)(point);
        let centres: Vec<Vec3> = centres.filter(is_candidate).collect();
        let mut eyes: Vec<Vec3> = spread(&centres, most_eyes)
            .map(|eye| self.lifted(cluster, *eye, &field))
            .collect();
        let surface = Surface {
            centre: cluster.centre,
            area: cluster.area,
            points: &cluster.points,
        };
        let views = |eyes: &[Vec3], field: &FieldOfView| {
            eyes.iter()
                .filter_map(|eye| surface.view(self.map, sensor, *eye, field))
                .collect::<Vec<_>>()
        };
        let mut found = views(&eyes, &field);

        if found
            .iter()
            .all(|viewpoint| viewpoint.coverage < FAIR_COVERAGE)
        {
            let points: Vec<Vec3> = self
                .fine_points(cluster, reach.min(FARTHEST))
                .filter(is_candidate)
                .collect();
            let coarse = eyes.len();
            eyes.extend(
                spread(&points, MOST_FINE_POINTS.min(2 * most_eyes))
                    .map(|eye| self.lifted(cluster, *eye, &field)),
            );
            eyes.extend(
                spread(&points, MOST_CORNERS.min(most_eyes / 3))
                    .map(|eye| self.cornered(cluster, *eye, &field)),
            );
            found.extend(views(&eyes[coarse..], &field));
        }
        if found.is_empty() {
            // At the start there may be nowhere to go until the vehicle has looked round.
            found = views(&[self.vehicle], &field);
        }
        if found.is_empty() && cluster.area > LEAST_TILTED_AREA {
            // The body tilts as it sets off and stops, which may show what a level sensor cannot see.
            let tilt = (self.settings.vehicle.max_acceleration / GRAVITY)
                .atan()
                .to_degrees();
            found = views(&eyes, &sensor.tilted_field(RANGE_MARGIN, tilt));
        }
        select(found, self.settings.planning.viewpoint_z_score)
    }

    /// Points at every height from which the cluster could be in view.
    fn fine_points(&self, cluster: &Cluster, reach: f64) -> impl Iterator<Item = Vec3> {
        let roadmap = self.roadmap;
        let (middle, nodes) = (
            roadmap.node_at(&cluster.centre),
            (0.8 * reach / roadmap.node_size()) as i32,
        );
        let extent = Index::new(nodes / 2, nodes / 2, nodes / 2);
        // Every other column, staggered by height, so that a narrow space is not missed at all heights.
        span(-extent, extent).filter_map(move |step| {
            roadmap.anchor(
                middle
                    + Index::new(
                        2 * step.x + (step.z & 1),
                        2 * step.y + (step.z >> 1 & 1),
                        step.z,
                    ),
            )
        })
    }

    fn fits(&self, point: &Vec3) -> bool {
        is_safe(self.map, self.roadmap, self.map.grid.voxel_at(point))
    }

    /// A point moved up or down, as far as the body fits, to bring the cluster into the field.
    fn lifted(&self, cluster: &Cluster, eye: Vec3, field: &FieldOfView) -> Vec3 {
        let rise = field.excess_height(&(cluster.centre - eye));
        let step = Vec3::z() * self.map.voxel_size().copysign(rise);
        let steps = if rise == 0.0 {
            0
        } else {
            (rise / step.z) as usize + LIFT_MARGIN
        };
        (1..=steps)
            .map(|count| eye + step * count as f64)
            .take_while(|point| self.fits(point))
            .last()
            .unwrap_or(eye)
    }

    /// A point moved any way that brings the cluster nearer to the field. In a tight space only the very
    /// corners of where the body fits may show the floor or the ceiling.
    fn cornered(&self, cluster: &Cluster, mut eye: Vec3, field: &FieldOfView) -> Vec3 {
        let excess = |eye: &Vec3| {
            cluster
                .points
                .iter()
                .step_by(2)
                .map(|point| field.excess_height(&(point - eye)).abs())
                .sum::<f64>()
        };
        let mut least = excess(&eye);
        for _ in 0..MOST_CORNER_STEPS {
            let steps = FACES
                .iter()
                .map(|face| eye + face.cast() * self.map.voxel_size())
                .filter(|point| self.fits(point));
            match steps
                .map(|point| (excess(&point), point))
                .min_by(|a, b| a.0.total_cmp(&b.0))
            {
                Some(better) if better.0 < least => (least, eye) = better,
                _ => break,
            }
        }
        eye
    }
}

/// At most `count` of the points, evenly through the list.
fn spread(points: &[Vec3], count: usize) -> impl Iterator<Item = &Vec3> {
    let count = count.min(points.len());
    (0..count).map(move |index| &points[index * points.len() / count])
}

/// Keeps the viewpoints that see most of the cluster. The representative sees most among those that qualify.
fn select(mut found: Vec<Viewpoint>, z_score: f64) -> Vec<Viewpoint> {
    let best = found
        .iter()
        .map(|viewpoint| viewpoint.coverage)
        .fold(0.0, f64::max);
    found.retain(|viewpoint| viewpoint.coverage >= LEAST_COVERAGE * best);
    let least_gain = qualifying_gain(&found, z_score);
    let rank = |viewpoint: &Viewpoint| {
        (
            viewpoint.gain >= least_gain,
            viewpoint.coverage,
            viewpoint.gain,
        )
    };
    found.sort_by(|a, b| {
        rank(b)
            .partial_cmp(&rank(a))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    // Thinning evenly keeps the far viewpoints, which are often the nearest to the vehicle's way.
    let count = found.len().min(MOST_VIEWPOINTS);
    (0..count)
        .map(|index| found[index * found.len() / count])
        .collect()
}

/// The least gain with which one of a cluster's viewpoints qualifies.
pub(crate) fn qualifying_gain(viewpoints: &[Viewpoint], z_score: f64) -> f64 {
    let mean = |value: &dyn Fn(f64) -> f64| {
        viewpoints.iter().map(|v| value(v.gain)).sum::<f64>() / viewpoints.len() as f64
    };
    let average = mean(&|gain| gain);
    average - z_score * mean(&|gain| (gain - average).powi(2)).sqrt() - 1e-9
}
