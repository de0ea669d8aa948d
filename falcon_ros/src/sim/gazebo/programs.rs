//! Gazebo and the bridge, as child processes. A launch file cannot end them when the run ends, on every distribution.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};

use super::tuning::NICENESS;

pub struct Programs {
    gazebo: PathBuf,
    bridge: PathBuf,
    /// Those that the run needs, by name.
    running: Vec<(&'static str, Child)>,
    window: Option<Child>,
}

impl Programs {
    pub fn find() -> Result<Self> {
        Ok(Self {
            gazebo: search("PATH", "gz")
                .context("Gazebo Harmonic is not installed: there is no `gz` on the PATH")?,
            bridge: search("AMENT_PREFIX_PATH", "lib/ros_gz_bridge/parameter_bridge")
                .context("the package `ros_gz_bridge` is not installed, or not sourced")?,
            running: Vec::new(),
            window: None,
        })
    }

    pub fn start(&mut self, world: &Path, topics: &[String], has_window: bool) -> Result<()> {
        let bridge = command(&self.bridge).args(topics).spawn();
        let bridge = bridge.context("cannot start ros_gz_bridge")?;
        self.running.push(("ros_gz_bridge", bridge));

        // Gazebo does not wait for the nodes. On a busy machine, this slows its clock instead of making them late.
        let mut server = command(Path::new("nice"));
        server.args(["-n", NICENESS]).arg(&self.gazebo);
        server.args(["sim", "-s", "-r"]);
        if env::var_os("DISPLAY").is_none() {
            server.arg("--headless-rendering");
        }
        let server = server.arg(world).spawn().context("cannot start Gazebo")?;
        self.running.push(("Gazebo", server));

        if has_window {
            let window = command(&self.gazebo).args(["sim", "-g"]).spawn();
            self.window = Some(window.context("cannot start Gazebo's window")?);
        }
        Ok(())
    }

    /// An error if one that the run needs has ended.
    pub fn check(&mut self) -> Result<()> {
        for (name, child) in &mut self.running {
            if let Some(status) = child.try_wait()? {
                bail!("{name} ended ({status})");
            }
        }
        Ok(())
    }
}

impl Drop for Programs {
    fn drop(&mut self) {
        let running = self.running.iter_mut().map(|(_, child)| child);
        for child in running.chain(&mut self.window) {
            // Either fails only if the child has ended.
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}

fn search(variable: &str, file: &str) -> Option<PathBuf> {
    let folders = env::var_os(variable)?;
    let mut candidates = env::split_paths(&folders).map(|folder| folder.join(file));
    candidates.find(|path| path.is_file())
}

fn command(program: &Path) -> Command {
    let mut command = match search("PATH", "setpriv") {
        // The child then ends with this process, even if that is killed.
        Some(setpriv) => {
            let mut command = Command::new(setpriv);
            command.args(["--pdeathsig", "KILL"]).arg(program);
            command
        }
        None => Command::new(program),
    };
    // Apart from any other Gazebo, and off the network, unless the user says otherwise.
    let partition = format!("falcon_{}", std::process::id());
    for (variable, value) in [("GZ_PARTITION", partition.as_str()), ("GZ_IP", "127.0.0.1")] {
        if env::var_os(variable).is_none() {
            command.env(variable, value);
        }
    }
    command.stdin(Stdio::null());
    command
}
