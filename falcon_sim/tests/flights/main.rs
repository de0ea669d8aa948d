//! The planner flying in small worlds, through the faults that users of such planners meet.

mod conditions;
mod doors;
mod ending;
mod faults;
mod flight;
mod mapping;
mod operator;
mod pace;
mod people;
mod planners;
mod starts;
#[path = "../support.rs"]
#[expect(dead_code, reason = "shared with the simulator's own tests")]
mod support;
mod watchdogs;
mod worlds;
