//! `--vehicles`.

use crate::browser::Browser;
use crate::pages::check_figures;
use crate::support::{Sandbox, assert_says, number};

/// The positions of a `.tum` file.
fn positions(sandbox: &Sandbox, name: &str) -> Vec<[f64; 3]> {
    let position = |line: &str| {
        let mut numbers = line.split(' ').skip(1).map(|word| word.parse().unwrap());
        [(); 3].map(|()| numbers.next().unwrap())
    };
    sandbox.text(name).lines().map(position).collect()
}

fn distance(a: &[f64; 3], b: &[f64; 3]) -> f64 {
    let squares = a.iter().zip(b).map(|(a, b)| (a - b).powi(2));
    squares.sum::<f64>().sqrt()
}

#[test]
fn a_team_of_one_flies_as_a_lone_vehicle_does() {
    let sandbox = Sandbox::new();
    let flight = "explore two_rooms --seed 4 --time-limit 4";
    sandbox.run(&format!("{flight} --out lone"), 1);
    sandbox.run(&format!("{flight} --vehicles 1 --out one"), 1);
    for name in ["flight.tum", "flights/1.tum"] {
        assert!(sandbox.read("lone/flight.tum") == sandbox.read(&format!("one/{name}")));
    }
    assert!(sandbox.json("lone/summary.json").get("vehicles").is_none());
    assert!(!sandbox.path("lone/flights").exists());
}

#[test]
fn a_team_explores_and_its_results_show_each_vehicle() {
    let sandbox = Sandbox::new();
    let flight = "explore two_rooms --vehicles 2 --seed 1 --condition radio_loss=0.2";
    sandbox.run(&format!("{flight} --out out"), 0);
    let summary = sandbox.json("out/summary.json");
    assert_eq!(summary["broken_rules"], serde_json::json!([]));
    assert_eq!(sandbox.list("out/flights"), ["1.tum", "2.tum"]);
    assert!(sandbox.read("out/flight.tum") == sandbox.read("out/flights/1.tum"));

    let [first, second] = [1, 2].map(|id| positions(&sandbox, &format!("out/flights/{id}.tum")));
    assert_eq!(first.len(), second.len());
    let gaps = first.iter().zip(&second).map(|(a, b)| distance(a, b));
    let least = gaps.fold(f64::INFINITY, f64::min);
    assert!(least > 0.5 && (least - number(&summary["min_separation_m"])).abs() < 0.03);

    let shares = [0, 1].map(|index| number(&summary["vehicles"][index]["seen_first"]));
    assert!(shares.iter().all(|share| *share > 0.05), "{shares:?}");
    assert!((shares[0] + shares[1] - number(&summary["seen_share"])).abs() < 1e-3);
    assert!((1.0..500.0).contains(&number(&summary["radio_kbit_s"])));

    let mut browser = Browser::open(&sandbox, "out/report.html");
    let shown = check_figures(&mut browser, &summary);
    for pointer in ["/min_separation_m", "/vehicles/1/seen_first"] {
        assert!(shown.iter().any(|one| one == pointer), "{pointer}");
    }
    assert!(browser.complaints().is_empty());

    // A batch flies each run on one thread, and must get the same flight.
    let batch = "bench two_rooms --planners falcon --vehicles 2 --first-seed 1 --runs 1 --condition radio_loss=0.2";
    let said = sandbox.run(batch, 0);
    assert_says(&said.stdout, &["apart m", "kbit/s"]);
    let run = &sandbox.json("falcon-out/bench/bench.json")["runs"][0];
    assert_eq!(run["figures"]["radio_kbit_s"], summary["radio_kbit_s"]);
    let folder = run["folder"].as_str().unwrap();
    let again = sandbox.read(&format!("falcon-out/bench/{folder}/flights/2.tum"));
    assert!(again == sandbox.read("out/flights/2.tum"));
}

#[test]
fn each_vehicle_takes_its_start_and_no_flight_of_an_earlier_run_stays() {
    let sandbox = Sandbox::new();
    let brief = "explore two_rooms --time-limit 0.1 --out out";
    sandbox.run(&format!("{brief} --vehicles 3"), 1);
    let starts = [1, 3].map(|id| positions(&sandbox, &format!("out/flights/{id}.tum"))[0]);

    let given = starts.map(|[x, y, z]| format!("--start {x},{y},{z}"));
    sandbox.run(
        &format!("{brief} --vehicles 2 {} {}", given[1], given[0]),
        1,
    );
    assert_eq!(sandbox.list("out/flights"), ["1.tum", "2.tum"]);
    assert!(distance(&positions(&sandbox, "out/flights/2.tum")[0], &starts[0]) <= 0.1);
}

#[test]
fn a_team_that_cannot_fly_is_refused() {
    let sandbox = Sandbox::new();
    for (options, cause) in [
        ("--vehicles 17", "a team has 1 to 16 vehicles"),
        ("--vehicles 0", "a team has 1 to 16 vehicles"),
        ("--vehicles 2 --start 2,2,1 --start 2.3,2,1", "overlaps"),
        (
            "--vehicles 3 --start 2,2,1 --start 2,3.5,1",
            "2 starts are given for 3",
        ),
        ("--condition lose_vehicle=3", "needs a team"),
        ("--vehicles 2 --condition radio_loss=2", "radio_loss"),
    ] {
        for command in ["explore", "bench"] {
            let said = sandbox.run(&format!("{command} two_rooms {options}"), 2);
            assert_says(&said.stderr, &[cause]);
        }
    }
}
