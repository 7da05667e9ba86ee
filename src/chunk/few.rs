//! Works on a short array in one step, as a number with a lane for each value.
//!
//! In a sparse set, a loop over so few values would be mispredicted at each container.

use super::FEW_VALUES;
use crate::arch::Le16;

const ONES: u128 = u128::MAX / 0xFFFF;
const TOPS: u128 = ONES << 15;

/// The values of a short array, followed by anything.
#[derive(Clone, Copy)]
pub struct Few<'a> {
    pub values: &'a [Le16; FEW_VALUES],
    pub len: usize,
}

#[inline(always)]
fn splat(low: u16) -> u128 {
    let half = u128::from(u64::from(low) * ONES as u64);
    half << 64 | half
}

impl Few<'_> {
    /// The first value is in the lowest bits.
    #[inline(always)]
    fn packed(self) -> u128 {
        let mut bytes = [0; 16];
        bytes[..2 * FEW_VALUES].copy_from_slice(bytemuck::cast_slice(self.values));
        u128::from_le_bytes(bytes)
    }

    #[inline(always)]
    pub fn contains(self, low: u16) -> bool {
        // Only the first lane that is zero is sure to be marked rightly, and no other matters.
        let differences = self.packed() ^ splat(low);
        let zeros = differences.wrapping_sub(ONES) & !differences & TOPS;
        (zeros.trailing_zeros() as usize) < 16 * self.len
    }

    /// How many values are at most `low`.
    #[inline(always)]
    pub fn rank(self, low: u16) -> u32 {
        let (lows, values) = (splat(low), self.packed());
        let borrows = (!lows & values | !(lows ^ values) & lows.wrapping_sub(values)) & TOPS;
        (borrows.trailing_zeros() / 16).min(self.len as u32)
    }

    /// How many values lie in the non-empty `start..end`.
    #[inline(always)]
    pub fn count_range(self, start: u32, end: u32) -> u32 {
        self.rank((end - 1) as u16) - start.checked_sub(1).map_or(0, |low| self.rank(low as u16))
    }
}

impl PartialEq for Few<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.len == other.len
            && (self.packed() ^ other.packed()).trailing_zeros() as usize >= 16 * self.len
    }
}
