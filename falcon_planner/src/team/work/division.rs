//! Divides frontiers and unknown zones among the vehicles that are present, so that all finish at about the same time.
//!
//! The vehicle with the least load takes the job for which it is best placed compared with the others, and so on until
//! none is left. For two vehicles that is the best split by distance with even loads. Loads are in metres of flight.

use rustc_hash::FxHashSet;

use crate::geometry::Vec3;
use crate::grid::floor;
use crate::map::Map;
use crate::messages::{Frontier, Survey};
use crate::search::Queue;
use crate::team::tuning::{
    COMPACTNESS, ENTRY_REACH, FRONTIER_WORK, LEAST_ZONE_VOLUME, LOYALTY, MOST_DISADVANTAGE,
    MOST_SHARE_POINTS, SHARE_REACH, SHARE_SPACING, SWATH,
};

/// Stands for the distance to a zone that no edge leads to, m.
const NO_WAY: f64 = 1e4;

/// A frontier or an unknown zone.
#[derive(Clone, Copy, Debug)]
pub(super) struct Job {
    pub position: Vec3,
    /// Its index in the survey's zones.
    pub zone: usize,
    /// The flight that it takes once the vehicle is there, m.
    pub work: f64,
}

pub(super) struct Worker<'a> {
    pub position: Vec3,
    /// Its last share.
    pub share: &'a [Vec3],
}

/// There are none without a frontier, as nothing leads to the unknown zones then.
pub(super) fn jobs(survey: &Survey, frontiers: &[Frontier]) -> Vec<Job> {
    if frontiers.is_empty() {
        return Vec::new();
    }
    let frontiers = frontiers.iter().map(|frontier| Job {
        position: frontier.centre,
        zone: frontier.zone.unwrap_or(0) as usize,
        work: FRONTIER_WORK,
    });
    let zones = survey.zones.iter().enumerate();
    let unknown = zones.filter(|(_, zone)| !zone.is_free && zone.volume >= LEAST_ZONE_VOLUME);
    let unknown = unknown.map(|(index, zone)| Job {
        position: zone.centre,
        zone: index,
        work: zone.volume / SWATH,
    });
    frontiers.chain(unknown).collect()
}

pub(super) fn distance_to(points: &[Vec3], point: &Vec3) -> f64 {
    let squared = points.iter().map(|other| (other - point).norm_squared());
    squared.fold(f64::INFINITY, f64::min).sqrt()
}

/// Few enough of a share's points for a packet, spread evenly.
pub(super) fn outline(mut points: Vec<Vec3>) -> Vec<Vec3> {
    let mut spacing = SHARE_SPACING;
    loop {
        let mut cubes = FxHashSet::default();
        points.retain(|point| cubes.insert(floor(&(point / spacing))));
        if points.len() <= MOST_SHARE_POINTS {
            return points;
        }
        spacing *= 1.25;
    }
}

/// For each worker, the length of its way to each job on the connectivity graph.
pub(super) fn distances(
    map: &Map,
    survey: &Survey,
    jobs: &[Job],
    workers: &[Worker<'_>],
) -> Vec<Vec<f64>> {
    let mut edges = vec![Vec::new(); survey.zones.len()];
    for edge in &survey.edges {
        let [a, b] = edge.zones.map(|zone| zone as usize);
        if a.max(b) < edges.len() {
            edges[a].push((b, edge.length));
            edges[b].push((a, edge.length));
        }
    }
    let row = |worker: &Worker<'_>| {
        let to_zones = distances_to_zones(map, survey, &edges, &worker.position);
        let to_job = |job: &Job| {
            let to_zone = to_zones.get(job.zone).copied().unwrap_or(NO_WAY);
            to_zone.max((job.position - worker.position).norm())
        };
        jobs.iter().map(to_job).collect()
    };
    workers.iter().map(row).collect()
}

