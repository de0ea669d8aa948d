//! Times, points, poses and clouds, which the other messages are made of.

use anyhow::{Result, bail, ensure};
use builtin_interfaces::msg::Time;
use falcon_planner::{Aabb, Pose, Vec3};
use geometry_msgs::msg::{Point, Quaternion, Vector3};
use std_msgs::msg::Header;

/// No length, angle or volume of a real mission is this large.
const MAX_MAGNITUDE: f64 = 1e12;

/// A time before the clock began, such as that of an empty map, becomes zero.
pub fn time(seconds: f64) -> Time {
    let seconds = seconds.clamp(0.0, i32::MAX.into());
    Time {
        sec: seconds as i32,
        nanosec: ((seconds.fract() * 1e9).round() as u32).min(999_999_999),
    }
}

pub fn seconds(time: &Time) -> f64 {
    f64::from(time.sec) + f64::from(time.nanosec) / 1e9
}

pub fn header(stamp: f64, frame: &str) -> Header {
    Header {
        stamp: time(stamp),
        frame_id: frame.into(),
    }
}

/// A header in the middleware's own layout, which images and clouds use.
pub fn raw_header(stamp: f64, frame: &str) -> std_msgs::msg::rmw::Header {
    let Time { sec, nanosec } = time(stamp);
    std_msgs::msg::rmw::Header {
        stamp: builtin_interfaces::msg::rmw::Time { sec, nanosec },
        frame_id: frame.into(),
    }
}

pub fn raw_seconds(header: &std_msgs::msg::rmw::Header) -> f64 {
    seconds(&Time {
        sec: header.stamp.sec,
        nanosec: header.stamp.nanosec,
    })
}

pub fn point(at: &Vec3) -> Point {
    Point {
        x: at.x,
        y: at.y,
        z: at.z,
    }
}

pub fn points(all: &[Vec3]) -> Vec<Point> {
    all.iter().map(point).collect()
}

pub fn vector(along: &Vec3) -> Vector3 {
    Vector3 {
        x: along.x,
        y: along.y,
        z: along.z,
    }
}

pub fn pose(pose: &Pose) -> geometry_msgs::msg::Pose {
    let turn = pose.rotation;
    let orientation = Quaternion {
        x: turn.i,
        y: turn.j,
        z: turn.k,
        w: turn.w,
    };
    geometry_msgs::msg::Pose {
        position: point(&pose.translation.vector),
        orientation,
    }
}

pub fn corners(area: &Aabb) -> [f64; 6] {
    [
        area.min.x, area.min.y, area.min.z, area.max.x, area.max.y, area.max.z,
    ]
}

/// A cloud of float32 points.
pub fn cloud(stamp: f64, frame: &str, points: &[[f32; 3]]) -> sensor_msgs::msg::rmw::PointCloud2 {
    use sensor_msgs::msg::rmw::{PointCloud2, PointField};
    let field = |(name, offset): (&str, u32)| PointField {
        name: name.into(),
        offset,
        datatype: sensor_msgs::msg::PointField::FLOAT32,
        count: 1,
    };
    PointCloud2 {
        header: raw_header(stamp, frame),
        height: 1,
        width: points.len() as u32,
        fields: [("x", 0), ("y", 4), ("z", 8)]
            .into_iter()
            .map(field)
            .collect(),
        is_bigendian: false,
        point_step: 12,
        row_step: 12 * points.len() as u32,
        data: float_bytes(points.as_flattened()),
        is_dense: true,
    }
}

pub fn float_bytes(numbers: &[f32]) -> rosidl_runtime_rs::Sequence<u8> {
    let mut bytes = rosidl_runtime_rs::Sequence::new(4 * numbers.len());
    for (slot, number) in bytes.as_chunks_mut().0.iter_mut().zip(numbers) {
        *slot = number.to_le_bytes();
    }
    bytes
}

pub fn read_number(number: f64) -> Result<f64> {
    ensure!(
        number.abs() < MAX_MAGNITUDE,
        "the message holds the number {number}"
    );
    Ok(number)
}

pub fn read_point(point: &Point) -> Result<Vec3> {
    Ok(Vec3::new(
        read_number(point.x)?,
        read_number(point.y)?,
        read_number(point.z)?,
    ))
}

pub fn read_vector(vector: &Vector3) -> Result<Vec3> {
    read_point(&Point {
        x: vector.x,
        y: vector.y,
        z: vector.z,
    })
}

pub fn read_box(numbers: &[f64]) -> Result<Aabb> {
    let &[x0, y0, z0, x1, y1, z1] = numbers else {
        bail!("a box is six numbers: min x, y, z, then max x, y, z")
    };
    Ok(Aabb::new(Vec3::new(x0, y0, z0), Vec3::new(x1, y1, z1)))
}

pub fn read_all<Message, T>(
    messages: &[Message],
    read: impl Fn(&Message) -> Result<T>,
) -> Result<Vec<T>> {
    messages.iter().map(read).collect()
}
