//! The first pass over a bag: what each topic holds, and everything but the frames themselves.

use std::collections::BTreeMap;

use anyhow::Result;
use falcon_planner::input::{OdometryPreset, OdometryReader, StaticTransforms};
use falcon_planner::{Intrinsics, Odometry};

use super::bag::{Bag, Message};
use super::messages::{self, CAMERA_INFO, CLOUD, Header, IMAGE, ODOMETRY, TRANSFORMS, decode};
use crate::interrupt;

/// Counts the messages that were dropped, by cause.
#[derive(Default)]
pub struct Drops(BTreeMap<String, Cause>);

pub struct Cause {
    pub count: usize,
    /// The error of the first message that was dropped for it.
    pub text: String,
}

impl Drops {
    pub fn add(&mut self, error: &anyhow::Error) {
        let text = format!("{error:#}");
        // Causes that differ only in their figures are one cause.
        let key = text.replace(|c: char| c.is_ascii_digit(), "");
        let cause = self.0.entry(key).or_insert(Cause { count: 0, text });
        cause.count += 1;
    }

    pub fn causes(&self) -> impl Iterator<Item = &Cause> {
        self.0.values()
    }
}

/// One message's times, s.
pub struct Times {
    pub stamp: f64,
    /// When it was recorded.
    pub logged: f64,
}

/// What one topic holds.
#[derive(Default)]
pub struct Stream {
    pub name: String,
    pub kind: String,
    pub count: usize,
    pub times: Vec<Times>,
    pub frame: String,
    pub drops: Drops,
    /// Of images.
    pub encoding: String,
    /// Of camera_info, with the stamp at which each took effect.
    pub cameras: Vec<(f64, Intrinsics)>,
    /// Of odometry.
    pub child_frame: String,
    /// Of odometry. Each velocity is the twist as it was sent.
    pub poses: Vec<Odometry>,
    reader: Option<OdometryReader>,
}

#[derive(Default)]
pub struct Census {
    pub streams: BTreeMap<String, Stream>,
    pub transforms: StaticTransforms,
    pub damage: Vec<String>,
}

impl Census {
    pub fn take(bag: &Bag) -> Self {
        let mut census = Self::default();
        let damage = bag.read(&|_| true, &mut |message| {
            let (name, kind) = (&message.topic.name, &message.topic.kind);
            let new = || Stream {
                name: name.clone(),
                kind: kind.clone(),
                ..Stream::default()
            };
            let stream = census.streams.entry(name.clone()).or_insert_with(new);
            stream.count += 1;

            let noted = match kind.as_str() {
                IMAGE | CAMERA_INFO | CLOUD | ODOMETRY => stream.note(&message),
                TRANSFORMS if name.ends_with("tf_static") => {
                    add_transforms(&mut census.transforms, message.bytes)
                }
                _ => Ok(()),
            };
            if let Err(error) = noted {
                stream.drops.add(&error);
            }
            !interrupt::is_requested()
        });
        Self { damage, ..census }
    }
}

impl Stream {
    fn note(&mut self, message: &Message<'_>) -> Result<()> {
        let header: Header = decode(message.bytes)?;
        let stamp = header.stamp();
        self.times.push(Times {
            stamp,
            logged: message.logged,
        });
        self.frame = header.frame;

        match self.kind.as_str() {
            // A bad frame is counted when it is mapped.
            IMAGE => {
                if let Ok(image) = decode::<messages::Image>(message.bytes) {
                    self.encoding = image.encoding;
                }
            }
            CAMERA_INFO => {
                let camera = decode::<messages::CameraInfo>(message.bytes)?.intrinsics();
                if self.cameras.last().is_none_or(|last| last.1 != camera) {
                    self.cameras.push((stamp, camera));
                }
            }
            ODOMETRY => {
                let odometry: messages::Odometry = decode(message.bytes)?;
                // This preset leaves the twist as it is.
                let reader = self
                    .reader
                    .get_or_insert_with(|| OdometryReader::new(OdometryPreset::VinsFusion));
                let pose = reader.read(stamp, odometry.pose.checked()?, odometry.twist)?;
                self.poses.push(pose);
                self.child_frame = odometry.child_frame;
            }
            _ => {}
        }
        Ok(())
    }

    /// The intrinsics in force at a stamp.
    pub fn camera_at(&self, stamp: f64) -> Option<&Intrinsics> {
        self.cameras
            .iter()
            .rfind(|(from, _)| *from <= stamp)
            .or(self.cameras.first())
            .map(|(_, camera)| camera)
    }
}

fn add_transforms(transforms: &mut StaticTransforms, bytes: &[u8]) -> Result<()> {
    for link in decode::<Vec<messages::Transform>>(bytes)? {
        transforms.insert(&link.header.frame, &link.child_frame, link.pose.checked()?)?;
    }
    Ok(())
}
