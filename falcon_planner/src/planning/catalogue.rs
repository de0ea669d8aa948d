//! The strategies that have names.

use super::baselines::{Echo, FUEL_TRIGGERS, Faep, Fuel, Nbvp, Racer};
use super::paper::{Ablation, Paper};
use super::rollout::Falcon;
use super::shared::{Replanner, Strategy};

/// Makes a strategy from a seed.
type Maker = fn(u64) -> Box<dyn Strategy>;

pub(super) const STRATEGIES: &[(&str, Maker)] = &[
    ("falcon", |seed| Box::new(Falcon::new(seed))),
    ("falcon-paper", |seed| paper(None, seed)),
    ("nbvp", |seed| {
        Box::new(Replanner::on_arrival(Nbvp::new(seed)))
    }),
    ("fuel", |seed| like_fuel(Fuel::new(seed))),
    ("racer", |seed| like_fuel(Racer::new(seed))),
    ("echo", |_| Box::new(Replanner::new(Echo))),
    ("faep", |seed| like_fuel(Faep::new(seed))),
    ("unidec", |seed| paper(Some(Ablation::UniformCells), seed)),
    ("nocg", |seed| paper(Some(Ablation::NoGraph), seed)),
    ("cp-af", |seed| paper(Some(Ablation::FreeZonesOnly), seed)),
    ("cp-un", |seed| {
        paper(Some(Ablation::UnknownZonesOnly), seed)
    }),
    ("nosop", |seed| paper(Some(Ablation::NoSop), seed)),
];

fn paper(ablation: Option<Ablation>, seed: u64) -> Box<dyn Strategy> {
    Box::new(Replanner::new(Paper::new(ablation, seed)))
}

fn like_fuel(strategy: impl Strategy + 'static) -> Box<dyn Strategy> {
    Box::new(Replanner::with_triggers(strategy, FUEL_TRIGGERS))
}
