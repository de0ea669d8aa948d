//! The one generator of random numbers.

/// Its sequence is the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;
