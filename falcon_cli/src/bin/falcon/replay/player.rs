//! The second pass over a bag: maps each frame, and plans as if the vehicle hovered where it was.

use anyhow::{Context, Result, ensure};
use falcon_planner::input::{PoseHistory, SetupCheck, Sweep};
use falcon_planner::{
    Aabb, Frame, Map, Mapper, Measurement, MissionState, Odometry, Planner, Pose, Settings, Status,
    Surveyor, Trajectory, Vec3,
};
use falcon_report::Recorder;

use super::bag::Bag;
use super::census::Drops;
use super::inputs::Inputs;
use super::messages::{Cloud, Image, decode};
use super::tuning::STAMP_SLACK;
use crate::meter::Stopwatch;
use crate::{console, interrupt};

/// What became of the frames.
#[derive(Default)]
pub struct Tally {
    pub mapped: usize,
    pub drops: Drops,
    /// For each mapped frame with any reading: the median of its ranges.
    pub ranges: Vec<f64>,
    /// Pixels or points, and those of them that hold a reading.
    pub samples: usize,
    pub readings: usize,
}

/// A measurement that has no pose yet.
struct Reading {
    stamp: f64,
    measurement: Measurement,
    sweep: Sweep,
}

pub struct Player<'a> {
    inputs: &'a Inputs<'a>,
    history: PoseHistory,
    /// How many poses of the track have gone into the history.
    fed: usize,
    pub mapper: Mapper,
    /// Planning's own copy, as on the vehicle.
    map: Map,
    preprocessor: Surveyor,
    planner: Planner,
    radius: f64,
    period: f64,
    next_plan: f64,
    pub recorder: Recorder,
    pub tally: Tally,
    pub setup: SetupCheck,
}

impl<'a> Player<'a> {
    pub fn new(
        inputs: &'a Inputs<'a>,
        settings: &Settings,
        task_box: Aabb,
        planner: Planner,
        recorder: Recorder,
    ) -> Result<Self> {
        Ok(Self {
            inputs,
            history: PoseHistory::default(),
            fed: 0,
            mapper: Mapper::new(settings, task_box)?,
            map: Map::new(settings, task_box)?,
            preprocessor: Surveyor::new(settings),
            planner,
            radius: settings.vehicle.radius,
            period: settings.planning.period,
            next_plan: f64::NEG_INFINITY,
            recorder,
            tally: Tally::default(),
            setup: SetupCheck::new(settings),
        })
    }

    pub fn play(&mut self, bag: &Bag) {
        let Inputs { sensor, track, .. } = self.inputs;
        let bar = console::progress_bar(sensor.count as u64);
        // The census has already reported any damage.
        bag.read(&|topic| topic.name == sensor.name, &mut |message| {
            if let Err(error) = self.take(message.bytes) {
                self.tally.drops.add(&error);
            }
            bar.inc(1);
            !interrupt::is_requested()
        });
        for odometry in &track.poses {
            self.recorder
                .pose(odometry.stamp - track.start(), &odometry.pose);
        }
    }

    fn take(&mut self, bytes: &[u8]) -> Result<()> {
        let mut watch = Stopwatch::start();
        let mut frame = self.place(self.reading(bytes)?)?;
        let body = self.history.at(frame.stamp)?;
        // Counted from the start, as in a simulated flight.
        frame.stamp = (frame.stamp - self.inputs.track.start()).max(0.0);

        let delta = self.mapper.integrate(&frame)?;
        self.map.apply(&delta)?;

        self.recorder.mapping_took(frame.stamp, watch.lap());
        self.recorder.map_delta(frame.stamp, &delta);
        self.recorder
            .progress(frame.stamp, self.map.coverage(), None);
        self.tally.count(&frame.measurement);
        self.setup.observe(&frame, &body);

        if frame.stamp >= self.next_plan {
            self.next_plan = frame.stamp + self.period - STAMP_SLACK;
            self.plan(&Odometry {
                stamp: frame.stamp,
                pose: body,
                velocity: Vec3::zeros(),
            });
        }
        Ok(())
    }

