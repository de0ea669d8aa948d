use std::f64::consts::PI;

use petgraph::graph::NodeIndex;

use super::layout::Layout;
use super::search::{Search, Stop};
use super::{Ablation, Paper, coverage, order, qualified, timing};
use crate::geometry::Vec3;
use crate::messages::{Viewpoint, Waypoint};
use crate::planning::shared::refinement::refine;
use crate::planning::shared::replanner::Replanner;
use crate::planning::shared::site::{Site, at};
use crate::planning::shared::tour::Tour;
use crate::planning::shared::{Choice, Situation, Strategy};
use crate::search::PathCost;
use crate::settings::VehicleSettings;

fn view(x: f64, y: f64, yaw: f64) -> Viewpoint {
    Viewpoint {
        position: at(x, y),
        yaw,
        yaw_slack: 0.0,
        coverage: 1.0,
        gain: 1.0,
    }
}

#[test]
fn flight_time_charges_for_corners_and_for_turning_back() {
    let (vehicle, east) = (
        VehicleSettings::default(),
        PathCost::straight(&at(0.0, 0.0), &at(4.0, 0.0)),
    );
    let time = |leg: &PathCost, speed: f64| timing::flight(leg, &(Vec3::x() * speed), &vehicle);
    assert_eq!([time(&east, 0.0), time(&east, 2.0)], [2.0; 2]);
    assert!((time(&east, -2.0) - (2.0 + 4.0 / 3.0)).abs() < 1e-9);
    assert!(
        (time(
            &PathCost {
                arrival: Vec3::y(),
                ..east
            },
            2.0
        ) - (2.0 + 1.0 / 3.0))
            .abs()
            < 1e-9
    );
}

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
    let free_zones = |layout: Layout| {
        layout
            .graph
            .node_weights()
            .filter(|zone| zone.is_free)
            .count()
    };
    assert_eq!(free_zones(Layout::zones(&site.situation())), 7);
    assert_eq!(free_zones(Layout::uniform(&site.situation())), 4);
}

#[test]
fn the_graph_and_the_roadmap_agree_on_the_way_round_a_wall() {
    let site = lanes();
    let (situation, layout) = (site.situation(), Layout::zones(&site.situation()));
    let stop = |zone: NodeIndex| Stop {
        position: layout.graph[zone].centre,
        is_free: true,
        zone,
    };
    let stops: Vec<Stop> = layout
        .graph
        .node_indices()
        .filter(|&zone| layout.graph[zone].is_free)
        .map(stop)
        .collect();
    let [hybrid, plain] =
        [true, false].map(|graph| Search::new(&situation, &layout, graph).times(&stops[0], &stops));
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
    let (situation, layout) = (site.situation(), Layout::zones(&site.situation()));
    let search = Search::new(&situation, &layout, true);
    let path = coverage::plan(
        &search,
        coverage::targets(&situation, &layout),
        &mut Tour::new(0),
    );
    let visits = |has_sop| order::plan(&situation, &layout, &search, &path, has_sop, 0).frontiers;
    assert!(
        visits(true)
            .iter()
            .all(|&index| site.frontiers[index].centre.x < 12.0)
    );
    assert_eq!(visits(false).len(), site.frontiers.len());
}

#[test]
fn refinement_takes_the_viewpoints_on_the_way_and_stops_for_a_long_turn() {
    let site = Site::new([12.0, 8.0], at(1.0, 4.0), |_, _| '.');
    let path = |yaw| {
        let first = vec![view(1.0, 5.5, yaw), view(3.5, 4.0, yaw)];
        let frontiers = [first, vec![view(6.0, 7.0, 0.0), view(6.5, 4.0, 0.0)]];
        let waypoints = refine(
            &site.situation(),
            frontiers.into_iter(),
            Some((at(11.0, 4.0), true)),
            timing::motion_aware,
        );
        waypoints
            .iter()
            .map(|waypoint| waypoint.position)
            .collect::<Vec<_>>()
    };
    assert_eq!(path(0.0), [at(3.5, 4.0), at(6.5, 4.0)]);
    assert_eq!(path(PI), [at(3.5, 4.0)]);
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

/// Goes to one point, and shows how often it was asked in the length of its coverage path.
struct Counter(usize);

impl Strategy for Counter {
    fn choose(&mut self, _: &Situation<'_>) -> Choice {
        self.0 += 1;
        let waypoints = vec![Waypoint {
            position: at(5.0, 1.5),
            yaw: Some(0.0),
        }];
        Choice {
            coverage_path: vec![Vec3::zeros(); self.0],
            ..Choice::through(waypoints)
        }
    }
}

#[test]
fn a_choice_is_kept_until_a_trigger() {
    let replans_after = |change: &dyn Fn(&mut Site)| {
        let (mut site, mut replanner) = (
            Site::corridor(12.0, 0.0, 8.0, 2.0),
            Replanner::new(Counter(0)),
        );
        replanner.choose(&site.situation());
        change(&mut site);
        replanner.choose(&site.situation()).coverage_path.len() > 1
    };
    let seen_to = |end: f64| move |x: f64, _: f64| if x < end { '.' } else { '?' };
    assert!(!replans_after(&|site| site.redraw(2.9, seen_to(8.0))));
    assert!(!replans_after(&|site| site.redraw(0.2, |x, y| seen_to(
        if y < 0.2 { 8.4 } else { 8.0 }
    )(x, y))));
    assert!(replans_after(&|site| site.redraw(3.0, seen_to(8.0))));
    assert!(replans_after(&|site| site.redraw(0.2, seen_to(9.0))));
    assert!(replans_after(&|site| site.frontiers.clear()));
    assert!(replans_after(&|site| site.vehicle.position = at(4.9, 1.5)));
    let post = |x: f64, y: f64| {
        if (x - 5.0).hypot(y - 1.5) < 0.2 {
            '#'
        } else {
            seen_to(8.0)(x, y)
        }
    };
    assert!(replans_after(&|site| site.redraw(0.2, post)));
}
