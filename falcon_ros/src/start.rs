//! A node's start-up and exit.

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context as _, Result};
use rclrs::{Context, CreateBasicExecutor, IntoNodeOptions, SpinOptions, log_error};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::runtime::Node;
use crate::tuning::SHUTDOWN_PATIENCE;
use crate::{overrides, parameter_services};

/// Runs a node until `run` returns. As on the command line, an error gives exit status 2.
pub fn main(name: &str, run: fn(&Node) -> Result<ExitCode>) -> ExitCode {
    // A node with one dead thread must not look alive: if it exits, the others hover and launch restarts it.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        report(panic);
        std::process::abort();
    }));

    spin_while(name, run).unwrap_or_else(report_error)
}

fn report_error(error: anyhow::Error) -> ExitCode {
    eprintln!("error: {error:#}");
    ExitCode::from(2)
}

/// Ends the process if it is still there in a while. The middleware can hang as it shuts down, when peers leave at
/// the same moment, and launch would then wait for ever.
fn limit_shutdown(status: ExitCode) {
    let number = (0..=u8::MAX).find(|number| ExitCode::from(*number) == status);
    std::thread::spawn(move || {
        std::thread::sleep(SHUTDOWN_PATIENCE);
        // This skips the exit handlers, which the middleware also has.
        signal_hook::low_level::exit(number.map_or(1, i32::from));
    });
}

fn spin_while(name: &str, run: fn(&Node) -> Result<ExitCode>) -> Result<ExitCode> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone())?;
    }

    let arguments: Vec<String> = std::env::args_os()
        .map(|argument| argument.to_string_lossy().into())
        .collect();
    overrides::check(&arguments)?;

    let context = Context::default_from_env().context("cannot start ROS")?;
    let mut executor = context.create_basic_executor();
    let node = Node::new(
        executor.create_node(name.start_parameter_services(false))?,
        stop,
    )?;
    parameter_services::start(&node)?;

    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        let spinner = scope.spawn(|| {
            while !is_done.load(Ordering::Acquire) {
                for error in executor.spin(SpinOptions::default()) {
                    log_error!(node.ros.logger(), "{error}");
                }
            }
        });

        let status = run(&node).unwrap_or_else(report_error);
        limit_shutdown(status);

        is_done.store(true, Ordering::Release);
        // A halt is lost if it comes just before the spin begins.
        while !spinner.is_finished() {
            node.ros.commands().halt_spinning();
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(status)
    })
}
