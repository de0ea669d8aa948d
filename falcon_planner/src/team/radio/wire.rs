//! The numbers that packets are made of. All are little-endian integers, so none can be NaN.

use crate::geometry::Vec3;

/// The most bytes in a packet. With its headers it fits one Ethernet frame, so it is never fragmented.
pub(crate) const MOST_BYTES: usize = 1200;
pub(super) const CHECKSUM_BYTES: usize = 4;

/// One run of one stage of a vehicle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Sender {
    pub index: u8,
    pub session: u32,
}

pub(crate) struct Writer {
    bytes: Vec<u8>,
    /// The task box's corner, from which points are counted.
    origin: Vec3,
}

impl Writer {
    pub fn new(origin: Vec3) -> Self {
        Self {
            bytes: Vec::with_capacity(MOST_BYTES),
            origin,
        }
    }

    /// How many more bytes fit.
    pub fn room(&self) -> usize {
        (MOST_BYTES - CHECKSUM_BYTES).saturating_sub(self.bytes.len())
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.bytes.extend_from_slice(bytes);
    }

    pub fn u8(&mut self, value: u8) {
        self.bytes.push(value);
    }

    pub fn u16(&mut self, value: u16) {
        self.bytes(&value.to_le_bytes());
    }

    pub fn u32(&mut self, value: u32) {
        self.bytes(&value.to_le_bytes());
    }

    /// In milliseconds.
    pub fn seconds(&mut self, value: f64) {
        self.u32((value * 1e3).ceil() as u32);
    }

    pub fn sender(&mut self, sender: Sender) {
        self.u8(sender.index);
        self.u32(sender.session);
    }

    /// In millimetres, and 12 bytes.
    pub fn point(&mut self, point: &Vec3) {
        for value in &(point - self.origin) {
            self.bytes(&((value * 1e3).round() as i32).to_le_bytes());
        }
    }

    /// In multiples of `unit`, and 6 bytes.
    pub fn offset(&mut self, offset: &Vec3, unit: f64) {
        for value in offset {
            self.bytes(&((value / unit).round() as i16).to_le_bytes());
        }
    }

    /// A count, and then up to 255 items.
    pub fn list<T>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, &T)) {
        let count = u8::try_from(items.len()).unwrap_or(u8::MAX);
        self.u8(count);
        for item in &items[..count.into()] {
            write(self, item);
        }
    }

    /// The packet, with its checksum.
    pub fn finish(mut self) -> Vec<u8> {
        self.u32(crc32fast::hash(&self.bytes));
        debug_assert!(self.bytes.len() <= MOST_BYTES);
        self.bytes
    }
}

/// Reads what a [`Writer`] wrote. `None` means that the packet is malformed.
pub(crate) struct Reader<'a> {
    bytes: &'a [u8],
    origin: Vec3,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8], origin: Vec3) -> Self {
        Self { bytes, origin }
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (taken, rest) = self.bytes.split_first_chunk()?;
        self.bytes = rest;
        Some(*taken)
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.take().map(u8::from_le_bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.take().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    pub fn seconds(&mut self) -> Option<f64> {
        Some(f64::from(self.u32()?) * 1e-3)
    }

    pub fn sender(&mut self) -> Option<Sender> {
        Some(Sender {
            index: self.u8()?,
            session: self.u32()?,
        })
    }

    pub fn point(&mut self) -> Option<Vec3> {
        let mut next = || Some(f64::from(i32::from_le_bytes(self.take()?)) * 1e-3);
        let from_origin = Vec3::new(next()?, next()?, next()?);
        Some(self.origin + from_origin)
    }

    pub fn offset(&mut self, unit: f64) -> Option<Vec3> {
        let mut next = || Some(f64::from(i16::from_le_bytes(self.take()?)) * unit);
        Some(Vec3::new(next()?, next()?, next()?))
    }

    pub fn list<T>(&mut self, mut read: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.u8()?).map(|_| read(self)).collect()
    }
}
