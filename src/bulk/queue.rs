//! Groups the operands of a many-way operation or a query by their next key, in constant time each.
//!
//! The paper uses a binary heap. But keys only rise, so a radix heap does the job without comparisons.
//! A key is read as eight digits of six bits. An operand waits in the list for the highest digit in which
//! its key differs from the current one. When the lowest list is taken, its operands either all have one
//! key, or are dealt out again over lower digits, which happens to each at most once a digit.

use core::{iter, mem};

use crate::memory::{AllocError, List};

/// Keys are values without their low 16 bits, and so lie below this.
pub const KEY_LIMIT: u64 = 1 << 48;

/// Stands for the next key of an operand that has none.
pub const NO_KEY: u64 = u64::MAX;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = 8;

/// Follows the last member of a list.
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Member {
    key: u64,
    /// The member after this one in its list.
    next: u32,
}

/// Members are numbered from zero. Those that have the least key are the *group*.
#[derive(Clone, Default)]
pub struct Queue {
    members: List<Member>,
    /// The first member of each list.
    heads: List<u32>,
    /// For each level, a bit for each list that has members.
    filled: [u64; LEVELS],
    key: u64,
    group_head: u32,
    group_len: u32,
}

impl Queue {
    /// Starts an empty queue with `count` members, all of which are in the group of key 0.
    pub fn fill(&mut self, count: usize) -> Result<(), AllocError> {
        assert!(count < END as usize, "there are fewer than 2^32 operands");
        self.group_len = count as u32;
        self.members.extend((1..self.group_len + 1).map(|next| Member { key: 0, next }))?;
        self.heads.fill_to(LEVELS * DIGITS, END)
    }

    /// The key of the group, or `NO_KEY` if no member is left.
    #[inline]
    pub fn key(&self) -> u64 {
        self.key
    }

    #[inline]
    pub fn group(&self) -> impl ExactSizeIterator<Item = usize> + Clone {
        let mut next = self.group_head as usize;
        (0..self.group_len).map(move |_| {
            let after = self.members[next].next as usize;
            mem::replace(&mut next, after)
        })
    }

    /// No member outside the group has a lower key than this.
    pub fn key_after_group(&self) -> u64 {
        self.lowest_list().map_or(NO_KEY, |list| {
            let shift = (list / DIGITS) as u32 * DIGIT_BITS;
            (self.key >> shift & !(DIGITS as u64 - 1) | (list % DIGITS) as u64) << shift
        })
    }

    /// Gives each member of the group a key that is no lower, and forms the next group. A member whose
    /// key is past the limit leaves the queue.
    #[inline]
    pub fn regroup(&mut self, mut next_key: impl FnMut(usize) -> u64) {
        let mut member = self.group_head;
        for _ in 0..self.group_len {
            member = self.move_to(member, next_key(member as usize));
        }
        self.take_lowest_list();
    }

    /// Puts a member in the list for `key`, and returns the one that followed it in its old list.
    #[inline(always)]
    fn move_to(&mut self, member: u32, key: u64) -> u32 {
        debug_assert!(key >= self.key, "keys only rise");
        let old = &mut self.members[member as usize];
        if key >= KEY_LIMIT {
            return old.next;
        }
        let level = ((key ^ self.key) | 1).ilog2() / DIGIT_BITS;
        let digit = (key >> (level * DIGIT_BITS)) as usize % DIGITS;
        self.filled[level as usize] |= 1 << digit;
        let next = mem::replace(&mut self.heads[level as usize * DIGITS + digit], member);
        mem::replace(old, Member { key, next }).next
    }

    #[inline]
    fn lowest_list(&self) -> Option<usize> {
        let level = self.filled.iter().position(|&digits| digits != 0)?;
        Some(level * DIGITS + self.filled[level].trailing_zeros() as usize)
    }

    fn take_lowest_list(&mut self) {
        while let Some(list) = self.lowest_list() {
            self.filled[list / DIGITS] &= !(1 << (list % DIGITS));
            let mut head = mem::replace(&mut self.heads[list], END);
            let at = |member: u32| self.members.get(member as usize);
            let (least, most, len) = iter::successors(at(head), |member| at(member.next))
                .fold((NO_KEY, 0, 0), |(least, most, len), member| {
                    (member.key.min(least), member.key.max(most), len + 1)
                });
            (self.key, self.group_head, self.group_len) = (least, head, len);
            if least == most {
                return;
            }
            while head != END {
                head = self.move_to(head, self.members[head as usize].key);
            }
        }
        (self.key, self.group_len) = (NO_KEY, 0);
    }
}
