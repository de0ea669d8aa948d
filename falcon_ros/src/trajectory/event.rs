//! What wakes the trajectory node's loop.

use diagnostic_msgs::msg::DiagnosticArray;
use falcon_msgs::msg;
use falcon_planner::{Mission, TeamCommand};
use geometry_msgs::msg::PoseStamped;

use crate::map_replica::MapEvent;
use crate::odometry::Estimate;
use crate::runtime::{Assignments, Reply};

pub enum Event {
    Map(MapEvent),
    Odometry(Estimate),
    AutopilotOdometry(Estimate),
    Plan(msg::Plan),
    Request(Request, Scope, Option<Reply<anyhow::Result<String>>>),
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

/// Whom a request is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Vehicle,
    Team,
}

impl From<Request> for TeamCommand {
    fn from(request: Request) -> Self {
        match request {
            Request::Start => Self::Start,
            Request::Pause => Self::Pause,
            Request::ReturnHome => Self::ReturnHome,
        }
    }
}

impl Request {
    pub fn of_team(command: TeamCommand) -> Option<Self> {
        let mut requests = [Self::Start, Self::Pause, Self::ReturnHome].into_iter();
        requests.find(|request| TeamCommand::from(*request) == command)
    }

    pub fn apply(self, mission: &mut Mission) {
        match self {
            Self::Start => mission.start(),
            Self::Pause => mission.pause(),
            Self::ReturnHome => mission.return_home(),
        }
    }
}
