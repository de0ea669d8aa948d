//! The byte buffers of images and clouds.

use super::error::InputError;
use crate::sensing::MAX_SAMPLES;

/// Checks that a buffer of `length` bytes holds a grid of samples. The last row need not be padded.
pub(super) fn check_grid(
    [width, height]: [usize; 2],
    sample: usize,
    step: usize,
    length: usize,
) -> Result<(), InputError> {
    let count = width.saturating_mul(height);
    if count > MAX_SAMPLES {
        return Err(InputError::TooLarge(count));
    }
    let row = width.saturating_mul(sample);
    if step < row {
        return Err(InputError::ShortRow { needed: row, step });
    }
    let needed = step
        .saturating_mul(height.saturating_sub(1))
        .saturating_add(row);
    if length < needed {
        return Err(InputError::ShortBuffer {
            needed,
            found: length,
        });
    }
    Ok(())
}

/// The `N` bytes at `offset`, least significant first.
pub(super) fn little_endian<const N: usize>(
    data: &[u8],
    offset: usize,
    is_big_endian: bool,
) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&data[offset..offset + N]);
    if is_big_endian {
        bytes.reverse();
    }
    bytes
}
