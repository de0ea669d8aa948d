//! The benchmark as CSV, as Markdown, and for the terminal.

use std::io::{self, Write};

use falcon_report::SEEN_PERCENTAGES;

use super::report::{Report, Row, figure_names, is_of_team, seen_figure_name};
use super::spread::Spread;
use crate::console;

/// The scene and the planner, which come before the figures.
const NAME_COLUMNS: usize = 2;

struct Column {
    heading: &'static str,
    figure: &'static str,
    statistic: fn(&Spread) -> f64,
    decimals: usize,
}

const fn column(
    heading: &'static str,
    figure: &'static str,
    statistic: fn(&Spread) -> f64,
    decimals: usize,
) -> Column {
    Column {
        heading,
        figure,
        statistic,
        decimals,
    }
}

const COLUMNS: [Column; 13] = [
    column("time s", "time_s", |spread| spread.mean, 1),
    column("std", "time_s", |spread| spread.std, 1),
    column("dist m", "distance_m", |spread| spread.mean, 0),
    column("seen %", "seen_share", |spread| 100.0 * spread.mean, 1),
    column("least", "seen_share", |spread| 100.0 * spread.min, 1),
    column("clear m", "min_clearance_m", |spread| spread.min, 2),
    column("slow s", "slow_s", |spread| spread.mean, 1),
    column("tail s", "tail_s", |spread| spread.mean, 1),
    column("plan ms", "planning_ms", |spread| spread.mean, 2),
    column("p99", "planning_p99_ms", |spread| spread.mean, 1),
    column("max", "planning_max_ms", |spread| spread.max, 1),
    column("map ms", "mapping_ms", |spread| spread.mean, 2),
    column("MB", "peak_memory_mb", |spread| spread.max, 0),
];

const TEAM_COLUMNS: [Column; 2] = [
    column("apart m", "min_separation_m", |spread| spread.min, 2),
    column("kbit/s", "radio_kbit_s", |spread| spread.max, 0),
];

/// The cells of a table, row by row, padded to their columns' widths.
type Table = Vec<Vec<String>>;

pub fn plain(report: &Report) -> String {
    let text = |table: Table| {
        let lines: Vec<_> = table.iter().map(|cells| cells.join("  ")).collect();
        lines.join("\n")
    };
    tables(report, str::to_owned).map(text).join("\n\n")
}

pub fn markdown(report: &Report) -> String {
    tables(report, markdown_text)
        .map(markdown_table)
        .join("\n\n")
}

fn tables(report: &Report, escape: fn(&str) -> String) -> [Table; 2] {
    [compact(report, escape), times_to_seen(report, escape)]
}

fn markdown_table(mut rows: Table) -> String {
    let mut rules = Vec::new();
    for (index, heading) in rows[0].iter().enumerate() {
        let alignment = if index < NAME_COLUMNS { "-" } else { ":" };
        rules.push("-".repeat(heading.chars().count() - 1) + alignment);
    }
    rows.insert(1, rules);

    let lines: Vec<_> = rows
        .iter()
        .map(|cells| format!("| {} |", cells.join(" | ")))
        .collect();
    lines.join("\n")
}

fn compact(report: &Report, escape: fn(&str) -> String) -> Table {
    let mut columns = Vec::from(COLUMNS);
    if is_of_team(&report.runs) {
        columns.extend(TEAM_COLUMNS);
    }
    let mut headings = vec!["scene".into(), "planner".into(), "ok".into()];
    headings.extend(columns.iter().map(|column| column.heading.to_string()));

    let mut lines = vec![headings];
    for row in &report.rows {
        let successes = format!("{}/{}", row.successes, row.runs);
        let mut cells = vec![escape(&row.scene), escape(&row.planner), successes];
        for column in &columns {
            cells.push(match row.figures.get(column.figure) {
                Some(spread) => format!("{:.*}", column.decimals, (column.statistic)(spread)),
                None => "-".into(),
            });
        }
        lines.push(cells);
    }
    console::columns(&lines, NAME_COLUMNS)
}

/// The time to each seen share, beside the time to the end.
fn times_to_seen(report: &Report, escape: fn(&str) -> String) -> Table {
    let mut headings = vec!["scene".into(), "planner".into()];
    headings.extend(SEEN_PERCENTAGES.map(|percentage| format!("s to {percentage}%")));
    headings.push("s to the end".into());

    let mut lines = vec![headings];
    for row in &report.rows {
        let mut cells = vec![escape(&row.scene), escape(&row.planner)];
        for percentage in SEEN_PERCENTAGES {
            cells.push(mean_with_interval(row, &seen_figure_name(percentage)));
        }
        cells.push(mean_with_interval(row, "time_s"));
        lines.push(cells);
    }
    console::columns(&lines, NAME_COLUMNS)
}

/// If some runs lack the figure, it says how many the mean is over.
fn mean_with_interval(row: &Row, figure: &str) -> String {
    let Some(spread) = row.figures.get(figure) else {
        return "-".into();
    };
    let mut text = format!("{:.1}", spread.mean);
    if let Some(interval) = spread.ci95 {
        text += &format!(" ± {interval:.1}");
    }
    if spread.count < row.runs {
        text += &format!(" ({}/{})", spread.count, row.runs);
    }
    text
}

/// A line for each scene and planner.
pub fn write_rows(file: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(file);
    let names = figure_names(&report.runs);
    let mut headings = Vec::from(["scene", "planner", "runs", "successes"].map(String::from));
    for name in &names {
        headings.extend(["mean", "std", "min", "max"].map(|part| format!("{name}_{part}")));
    }
    for name in &names {
        headings.extend(["count", "ci95"].map(|part| format!("{name}_{part}")));
    }
    csv.write_record(headings)?;

    for row in &report.rows {
        let figures = names.iter().flat_map(|name| match row.figures.get(name) {
            Some(spread) => {
                [spread.mean, spread.std, spread.min, spread.max].map(|value| value.to_string())
            }
            None => Default::default(),
        });
        let intervals = names.iter().flat_map(|name| {
            let spread = row.figures.get(name);
            let count = spread.map_or(0, |spread| spread.count);
            let interval = spread.and_then(|spread| Some(spread.ci95?.to_string()));
            [count.to_string(), interval.unwrap_or_default()]
        });
        let lead = [
            csv_text(&row.scene),
            csv_text(&row.planner),
            row.runs.to_string(),
            row.successes.to_string(),
        ];
        csv.write_record(lead.into_iter().chain(figures).chain(intervals))?;
    }
    csv.flush()
}

/// A line for each run.
pub fn write_runs(file: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(file);
    let names = figure_names(&report.runs);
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
