//! What wakes the trajectory node's loop.

use diagnostic_msgs::msg::DiagnosticArray;
use falcon_msgs::msg;
use falcon_planner::Mission;
use geometry_msgs::msg::PoseStamped;

use crate::map_replica::MapEvent;
use crate::odometry::Estimate;
use crate::runtime::{Assignments, Reply};

pub enum Event {
    Map(MapEvent),
    Odometry(Estimate),
    AutopilotOdometry(Estimate),
    Plan(msg::Plan),
    Request(Request, Option<Reply<anyhow::Result<String>>>),
    GoTo(PoseStamped),
    Change(Assignments, Reply<anyhow::Result<()>>),
    Diagnostics(DiagnosticArray),
}

/// What the operator may ask for.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    Start,
    Pause,
    ReturnHome,
}

impl Request {
    pub fn apply(self, mission: &mut Mission) {
        match self {
            Self::Start => mission.start(),
            Self::Pause => mission.pause(),
            Self::ReturnHome => mission.return_home(),
        }
    }
}
