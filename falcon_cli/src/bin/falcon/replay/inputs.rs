//! Chooses the topics to replay, and finds how the sensor is mounted.

use anyhow::{Context, Result, bail};
use falcon_planner::{Pose, Vec3};
use falcon_sim::VehicleFile;
use nalgebra::{Quaternion, UnitQuaternion};

use super::census::{Census, Stream};
use super::findings::Findings;
use super::messages::{CAMERA_INFO, CLOUD, IMAGE, ODOMETRY};
use super::track::Track;
use crate::setup::numbers;

#[derive(clap::Args)]
pub struct Wiring {
    /// The depth images [default: found by type and encoding]
    #[arg(long, value_name = "TOPIC")]
    depth: Option<String>,
    /// Their intrinsics [default: the topic beside them]
    #[arg(long, value_name = "TOPIC")]
    camera_info: Option<String>,
    /// Point clouds, in place of depth
    #[arg(long, value_name = "TOPIC", conflicts_with_all = ["depth", "camera_info"])]
    points: Option<String>,
    /// The odometry [default: found by type]
    #[arg(long, value_name = "TOPIC")]
    odom: Option<String>,
    /// The body's frame in /tf_static [default: the odometry's child frame]
    #[arg(long, value_name = "FRAME")]
    body_frame: Option<String>,
    /// The sensor on the body, in m and degrees, in place of /tf_static; all zeros looks straight ahead
    #[arg(long, value_name = "X,Y,Z,ROLL,PITCH,YAW", value_parser = numbers::<6>, allow_hyphen_values = true)]
    mount: Option<[f64; 6]>,
}

pub struct Inputs<'a> {
    pub sensor: &'a Stream,
    /// If the sensor is a camera.
    pub camera: Option<&'a Stream>,
    pub odometry: &'a Stream,
    /// Of the body.
    pub track: Track,
    /// The frame that odometry tracks, in the body's.
    pub odometry_mount: Pose,
    /// The estimator's world in the map's.
    pub odometry_origin: Pose,
    /// The sensor's frame in the body's; the optical frame, for a camera.
    pub mounting: Pose,
    /// Whether the clouds come already placed in the odometry's frame.
    pub is_registered: bool,
}

/// Takes the axes of an optical frame (z ahead, x right) to those of a body (x ahead, y left).
pub fn optical_axes() -> UnitQuaternion<f64> {
    UnitQuaternion::new_normalize(Quaternion::new(0.5, -0.5, 0.5, -0.5))
}

impl<'a> Inputs<'a> {
    /// The options go before the file.
    pub fn find(
        census: &'a Census,
        wiring: &Wiring,
        file: &VehicleFile,
        findings: &mut Findings,
    ) -> Result<Self> {
        let mut chooser = Chooser { census, findings };
        let odometry = chooser.choose("odom", ODOMETRY, &wiring.odom, &[&|_| true])?;
        let mut track = Track::new(&odometry.poses)
            .with_context(|| format!("the odometry on {} is of no use", odometry.name))?;
        let odometry_mount = file.odometry_mount.unwrap_or_default();
        let odometry_origin = file.odometry_origin.unwrap_or_default();
        for odometry in &mut track.poses {
            odometry.pose = odometry_origin * odometry.pose * odometry_mount.inverse();
        }
        let sensor = chooser.sensor(wiring, file.maps_points)?;
        let camera = if sensor.kind == IMAGE {
            Some(chooser.camera(sensor, wiring)?)
        } else {
            None
        };

        let is_world =
            |frame: &str| frame.trim_start_matches('/') == odometry.frame.trim_start_matches('/');
        let is_registered = camera.is_none() && is_world(&sensor.frame) && !sensor.frame.is_empty();
        let mounting = match wiring.mount.map(given_mounting).or(file.sensor_mount) {
            Some(mount) if camera.is_some() => mount * optical_axes(),
            Some(mount) => mount,
            None if is_registered => Pose::identity(),
            None => {
                const HELP: &str =
                    "the sensor's mounting is not known; give --mount, or --body-frame";
                let (frame, on_body) = match wiring.body_frame.as_ref().or(file.body_frame.as_ref())
                {
                    Some(body) => (body, Pose::identity()),
                    None => (&odometry.child_frame, odometry_mount),
                };
                if sensor.frame.is_empty() {
                    bail!("{HELP}: {} names no frame", sensor.name);
                }
                let in_frame = census.transforms.lookup(frame, &sensor.frame);
                on_body * in_frame.context(HELP)?
            }
        };
        Ok(Self {
            sensor,
            camera,
            odometry,
            track,
            odometry_mount,
            odometry_origin,
            mounting,
            is_registered,
        })
    }
}

