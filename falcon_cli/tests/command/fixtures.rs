//! Files that release 0.1 wrote or read. Every later release must open them: add fixtures, and never change these.

use falcon_cli::{Outcome, Summary};

use crate::support::{Sandbox, expect, fixture, number};

#[test]
fn the_first_summary_format_opens() {
    let summary: Summary =
        serde_json::from_slice(&std::fs::read(fixture("summary.json")).unwrap()).unwrap();
    assert_eq!(
        (
            summary.format,
            summary.outcome,
            summary.labels.scene.as_str()
        ),
        (1, Outcome::Complete, "room")
    );
}

#[test]
fn the_first_settings_file_and_saved_map_open() {
    let sandbox = Sandbox::new();
    let mut command =
        sandbox.falcon("explore --box 0,0,0,4,3,2 --start 2,1.5,1 --time-limit 0.01 --out out");
    command
        .arg(fixture("room.obj"))
        .arg("--config")
        .arg(fixture("settings.yaml"))
        .arg("--load-map")
        .arg(fixture("room.map"));
    expect(command.output().unwrap(), 1);

    let summary = sandbox.json("out/summary.json");
    let saved: Summary =
        serde_json::from_slice(&std::fs::read(fixture("summary.json")).unwrap()).unwrap();
    assert!((number(&summary["coverage_m3"]) / saved.coverage_m3 - 1.0).abs() < 0.01);
    assert_eq!(summary["limits"]["speed"], 1.0);
    assert_eq!(
        summary["settings"]["map.no_fly_boxes"],
        "[20.0, 20.0, 0.0, 21.0, 21.0, 3.0]"
    );
}
