//! The benchmark as CSV, as Markdown, and for the terminal.

use std::io::{self, Write};

use super::report::{Report, Row, Spread, figure_names};
use crate::console;

/// A heading, the figure, which of its statistics, and the decimals.
type Column = (&'static str, &'static str, fn(&Spread) -> f64, usize);

const COLUMNS: [Column; 13] = [
    ("time s", "time_s", |spread| spread.mean, 1),
    ("std", "time_s", |spread| spread.std, 1),
    ("dist m", "distance_m", |spread| spread.mean, 0),
    ("seen %", "seen_share", |spread| 100.0 * spread.mean, 1),
    ("least", "seen_share", |spread| 100.0 * spread.min, 1),
    ("clear m", "min_clearance_m", |spread| spread.min, 2),
    ("slow s", "slow_s", |spread| spread.mean, 1),
    ("tail s", "tail_s", |spread| spread.mean, 1),
    ("plan ms", "planning_ms", |spread| spread.mean, 2),
    ("p99", "planning_p99_ms", |spread| spread.mean, 1),
    ("max", "planning_max_ms", |spread| spread.max, 1),
    ("map ms", "mapping_ms", |spread| spread.mean, 2),
    ("MB", "peak_memory_mb", |spread| spread.max, 0),
];

pub fn plain(report: &Report) -> String {
    let lines: Vec<_> = compact(report, str::to_owned)
        .iter()
        .map(|cells| cells.join("  "))
        .collect();
    lines.join("\n")
}

pub fn markdown(report: &Report) -> String {
    let mut rows = compact(report, markdown_text);
    let rule = |(column, head): (usize, &String)| {
        "-".repeat(head.chars().count() - 1) + if column < 2 { "-" } else { ":" }
    };
    rows.insert(1, rows[0].iter().enumerate().map(rule).collect());
    rows.iter()
        .map(|cells| format!("| {} |", cells.join(" | ")))
        .collect::<Vec<_>>()
        .join("\n")
}

fn compact(report: &Report, escape: fn(&str) -> String) -> Vec<Vec<String>> {
    let heads = ["scene", "planner", "ok"]
        .into_iter()
        .chain(COLUMNS.map(|column| column.0))
        .map(String::from)
        .collect();
    let cells = |row: &Row| {
        let figures = COLUMNS.map(|(_, name, pick, decimals)| {
            row.figures
                .get(name)
                .map_or("-".into(), |spread| format!("{:.decimals$}", pick(spread)))
        });
        [
            escape(&row.scene),
            escape(&row.planner),
            format!("{}/{}", row.successes, row.runs),
        ]
        .into_iter()
        .chain(figures)
        .collect()
    };
    console::columns(
        &[heads]
            .into_iter()
            .chain(report.rows.iter().map(cells))
            .collect::<Vec<_>>(),
        2,
    )
}

/// A line for each scene and planner.
pub fn write_rows(file: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (mut csv, names) = (csv::Writer::from_writer(file), figure_names());
    let heads = names
        .iter()
        .flat_map(|name| ["mean", "std", "min", "max"].map(|part| format!("{name}_{part}")));
    csv.write_record(
        ["scene", "planner", "runs", "successes"]
            .map(String::from)
            .into_iter()
            .chain(heads),
    )?;
    for row in &report.rows {
        let figures = names.iter().flat_map(|name| match row.figures.get(name) {
            Some(spread) => {
                [spread.mean, spread.std, spread.min, spread.max].map(|value| value.to_string())
            }
            None => Default::default(),
        });
        let lead = [
            csv_text(&row.scene),
            csv_text(&row.planner),
            row.runs.to_string(),
            row.successes.to_string(),
        ];
        csv.write_record(lead.into_iter().chain(figures))?;
    }
    csv.flush()
}

/// A line for each run.
pub fn write_runs(file: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (mut csv, names) = (csv::Writer::from_writer(file), figure_names());
    let heads = ["scene", "planner", "seed", "outcome", "failure", "folder"];
    csv.write_record(heads.into_iter().chain(names.iter().map(String::as_str)))?;
    for run in &report.runs {
        let failure = run.failure.clone().unwrap_or_default();
        let lead = [
            &run.scene,
            &run.planner,
            &run.seed.to_string(),
            &run.outcome,
            &failure,
            &run.folder,
        ]
        .map(|text| csv_text(text));
        let figures = names.iter().map(|name| {
            run.figures
                .get(name)
                .map(f64::to_string)
                .unwrap_or_default()
        });
        csv.write_record(lead.into_iter().chain(figures))?;
    }
    csv.flush()
}

/// An apostrophe keeps a spreadsheet from running a name as a formula.
fn csv_text(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text.into()
    }
}

fn markdown_text(text: &str) -> String {
    let characters: Vec<_> = text.chars().collect();
    let is_word = |index: usize| characters.get(index).is_some_and(|c| c.is_alphanumeric());
    let escaped = characters.iter().enumerate().map(|(index, c)| match c {
        // An underscore inside a word is no emphasis.
        '_' if is_word(index.wrapping_sub(1)) && is_word(index + 1) => c.to_string(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '&' | '~' | '$' => format!("\\{c}"),
        c if c.is_control() => " ".into(),
        c => c.to_string(),
    });
    escaped.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_stay_text() {
        assert_eq!(
            ["<b>=1+1", "=1+1", "\t@sum", "-2"].map(csv_text),
            ["<b>=1+1", "'=1+1", "'\t@sum", "'-2"]
        );
        assert_eq!(
            ["<b>|\n[a]", "two_rooms", "_a_"].map(markdown_text),
            [r"\<b\>\| \[a\]", "two_rooms", r"\_a\_"]
        );
    }
}
