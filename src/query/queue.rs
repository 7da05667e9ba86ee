//! Keeps the operands of a wide list in the order of their next keys, in constant time each.
//!
//! Keys only rise, so no comparisons are needed. A member waits in the list for the highest digit in
//! which its key differs from the floor, the least key so far. The members of the lowest list either all
//! have one key, or are dealt out again over lower digits, which happens to each at most once a digit.

use crate::memory::{AllocError, List};

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
/// Keys have 48 bits.
const LEVELS: usize = 8;

/// Follows the last member of a list.
pub const END: u32 = u32::MAX;

#[derive(Clone)]
pub struct Queue {
    /// The first member of each list. Each member names the next.
    heads: List<u32>,
    /// A bit for each list that has members.
    filled: [u64; LEVELS],
    floor: u64,
}

/// The list whose members come first.
#[derive(Clone, Copy)]
pub struct Lowest {
    /// No member has a lower key.
    pub key: u64,
    /// Whether all have that one.
    pub is_exact: bool,
    pub head: u32,
    list: usize,
}

impl Queue {
    pub fn new() -> Result<Self, AllocError> {
        let mut heads = List::new();
        heads.fill_to(LEVELS * DIGITS, END).map(|()| Self { heads, filled: [0; LEVELS], floor: 0 })
    }

    /// Adds a member, and returns the one that it must name.
    #[inline]
    pub fn push(&mut self, key: u64, member: u32) -> u32 {
        let level = ((key ^ self.floor) | 1).ilog2() / DIGIT_BITS;
        let digit = (key >> (level * DIGIT_BITS)) as usize % DIGITS;
        self.filled[level as usize] |= 1 << digit;
        core::mem::replace(&mut self.heads[level as usize * DIGITS + digit], member)
    }

    #[inline]
    pub fn lowest(&self) -> Option<Lowest> {
        self.lowest_of(self.filled)
    }

    /// No member outside the lowest list has a lower key.
    pub fn second_key(&self) -> Option<u64> {
        let mut filled = self.filled;
        let digits = filled.iter_mut().find(|digits| **digits != 0)?;
        *digits &= *digits - 1;
        Some(self.lowest_of(filled)?.key)
    }

    #[inline]
    fn lowest_of(&self, filled: [u64; LEVELS]) -> Option<Lowest> {
        let level = filled.iter().position(|&digits| digits != 0)?;
        let (digit, shift) = (filled[level].trailing_zeros(), level as u32 * DIGIT_BITS);
        let key = (self.floor >> shift & !(DIGITS as u64 - 1) | u64::from(digit)) << shift;
        let list = level * DIGITS + digit as usize;
        Some(Lowest { key, is_exact: level == 0, head: self.heads[list], list })
    }

    /// Lets go of the members of the lowest list. None may come back with a lower key than its.
    #[inline]
    pub fn remove(&mut self, Lowest { key, list, .. }: Lowest) {
        self.filled[list / DIGITS] &= !(1 << (list % DIGITS));
        (self.heads[list], self.floor) = (END, key);
    }
}
