//! The result of a division, and what it means for the frontiers and zones of later iterations.

use rustc_hash::FxHashMap;

use super::division::{distance_to, outline};
use crate::geometry::Vec3;
use crate::messages::{Frontier, Survey, Zone};
use crate::team::tuning::ON_THE_WAY;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    This,
    Present,
    Absent,
}

/// A job that has been given out. It is known by its position, as ids and indices change with the map.
pub(super) struct Label {
    pub position: Vec3,
    pub owner: Owner,
    /// The length of this vehicle's way there.
    pub distance: f64,
}

#[derive(Default)]
pub(super) struct Shares {
    labels: Vec<Label>,
    /// Each label's index, by the bits of its position.
    entries: FxHashMap<[u64; 3], usize>,
}

impl Shares {
    pub fn new(labels: Vec<Label>) -> Self {
        let positions = labels.iter().map(|label| bits_of(&label.position));
        Self {
            entries: positions.zip(0..).collect(),
            labels,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    /// This vehicle's share, as it is reported.
    pub fn own(&self) -> Vec<Vec3> {
        let own = self
            .labels
            .iter()
            .filter(|label| label.owner == Owner::This);
        outline(own.map(|label| label.position).collect())
    }

    /// The indices of the frontiers to visit, and of the unknown zones to leave alone. The frontiers are the vehicle's own;
    /// else those on the way to its zones; else any that no absent teammate has. `None` if there are none of those either.
    pub fn select(
        &self,
        survey: &Survey,
        frontiers: &[Frontier],
    ) -> Option<(Vec<usize>, Vec<usize>)> {
        let labels = frontiers
            .iter()
            .map(|frontier| self.label_at(&frontier.centre));
        let labels: Vec<&Label> = labels.collect::<Option<_>>()?;
        let zone_owner = |zone: &Zone| {
            let label = (!zone.is_free).then(|| self.label_at(&zone.centre))??;
            Some(label.owner)
        };
        let zone_owners: Vec<Option<Owner>> = survey.zones.iter().map(zone_owner).collect();
        let of = |owner: Owner| indices(&labels, |label| label.owner == owner);

        let mut visited = of(Owner::This);
        if visited.is_empty() {
            visited = self.on_the_way(survey, frontiers, &labels);
        }
        let is_helping = visited.is_empty();
        if is_helping {
            visited = of(Owner::Present);
        }
        let is_others = |owner: &Option<Owner>| {
            *owner == Some(Owner::Absent) || (*owner == Some(Owner::Present) && !is_helping)
        };
        (!visited.is_empty()).then(|| (visited, indices(&zone_owners, is_others)))
    }

    fn on_the_way(&self, survey: &Survey, frontiers: &[Frontier], labels: &[&Label]) -> Vec<usize> {
        let is_own = |centre: &Vec3| {
            let entry = self.entries.get(&bits_of(centre));
            entry.is_some_and(|&entry| self.labels[entry].owner == Owner::This)
        };
        let own_zones: Vec<Vec3> = survey
            .zones
            .iter()
            .map(|zone| zone.centre)
            .filter(is_own)
            .collect();
        let way_through = |(frontier, label): (&Frontier, &&Label)| match label.owner {
            Owner::Absent => f64::INFINITY,
            _ => label.distance + distance_to(&own_zones, &frontier.centre),
        };
        let ways: Vec<f64> = frontiers.iter().zip(labels).map(way_through).collect();
        let best = ways.iter().copied().fold(f64::INFINITY, f64::min);
        indices(&ways, |way| *way < best + ON_THE_WAY)
    }

    /// What has changed since the division goes with the job that was nearest.
    fn label_at(&self, point: &Vec3) -> Option<&Label> {
        let distance = |label: &&Label| (label.position - point).norm_squared();
        match self.entries.get(&bits_of(point)) {
            Some(&entry) => Some(&self.labels[entry]),
            None => self
                .labels
                .iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b))),
        }
    }
}

fn indices<T>(items: &[T], is_wanted: impl Fn(&T) -> bool) -> Vec<usize> {
    (0..items.len())
        .filter(|&index| is_wanted(&items[index]))
        .collect()
}

fn bits_of(point: &Vec3) -> [u64; 3] {
    [point.x, point.y, point.z].map(f64::to_bits)
}
