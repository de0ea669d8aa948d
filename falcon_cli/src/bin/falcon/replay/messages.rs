//! The ROS messages that a replay reads, with their fields in wire order. Trailing fields are left out.

use anyhow::{Result, anyhow, bail};
use byteorder::{BigEndian, LittleEndian};
use falcon_planner::input::{InputError, PointField, RawCloud, RawDepth, Sweep, checked_pose};
use falcon_planner::{DepthImage, Intrinsics, Pose};
use serde::Deserialize;

pub const IMAGE: &str = "sensor_msgs/msg/Image";
pub const CAMERA_INFO: &str = "sensor_msgs/msg/CameraInfo";
pub const CLOUD: &str = "sensor_msgs/msg/PointCloud2";
pub const ODOMETRY: &str = "nav_msgs/msg/Odometry";
pub const TRANSFORMS: &str = "tf2_msgs/msg/TFMessage";

pub fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8]) -> Result<T> {
    let decoded = match bytes {
        [0, 0, _, _, body @ ..] => cdr_encoding::from_bytes::<T, BigEndian>(body),
        [0, 1, _, _, body @ ..] => cdr_encoding::from_bytes::<T, LittleEndian>(body),
        _ => bail!("the message is not in CDR"),
    };
    decoded
        .map(|(message, _)| message)
        .map_err(|_| anyhow!("the message is cut short, or is not of its type"))
}

#[derive(Deserialize)]
pub struct Header {
    seconds: i32,
    nanoseconds: u32,
    pub frame: String,
}

impl Header {
    pub fn stamp(&self) -> f64 {
        f64::from(self.seconds) + f64::from(self.nanoseconds) * 1e-9
    }
}

#[derive(Deserialize)]
pub struct Image<'a> {
    pub header: Header,
    height: u32,
    width: u32,
    pub encoding: String,
    is_big_endian: u8,
    step: u32,
    data: &'a [u8],
}

impl Image<'_> {
    pub fn depth(&self, camera: &Intrinsics) -> Result<DepthImage, InputError> {
        let [width, height, step] = [self.width, self.height, self.step].map(|size| size as usize);
        let is_big_endian = self.is_big_endian != 0;
        let raw = RawDepth {
            width,
            height,
            encoding: &self.encoding,
            is_big_endian,
            step,
            data: self.data,
        };
        raw.decode(camera, RawDepth::MAPPED_PIXELS)
    }
}

#[derive(Deserialize)]
pub struct CameraInfo {
    _header: Header,
    height: u32,
    width: u32,
    _distortion_model: String,
    _distortion: Vec<f64>,
    matrix: [f64; 9],
}

impl CameraInfo {
    pub fn intrinsics(&self) -> Intrinsics {
        let [fx, _, cx, _, fy, cy, ..] = self.matrix;
        Intrinsics {
            width: self.width as usize,
            height: self.height as usize,
            fx,
            fy,
            cx,
            cy,
        }
    }
}

#[derive(Deserialize)]
struct Field {
    name: String,
    offset: u32,
    datatype: u8,
    _count: u32,
}

#[derive(Deserialize)]
pub struct Cloud<'a> {
    pub header: Header,
    height: u32,
    width: u32,
    fields: Vec<Field>,
    is_big_endian: u8,
    point_step: u32,
    row_step: u32,
    data: &'a [u8],
}

impl Cloud<'_> {
    pub fn sweep(&self) -> Result<(Vec<[f32; 3]>, Sweep), InputError> {
        let fields = self.fields.iter();
        let fields: Vec<_> = fields
            .map(|field| PointField {
                name: &field.name,
                offset: field.offset as usize,
                datatype: field.datatype,
            })
            .collect();
        let [width, height, point_step, row_step] =
            [self.width, self.height, self.point_step, self.row_step].map(|size| size as usize);
        let is_big_endian = self.is_big_endian != 0;
        RawCloud {
            width,
            height,
            fields: &fields,
            is_big_endian,
            point_step,
            row_step,
            data: self.data,
        }
        .decode_sweep(self.header.stamp())
    }
}

/// `geometry_msgs/Pose` and `geometry_msgs/Transform` are alike on the wire.
#[derive(Deserialize)]
pub struct RawPose([f64; 3], [f64; 4]);

impl RawPose {
    pub fn checked(&self) -> Result<Pose, InputError> {
        checked_pose(self.0, self.1)
    }
}

#[derive(Deserialize)]
pub struct Odometry {
    _header: Header,
    pub child_frame: String,
    pub pose: RawPose,
    _covariance: [[f64; 6]; 6],
    pub twist: [f64; 3],
}

#[derive(Deserialize)]
pub struct Transform {
    pub header: Header,
    pub child_frame: String,
    pub pose: RawPose,
}
