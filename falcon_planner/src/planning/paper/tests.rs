use std::f64::consts::PI;

use super::coverage_path::{CoveragePath, target_positions, viewpoint_centre};
use super::hybrid_search::{HybridSearch, TargetPosition};
use super::local_order::LocalOrder;
use super::method::{Ablation, Paper, qualified};
use super::path::Path;
use super::zone_graph::{ZoneGraph, ZoneId};
use crate::geometry::Vec3;
use crate::messages::Viewpoint;
use crate::planning::shared::Strategy;
use crate::planning::shared::site::{Site, at, view};
use crate::planning::shared::tour::TourSolver;
use crate::settings::VehicleSettings;

#[test]
fn the_coverage_path_finishes_a_dead_end_that_frontiers_alone_would_leave() {
    // The nearer frontier leads on for 25 m, and the farther one for 5 m.
    let site = Site::corridor(43.0, 5.0, 18.0, 12.5);
    let heads_west = |ablation| {
        Paper::new(ablation, 0).choose(&site.situation()).waypoints[0]
            .position
            .x
            < 12.0
    };
    assert!(heads_west(None) && heads_west(Some(Ablation::UnknownZonesOnly)));
    assert!(!heads_west(Some(Ablation::FreeZonesOnly)));
}

#[test]
fn each_kind_of_zone_can_be_left_out_of_the_coverage_path() {
    let site = Site::corridor(30.0, 9.6, 19.2, 14.0);
    let counts = |ablation| {
        let path = Paper::new(ablation, 0)
            .choose(&site.situation())
            .coverage_path;
        let unknown = path
            .iter()
            .filter(|point| site.map.is_unexplored(point))
            .count();
        (path.len() - 1 - unknown, unknown)
    };
    let (free, unknown) = counts(None);
    assert!(free == 2 && unknown >= 4, "{free} {unknown}");
    assert_eq!(counts(Some(Ablation::FreeZonesOnly)), (free, 0));
    assert_eq!(counts(Some(Ablation::UnknownZonesOnly)), (0, unknown));
}

/// Two lanes, joined only at the east end.
fn lanes() -> Site {
    Site::new([19.2, 4.8], at(2.4, 1.0), |x, y| {
        if x < 17.0 && (2.2..2.6).contains(&y) {
            '#'
        } else {
            '.'
        }
    })
}

#[test]
fn uniform_cells_merge_zones_that_a_wall_parts() {
    let site = lanes();
    let free_zones = |zones: ZoneGraph| {
        zones
            .graph
            .node_weights()
            .filter(|zone| zone.is_free)
            .count()
    };
    assert_eq!(free_zones(ZoneGraph::new(&site.situation())), 7);
    assert_eq!(free_zones(ZoneGraph::uniform(&site.situation())), 4);
}

#[test]
fn the_graph_and_the_roadmap_agree_on_the_way_round_a_wall() {
    let site = lanes();
    let (situation, zones) = (site.situation(), ZoneGraph::new(&site.situation()));
    let target = |zone: ZoneId| TargetPosition {
        position: zones.graph[zone].centre,
        is_free: true,
        zone,
    };
    let targets: Vec<TargetPosition> = zones
        .graph
        .node_indices()
        .filter(|&zone| zones.graph[zone].is_free)
        .map(target)
        .collect();
    let [hybrid, plain] = [true, false]
        .map(|graph| HybridSearch::new(&situation, &zones, graph).times(&targets[0], &targets));
    assert!(plain.iter().any(|time| *time > 14.0), "{plain:?}");
    assert!(
        hybrid
            .iter()
            .zip(&plain)
            .all(|(a, b)| (a - b).abs() <= 0.2 * b),
        "{hybrid:?} {plain:?}"
    );
    assert_ne!(hybrid, plain);
}

