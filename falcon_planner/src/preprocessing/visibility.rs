//! What a frontier cluster shows from one position: the best yaw, the share of it in view, and the gain.

use std::f64::consts::PI;

use super::clusters::Cluster;
use super::tuning::{
    DEEPEST_GAIN, FACING_SHARE, SIDE_MARGIN, TOLERATED_UNKNOWN, TOLERATED_UNKNOWN_THICKNESS,
};
use crate::geometry::{Vec3, heading, wrap_angle};
use crate::map::Map;
use crate::messages::Viewpoint;
use crate::sensing::FieldOfView;
use crate::settings::SensorSettings;

/// A point of a cluster that is in sight.
struct VisiblePoint {
    /// From the direction of the cluster's centre, rad.
    bearing: f64,
    /// The unknown volume behind it, m³.
    gain: f64,
}

/// The viewpoint at a position that faces the most of a cluster's points, if any is in view.
pub(super) fn viewpoint_at(
    position: Vec3,
    cluster: &Cluster,
    map: &Map,
    sensor: &SensorSettings,
    field: &FieldOfView,
) -> Option<Viewpoint> {
    let mut visible = visible_points(&position, cluster, map, sensor, field);
    visible.sort_unstable_by(|a, b| a.bearing.total_cmp(&b.bearing));

    let margins = if sensor.is_all_round() {
        0.0
    } else {
        2.0 * SIDE_MARGIN
    };
    let width = sensor.horizontal_fov.to_radians() - margins;
    let seen = fullest_window(&visible, width)?;

    let (first, last) = (seen[0].bearing, seen[seen.len() - 1].bearing);
    let towards_centre = heading(&(cluster.centre - position));
    let spare_width = width - (last - first);
    Some(Viewpoint {
        position,
        yaw: wrap_angle(towards_centre + 0.5 * (first + last)),
        yaw_slack: if sensor.is_all_round() {
            PI
        } else {
            0.5 * spare_width
        },
        coverage: seen.len() as f64 / cluster.points.len() as f64,
        gain: seen.iter().map(|point| point.gain).sum(),
    })
}

/// The cluster's points that can be seen from a position at some yaw.
fn visible_points(
    position: &Vec3,
    cluster: &Cluster,
    map: &Map,
    sensor: &SensorSettings,
    field: &FieldOfView,
) -> Vec<VisiblePoint> {
    // A ray that comes in at a shallow angle is among unknown voxels for longer.
    let shallow_length =
        TOLERATED_UNKNOWN_THICKNESS * map.coarse_voxel_size() / sensor.shallowest_slope();
    let tolerated_unknown = TOLERATED_UNKNOWN.max(shallow_length);
    let area_per_point = cluster.area / cluster.points.len() as f64;
    let towards_centre = heading(&(cluster.centre - position));

    let mut visible = Vec::new();
    for point in &cluster.points {
        let offset = point - position;
        if !field.holds(&offset) {
            continue;
        }
        let range = sensor.range.min(offset.norm() + DEEPEST_GAIN);
        let Some(volume_per_steradian) =
            map.unknown_behind(position, point, tolerated_unknown, range)
        else {
            continue;
        };

        // The area in the divisor keeps the solid angle bounded close to the cluster.
        let solid_angle = FACING_SHARE * area_per_point / (offset.norm_squared() + cluster.area);
        visible.push(VisiblePoint {
            bearing: wrap_angle(heading(&offset) - towards_centre),
            gain: solid_angle * volume_per_steradian,
        });
    }
    visible
}

/// The longest run of the points, which are sorted by bearing, that fits in a view of the given width.
fn fullest_window(points: &[VisiblePoint], width: f64) -> Option<&[VisiblePoint]> {
    let window_from = |first: usize| {
        let end = points.partition_point(|point| point.bearing <= points[first].bearing + width);
        &points[first..end]
    };
    (0..points.len())
        .map(window_from)
        .max_by_key(|window| window.len())
}
