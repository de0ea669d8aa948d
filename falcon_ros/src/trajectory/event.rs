//! What wakes the trajectory node's loop.

use diagnostic_msgs::msg::DiagnosticArray;
use falcon_msgs::msg;
use falcon_planner::{Mission, Odometry};

use crate::map_replica::MapEvent;
use crate::runtime::Reply;

pub enum Event {
    Map(MapEvent),
    Odometry(Odometry),
    Plan(msg::Plan),
    Request(Request, Option<Reply<String>>),
    Piloted(bool),
    Diagnostics(DiagnosticArray),
}

/// What the operator may ask for.
#[derive(Clone, Copy)]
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
