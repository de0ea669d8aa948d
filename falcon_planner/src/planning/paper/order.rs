//! The local order: an SOP that puts the nearby viewpoints into the coverage path (paper, section V-B).

use super::coverage::CoveragePath;
use super::layout::Layout;
use super::search::{Search, Stop, Times};
use crate::geometry::heading;
use crate::messages::Setpoint;
use crate::planning::shared::Situation;
use crate::planning::shared::timing::turn;
use crate::planning::shared::tour::{least_by, solve_with_precedence};

/// The most viewpoints that are put in order. The nearest are kept.
const MOST_VIEWPOINTS: usize = 16;

pub(super) struct LocalOrder {
    /// Indices of the frontiers to visit before the next zone. The others are left for later.
    pub frontiers: Vec<usize>,
    /// The next zone.
    pub onward: Option<Stop>,
}

/// A frontier's representative.
#[derive(Clone, Copy)]
struct View {
    frontier: usize,
    stop: Stop,
    yaw: f64,
    /// The time to get there from the vehicle, and to turn.
    approach: f64,
    /// Whether it serves the coverage path's first zone.
    is_first: bool,
}

/// Without `has_sop`, the viewpoints are only put in order on the way to the next zone.
pub(super) fn plan(
    situation: &Situation<'_>,
    layout: &Layout,
    search: &Search<'_>,
    path: &CoveragePath,
    has_sop: bool,
    seed: u64,
) -> LocalOrder {
    let views = views(situation, layout, search, path.stops.first());
    let is_left = |rank: &usize| Some(path.stops[*rank].zone) != layout.vehicle_zone();
    let chain: Vec<usize> = (1..path.stops.len())
        .filter(is_left)
        .take(if has_sop { usize::MAX } else { 1 })
        .collect();

    // The nodes are the viewpoints, and then the reduced coverage path.
    let count = views.len();
    let stops: Vec<Stop> = views
        .iter()
        .map(|view| view.stop)
        .chain(chain.iter().map(|&rank| path.stops[rank]))
        .collect();
    let zone_yaws = stops[count..]
        .iter()
        .scan(situation.vehicle.position, |from, stop| {
            Some(heading(
                &(stop.position - std::mem::replace(from, stop.position)),
            ))
        });
    let yaws: Vec<f64> = views.iter().map(|view| view.yaw).chain(zone_yaws).collect();
    let times = Times::measure(search, &stops, count);
    let between = |from: usize, to: usize| {
        if from.min(to) >= count {
            return path.time(chain[from - count], chain[to - count]);
        }
        let start = Setpoint {
            yaw: yaws[from],
            ..Setpoint::default()
        };
        times
            .between(from, to)
            .max(turn(&start, Some(yaws[to]), situation.settings))
    };
    let first: Vec<f64> = views
        .iter()
        .map(|view| view.approach)
        .chain(search.approaches(&stops[count..]))
        .collect();
    let along_chain = (count + 1..stops.len()).map(|node| (node - 1, node));
    let before_the_end = (0..count).filter(|_| !has_sop).map(|node| (node, count));
    let order = solve_with_precedence(&first, between, along_chain.chain(before_the_end), seed);

    let mut frontiers: Vec<usize> = order
        .iter()
        .map_while(|&node| Some(views.get(node)?.frontier))
        .collect();
    if frontiers.is_empty() {
        // A zone is no place to look from, so the flight has to start with a viewpoint.
        frontiers.extend(
            views
                .iter()
                .find(|view| view.is_first)
                .or(views.first())
                .map(|view| view.frontier),
        );
    }
    LocalOrder {
        frontiers,
        onward: stops.get(count).copied(),
    }
}

/// The representatives in the first zone and in the vehicle's, the quickest to reach first.
fn views(
    situation: &Situation<'_>,
    layout: &Layout,
    search: &Search<'_>,
    first: Option<&Stop>,
) -> Vec<View> {
    let cell = |point| situation.roadmap.cell_at(point);
    let views = situation
        .frontiers
        .iter()
        .enumerate()
        .filter_map(|(index, frontier)| {
            let (viewpoint, zone) = (frontier.viewpoints[0], layout.vertex(frontier.zone)?);
            // An unknown zone holds no viewpoints, so the frontiers in its cell serve it.
            let is_first = first.is_none_or(|first| match first.is_free {
                true => first.zone == zone,
                false => cell(&first.position) == cell(&frontier.centre),
            });
            let stop = Stop {
                position: viewpoint.position,
                is_free: true,
                zone,
            };
            Some(View {
                frontier: index,
                stop,
                yaw: viewpoint.yaw,
                approach: 0.0,
                is_first,
            })
        });
    let mut views: Vec<View> = views.collect();
    let stops = |views: &[View]| views.iter().map(|view| view.stop).collect::<Vec<_>>();
    if let Some(first) = first.filter(|_| !views.iter().any(|view| view.is_first)) {
        let times = search.times(first, &stops(&views));
        least_by(0..views.len(), |&index| times[index])
            .inspect(|&nearest| views[nearest].is_first = true);
    }
    views.retain(|view| view.is_first || Some(view.stop.zone) == layout.vehicle_zone());
    for (flight, view) in search
        .approaches(&stops(&views))
        .into_iter()
        .zip(&mut views)
    {
        view.approach = flight.max(turn(&situation.vehicle, Some(view.yaw), situation.settings));
    }
    views.sort_by(|a, b| a.approach.total_cmp(&b.approach));
    views.truncate(MOST_VIEWPOINTS);
    views
}
