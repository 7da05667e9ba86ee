//! An iterator's decoded values. Making one writes nothing but its counters.

use core::mem::MaybeUninit;

use crate::arch::Writer;
use crate::arch::shims::assume_init;
use crate::arch::tuning::SMALL_MEMORY;

pub const CAPACITY: usize = if SMALL_MEMORY { 16 } else { 128 };

/// What a buffer holds, and from which end of the set. Stretches are pairs of a start and an end.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Values,
    ValuesBack,
    Stretches,
    StretchesBack,
}

/// Items in the order in which they were taken, of which `next..ends[mode]` are left.
#[derive(Clone)]
// In this order no zero borders `items`, which LLVM would otherwise clear along with it.
#[repr(C)]
pub struct Buffer<const LEN: usize> {
    next: u32,
    /// Zero but for the current mode, so that one comparison checks the mode too. That many items
    /// are initialized.
    ends: [u32; 4],
    mode: Mode,
    items: [MaybeUninit<u32>; LEN],
}

impl<const LEN: usize> Buffer<LEN> {
    #[inline]
    pub fn new() -> Self {
        Self {
            next: 0,
            ends: [0; 4],
            mode: Mode::Values,
            items: [const { MaybeUninit::uninit() }; LEN],
        }
    }

    #[inline]
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The items that are left, if they are of that mode.
    #[inline]
    pub fn items(&self, mode: Mode) -> &[u32] {
        let left = self.items.get(self.next as usize..self.ends[mode as usize] as usize);
        // SAFETY: the items before any of `ends` are initialized.
        unsafe { assume_init(left.unwrap_or_default()) }
    }

    #[inline(always)]
    pub fn pop<const N: usize>(&mut self, mode: Mode) -> Option<[u32; N]> {
        let next = self.next as usize;
        if next + N > self.ends[mode as usize] as usize {
            return None;
        }
        self.next += N as u32;
        // SAFETY: the items before any of `ends` exist, and are initialized.
        Some(unsafe { self.items.as_ptr().add(next).cast::<[u32; N]>().read() })
    }

    /// Drops `count` of the items that are left.
    #[inline]
    pub fn discard(&mut self, count: usize) {
        self.next += count as u32;
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.next >= self.ends[self.mode as usize]
    }

    #[inline]
    pub fn clear(&mut self) {
        (self.next, self.ends[self.mode as usize]) = (0, 0);
    }

    /// Replaces the items with up to `limit` new ones, and tells how many there are.
    #[inline]
    pub fn refill(
        &mut self,
        mode: Mode,
        limit: usize,
        fill: impl FnOnce(&mut Writer<'_, u32>),
    ) -> usize {
        self.clear();
        let len = Writer::fill(&mut self.items[..limit], fill);
        (self.ends[mode as usize], self.mode) = (len as u32, mode);
        len
    }
}
