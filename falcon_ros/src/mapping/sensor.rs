//! The `depth/image` and `points` inputs, decoded on a thread of their own.

use anyhow::{Context, Result, bail};
use falcon_planner::input::{PointField, RawCloud, RawDepth, Sweep};
use falcon_planner::{Intrinsics, Measurement};
use sensor_msgs::msg::CameraInfo;
use sensor_msgs::msg::rmw::{Image, PointCloud2};

use super::event::Event;
use crate::runtime::{Node, Queue, Worker};
use crate::{convert, parameters, topics};

/// A measurement that has no pose yet.
pub struct Reading {
    pub stamp: f64,
    pub frame: String,
    pub measurement: Measurement,
    pub sweep: Sweep,
}

/// Subscribes to the sensor, and returns its topic's full name.
pub fn listen(
    node: &Node,
    readings: Queue<Result<Reading>>,
    events: Queue<Event>,
) -> Result<String> {
    let deliver = move |reading: Result<Reading>| {
        readings.push(reading);
        events.push(Event::Reading);
    };

    let worker = Worker::new(node, None);
    match parameters::INPUT.text(node)?.as_str() {
        "depth" => {
            let info_topic = worker.on(topics::CAMERA_INFO, |camera, info| {
                *camera = Some(intrinsics(&info))
            })?;
            worker.on(topics::DEPTH, move |camera, image| {
                let camera = camera.with_context(|| format!("waiting for {info_topic}"));
                deliver(camera.and_then(|camera| decode_depth(&image, &camera)));
            })
        }
        "points" => worker.on(topics::POINTS, move |_, cloud| {
            deliver(decode_cloud(&cloud))
        }),
        other => bail!("parameter `input` is `{other}`, but must be depth or points"),
    }
}

fn intrinsics(info: &CameraInfo) -> Intrinsics {
    let [fx, _, cx, _, fy, cy, ..] = info.k;
    Intrinsics {
        width: info.width as usize,
        height: info.height as usize,
        fx,
        fy,
        cx,
        cy,
    }
}

fn decode_depth(image: &Image, camera: &Intrinsics) -> Result<Reading> {
    let raw = RawDepth {
        width: image.width as usize,
        height: image.height as usize,
        encoding: &image.encoding.to_string(),
        is_big_endian: image.is_bigendian != 0,
        step: image.step as usize,
        data: &image.data,
    };
    Ok(Reading {
        stamp: convert::raw_seconds(&image.header),
        frame: image.header.frame_id.to_string(),
        measurement: Measurement::Depth(raw.decode(camera, RawDepth::MAPPED_PIXELS)?),
        sweep: Sweep::default(),
    })
}

fn decode_cloud(cloud: &PointCloud2) -> Result<Reading> {
    let names: Vec<String> = cloud
        .fields
        .iter()
        .map(|field| field.name.to_string())
        .collect();
    let fields = cloud.fields.iter().zip(&names);
    let fields = fields.map(|(field, name)| PointField {
        name,
        offset: field.offset as usize,
        datatype: field.datatype,
    });
    let raw = RawCloud {
        width: cloud.width as usize,
        height: cloud.height as usize,
        fields: &fields.collect::<Vec<_>>(),
        is_big_endian: cloud.is_bigendian,
        point_step: cloud.point_step as usize,
        row_step: cloud.row_step as usize,
        data: &cloud.data,
    };
    let stamp = convert::raw_seconds(&cloud.header);
    let (points, sweep) = raw.decode_sweep(stamp)?;
    Ok(Reading {
        stamp,
        frame: cloud.header.frame_id.to_string(),
        measurement: Measurement::Points(points),
        sweep,
    })
}
