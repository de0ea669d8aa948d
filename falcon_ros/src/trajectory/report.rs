//! Publishes the mission's trajectory, goal and status when they change.

use std::time::Instant;

use anyhow::Result;
use falcon_msgs::msg;
use falcon_planner::{Mission, MissionState, Status, Vec3};
use rclrs::log_info;
use std_msgs::msg::Bool;

use super::tuning::{NOTICE_TIME, STATUS_PERIOD};
use crate::convert::{self, mission};
use crate::runtime::{Node, Output, Throttle};
use crate::topics;

pub struct Reporter {
    splines: Output<msg::Bspline>,
    paths: Output<nav_msgs::msg::Path>,
    frame: String,
    goals: Output<msg::Goal>,
    goal: Option<Vec3>,
    /// Something to add to the status for a while, and since when.
    notice: Option<(String, Instant)>,
    statuses: Output<msg::Status>,
    in_charge: Output<Bool>,
    is_in_charge: Option<bool>,
    odometry_topic: String,
    spline_id: Option<u64>,
    status: Status,
    repeating: Throttle,
}

impl Reporter {
    pub fn new(node: &Node, frame: &str, odometry_topic: String) -> Result<Self> {
        let goals = node.output(topics::ACTIVE_GOAL)?;
        // The planning node may still have the goal of a node before this one.
        goals.send(msg::Goal::default());
        Ok(Self {
            splines: node.output(topics::BSPLINE)?,
            paths: node.output(topics::PATH)?,
            frame: frame.into(),
            goals,
            goal: None,
            notice: None,
            statuses: node.output(topics::STATUS)?,
            in_charge: node.output(topics::IN_CHARGE)?,
            is_in_charge: None,
            odometry_topic,
            spline_id: None,
            status: Status {
                state: MissionState::Waiting,
                reason: String::new(),
            },
            repeating: Throttle::every(STATUS_PERIOD),
        })
    }

    /// The mission knows only that an input is missing; `cause` may know why.
    pub fn publish(
        &mut self,
        node: &Node,
        mission: &Mission,
        has_odometry: bool,
        remark: Option<&str>,
        cause: impl Fn() -> Option<String>,
    ) {
        if let Some(trajectory) = mission.trajectory()
            && self.spline_id != Some(trajectory.id())
        {
            self.spline_id = Some(trajectory.id());
            self.splines.send(mission::bspline(trajectory));
            self.paths.send(mission::path(trajectory, &self.frame));
        }

        if self.goal != mission.goal() {
            self.goal = mission.goal();
            self.goals.send(msg::Goal {
                is_set: self.goal.is_some(),
                position: convert::point(&self.goal.unwrap_or_default()),
            });
        }

        let is_in_charge = mission.is_in_charge();
        if self.is_in_charge != Some(is_in_charge) {
            self.is_in_charge = Some(is_in_charge);
            self.in_charge.send(Bool { data: is_in_charge });
        }

        let mut status = mission.status().clone();
        let cause = match status.state {
            MissionState::Waiting | MissionState::Holding if has_odometry => cause(),
            MissionState::Waiting | MissionState::Holding => {
                Some(format!("none on {}", self.odometry_topic))
            }
            _ => None,
        };
        if let Some(cause) = &cause {
            status.reason = format!("{} ({cause})", status.reason);
        }
        self.notice
            .take_if(|(_, since)| since.elapsed() > NOTICE_TIME);
        let notice = self.notice.as_ref().map(|(notice, _)| notice.as_str());
        for addition in remark.into_iter().chain(notice) {
            status.reason = format!("{}; {addition}", status.reason);
        }
        let is_troubled =
            cause.is_some() || matches!(status.state, MissionState::Holding | MissionState::Stuck);

        if self.repeating.is_due() || status != self.status {
            self.statuses.send(mission::status(node.now(), &status));
            let is_new_state = status.state != self.status.state;
            self.status = status;
            node.health.set_problem(is_troubled.then(|| self.summary()));
            if is_new_state {
                log_info!(node.ros.logger(), "{}", self.summary());
            }
        }
    }

    /// Tells the operator what came of a request that has no answer of its own.
    pub fn set_notice(&mut self, notice: Option<String>) {
        self.notice = notice.map(|notice| (notice, Instant::now()));
    }

    pub fn summary(&self) -> String {
        format!("{}: {}", self.status.state.name(), self.status.reason)
    }
}
