//! The path that the trajectory stage is given.

use super::shared::Situation;
use super::tuning::{LEAST_HORIZON, TIGHT_SPOT_MARGIN, TIGHT_SPOT_PROBE, TURN_ON_SPOT_RADIUS};
use crate::geometry::Vec3;
use crate::messages::Waypoint;
use crate::search::{find_route, route_horizon};

/// The path from the vehicle through the waypoints, as far as the horizon (paper, section V-C).
/// Empty if the first cannot be reached.
pub(super) fn local_path(situation: &Situation<'_>, waypoints: &[Waypoint]) -> Vec<Waypoint> {
    let Situation { map, roadmap, .. } = situation;
    let passing = |position| Waypoint {
        position,
        yaw: None,
    };

    let mut from = situation.vehicle.position;
    let mut path = vec![passing(from)];
    let mut horizon = route_horizon(&situation.settings.vehicle);
    for waypoint in waypoints {
        let to = &waypoint.position;
        let route = if is_turn_on_spot(situation, &from, to) {
            Some((vec![from, from], true))
        } else {
            find_route(map, roadmap, &from, to, horizon.max(LEAST_HORIZON))
        };
        let Some((points, has_arrived)) = route else {
            break;
        };

        let last = points.len() - 1;
        path.extend(points[..last].iter().skip(1).copied().map(passing));
        path.push(Waypoint {
            position: points[last],
            yaw: waypoint.yaw,
        });
        from = points[last];

        let segments = points.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        horizon -= segments.sum::<f64>();
        if !has_arrived || horizon <= 0.0 {
            break;
        }
    }

    if path.len() > 1 { path } else { Vec::new() }
}

/// Turning on the spot needs no clearance beyond the body's, which a route would.
fn is_turn_on_spot(situation: &Situation<'_>, from: &Vec3, to: &Vec3) -> bool {
    let tight = situation.settings.vehicle.clearance() + TIGHT_SPOT_MARGIN;
    (to - from).norm() < TURN_ON_SPOT_RADIUS
        && situation.map.clearance(to, TIGHT_SPOT_PROBE) < tight
}
