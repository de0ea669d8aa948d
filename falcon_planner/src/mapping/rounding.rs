//! Rounding that the compiler can vectorise on baseline x86-64, which has no instruction for it.

/// 1.5 * 2^23. Adding it to a small number leaves that, rounded, in the low bits of the sum.
const ROUNDER: f32 = 12_582_912.0;

/// The nearest whole number, for a value within 2^22 of zero.
#[inline]
pub(super) fn round(value: f32) -> f32 {
    value + ROUNDER - ROUNDER
}

/// The low 22 bits of the nearest whole number.
#[inline]
pub(super) fn round_to_bits(value: f32) -> u32 {
    (value + ROUNDER).to_bits() & 0x3f_ffff
}