    fn reading(&self, bytes: &[u8]) -> Result<Reading> {
        let Some(camera) = self.inputs.camera else {
            let cloud: Cloud = decode(bytes)?;
            let (points, sweep) = cloud.sweep()?;
            return Ok(Reading {
                stamp: cloud.header.stamp(),
                measurement: Measurement::Points(points),
                // Whatever placed a cloud in the world has allowed for the motion.
                sweep: if self.inputs.is_registered {
                    Sweep::default()
                } else {
                    sweep
                },
            });
        };
        let image: Image = decode(bytes)?;
        let intrinsics = camera
            .camera_at(image.header.stamp())
            .context("no camera_info message is valid")?;
        Ok(Reading {
            stamp: image.header.stamp(),
            measurement: Measurement::Depth(image.depth(intrinsics)?),
            sweep: Sweep::default(),
        })
    }

    fn place(&mut self, reading: Reading) -> Result<Frame> {
        self.feed_history(reading.stamp + reading.sweep.end())?;
        let mut frame = Frame {
            stamp: reading.stamp,
            sensor_pose: self.history.at(reading.stamp)? * self.inputs.mounting,
            measurement: reading.measurement,
        };
        if self.inputs.is_registered
            && let Measurement::Points(points) = &mut frame.measurement
        {
            move_into_frame(
                points,
                &self.inputs.odometry_origin.inv_mul(&frame.sensor_pose),
            );
        }
        reading
            .sweep
            .correct(&mut frame, &self.history, self.radius)?;
        Ok(frame)
    }

    /// Brings the history up to `stamp`.
    fn feed_history(&mut self, stamp: f64) -> Result<()> {
        let track = &self.inputs.track;
        let covered = track.start() - STAMP_SLACK..=track.end() + STAMP_SLACK;
        ensure!(
            covered.contains(&stamp),
            "its stamp is outside the odometry's"
        );

        let earlier = track.poses.partition_point(|pose| pose.stamp < stamp);
        let needed = (earlier + 1).min(track.poses.len());
        for odometry in track.poses.get(self.fed..needed).unwrap_or_default() {
            self.history.push(odometry);
        }
        self.fed = self.fed.max(needed);
        Ok(())
    }

    fn plan(&mut self, vehicle: &Odometry) {
        let positions = vec![vehicle.position(); 4];
        let yaws = vec![vehicle.yaw(); 4];
        let Some(hover) = Trajectory::new(0, vehicle.stamp, 0.1, positions, yaws) else {
            return;
        };

        let mut watch = Stopwatch::start();
        let result = self.preprocessor.survey(&self.map, vehicle.position());
        let preprocessing_ms = watch.lap();
        let status = Status {
            state: MissionState::Exploring,
            reason: String::new(),
        };
        let mut plan = self.planner.plan(&self.map, &result, &hover, &status);
        self.recorder.planning_took(
            vehicle.stamp,
            &[("survey", preprocessing_ms), ("planning", watch.lap())],
        );

        // The planner is not obeyed here, so what it gives up on means nothing.
        plan.unreachable.clear();
        self.recorder.plan(vehicle.stamp, &result, &plan);
    }
}

/// Takes points from the estimator's world into the one at `pose`.
fn move_into_frame(points: &mut [[f32; 3]], pose: &Pose) {
    for point in points {
        let in_world = Vec3::from(point.map(f64::from));
        let in_frame = pose.inverse_transform_point(&in_world.into());
        *point = in_frame.coords.cast().into();
    }
}

impl Tally {
    fn count(&mut self, measurement: &Measurement) {
        let mut ranges: Vec<f32> = match measurement {
            Measurement::Depth(image) => image.depth.clone(),
            Measurement::Points(points) => points
                .iter()
                .map(|point| nalgebra::Vector3::from(*point).norm())
                .collect(),
        };
        self.mapped += 1;
        self.samples += ranges.len();
        ranges.retain(|range| *range > 0.0);
        self.readings += ranges.len();
        if !ranges.is_empty() {
            let middle = ranges.len() / 2;
            let (_, median, _) = ranges.select_nth_unstable_by(middle, f32::total_cmp);
            self.ranges.push(f64::from(*median));
        }
    }
}
