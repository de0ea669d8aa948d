use nalgebra::Point3;

use super::{InputError, PointField, PoseHistory, RawCloud, Sweep};
use crate::geometry::{Pose, Vec3};
use crate::sensing::{DepthImage, Frame, Intrinsics, Measurement, Odometry};

const START: f64 = 1_700_000_000.0;

/// At 2 m/s and 90 degrees a second.
fn body(time: f64) -> Pose {
    Pose::new(Vec3::x() * 2.0 * time, Vec3::z() * 1.57 * time)
}

fn mounting() -> Pose {
    Pose::new(Vec3::new(0.15, 0.0, 0.1), Vec3::y() * 0.4)
}

fn history(until: f64) -> PoseHistory {
    let mut history = PoseHistory::default();
    for tick in -10..=(until * 50.0).round() as i32 {
        let time = f64::from(tick) / 50.0;
        history.push(&Odometry {
            stamp: START + time,
            pose: body(time),
            velocity: Vec3::zeros(),
        });
    }
    history
}

fn frame(time: f64, points: Vec<[f32; 3]>) -> Frame {
    Frame {
        stamp: START + time,
        sensor_pose: body(time) * mounting(),
        measurement: Measurement::Points(points),
    }
}

fn points(frame: &Frame) -> impl Iterator<Item = Point3<f64>> {
    let Measurement::Points(points) = &frame.measurement else {
        unreachable!()
    };
    points.iter().map(|point| Point3::from(*point).cast())
}

/// How a driver gives times.
struct Driver {
    field: &'static str,
    datatype: u8,
    /// When in the sweep of 0.1 s the cloud is stamped.
    stamped_at: f64,
    value: fn(f64) -> f64,
}

impl Driver {
    /// A sweep whose every ray hits one spot, but for one that gives no return.
    fn scan(&self, spot: &Point3<f64>) -> (Frame, Sweep) {
        let mut data = Vec::new();
        for index in 0..=100 {
            let time = f64::from(index) / 1000.0;
            let point = (body(time) * mounting()).inverse_transform_point(spot);
            let scale = if index == 30 { f64::NAN } else { 1.0 };
            data.extend(
                point
                    .iter()
                    .flat_map(|at| ((at * scale) as f32).to_le_bytes()),
            );
            let value = (self.value)(time);
            match self.datatype {
                6 => data.extend((value as u32).to_le_bytes()),
                7 => data.extend((value as f32).to_le_bytes()),
                _ => data.extend(value.to_le_bytes()),
            }
        }
        let layout = [
            ("x", 0, 7),
            ("y", 4, 7),
            ("z", 8, 7),
            (self.field, 12, self.datatype),
        ];
        let cloud = RawCloud {
            width: 101,
            height: 1,
            fields: &layout.map(|(name, offset, datatype)| PointField {
                name,
                offset,
                datatype,
            }),
            is_big_endian: false,
            point_step: data.len() / 101,
            row_step: 0,
            data: &data,
        };
        let (points, sweep) = cloud.decode_sweep(START + self.stamped_at).unwrap();
        (frame(self.stamped_at, points), sweep)
    }
}

fn driver(field: &'static str, datatype: u8, stamped_at: f64, value: fn(f64) -> f64) -> Driver {
    Driver {
        field,
        datatype,
        stamped_at,
        value,
    }
}

#[test]
fn each_drivers_times_deskew_its_scan() {
    let drivers = [
        driver("timestamp", 8, 0.0, |time| (START + time) * 1e9),
        driver("timestamp", 8, 0.1, |time| START + time),
        driver("timestamp", 8, 0.0, |time| (345.0 + time) * 1e9),
        driver("time", 7, 0.0, |time| time),
        driver("time", 7, 0.1, |time| time - 0.1),
        driver("t", 6, 0.0, |time| time * 1e9),
        driver("offset_time", 6, 0.0, |time| time * 1e9),
    ];
    let spot = Point3::new(3.0, 8.0, 1.0);
    for (index, driver) in drivers.iter().enumerate() {
        let (mut frame, sweep) = driver.scan(&spot);
        sweep.correct(&mut frame, &history(0.2), 0.25).unwrap();
        let errors = points(&frame).map(|point| (frame.sensor_pose * point - spot).norm());
        let worst = errors.fold(0.0, f64::max);
        assert!(worst < 0.002, "driver {index}: {worst} m");
        assert!((frame.stamp - START - 0.05).abs() < 1e-5);
    }
}

#[test]
fn a_scan_waits_for_odometry_to_reach_its_end() {
    let (mut frame, sweep) = driver("time", 7, 0.0, |time| time).scan(&Point3::new(3.0, 8.0, 1.0));
    let before = frame.clone();
    let result = sweep.correct(&mut frame, &history(0.08), 0.25);
    assert_eq!((result, frame), (Err(InputError::PoseNotYet), before));
    assert!((sweep.end() - 0.1).abs() < 1e-6);
}

#[test]
fn times_that_make_no_sense_are_ignored() {
    let values: [fn(f64) -> f64; 5] = [
        |_| 0.0,
        |_| f64::NAN,
        |time| time * 1e300,
        |time| if time > 0.05 { f64::INFINITY } else { time },
        |time| if time > 0.05 { f64::NAN } else { time },
    ];
    for value in values {
        let (_, sweep) = driver("timestamp", 8, 0.0, value).scan(&Point3::new(3.0, 8.0, 1.0));
        assert_eq!(sweep, Sweep::default());
    }
}

#[test]
fn the_vehicle_is_told_by_its_distance_from_the_body_and_not_from_the_sensor() {
    let in_sensor = |x: f64| {
        let point = mounting().inverse_transform_point(&Point3::new(x, 0.0, 0.0));
        point.cast::<f32>().into()
    };
    let mut frame = frame(0.0, vec![in_sensor(-0.24), in_sensor(-0.4), [0.0; 3]]);
    let sweep = Sweep::new(vec![0.0, 0.05, 0.1]);
    sweep.correct(&mut frame, &history(0.2), 0.25).unwrap();
    let ranges: Vec<f64> = points(&frame).map(|point| point.coords.norm()).collect();
    assert!(
        ranges[0] < 0.1 && ranges[1] > 0.5 && ranges[2] == 0.0,
        "{ranges:?}"
    );
}

#[test]
fn an_image_loses_the_readings_of_the_vehicle_and_no_others() {
    // The camera is 0.1 m behind the centre. Its columns look 45 degrees left, ahead, and 45 degrees right.
    let intrinsics = Intrinsics {
        width: 3,
        height: 1,
        fx: 1.0,
        fy: 1.0,
        cx: 1.0,
        cy: 0.0,
    };
    let image = |depth: [f32; 3]| {
        Measurement::Depth(DepthImage {
            intrinsics,
            depth: depth.into(),
        })
    };
    let far = [f32::NEG_INFINITY, 0.4, f32::INFINITY];
    for (read, kept) in [([0.2, 0.35, 0.3], [0.0, 0.0, 0.3]), (far, far)] {
        let mut frame = Frame {
            stamp: START,
            sensor_pose: Pose::new(Vec3::x() * -0.1, Vec3::y() * std::f64::consts::FRAC_PI_2),
            measurement: image(read),
        };
        let sweep = Sweep::default();
        sweep.correct(&mut frame, &history(0.2), 0.25).unwrap();
        assert_eq!(frame.measurement, image(kept));
    }
}
