//! Both report pages, in a real browser.

use serde_json::Value;

use crate::browser::Browser;
use crate::support::{Sandbox, assert_says, expect, number};

const MARKUP: &str = "<b>=1+1";
const FORMULA: &str = "=<!--<script>";

fn scenes_with_odd_names() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("inspect two_rooms --export .", 0);
    for name in [MARKUP, FORMULA] {
        sandbox.write(&format!("{name}.yaml"), sandbox.read("scene.yaml"));
    }
    sandbox
}

/// Checks every figure against the JSON file, and returns which were shown.
pub fn check_figures(browser: &mut Browser, source: &Value) -> Vec<String> {
    let shown = browser.evaluate(
        "[...document.querySelectorAll('[data-figure]')].map(node => [node.dataset.figure, node.textContent])",
    );
    let shown: Vec<[String; 2]> = serde_json::from_value(shown).unwrap();
    for [pointer, text] in &shown {
        let Some(value) = source.pointer(pointer).and_then(Value::as_f64) else {
            assert_eq!(text, "–", "{pointer}");
            continue;
        };
        let (digits, value) = text
            .strip_suffix('%')
            .map_or((text.as_str(), value), |digits| (digits, 100.0 * value));
        let decimals = digits
            .split_once('.')
            .map_or(0, |(_, decimals)| decimals.len());
        assert!(
            (digits.parse::<f64>().unwrap() - value).abs() <= 0.5001 / 10f64.powi(decimals as i32),
            "{pointer}: {text}"
        );
    }
    shown
        .into_iter()
        .filter(|[_, text]| text != "–")
        .map(|[pointer, _]| pointer)
        .collect()
}

/// How many pixels of a canvas are painted, and a checksum of them.
fn picture(browser: &mut Browser, selector: &str) -> [u64; 2] {
    let picture = browser.evaluate(&format!(
        "(source => {{
            const copy = new OffscreenCanvas(300, 200).getContext('2d');
            copy.drawImage(source, 0, 0, 300, 200);
            const pixels = new Uint32Array(copy.getImageData(0, 0, 300, 200).data.buffer);
            return [pixels.filter(Boolean).length, pixels.reduce((sum, pixel) => (31 * sum + pixel) % 1000000007, 0)];
        }})(document.querySelector('{selector}'))"
    ));
    serde_json::from_value(picture).unwrap()
}

#[test]
fn the_page_of_a_run_shows_its_figures_and_a_replay_that_moves() {
    let sandbox = scenes_with_odd_names();
    sandbox.run(&format!("explore {MARKUP}.yaml --out out"), 0);
    let summary = sandbox.json("out/summary.json");
    let mut browser = Browser::open(&sandbox, "out/report.html");
    assert_eq!(
        browser.evaluate("document.querySelector('h1').textContent"),
        MARKUP
    );
    let shown = check_figures(&mut browser, &summary).join(" ");
    assert_says(
        &shown,
        &[
            "/time_s",
            "/seen_share",
            "/split_s/tail",
            "/flown_peaks/speed",
            "/stages_ms/frontiers/p99",
        ],
    );

    let whole = picture(&mut browser, "#map");
    browser.drag("#time", 0.99, 0.03);
    let early = picture(&mut browser, "#map");
    let readout = browser.evaluate("document.querySelector('.readout').textContent");
    let readout = readout.as_str().unwrap();
    assert!(
        0 < early[0] && early[0] < whole[0] * 9 / 10,
        "{early:?} {whole:?}"
    );
    assert!(
        readout.split(' ').next().unwrap().parse::<f64>().unwrap()
            < number(&summary["time_s"]) / 10.0
    );
    assert!(
        !readout.contains("\n0 zones") && !readout.contains(" 0 frontiers"),
        "{readout}"
    );

    let unturned = picture(&mut browser, "#overlay");
    browser.drag(".stage", 0.5, 0.7);
    assert!(
        picture(&mut browser, "#overlay") != unturned
            && picture(&mut browser, "#map")[0] != early[0]
    );
    browser.evaluate("document.querySelectorAll('.layers input').forEach(layer => layer.click())");
    assert_eq!(picture(&mut browser, "#overlay")[0], 0);
    assert_eq!(browser.complaints(), [&Value::Null; 0]);

    browser.evaluate("fetch('data:,').catch(() => {})");
    browser.evaluate("0");
    assert!(
        !browser.complaints().is_empty(),
        "the page's policy must refuse every request"
    );
}

#[test]
fn the_page_of_a_benchmark_shows_its_figures_and_names_as_text() {
    let sandbox = scenes_with_odd_names();
    let mut command = sandbox
        .falcon("bench --planners falcon,falcon+sensor.range=3 --runs 2 --time-limit 2 --out out");
    expect(
        command
            .args([MARKUP, FORMULA].map(|name| format!("{name}.yaml")))
            .output()
            .unwrap(),
        1,
    );
    let mut browser = Browser::open(&sandbox, "out/report.html");
    let headings =
        browser.evaluate("[...document.querySelectorAll('h2')].map(node => node.textContent)");
    assert_eq!(headings, serde_json::json!([MARKUP, FORMULA]));
    assert_eq!(browser.evaluate("document.querySelectorAll('b').length"), 0);
    let shown = check_figures(&mut browser, &sandbox.json("out/bench.json")).join(" ");
    assert_says(
        &shown,
        &[
            "/rows/3/figures/speed_m_s/std",
            "/rows/0/successes",
            "/rows/1/figures/frontiers_stage_ms/mean",
        ],
    );
    assert_eq!(
        browser.evaluate("document.querySelectorAll('.flights canvas, .chart polyline').length"),
        8
    );
    assert!(picture(&mut browser, ".flights canvas")[0] > 1000);
    assert_eq!(browser.complaints(), [&Value::Null; 0]);

    for table in ["out/bench.csv", "out/runs.csv"] {
        assert_says(
            &sandbox.text(table),
            &[&format!("\n{MARKUP},"), &format!("\n'{FORMULA},")],
        );
    }
}