/// Dijkstra's search, from the free zones that are in sight of a point, or else from the nearest.
fn distances_to_zones(
    map: &Map,
    survey: &Survey,
    edges: &[Vec<(usize, f64)>],
    from: &Vec3,
) -> Vec<f64> {
    let free = survey
        .zones
        .iter()
        .enumerate()
        .filter(|(_, zone)| zone.is_free);
    let free = free.map(|(index, zone)| (index, (zone.centre - from).norm()));
    let is_in_sight = |&(index, distance): &(usize, f64)| {
        distance < ENTRY_REACH && map.is_in_sight(from, &survey.zones[index].centre, f64::INFINITY)
    };
    let mut entries: Vec<(usize, f64)> = free.clone().filter(is_in_sight).collect();
    if entries.is_empty() {
        entries.extend(free.min_by(|a, b| a.1.total_cmp(&b.1)));
    }

    // The point itself is one more vertex, after the zones.
    let start = edges.len();
    let mut distances = vec![NO_WAY; start + 1];
    distances[start] = 0.0;
    let mut queue = Queue::starting_at(start as u32);
    while let Some((cost, zone)) = queue.pop() {
        let here = distances[zone as usize];
        if cost > here as f32 {
            continue;
        }
        for &(next, length) in edges.get(zone as usize).unwrap_or(&entries) {
            if here + length < distances[next] {
                distances[next] = here + length;
                queue.push(distances[next] as f32, next as u32);
            }
        }
    }
    distances.truncate(start);
    distances
}

/// The index of each job's worker. There is at least one worker.
pub(super) fn divide(jobs: &[Job], workers: &[Worker<'_>], distances: &[Vec<f64>]) -> Vec<usize> {
    let costs: Vec<Vec<f64>> = workers
        .iter()
        .zip(distances)
        .map(|(worker, row)| costs(jobs, worker, row))
        .collect();
    let mut wishes = wishes(&costs);

    let mut owners = vec![None; jobs.len()];
    let mut loads: Vec<Option<f64>> = vec![None; workers.len()];
    loop {
        // A worker's load begins with the way to its share.
        let mut bids = Vec::new();
        for (worker, wishes) in wishes.iter_mut().enumerate() {
            while wishes.pop_if(|(_, job)| owners[*job].is_some()).is_some() {}
            if let Some(&(disadvantage, job)) = wishes.last()
                && (loads[worker].is_none() || disadvantage <= MOST_DISADVANTAGE)
            {
                let way = || {
                    let left = (0..jobs.len()).filter(|&job| owners[job].is_none());
                    left.map(|job| distances[worker][job])
                        .fold(NO_WAY, f64::min)
                };
                bids.push((loads[worker].unwrap_or_else(way), worker, job));
            }
        }
        let Some((load, worker, job)) = bids.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return owners.into_iter().map(Option::unwrap_or_default).collect();
        };
        owners[job] = Some(worker);
        loads[worker] = Some(load + jobs[job].work);
    }
}

/// What each job costs a worker: the way there, and more the farther it is from the worker's last share.
fn costs(jobs: &[Job], worker: &Worker<'_>, distances: &[f64]) -> Vec<f64> {
    let middle = match worker.share {
        [] => worker.position,
        share => share.iter().sum::<Vec3>() / share.len() as f64,
    };
    let cost = |(job, distance): (&Job, &f64)| {
        let from_share = distance_to(worker.share, &job.position).min(SHARE_REACH);
        distance + COMPACTNESS * (job.position - middle).norm() + LOYALTY * from_share
    };
    jobs.iter().zip(distances).map(cost).collect()
}

/// For each worker, all jobs with what they cost it more than the best of the others. The least is last.
fn wishes(costs: &[Vec<f64>]) -> Vec<Vec<(f64, usize)>> {
    let of_worker = |worker: usize| {
        let disadvantage = |job: usize| {
            let others = (0..costs.len()).filter(|&other| other != worker);
            costs[worker][job]
                - others
                    .map(|other| costs[other][job])
                    .fold(f64::MAX, f64::min)
        };
        let mut wishes: Vec<_> = (0..costs[worker].len())
            .map(|job| (disadvantage(job), job))
            .collect();
        wishes.sort_by(|a, b| b.0.total_cmp(&a.0));
        wishes
    };
    (0..costs.len()).map(of_worker).collect()
}
