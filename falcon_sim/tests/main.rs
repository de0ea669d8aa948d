//! Tests of the simulator.

mod bad_input;
mod dynamics;
mod formats;
mod fuzz;
mod gazebo;
mod real_data;
mod samples;
mod scenes;
mod scoring;
mod sensors;
mod support;
mod team;
mod yaml;
