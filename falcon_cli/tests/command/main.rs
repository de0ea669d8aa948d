//! Tests of the `falcon` command, run as a user runs it.

mod bad_input;
mod bench;
mod browser;
mod durability;
mod explore;
mod export;
mod fixtures;
mod gazebo;
mod inspect;
mod pages;
mod replay;
mod soak;
mod support;
mod team;
mod vehicle_file;
