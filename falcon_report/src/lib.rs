//! Records an exploration flight and writes its results: `summary.json`, `flight.tum`, `map.pcd` and
//! `report.html`. The `falcon` command and the ROS simulator share it.
//!
//! Open an [`OutputFolder`] before the flight, feed a [`Recorder`] during it, then [`Run::write`]. A team has a
//! recorder for each vehicle, and [`Run::of_team`] joins them.
#![deny(missing_docs, unsafe_code)]

mod output;
mod page;
mod points;
mod record;
mod recorder;
mod run;
mod sketch;
mod summary;
mod team;
mod tuning;

pub use output::{OutputError, OutputFolder};
pub use recorder::Recorder;
pub use run::Run;
pub use summary::{
    BrokenRule, Finding, Labels, Outcome, Peaks, Summary, TimeSplit, Timing, VehicleSummary,
};
pub use team::Member;
// For the `falcon` binary alone.
#[doc(hidden)]
pub use {
    page::write_bench_page,
    points::{Precision, write_pcd},
    sketch::{FloorPlan, Sketch},
    summary::rounded,
    tuning::SEEN_PERCENTAGES,
};
