//! What goes to the terminal.

use std::fmt::Display;
use std::io::{self, Write};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

/// Writes a line to standard error. A closed terminal must not cost a run its results, so this cannot fail.
pub fn log(line: impl Display) {
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

pub fn warn(line: impl Display) {
    log(format_args!("warning: {line}"));
}

/// Writes a result to standard output. A reader that has had enough is no error.
pub fn print(text: &str) -> Result<()> {
    match writeln!(io::stdout(), "{}", printable(text)) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// Names come from files, and must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

/// Shown only on a terminal.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30.cyan/blue} {percent:>3}%  {wide_msg}");
    ProgressBar::new(length).with_style(style.expect("the template is valid"))
}

/// Lines up rows of cells: the first `names` columns to the left, and the figures to the right.
pub fn columns(rows: &[Vec<String>], names: usize) -> Vec<Vec<String>> {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let pad = |(column, cell): (usize, &String)| {
        let width = width(column);
        if column < names {
            format!("{cell:<width$}")
        } else {
            format!("{cell:>width$}")
        }
    };
    rows.iter()
        .map(|row| row.iter().enumerate().map(pad).collect())
        .collect()
}

/// A word that a shell reads back as it is.
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_.,/:=+".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
