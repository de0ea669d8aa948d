//! What a node reports on `/diagnostics` and in its log.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use diagnostic_msgs::msg::{DiagnosticArray, DiagnosticStatus, KeyValue};
use rclrs::{Publisher, log_info, log_warn};

use super::clock::{Throttle, seconds_on};
use super::tuning::{COUNTER_LOG_PERIOD, DIAGNOSTICS_PERIOD, PROBLEM_LOG_PERIOD};
use crate::{convert, topics};

/// A handle on the node's report, for any thread.
#[derive(Clone)]
pub struct Health {
    node: rclrs::Node,
    publisher: Publisher<DiagnosticArray>,
    report: Arc<Mutex<Report>>,
}

struct Report {
    /// What keeps the node from working.
    problem: Option<String>,
    counters: BTreeMap<&'static str, Counter>,
    logged_problem: Option<String>,
    publishing: Throttle,
    logging: Throttle,
}

struct Counter {
    count: u64,
    last_cause: String,
    logged_count: u64,
    logging: Throttle,
}

enum LogLine {
    Info(String),
    Warning(String),
}

/// The name under which a node of this one's namespace reports.
pub fn diagnostic_name(node: &rclrs::Node, other: &str) -> String {
    format!("{}/{other}", node.namespace().trim_end_matches('/'))
}

impl Health {
    pub(super) fn new(node: &rclrs::Node) -> Result<Self> {
        let report = Report {
            problem: None,
            counters: BTreeMap::new(),
            logged_problem: None,
            publishing: Throttle::every(DIAGNOSTICS_PERIOD),
            logging: Throttle::every(PROBLEM_LOG_PERIOD),
        };
        let publisher = node.create_publisher(topics::DIAGNOSTICS.options())?;
        Ok(Self {
            node: node.clone(),
            publisher,
            report: Arc::new(Mutex::new(report)),
        })
    }

    pub fn set_problem(&self, problem: Option<String>) {
        self.report().problem = problem;
    }

    /// Counts one more of something that went wrong and was passed over.
    pub fn count(&self, what: &'static str, cause: impl Display) {
        let new = || Counter {
            count: 0,
            last_cause: String::new(),
            logged_count: 0,
            logging: Throttle::every(COUNTER_LOG_PERIOD),
        };
        let mut report = self.report();
        let counter = report.counters.entry(what).or_insert_with(new);
        counter.count += 1;
        counter.last_cause = format!("{cause:#}");
    }

    pub fn count_failure<T>(
        &self,
        what: &'static str,
        result: Result<T, impl Display>,
    ) -> Option<T> {
        if let Err(cause) = &result {
            self.count(what, cause);
        }
        result.ok()
    }

    pub(super) fn publish_if_due(&self) {
        let mut report = self.report();
        if !report.publishing.is_due() {
            return;
        }
        let status = report.status(&self.node);
        let lines = report.unlogged_lines();
        // Writing may block, and other threads must not wait for that.
        drop(report);

        for line in lines {
            match line {
                LogLine::Info(text) => log_info!(self.node.logger(), "{text}"),
                LogLine::Warning(text) => log_warn!(self.node.logger(), "{text}"),
            }
        }

        let message = DiagnosticArray {
            header: convert::header(seconds_on(&self.node.get_clock()), ""),
            status: vec![status],
        };
        self.count_failure("failed sends", self.publisher.publish(message));
    }

    fn report(&self) -> MutexGuard<'_, Report> {
        self.report.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Report {
    fn status(&self, node: &rclrs::Node) -> DiagnosticStatus {
        let values = self.counters.iter().flat_map(|(what, counter)| {
            [
                (what.to_string(), counter.count.to_string()),
                (format!("{what}: last cause"), counter.last_cause.clone()),
            ]
        });
        DiagnosticStatus {
            level: if self.problem.is_some() {
                DiagnosticStatus::WARN
            } else {
                DiagnosticStatus::OK
            },
            name: diagnostic_name(node, &node.name()),
            message: self.problem.clone().unwrap_or_else(|| "running".into()),
            hardware_id: "falcon".into(),
            values: values.map(|(key, value)| KeyValue { key, value }).collect(),
        }
    }

    /// What has changed since it was last logged.
    fn unlogged_lines(&mut self) -> Vec<LogLine> {
        let mut lines = Vec::new();
        if self.problem != self.logged_problem && self.logging.is_due() {
            self.logged_problem.clone_from(&self.problem);
            lines.push(match &self.problem {
                Some(problem) => LogLine::Warning(problem.clone()),
                None => LogLine::Info("running".into()),
            });
        }

        for (what, counter) in &mut self.counters {
            if counter.count > counter.logged_count && counter.logging.is_due() {
                counter.logged_count = counter.count;
                let text = format!(
                    "{what}: {} so far; the last because {}",
                    counter.count, counter.last_cause
                );
                lines.push(LogLine::Warning(text));
            }
        }
        lines
    }
}
