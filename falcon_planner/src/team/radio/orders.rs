//! The operator's commands to the whole team. Every beacon carries the newest that its sender knows of.

use crate::team::tuning::OBEYING_TIME;

/// What the operator may tell a whole team.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum TeamCommand {
    /// Start, or resume.
    Start,
    /// Fly back to the start.
    ReturnHome,
    /// Hover.
    Pause,
}

/// A command on its way through the team.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Order {
    /// One more than that of the last order that its giver knew of.
    pub number: u32,
    pub command: TeamCommand,
    /// The most time since it was given, s.
    pub age: f64,
}

/// Times are on the link's clock, which began with this stage.
#[derive(Default)]
pub(crate) struct Orders {
    /// With the earliest time at which it may have been given.
    newest: Option<(Order, f64)>,
    /// Whether that has come from a teammate, and is yet to be obeyed.
    is_new: bool,
    /// When the vehicle was last paused or called back.
    halted_at: f64,
    /// When it last learned that the whole team was. A later order was given in the knowledge of that one.
    all_halted_at: Option<f64>,
}

impl Orders {
    pub fn give(&mut self, command: TeamCommand, time: f64) {
        let order = Order {
            number: self
                .newest
                .map_or(0, |(last, _)| last.number.saturating_add(1)),
            command,
            age: 0.0,
        };
        self.adopt(order, time);
        self.is_new = false;
    }

    /// Takes in an order that has been in the air for up to `delay`. Of two that were given at once, the more careful holds.
    pub fn hear(&mut self, mut order: Order, delay: f64, time: f64) {
        let is_newer = |(known, _): (Order, f64)| {
            (order.number, order.command) > (known.number, known.command)
        };
        if self.newest.is_none_or(is_newer) {
            order.age += delay;
            self.adopt(order, time);
            self.is_new = true;
        }
    }

    pub fn newest(&self, time: f64) -> Option<Order> {
        self.newest.map(|(order, given_at)| Order {
            age: time - given_at,
            ..order
        })
    }

    /// Says that the vehicle has been paused or called back.
    pub fn note_halt(&mut self, time: f64) {
        self.halted_at = time;
    }

    /// A teammate's order, once. No start is obeyed that may be older than this stage, or than a halt of this vehicle alone.
    pub fn take(&mut self) -> Option<TeamCommand> {
        let (order, given_at) = self.newest.filter(|_| std::mem::take(&mut self.is_new))?;
        let halted_with_all = self
            .all_halted_at
            .is_some_and(|at| self.halted_at < at + OBEYING_TIME);
        let is_current = given_at >= if halted_with_all { 0.0 } else { self.halted_at };
        (order.command != TeamCommand::Start || is_current).then_some(order.command)
    }

    fn adopt(&mut self, order: Order, time: f64) {
        self.newest = Some((order, time - order.age));
        if order.command != TeamCommand::Start {
            self.all_halted_at = Some(time);
        }
    }
}
