//! Where the sensor sits on the body: from `sensor_mount`, or else from `/tf_static`.

use std::f64::consts::FRAC_PI_2;

use anyhow::{Context, Result, bail, ensure};
use falcon_planner::input::{StaticTransforms, checked_pose};
use falcon_planner::{Frame, Measurement, Pose, SensorSettings, Vec3};
use nalgebra::{Point3, UnitQuaternion};
use rclrs::{DynamicMessage, DynamicMessageView, SequenceValue, Value};

use super::sensor::Reading;
use super::tuning::{LEAST_ALIGNMENT, SAME_ANGLE, SAME_PLACE};
use crate::odometry::FrameNames;
use crate::runtime::{Health, Node, Queue, Worker, dynamic};
use crate::{parameters, topics};

struct Transform {
    parent: String,
    child: String,
    /// Of the child, in the parent.
    pose: Pose,
}

pub struct Mounting {
    pub odometry_frames: FrameNames,
    /// Of the sensor's x-forward frame.
    given: Option<Pose>,
    has_odometry_mount: bool,
    odometry_origin: Pose,
    /// Where planning expects a camera to look, in the body's frame.
    view: Vec3,
    transforms: StaticTransforms,
    arrivals: Queue<Result<Transform>>,
    has_tf: bool,
    body_frame: String,
    world_frame: String,
}

/// A camera's optical frame in its x-forward frame.
pub fn optical_frame() -> Pose {
    Pose::from_parts(
        Default::default(),
        UnitQuaternion::from_euler_angles(-FRAC_PI_2, 0.0, -FRAC_PI_2),
    )
}

impl Mounting {
    pub fn new(node: &Node, sensor: &SensorSettings) -> Result<Self> {
        let given = parameters::SENSOR_MOUNT.mount(node)?;
        let arrivals = Queue::new(&node.health);
        let has_tf = dynamic::installed(&topics::STATIC_TF).is_ok();
        if has_tf {
            let worker = Worker::new(node, arrivals.clone());
            worker.on_optional(topics::STATIC_TF, |queue, message| {
                read_all(&message, queue)
            })?;
        }

        let elevation = sensor.elevation.to_radians();
        Ok(Self {
            odometry_frames: FrameNames::default(),
            given,
            has_odometry_mount: parameters::ODOMETRY_MOUNT.mount(node)?.is_some(),
            odometry_origin: parameters::ODOMETRY_ORIGIN.mount(node)?.unwrap_or_default(),
            view: Vec3::new(elevation.cos(), 0.0, elevation.sin()),
            transforms: StaticTransforms::default(),
            arrivals,
            has_tf,
            body_frame: parameters::BODY_FRAME.text(node)?,
            world_frame: parameters::FRAME.text(node)?,
        })
    }

    /// Takes in the transforms that have arrived, and counts those that are refused.
    pub fn update(&mut self, health: &Health) {
        const DROPPED: &str = "dropped transforms";
        for arrival in self.arrivals.drain() {
            if let Some(Transform {
                parent,
                child,
                pose,
            }) = health.count_failure(DROPPED, arrival)
            {
                let inserted = self.transforms.insert(&parent, &child, pose);
                health.count_failure(DROPPED, inserted.map_err(anyhow::Error::from));
            }
        }
    }

    /// The pose of a reading's frame, if that is fixed in the world.
    pub fn world_of(&self, reading: &Reading) -> Option<Pose> {
        if !reading.frame.is_empty() && reading.frame == self.odometry_frames.world {
            return Some(self.odometry_origin);
        }
        (reading.frame == self.world_frame).then(Pose::identity)
    }

    /// The frame that a reading makes with the body at `body`. One that is surely placed wrongly is refused.
    pub fn place(&self, mut reading: Reading, body: &Pose) -> Result<Frame> {
        self.check_body(body)?;
        let world = self.world_of(&reading);
        let sensor_pose = match (&mut reading.measurement, self.given) {
            // A registered cloud needs the mounting only as the origin of its rays.
            (Measurement::Points(points), given) if let Some(world) = world => {
                let sensor_pose = body * given.unwrap_or_default();
                for point in points {
                    let in_world = world * Point3::from(*point).cast::<f64>();
                    *point = sensor_pose.inverse_transform_point(&in_world).cast().into();
                }
                sensor_pose
            }
            (Measurement::Points(_), Some(given)) => body * given,
            (Measurement::Depth(_), Some(given)) => body * given * optical_frame(),
            (_, None) => {
                let advice = if self.has_tf {
                    "publish it on /tf_static"
                } else {
                    "install tf2_msgs"
                };
                let mount = self.transforms.lookup(&self.body_frame, &reading.frame);
                body * mount.with_context(|| {
                    format!("the sensor's mounting is unknown ({advice}, or set `sensor_mount`)")
                })?
            }
        };
        if let Measurement::Depth(_) = reading.measurement {
            let axis = body.inv_mul(&sensor_pose).rotation * Vec3::z();
            ensure!(
                axis.dot(&self.view) >= LEAST_ALIGNMENT,
                "the camera does not look ahead: its images' frame must be an optical one, with z forward, or else \
                 set `sensor_mount`"
            );
        }
        Ok(Frame {
            stamp: reading.stamp,
            sensor_pose,
            measurement: reading.measurement,
        })
    }

    /// Whether odometry gives the pose of the body, and not of the estimator's own sensor.
    fn check_body(&self, body: &Pose) -> Result<()> {
        let tracked = &self.odometry_frames.tracked;
        if !self.has_odometry_mount
            && let Ok(mount) = self.transforms.lookup(&self.body_frame, tracked)
        {
            ensure!(
                mount.translation.vector.norm() < SAME_PLACE && mount.rotation.angle() < SAME_ANGLE,
                "odometry tracks `{tracked}`, not `{}`: by /tf_static, set `odometry_mount` to {}",
                self.body_frame,
                parameters::mount_text(&mount)
            );
        }
        ensure!(
            (body.rotation * Vec3::z()).z >= LEAST_ALIGNMENT,
            "the body is on its side or upside down: odometry must have z up, in body and world; see `odometry_mount`"
        );
        Ok(())
    }
}

fn read_all(message: &DynamicMessage, queue: &Queue<Result<Transform>>) {
    if let Some(Value::Sequence(SequenceValue::MessageSequence(transforms))) =
        message.get("transforms")
    {
        for transform in transforms.iter() {
            queue.push(read(transform));
        }
    }
}

fn read(message: &DynamicMessageView) -> Result<Transform> {
    let numbers = [
        "translation.x",
        "translation.y",
        "translation.z",
        "rotation.x",
        "rotation.y",
        "rotation.z",
        "rotation.w",
    ];
    let [Ok(x), Ok(y), Ok(z), Ok(i), Ok(j), Ok(k), Ok(w)] =
        numbers.map(|path| dynamic::number(message, &format!("transform.{path}")))
    else {
        bail!("the installed tf2_msgs has other fields");
    };
    let pose = checked_pose([x, y, z], [i, j, k, w])?;
    Ok(Transform {
        parent: dynamic::text(message, "header.frame_id")?,
        child: dynamic::text(message, "child_frame_id")?,
        pose,
    })
}
