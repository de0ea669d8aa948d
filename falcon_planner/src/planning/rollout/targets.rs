//! Chooses what the coverage path and the SOP order, so that neither grows with the site.

use super::elements::{Elements, TourElement};
use super::tuning::{MAX_ACTIVE_ZONES, MAX_SOP_DISTANCE, MAX_SOP_FRONTIERS};
use crate::geometry::Vec3;
use crate::planning::shared::least_by;
use crate::settings::Settings;

pub(super) struct Targets {
    /// The near frontiers, then one frontier for each far active zone, and then the unknown zones.
    pub elements: Vec<TourElement>,
    /// How many of them are near frontiers, which the SOP orders one by one.
    pub near_count: usize,
    /// The indices of those that stand for a zone in the coverage path.
    pub of_zones: Vec<usize>,
}

impl Targets {
    pub fn of(found: Elements, settings: &Settings) -> Self {
        let frontiers = found.frontiers;
        let mut elements = Vec::new();
        let mut of_zones = Vec::new();
        let mut near_count = 0;

        if settings.planning.coverage_path {
            let nearest = frontiers.iter().take(MAX_SOP_FRONTIERS);
            near_count = nearest
                .take_while(|frontier| frontier.distance < MAX_SOP_DISTANCE)
                .count();
            let (near, far) = frontiers.split_at(near_count);
            of_zones.extend(viewpoint_centres(near));
            elements.extend(near);
            elements.extend(viewpoint_centres(far).map(|index| far[index]));
        } else {
            elements.extend(frontiers.iter().take(MAX_SOP_FRONTIERS + MAX_ACTIVE_ZONES));
        }

        elements.extend(found.unknown_zones);
        of_zones.extend(near_count..elements.len());
        Self {
            elements,
            near_count,
            of_zones,
        }
    }
}

/// For each of the first zones that hold any of the frontiers, the index of the one nearest to
/// their mean. That is the paper's viewpoint centre, moved to a point that can be reached.
fn viewpoint_centres(frontiers: &[TourElement]) -> impl Iterator<Item = usize> {
    let mut by_zone: Vec<Vec<usize>> = Vec::new();
    for (index, frontier) in frontiers.iter().enumerate() {
        let same_zone = |members: &Vec<usize>| frontiers[members[0]].zone == frontier.zone;
        match by_zone.iter().position(same_zone) {
            Some(known) => by_zone[known].push(index),
            None if by_zone.len() < MAX_ACTIVE_ZONES => by_zone.push(vec![index]),
            None => {}
        }
    }

    by_zone.into_iter().filter_map(|members| {
        let positions = members.iter().map(|&index| frontiers[index].position);
        let mean = positions.sum::<Vec3>() / members.len() as f64;
        least_by(members.into_iter(), |&index| {
            (frontiers[index].position - mean).norm()
        })
    })
}
