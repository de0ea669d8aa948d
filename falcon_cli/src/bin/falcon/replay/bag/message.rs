//! What both kinds of storage give.

/// The largest message or chunk, in bytes. The largest image that can be mapped takes 64 MB.
pub const MAX_RECORD: usize = 256 << 20;

#[derive(Clone, Debug)]
pub struct Topic {
    pub name: String,
    /// Such as `sensor_msgs/msg/Image`.
    pub kind: String,
}

pub struct Message<'a> {
    pub topic: &'a Topic,
    /// When the recorder received it, s.
    pub logged: f64,
    pub bytes: &'a [u8],
}

/// Takes each message, and says whether to go on.
pub type Visitor<'a> = &'a mut dyn FnMut(Message<'_>) -> bool;
