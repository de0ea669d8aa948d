//! Adds a planner: the paper's method in small, from the path cost, the ATSP and the SOP.
//!
//! Run it with `cargo run -p falcon_planner --example own_strategy`.

mod world;

use falcon_planner::solver::{CostMatrix, solve_atsp, solve_sop};
use falcon_planner::{Choice, Planner, Replanner, Settings, Situation, Strategy, Waypoint};

/// The solvers' search is random, but the same seed gives the same path.
const SEED: u64 = 0;

/// Smaller unknown zones are left to their frontiers, m³.
const LEAST_ZONE_VOLUME: f64 = 5.0;

struct CoverageGuided;

impl Strategy for CoverageGuided {
    fn choose(&mut self, situation: &Situation<'_>) -> Choice {
        let zones = coverage_path(situation);
        let viewpoints = visiting_order(situation, &zones);

        // The planner finds the way there, keeps the flight rules, and decides when to stop.
        let mut choice = Choice::through(viewpoints.into_iter().take(1).collect());
        choice.coverage_path = vec![situation.vehicle.position];
        choice
            .coverage_path
            .extend(zones.iter().map(|zone| zone.position));
        choice
    }
}

/// The centres of the unknown zones, in the quickest order: an ATSP.
fn coverage_path(situation: &Situation<'_>) -> Vec<Waypoint> {
    let zones = situation.survey.zones.iter();
    let centres: Vec<Waypoint> = zones
        .filter(|zone| !zone.is_free && zone.volume >= LEAST_ZONE_VOLUME)
        .map(|zone| Waypoint {
            position: zone.centre,
            yaw: None,
        })
        .collect();

    let path = solve_atsp(&cost_matrix(situation, &centres), &[], SEED);
    path[1..].iter().map(|node| centres[node - 1]).collect()
}

/// One viewpoint of each frontier, ordered by where it fits into the coverage path: an SOP.
fn visiting_order(situation: &Situation<'_>, zones: &[Waypoint]) -> Vec<Waypoint> {
    let viewpoints: Vec<Waypoint> = situation
        .frontiers
        .iter()
        .map(|frontier| Waypoint {
            position: frontier.viewpoints[0].position,
            yaw: Some(frontier.viewpoints[0].yaw),
        })
        .collect();

    // After the vehicle come the zones, which keep their order, and then the viewpoints.
    let costs = cost_matrix(situation, &[zones, &viewpoints].concat());
    let precedences: Vec<_> = (1..zones.len()).map(|node| (node, node + 1)).collect();
    let first_viewpoint = 1 + zones.len();

    solve_sop(&costs, &precedences, SEED)
        .into_iter()
        .filter(|&node| node >= first_viewpoint)
        .map(|node| viewpoints[node - first_viewpoint])
        .collect()
}

/// The paper's path costs. Node 0 is the vehicle, and node `i + 1` is `points[i]`.
fn cost_matrix(situation: &Situation<'_>, points: &[Waypoint]) -> CostMatrix {
    let mut rows = vec![situation.path_costs_from_vehicle(points)];
    for point in points {
        rows.push(situation.path_costs_from(point, points));
    }

    CostMatrix::from_fn(rows.len(), |from, to| match to {
        0 => 0.0,
        _ => rows[from][to - 1].unwrap_or(f64::INFINITY),
    })
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let settings = Settings::default();
    // The strategy is asked again only on one of the paper's replanning triggers.
    let strategy = Replanner::new(CoverageGuided);
    world::explore(Planner::new(Box::new(strategy), &settings), &settings)
}
