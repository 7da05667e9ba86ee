//! Narrows the search for a key, by as much as the keys are evenly spread.

use core::ops::Range;

/// A line through the first and the last key, and how far the others lie from it.
///
/// Consecutive keys, such as file numbers, need no search, and hashes about half of its steps. With a
/// whole search, `contains` on an indexed view takes 1.3 times as long.
#[derive(Clone, Copy)]
pub struct KeyGuide {
    first: u32,
    /// Indexes per key, in units of 2^-32.
    slope: u64,
    /// By how much the line overestimates an index at most.
    lead: usize,
    /// How many indexes have to be searched.
    width: usize,
}

impl KeyGuide {
    pub fn new(keys: &[u32]) -> Self {
        let &[first, .., last] = keys else {
            return Self { first: 0, slope: 0, lead: 0, width: keys.len() };
        };
        let slope = ((keys.len() as u64 - 1) << 32) / u64::from(last.wrapping_sub(first)).max(1);
        let (mut guide, mut lag) = (Self { first, slope, lead: 0, width: 0 }, 0);
        for (index, &key) in keys.iter().enumerate() {
            guide.lead = guide.lead.max(guide.guess(key).saturating_sub(index));
            lag = lag.max(index.saturating_sub(guide.guess(key)));
        }
        Self { width: keys.len().min(guide.lead.saturating_add(lag + 1)), ..guide }
    }

    #[inline(always)]
    fn guess(self, key: u32) -> usize {
        (u64::from(key.wrapping_sub(self.first)).wrapping_mul(self.slope) >> 32) as usize
    }

    /// The indexes that `key` is among, if it is one of the `count` keys.
    #[inline(always)]
    pub fn candidates(self, key: u32, count: usize) -> Range<usize> {
        if self.width == count {
            return 0..count;
        }
        let start = self.guess(key).saturating_sub(self.lead).min(count - self.width);
        start..start + self.width
    }
}