fn given_mounting([x, y, z, roll, pitch, yaw]: [f64; 6]) -> Pose {
    let turn =
        UnitQuaternion::from_euler_angles(roll.to_radians(), pitch.to_radians(), yaw.to_radians());
    Pose::from_parts(Vec3::new(x, y, z).into(), turn)
}

struct Chooser<'a, 'b> {
    census: &'a Census,
    findings: &'b mut Findings,
}

type Test<'a> = &'a dyn Fn(&Stream) -> bool;

impl<'a> Chooser<'a, '_> {
    fn sensor(&mut self, wiring: &Wiring, maps_points: Option<bool>) -> Result<&'a Stream> {
        let is_depth = |stream: &Stream| ["16UC1", "32FC1"].contains(&stream.encoding.as_str());
        let has = |test: Test<'_>| self.census.streams.values().any(test);
        let has_only_clouds = !has(&is_depth) && has(&|stream| stream.kind == CLOUD);
        if wiring.points.is_some()
            || (wiring.depth.is_none() && maps_points.unwrap_or(has_only_clouds))
        {
            return self.choose("points", CLOUD, &wiring.points, &[&|_| true]);
        }
        // An image of another encoding is chosen last, so that its refusal names the encoding.
        self.choose("depth", IMAGE, &wiring.depth, &[&is_depth, &|_| true])
    }

    fn camera(&mut self, images: &Stream, wiring: &Wiring) -> Result<&'a Stream> {
        let namespace = |stream: &Stream| {
            stream
                .name
                .rsplit_once('/')
                .map(|(namespace, _)| namespace.to_owned())
        };
        let is_beside = |stream: &Stream| namespace(stream) == namespace(images);
        self.choose(
            "camera-info",
            CAMERA_INFO,
            &wiring.camera_info,
            &[&is_beside, &|stream| stream.frame == images.frame],
        )
    }

    /// The topic that was named, or else the busiest of those that pass the earliest test.
    fn choose(
        &mut self,
        option: &str,
        kind: &str,
        named: &Option<String>,
        tests: &[Test<'_>],
    ) -> Result<&'a Stream> {
        let census = self.census;
        let of_kind = || census.streams.values().filter(|stream| stream.kind == kind);
        if let Some(name) = named {
            let found = of_kind()
                .find(|stream| stream.name.trim_start_matches('/') == name.trim_start_matches('/'));
            return found.with_context(|| {
                format!("--{option} names {name}, but it has no {kind} messages there")
            });
        }

        let mut candidates = Vec::new();
        for test in tests {
            candidates.extend(of_kind().filter(|stream| test(stream)));
            if !candidates.is_empty() {
                break;
            }
        }
        let Some(busiest) = candidates.iter().rev().max_by_key(|stream| stream.count) else {
            bail!(
                "it has no {kind} messages to use; record them, or name their topic with --{option}"
            );
        };

        if candidates.len() > 1 {
            let names: Vec<_> = candidates
                .iter()
                .map(|stream| stream.name.as_str())
                .collect();
            self.findings.warn(format!(
                "{} was taken from among {}; --{option} chooses",
                busiest.name,
                names.join(", ")
            ));
        }
        Ok(busiest)
    }
}
