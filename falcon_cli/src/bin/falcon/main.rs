//! The `falcon` command.
#![deny(unsafe_code)]

mod batch;
mod bench;
mod console;
mod explore;
mod export;
mod inspect;
mod interrupt;
mod meter;
mod onboard;
mod replay;
mod saved_map;
mod setup;
mod simulation;
mod soak;
mod tuning;

use std::process::ExitCode;

use clap::Parser;

/// Explores unknown buildings with a simulated drone, compares planners, and checks recordings.
///
/// Exit status: 0 complete, 1 ended otherwise, 2 bad input.
#[derive(Parser)]
#[command(name = "falcon", version)]
enum Command {
    /// Fly one exploration, and write its summary, flight, map and report
    Explore(explore::Arguments),
    /// Fly scenes x planners x seeds, and compare them
    Bench(bench::Arguments),
    /// Describe a mesh, a cloud or a scene
    Inspect(inspect::Arguments),
    /// Write a saved map as a mesh, a cloud, an OctoMap or a Nav2 grid
    Export(export::Arguments),
    /// Map and plan over a rosbag2 recording, and report what looks wrong with it
    Replay(replay::Arguments),
    /// Fly generated worlds with varied vehicles, and check every flight rule
    Soak(soak::Arguments),
}

fn main() -> ExitCode {
    let succeeded = match Command::parse() {
        Command::Explore(arguments) => explore::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Inspect(arguments) => inspect::run(&arguments),
        Command::Export(arguments) => export::run(&arguments),
        Command::Replay(arguments) => replay::run(&arguments),
        Command::Soak(arguments) => soak::run(&arguments),
    };
    match succeeded {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(error) => {
            console::log(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
