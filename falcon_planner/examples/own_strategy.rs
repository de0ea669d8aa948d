//! Adds a planner: one that goes wherever it gains most unknown volume for each second of flight.
//!
//! Run it with `cargo run -p falcon_planner --example own_strategy`.

mod world;

use falcon_planner::{
    Choice, Planner, Settings, Situation, Strategy, Viewpoint, Waypoint, wrap_angle,
};

struct Greedy;

impl Strategy for Greedy {
    fn choose(&mut self, situation: &Situation<'_>) -> Choice {
        let views: Vec<Viewpoint> = situation
            .frontiers
            .iter()
            .map(|frontier| frontier.viewpoints[0])
            .collect();
        let distances =
            situation.distances(&views.iter().map(|view| view.position).collect::<Vec<_>>());
        let limits = &situation.settings.vehicle;
        let rates = views.iter().zip(distances).filter_map(|(view, distance)| {
            let turn = wrap_angle(view.yaw - situation.vehicle.yaw).abs() / limits.max_yaw_rate;
            Some((
                view.gain / (1.0 + turn.max(distance? / limits.max_speed)),
                view,
            ))
        });
        let best = rates.max_by(|a, b| a.0.total_cmp(&b.0));
        // The planner finds the way there, keeps the flight rules, and decides when to stop.
        Choice::through(Vec::from_iter(best.map(|(_, view)| Waypoint {
            position: view.position,
            yaw: Some(view.yaw),
        })))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let settings = Settings::default();
    world::explore(Planner::new(Box::new(Greedy), &settings), &settings)
}
