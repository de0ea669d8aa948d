//! The mission's state machine. A pilot or a fault suspends flight without changing the state.

use crate::messages::{MissionState, Status};

/// What the vehicle does when nothing is wrong.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum State {
    NotStarted,
    Exploring,
    /// Flying to the operator's goal.
    GoingTo,
    /// Hovering after that, for this reason.
    AfterGoal(String),
    /// Flying home, to report this outcome there.
    Returning(Status),
    /// Hovering for the operator; with an outcome if the vehicle was on its way home.
    Paused(Option<Status>),
    Ended(Status),
}

/// What may change the state.
pub(super) enum Event {
    /// The operator starts or resumes, and so accepts any jump in odometry.
    Start {
        was_displaced: bool,
    },
    Pause,
    GoTo,
    /// The goal was reached or given up, as this says.
    GoalOver(String),
    CallBack,
    BudgetSpent,
    /// Planning has declared the end.
    Explored {
        outcome: Status,
        must_return: bool,
    },
    ArrivedHome,
    /// The vehicle cannot go on, for this reason.
    GiveUp(&'static str),
}

pub(super) fn status(state: MissionState, reason: impl Into<String>) -> Status {
    Status {
        state,
        reason: reason.into(),
    }
}

impl State {
    /// Whether the operator wants the vehicle to fly somewhere.
    pub fn is_under_way(&self) -> bool {
        matches!(self, Self::Exploring | Self::GoingTo | Self::Returning(_))
    }

    /// Whether the mission has started, and has neither ended nor turned home.
    pub fn is_out(&self) -> bool {
        matches!(
            self,
            Self::Exploring | Self::GoingTo | Self::AfterGoal(_) | Self::Paused(None)
        )
    }

    /// Whether the vehicle flies the planner's paths.
    pub fn needs_plans(&self) -> bool {
        matches!(self, Self::Exploring | Self::GoingTo)
    }

    /// Every transition.
    pub fn after(&self, event: Event) -> Self {
        let return_early = |reason| Self::Returning(status(MissionState::Home, reason));
        match (self.clone(), event) {
            (Self::Paused(Some(outcome)), Event::Start { .. })
            | (
                Self::Returning(outcome),
                Event::Start {
                    was_displaced: true,
                },
            ) => Self::Returning(outcome),
            (
                Self::GoingTo,
                Event::Start {
                    was_displaced: true,
                },
            )
            | (_, Event::GoTo) => Self::GoingTo,
            (_, Event::Start { .. }) => Self::Exploring,
            (Self::GoingTo, Event::GoalOver(reason)) => Self::AfterGoal(reason),

            (Self::Exploring | Self::GoingTo, Event::Pause) => Self::Paused(None),
            (Self::Returning(outcome), Event::Pause) => Self::Paused(Some(outcome)),

            (state, Event::CallBack) if state.is_out() => {
                return_early("the operator called the vehicle back")
            }
            (Self::Paused(Some(outcome)) | Self::Ended(outcome), Event::CallBack) => {
                Self::Returning(outcome)
            }
            (state, Event::BudgetSpent) if state.is_out() => {
                return_early("the flight time budget is nearly spent")
            }

            (
                Self::Exploring,
                Event::Explored {
                    outcome,
                    must_return: true,
                },
            ) => Self::Returning(outcome),
            (Self::Exploring, Event::Explored { outcome, .. })
            | (Self::Returning(outcome), Event::ArrivedHome) => Self::Ended(outcome),
            (_, Event::GiveUp(reason)) => Self::Ended(status(MissionState::Stuck, reason)),

            (unchanged, _) => unchanged,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Event = Event::Start {
        was_displaced: false,
    };

    #[test]
    fn a_start_resumes_an_interrupted_flight_home_and_otherwise_explores() {
        let returning = State::Exploring.after(Event::CallBack);
        assert!(matches!(returning, State::Returning(_)));
        assert_eq!(returning.after(Event::Pause).after(START), returning);
        assert_eq!(
            returning.after(Event::Start {
                was_displaced: true
            }),
            returning
        );
        assert_eq!(returning.after(START), State::Exploring);
        assert_eq!(
            State::Exploring.after(Event::Pause).after(START),
            State::Exploring
        );
    }

    #[test]
    fn the_outcome_outlasts_a_pause_and_the_flight_home() {
        let ended = State::Ended(status(MissionState::Complete, "done"));
        assert_eq!(ended.after(Event::Pause), ended);
        assert_eq!(
            ended.after(Event::CallBack).after(Event::ArrivedHome),
            ended
        );
    }

    #[test]
    fn only_a_start_begins_the_mission() {
        for event in [
            Event::Pause,
            Event::CallBack,
            Event::BudgetSpent,
            Event::ArrivedHome,
        ] {
            assert_eq!(State::NotStarted.after(event), State::NotStarted);
        }
    }
}
