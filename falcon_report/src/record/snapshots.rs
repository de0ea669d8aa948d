//! The planner's view of the world at intervals, packed for the replay.

use falcon_planner::{Aabb, Plan, Survey, Vec3, Verdict, ZoneEdge, wrap_angle};

use crate::tuning::{POINTS_PER_FRONTIER, SNAPSHOT_BUDGET, SNAPSHOT_INTERVAL, SNAPSHOT_MARGIN};

/// Six lists, each after its length: zones, edges, frontiers, viewpoints, the coverage path and the local
/// path. `page/overlays.js` reads them.
pub struct Snapshot {
    pub time: f64,
    pub words: Vec<u16>,
}

pub struct Snapshots {
    /// Coordinates are shares of this box.
    pub bounds: Aabb,
    pub kept: Vec<Snapshot>,
    interval: f64,
    words: usize,
    local_path: Vec<Vec3>,
    had_ended: bool,
}

impl Snapshots {
    pub fn new(task_box: Aabb) -> Self {
        let bounds = task_box.grown(SNAPSHOT_MARGIN);
        Self {
            bounds,
            kept: Vec::new(),
            interval: SNAPSHOT_INTERVAL,
            words: 0,
            local_path: Vec::new(),
            had_ended: false,
        }
    }

    pub fn add(&mut self, time: f64, preprocessing: &Survey, plan: &Plan) {
        let has_ended = plan.verdict != Verdict::Explore;
        if has_ended || !plan.path.is_empty() {
            self.local_path = plan.path.iter().map(|waypoint| waypoint.position).collect();
        }

        let is_news = has_ended != self.had_ended;
        self.had_ended = has_ended;
        let is_recent = |last: &Snapshot| time < last.time + self.interval;
        if !is_news && self.kept.last().is_some_and(is_recent) {
            return;
        }

        let words = self.pack(preprocessing, plan);
        if self.words + words.len() > SNAPSHOT_BUDGET {
            self.drop_every_other();
        }
        self.words += words.len();
        self.kept.push(Snapshot { time, words });
    }

    fn drop_every_other(&mut self) {
        let all = std::mem::take(&mut self.kept);
        self.kept = all.into_iter().step_by(2).collect();
        self.words = self.kept.iter().map(|snapshot| snapshot.words.len()).sum();
        self.interval *= 2.0;
    }

    fn pack(&self, preprocessing: &Survey, plan: &Plan) -> Vec<u16> {
        let point = |point: &Vec3| -> [u16; 3] {
            (point - self.bounds.min)
                .component_div(&self.bounds.size())
                .map(to_word)
                .into()
        };
        let mut words = Vec::new();

        list(&mut words, preprocessing.zones.iter(), |words, zone| {
            words.extend(point(&zone.centre));
            words.extend([u16::from(zone.is_free), zone.volume as u16]);
        });

        let fits = |edge: &&ZoneEdge| edge.zones.iter().all(|zone| *zone < u32::from(u16::MAX));
        let edges = preprocessing.edges.iter().filter(fits);
        list(&mut words, edges, |words, edge| {
            words.extend(edge.zones.map(|zone| zone as u16))
        });

        list(
            &mut words,
            preprocessing.frontiers.iter(),
            |words, frontier| {
                words.push(u16::from(!frontier.viewpoints.is_empty()));
                let stride = frontier.points.len().div_ceil(POINTS_PER_FRONTIER).max(1);
                let samples = frontier.points.iter().step_by(stride);
                list(words, samples, |words, sample| words.extend(point(sample)));
            },
        );

        let viewpoints = preprocessing
            .frontiers
            .iter()
            .filter_map(|frontier| frontier.viewpoints.first());
        list(&mut words, viewpoints, |words, view| {
            words.extend(point(&view.position));
            words.push(to_word(wrap_angle(view.yaw) / std::f64::consts::TAU + 0.5));
        });

        for path in [&plan.coverage_path, &self.local_path] {
            list(&mut words, path.iter(), |words, position| {
                words.extend(point(position))
            });
        }
        words.shrink_to_fit();
        words
    }
}

/// A share from 0 to 1 in 16 bits.
pub fn to_word(share: f64) -> u16 {
    (share * f64::from(u16::MAX)).round() as u16
}

fn list<T>(words: &mut Vec<u16>, items: impl Iterator<Item = T>, write: impl Fn(&mut Vec<u16>, T)) {
    let length_at = words.len();
    words.push(0);
    for item in items.take(u16::MAX.into()) {
        write(words, item);
        words[length_at] += 1;
    }
}

#[cfg(test)]
mod tests {
    use falcon_planner::Zone;

    use super::*;

    #[test]
    fn a_long_flight_stays_in_budget_and_is_covered_evenly() {
        let mut snapshots = Snapshots::new(Aabb::new(Vec3::zeros(), Vec3::repeat(9.0)));
        let zones = vec![
            Zone {
                centre: Vec3::repeat(1.0),
                is_free: true,
                volume: 1.0
            };
            2000
        ];
        let preprocessing = Survey {
            zones,
            ..Survey::default()
        };
        for step in 0..4000 {
            snapshots.add(f64::from(step) / 4.0, &preprocessing, &Plan::default());
        }
        assert!(
            snapshots
                .kept
                .iter()
                .map(|snapshot| snapshot.words.len())
                .sum::<usize>()
                <= SNAPSHOT_BUDGET
        );
        assert!(
            snapshots
                .kept
                .windows(2)
                .all(|pair| pair[1].time - pair[0].time <= 16.0)
        );
        assert!(snapshots.kept[0].time == 0.0 && snapshots.kept.last().unwrap().time > 980.0);
    }
}
