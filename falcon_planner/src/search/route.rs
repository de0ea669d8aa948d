//! Paths that the body can follow exactly: vertices give the way, nodes the detail, and voxels the tight spots.

use super::dijkstra::{Dijkstra, UnknownSpace};
use super::node_search::node_path;
use super::roadmap::Roadmap;
use super::tuning::{
    DOORWAY_PULL, ESCAPE_POINTS, LEAST_ROUTE_HORIZON, ROUTE_DURATION, SHORTCUT_CLEARANCE_LOSS,
    SPARE_CLEARANCE,
};
use super::voxel_search::{nearest_safe_point, voxel_path};
use crate::geometry::Vec3;
use crate::map::Map;
use crate::settings::VehicleSettings;

/// Keeps rounding from refusing a segment that has just the clearance asked for, m.
const CLEARANCE_TOLERANCE: f64 = 1e-6;

/// How far ahead a route is laid out: the vehicle flies on at top speed for some seconds, and then stops.
pub(crate) fn route_horizon(vehicle: &VehicleSettings) -> f64 {
    let cruise = ROUTE_DURATION * vehicle.max_speed;
    let braking = 0.5 * vehicle.max_speed.powi(2) / vehicle.max_acceleration;
    (cruise + braking).max(LEAST_ROUTE_HORIZON)
}

/// A polyline through space seen free, cut short once it is about `horizon` long. The flag says whether it
/// got to `to`. It keeps the roadmap's clearance, except on the way out from a start that does not.
pub(crate) fn find_route(
    map: &Map,
    roadmap: &Roadmap,
    from: &Vec3,
    to: &Vec3,
    horizon: f64,
) -> Option<(Vec<Vec3>, bool)> {
    let ample_clearance = roadmap.route_clearance + SPARE_CLEARANCE;
    if (to - from).norm() < horizon && map.is_segment_clear(from, to, ample_clearance) {
        return Some((vec![*from, *to], true));
    }

    let start = nearest_safe_point(map, roadmap, from)?;
    let goal = nearest_safe_point(map, roadmap, to)?;
    let end = RouteEnd::find(roadmap, &start, &goal, horizon)?;

    let mut points = safe_polyline(map, roadmap, &start, &end.point)?;
    centre_in_doorways(map, &mut points);
    if (points[0] - from).norm() > 1e-9 {
        points.insert(0, *from);
    }
    Some((shortcut(map, roadmap, &points), end.is_goal))
}

/// Where a route ends: at its goal, or at the first vertex on the way that is beyond the horizon.
struct RouteEnd {
    point: Vec3,
    is_goal: bool,
}

impl RouteEnd {
    /// `None` if no way through free space leads to the goal.
    fn find(roadmap: &Roadmap, start: &Vec3, goal: &Vec3, horizon: f64) -> Option<Self> {
        let mut search = Dijkstra::new(roadmap, roadmap.vertex_at(start)?, UnknownSpace::Avoided);
        let goal_vertex = roadmap.vertex_at(goal)?;
        search.cost(goal_vertex)?;

        for id in search.path(goal_vertex) {
            if id != goal_vertex && search.cost_within(id, horizon).is_none() {
                return Some(Self {
                    point: roadmap.vertex(id).centre,
                    is_goal: false,
                });
            }
        }
        Some(Self {
            point: *goal,
            is_goal: true,
        })
    }
}

/// A path between two safe points from anchor to anchor, and voxel by voxel where a straight line is too tight.
fn safe_polyline(map: &Map, roadmap: &Roadmap, start: &Vec3, end: &Vec3) -> Option<Vec<Vec3>> {
    let anchors = node_path(roadmap, start, end)?;
    let mut points = vec![*start];
    for next in anchors.into_iter().chain([*end]) {
        let last = points[points.len() - 1];
        if map.is_segment_clear(&last, &next, roadmap.route_clearance - CLEARANCE_TOLERANCE) {
            points.push(next);
        } else {
            points.extend(voxel_path(map, roadmap, &last, &next)?);
        }
    }
    Some(points)
}

/// In a doorway there is room only along the middle, which voxels' centres miss.
fn centre_in_doorways(map: &Map, points: &mut [Vec3]) {
    for point in points {
        if let Some((middle, _)) = map.nearest_doorway(point)
            && (middle - *point).norm() < DOORWAY_PULL * map.voxel_size()
        {
            *point = middle;
        }
    }
}

/// Drops the points that a straight line can skip.
fn shortcut(map: &Map, roadmap: &Roadmap, points: &[Vec3]) -> Vec<Vec3> {
    let mut kept = vec![points[0]];
    let mut from = 0;
    while from + 1 < points.len() {
        from = end_of_shortcut(map, points, from, roadmap.route_clearance);
        kept.push(points[from]);
    }
    kept
}

/// The last point to which a straight line from `points[from]` has about the clearance of those that it skips.
fn end_of_shortcut(map: &Map, points: &[Vec3], from: usize, least_clearance: f64) -> usize {
    let clearance_at =
        |index: usize| map.clearance(&points[index], least_clearance + SPARE_CLEARANCE);
    let clearance_at_start = clearance_at(from);

    let mut to = from + 1;
    let mut tightest = clearance_at_start.min(clearance_at(to));
    while to + 1 < points.len() {
        tightest = tightest.min(clearance_at(to + 1));
        // From a start that is too close to something, a shortcut may be as close but no closer.
        let is_escaping = clearance_at_start < least_clearance && to < ESCAPE_POINTS;
        let needed = if is_escaping {
            tightest
        } else {
            (tightest - SHORTCUT_CLEARANCE_LOSS).max(least_clearance)
        };
        if !map.is_segment_clear(&points[from], &points[to + 1], needed - CLEARANCE_TOLERANCE) {
            break;
        }
        to += 1;
    }
    to
}
