//! The number types of binary PCD, PLY and glTF.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ByteOrder {
    Little,
    Big,
}

/// An integer has its size in bytes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

impl Scalar {
    pub fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    /// The value that `bytes` starts with, if they are enough.
    pub fn read(self, bytes: &[u8], order: ByteOrder) -> Option<f64> {
        let bytes = bytes.get(..self.size())?;
        let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = match order {
            ByteOrder::Big => bytes.iter().fold(0, push),
            ByteOrder::Little => bytes.iter().rev().fold(0, push),
        };

        Some(match self {
            Self::Signed(size) => {
                // Shifting up and back extends the sign.
                let spare_bits = 64 - 8 * size;
                ((bits << spare_bits) as i64 >> spare_bits) as f64
            }
            Self::Unsigned(_) => bits as f64,
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        })
    }
}
