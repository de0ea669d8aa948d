//! This package is the `falcon` command. Its library only keeps older programs compiling: every name in it
//! is defined in [`falcon_report`], which new code should depend on.
#![deny(missing_docs, unsafe_code)]

pub use falcon_report::{
    BrokenRule, Finding, Labels, Outcome, OutputError, OutputFolder, Peaks, Recorder, Run, Summary,
    TimeSplit, Timing,
};
#[doc(hidden)]
pub use falcon_report::{FloorPlan, Sketch, rounded, write_bench_page};
