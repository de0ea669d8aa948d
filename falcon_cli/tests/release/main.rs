//! What was written for release 0.1, or by it, still works.
//!
//! `written/` holds what that release's binary wrote when run there as below, less `bench/report.html`. Never change
//! those files, nor `program.rs`. Later releases may add settings, fields and columns.
//!
//! ```sh
//! falcon explore two_rooms --config settings.yaml --time-limit 1 --save-map two_rooms.map --out .  # the summary is kept
//! falcon bench two_rooms --planners falcon --runs 2 --out bench
//! falcon soak --first-seed 8 --runs 1 --out soak
//! ```
#![allow(
    deprecated,
    clippy::unnecessary_mut_passed,
    reason = "these tests call the API as release 0.1 had it"
)]

mod batches;
mod files;
mod program;
mod support;
