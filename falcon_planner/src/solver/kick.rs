//! Random changes that move a path out of a local optimum and keep every precedence.

use rand::{Rng, seq::IndexedRandom};

use super::descent::Descent;
use super::tuning::{
    LONGEST_REACH, LONGEST_SEGMENT_LOG2, LONGEST_WIDE_MOVE, SCANS_PER_STEP, SEGMENTS_PER_KICK,
    SHIFT_WORK, WIDE_KICK_ODDS,
};

/// Moves a few segments: the first from `node`, and each other from a neighbour of the one before.
pub(super) fn kick(descent: &mut Descent, mut node: usize, rng: &mut impl Rng) {
    let is_wide = rng.random_ratio(1, WIDE_KICK_ODDS);
    for _ in 0..rng.random_range(SEGMENTS_PER_KICK) {
        let (longest, furthest) = if is_wide {
            (LONGEST_WIDE_MOVE, LONGEST_WIDE_MOVE)
        } else {
            let log2 = rng.random_range(0..=LONGEST_SEGMENT_LOG2);
            (1 << log2, LONGEST_REACH)
        };
        let length = rng.random_range(1..=longest);
        let reach = rng.random_range(1..=furthest);

        let position = descent.cycle.position(node);
        if rng.random() {
            postpone(descent, position, length, reach);
        } else {
            advance(descent, position, length, reach);
        }

        // Node 0 never moves.
        if let Some(next) = descent.neighbours.of(node).choose(rng)
            && next.node != 0
        {
            node = next.node;
        }
    }
}

/// Moves the segment that ends at `position` past the next `reach` nodes, taking along those that
/// must follow it.
fn postpone(descent: &mut Descent, position: usize, length: usize, reach: usize) {
    let mut first = position.saturating_sub(length);
    let mut middle = position;
    let end = (position + reach).min(descent.cycle.size() - 1);
    descent.work += SHIFT_WORK + (end - position) / SCANS_PER_STEP;

    while middle < end {
        let can_pass = |&over: &usize| {
            let (segment, other) = (first + 1..middle + 1, over..over + 1);
            !descent.cycle.is_bound(descent.precedences, segment, other)
        };
        let passed = (middle + 1..=end).take_while(can_pass).count();
        if passed > 0 {
            descent.swap([first, middle, middle + passed]);
        }
        first += passed;
        middle += passed + 1;
    }
}

/// Moves the segment that starts at `position` before the last `reach` nodes, taking along those
/// that must precede it.
fn advance(descent: &mut Descent, position: usize, length: usize, reach: usize) {
    let mut last = (position + length).min(descent.cycle.size()) - 1;
    let mut middle = position - 1;
    let start = middle.saturating_sub(reach);
    descent.work += SHIFT_WORK + (middle - start) / SCANS_PER_STEP;

    while middle > start {
        let can_pass = |&over: &usize| {
            let (other, segment) = (over..over + 1, middle + 1..last + 1);
            !descent.cycle.is_bound(descent.precedences, other, segment)
        };
        let passed = (start + 1..=middle).rev().take_while(can_pass).count();
        if passed > 0 {
            descent.swap([middle - passed, middle, last]);
        }
        last -= passed;
        middle = middle.saturating_sub(passed + 1);
    }
}
