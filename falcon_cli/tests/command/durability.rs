//! Nothing that goes wrong in writing damages earlier results or a saved map.

use std::os::unix::process::ExitStatusExt;
use std::process::Output;

use crate::support::{RESULTS, Sandbox, assert_says, expect};

const FLIGHT: &str = "explore two_rooms --out out --save-map saved.map --time-limit";

fn results(sandbox: &Sandbox) -> ([Vec<u8>; 4], Vec<u8>) {
    (
        RESULTS.map(|name| sandbox.read(&format!("out/{name}"))),
        sandbox.read("saved.map"),
    )
}

/// Flies again with no file allowed past `blocks` of 512 bytes. Past that, a write fails as on a full disk
/// if SIGXFSZ is ignored; if it is not, the signal kills the process in mid-write.
fn fly_with_room_for(sandbox: &Sandbox, blocks: usize, prelude: &str) -> Output {
    let script = format!("{prelude} ulimit -c 0; ulimit -f {blocks}; exec \"$0\" {FLIGHT} 1.1");
    sandbox.script(&script)
}

#[test]
fn a_full_disk_is_reported_and_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{FLIGHT} 1"), 1);
    let before = results(&sandbox);
    for blocks in [0, 1] {
        assert_says(
            &expect(fly_with_room_for(&sandbox, blocks, "trap '' XFSZ;"), 2).stderr,
            &["cannot write to out"],
        );
        assert!(results(&sandbox) == before);
    }
    // The flight fits, but not all that follows it: the old flight must stay with the old summary.
    let said = expect(fly_with_room_for(&sandbox, 20, "trap '' XFSZ;"), 2);
    assert!(
        results(&sandbox).0 == before.0 && !said.stderr.contains("flight.tum"),
        "{}",
        said.stderr
    );
    assert_eq!(sandbox.list("out"), RESULTS);
}

#[test]
fn a_kill_in_mid_write_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{FLIGHT} 1"), 1);
    let before = results(&sandbox);
    assert_eq!(
        fly_with_room_for(&sandbox, 1, "").status.signal(),
        Some(signal_hook::consts::SIGXFSZ)
    );
    assert!(results(&sandbox) == before);

    // Room for the flight, but not for the files that follow it.
    assert_eq!(
        fly_with_room_for(&sandbox, 20, "").status.signal(),
        Some(signal_hook::consts::SIGXFSZ)
    );
    assert!(results(&sandbox).0 == before.0);
    sandbox.run(&format!("{FLIGHT} 0.5 --load-map saved.map"), 1);
}

#[test]
fn a_folder_that_cannot_be_written_is_refused_before_the_flight() {
    let sandbox = Sandbox::new();
    sandbox.write("taken", "a file");
    // Permissions would not stop root, but no one may create a file in /proc.
    for option in [
        "--out taken",
        "--out taken/below",
        "--out /proc",
        "--save-map taken/saved.map",
    ] {
        let said = sandbox.run(&format!("explore two_rooms {option}"), 2);
        assert_says(&said.stderr, &["cannot write to"]);
        assert!(!said.stderr.contains("seen"), "{}", said.stderr);
    }
    assert_eq!(sandbox.text("taken"), "a file");
}
