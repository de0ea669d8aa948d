//! The strategy that explores towards the operator's goal.

use falcon_planner::{Choice, Frontier, Situation, Strategy, Vec3, Waypoint};

use crate::tuning::GOAL_GREED;

/// Goes to the frontier by which the goal is soonest reached, if unknown space is taken for passable.
pub struct Towards(pub Vec3);

impl Strategy for Towards {
    fn choose(&mut self, situation: &Situation<'_>) -> Choice {
        let best_view = |frontier: &Frontier| {
            let viewpoint = frontier.viewpoints.first()?;
            Some(Waypoint {
                position: viewpoint.position,
                yaw: Some(viewpoint.yaw),
            })
        };
        let viewpoints: Vec<Waypoint> = situation.frontiers.iter().filter_map(best_view).collect();
        let there = situation.path_costs_from_vehicle(&viewpoints);
        let goal = Waypoint {
            position: self.0,
            yaw: None,
        };
        let onward = situation.path_costs_from(&goal, &viewpoints);

        // Paths are searched only near what has been seen, so a far goal has none.
        let settings = situation.settings;
        let pace = settings.planning.unknown_penalty / settings.vehicle.max_speed;
        let costs =
            viewpoints
                .iter()
                .zip(there)
                .zip(onward)
                .filter_map(|((viewpoint, there), onward)| {
                    let onward = onward.unwrap_or(pace * (self.0 - viewpoint.position).norm());
                    Some((*viewpoint, there? + GOAL_GREED * onward))
                });
        let best = costs.min_by(|a, b| a.1.total_cmp(&b.1));
        Choice::through(best.map(|(viewpoint, _)| viewpoint).into_iter().collect())
    }
}