#[test]
fn the_sop_leaves_a_viewpoint_for_the_way_back() {
    // The coverage path runs west to the dead end, and then comes back past the eastern viewpoint.
    let mut site = Site::corridor(43.0, 9.6, 14.4, 12.0);
    site.vehicle.yaw = PI;
    for frontier in &mut site.frontiers {
        frontier.viewpoints = vec![if frontier.centre.x < 12.0 {
            view(11.0, 1.5, PI)
        } else {
            view(13.0, 1.5, 0.0)
        }];
    }
    let (situation, zones) = (site.situation(), ZoneGraph::new(&site.situation()));
    let search = HybridSearch::new(&situation, &zones, true);
    let path = CoveragePath::plan(
        &search,
        target_positions(&situation, &zones),
        &mut TourSolver::new(0),
    );
    let visits =
        |uses_sop| LocalOrder::plan(&search, &path, uses_sop, &mut TourSolver::new(0)).frontiers;
    assert!(
        visits(true)
            .iter()
            .all(|&index| site.frontiers[index].centre.x < 12.0)
    );
    assert_eq!(visits(false).len(), site.frontiers.len());
}

#[test]
fn viewpoints_that_show_little_are_not_refined() {
    let mut frontier = Site::corridor(12.0, 0.0, 8.0, 2.0).frontiers.remove(0);
    let viewpoint = |coverage, gain| Viewpoint {
        coverage,
        gain,
        ..view(5.0, 1.5, 0.0)
    };
    frontier.viewpoints = vec![
        viewpoint(1.0, 9.0),
        viewpoint(1.0, 1.0),
        viewpoint(0.6, 9.0),
        viewpoint(0.9, 8.0),
    ];
    assert_eq!(
        qualified(&frontier, 0.1),
        [frontier.viewpoints[0], frontier.viewpoints[3]]
    );
}

#[test]
fn a_path_is_timed_segment_by_segment() {
    let limits = VehicleSettings::default();
    let stairs = Path {
        points: vec![at(0.0, 0.0), at(2.0, 0.0), at(2.0, 2.0), at(4.0, 2.0)],
        length: 6.0,
    };
    // At 2 m/s and 3 m/s², equation 1 gives 1/3 s for a right angle, and 4/3 s to turn back.
    let time = |velocity: Vec3| stairs.time(&velocity, &limits);
    assert!((time(Vec3::zeros()) - (3.0 + 2.0 / 3.0)).abs() < 1e-9);
    assert!((time(Vec3::x() * -2.0) - (3.0 + 2.0)).abs() < 1e-9);
}

#[test]
fn a_straight_path_through_unknown_space_pays_its_penalty() {
    let zigzag = vec![at(0.0, 0.0), at(2.0, 0.2), at(4.0, 0.0)];
    let path = Path::on_roadmap(zigzag, 1.5 * 2.0 * 2f64.hypot(0.2));
    assert!(path.points.len() == 2 && (path.length - 6.0).abs() < 1e-9);
}

#[test]
fn a_viewpoint_centre_in_an_obstacle_moves_to_the_nearest_part_of_its_zone() {
    let centre_among = |pillar: char| {
        let site = Site::new([4.8, 4.8], at(0.6, 0.6), |x, y| {
            if (x - 2.4).hypot(y - 2.4) < 0.3 {
                pillar
            } else {
                '.'
            }
        });
        viewpoint_centre(&site.situation(), &[at(0.5, 2.4), at(4.3, 2.4)]).unwrap()
    };
    assert!((centre_among('.') - at(2.4, 2.4)).norm() < 1e-9);
    let moved = (centre_among('#') - at(2.4, 2.4)).norm();
    assert!((0.6..1.4).contains(&moved), "{moved}");
}

#[test]
fn a_far_flight_is_guided_through_the_free_zones() {
    let site = Site::corridor(43.0, 0.0, 36.0, 2.0);
    let choice = |ablation| Paper::new(ablation, 0).choose(&site.situation());
    let guided = choice(None);
    let first = guided.waypoints[0];
    assert!(first.yaw.is_none() && first.position.x < 20.0, "{first:?}");
    assert!(guided.goal.unwrap().x > 30.0);
    assert!(choice(Some(Ablation::NoGraph)).waypoints[0].position.x > 30.0);
}
