//! FAEP's frontier-level costs of starting the tour with a frontier, in seconds.

use super::fuel::direction_change;
use super::surroundings::{facing, unknown_depth};
use super::tuning::faep::{
    AT_HAND, BEARING_WEIGHT, BOUNDARY_WEIGHT, CORNER_REWARD, DEPTH_WEIGHT, END_OF_SIDE_WEIGHT, FAR,
    FAR_FACTOR, HEIGHT_COSTS, INLAND, INLAND_FACTOR, NEAR_SIDE, NEARBY_RANGES,
};
use crate::geometry::heading;
use crate::messages::{Frontier, Viewpoint};
use crate::planning::shared::Situation;

pub(super) fn frontier_cost(
    situation: &Situation<'_>,
    frontier: &Frontier,
    viewpoint: &Viewpoint,
) -> f64 {
    let height = viewpoint.position.z - situation.map.task_box().min.z;
    let storey = HEIGHT_COSTS.iter().rfind(|(above, _)| height > *above);
    let back = situation.vehicle.position - viewpoint.position;

    boundary_cost(situation, frontier, back.norm())
        + BEARING_WEIGHT * direction_change(&situation.vehicle, &back)
        + storey.map_or(0.0, |(_, cost)| *cost)
        + depth_cost(situation, frontier, viewpoint)
}

/// The sides of the task box come first, and their ends before their middles. `distance` is that
/// from the vehicle to the frontier's viewpoint.
fn boundary_cost(situation: &Situation<'_>, frontier: &Frontier, distance: f64) -> f64 {
    let area = situation.map.task_box();
    let gaps = (frontier.centre - area.min).inf(&(area.max - frontier.centre));
    let along = if gaps.x <= gaps.y { 1 } else { 0 };
    let (to_side, to_end) = (gaps[1 - along], gaps[along]);

    let cost = BOUNDARY_WEIGHT * to_side;
    if distance > FAR {
        FAR_FACTOR * cost
    } else if distance > AT_HAND && to_side > INLAND {
        INLAND_FACTOR * cost
    } else if distance < AT_HAND && to_side < NEAR_SIDE {
        let from_middle = 0.5 * area.size()[along] - to_end;
        let corner = if to_end < NEAR_SIDE {
            CORNER_REWARD
        } else {
            0.0
        };
        cost - END_OF_SIDE_WEIGHT * from_middle - corner
    } else {
        cost
    }
}

/// A pocket nearby comes before open space, as it would cost a flight back if it were left.
fn depth_cost(situation: &Situation<'_>, frontier: &Frontier, viewpoint: &Viewpoint) -> f64 {
    let range = situation.settings.sensor.range;
    if (frontier.centre - situation.vehicle.position).norm() >= NEARBY_RANGES * range {
        return DEPTH_WEIGHT;
    }
    let direction = facing(heading(&(frontier.centre - viewpoint.position)));
    DEPTH_WEIGHT * unknown_depth(situation.map, &frontier.centre, &direction, range) / range
}
