//! FALCON as published (paper, section V), and its ablations (section VIII).
//!
//! The baselines come from the same line of work, and share its replanning, tours and refinement.

mod coverage;
mod layout;
mod order;
mod search;
#[cfg(test)]
mod tests;

use crate::messages::{Frontier, Viewpoint};
use crate::planning::shared::{Choice, Situation, Strategy};
use layout::Layout;

use crate::planning::shared::{
    refinement, timing,
    tour::{self, Tour},
};
use search::Search;

/// The part of the method that is switched off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ablation {
    /// UniDec: one free and one unknown zone in each cell, connected or not.
    UniformCells,
    /// NoCG: every path is searched on the roadmap.
    NoGraph,
    /// CP_AF: the coverage path leaves out unknown zones.
    FreeZonesOnly,
    /// CP_UN: the coverage path leaves out active free zones.
    UnknownZonesOnly,
    /// NoSOP: the local order knows only the next zone of the coverage path.
    NoSop,
}

pub(super) struct Paper {
    ablation: Option<Ablation>,
    tour: Tour,
}

impl Paper {
    pub fn new(ablation: Option<Ablation>, seed: u64) -> Self {
        Self {
            ablation,
            tour: Tour::new(seed),
        }
    }
}

impl Strategy for Paper {
    fn choose(&mut self, situation: &Situation<'_>) -> Choice {
        let is = |ablation| self.ablation == Some(ablation);
        let layout = if is(Ablation::UniformCells) {
            Layout::uniform(situation)
        } else {
            Layout::zones(situation)
        };
        let search = Search::new(situation, &layout, !is(Ablation::NoGraph));

        let mut targets = coverage::targets(situation, &layout);
        targets.retain(|target| {
            !is(if target.is_free {
                Ablation::UnknownZonesOnly
            } else {
                Ablation::FreeZonesOnly
            })
        });
        let has_sop = !is(Ablation::NoSop);
        let path = coverage::plan(&search, targets, &mut self.tour);
        let local = order::plan(
            situation,
            &layout,
            &search,
            &path,
            has_sop,
            self.tour.next_seed(),
        );

        let frontiers = local.frontiers.iter().map(|&index| {
            qualified(
                &situation.frontiers[index],
                situation.settings.planning.viewpoint_z_score,
            )
        });
        let onward = local.onward.map(|stop| (stop.position, stop.is_free));
        let waypoints = refinement::refine(situation, frontiers, onward, timing::motion_aware);
        tour::choice(
            situation,
            waypoints,
            path.stops.iter().map(|stop| stop.position),
        )
    }
}

/// The representative, then the other viewpoints that see enough of the frontier and of what is behind it.
fn qualified(frontier: &Frontier, z_score: f64) -> Vec<Viewpoint> {
    let least_gain = crate::preprocessing::qualifying_gain(&frontier.viewpoints, z_score);
    let (representative, others) = frontier.viewpoints.split_at(1);
    refinement::fullest(
        representative.iter().chain(
            others
                .iter()
                .filter(|viewpoint| viewpoint.gain >= least_gain),
        ),
    )
}
