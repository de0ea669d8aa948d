//! The one generator of random numbers.

use rand::SeedableRng;

/// Its sequence is the same on every platform.
pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// Each of these draws its own numbers, so that switching one on changes nothing else about a flight.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    People = 1,
    Dark,
    Drift,
    SoakConditions,
    Radio,
    Teammates,
    SoakTeam,
}

impl Stream {
    pub fn seeded(self, seed: u64) -> Random {
        Random::seed_from_u64(hash(seed, self as u64))
    }
}

/// Mixes a value into a key, with the finaliser of SplitMix64.
#[inline]
pub(crate) fn hash(key: u64, value: u64) -> u64 {
    let mut bits = key.wrapping_add(value.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
