//! An iterator's decoded values. Making one writes nothing but its counters.

use core::mem::MaybeUninit;

use crate::arch::Writer;
use crate::arch::shims::assume_init;
use crate::arch::tuning::{SMALL_MEMORY, SPARSE};

/// A 64-bit kernel has more stack than firmware. With 16 there, a `for` loop takes 1.5 times as long.
pub const CAPACITY: usize = match (SMALL_MEMORY, usize::BITS) {
    (false, _) => 128,
    (true, 64) => 64,
    (true, _) => 16,
};

/// What a buffer holds, and from which end of the set. Stretches are pairs of a start and an end.
/// Wide values come from a pack, and are pairs of a low and a high half.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Values,
    ValuesBack,
    Stretches,
    StretchesBack,
    Wide,
    WideBack,
}

/// Items in the order in which they were taken.
#[derive(Clone)]
#[repr(C)]
pub struct Buffer<const LEN: usize> {
    /// The index of the first item that is left, plus the mode's [`origin`]. For any other mode the
    /// index then seems too large, so one comparison checks the mode too.
    next: u32,
    /// That many items are initialized.
    len: u32,
    items: [MaybeUninit<u32>; LEN],
}

#[inline(always)]
const fn origin(mode: Mode) -> u32 {
    (mode as u32) << 16
}

impl<const LEN: usize> Buffer<LEN> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { next: 0, len: 0, items: [const { MaybeUninit::uninit() }; LEN] }
    }

    #[inline]
    pub fn mode(&self) -> Mode {
        match self.next >> 16 {
            0 => Mode::Values,
            1 => Mode::ValuesBack,
            2 => Mode::Stretches,
            4 if SPARSE => Mode::Wide,
            5 if SPARSE => Mode::WideBack,
            _ => Mode::StretchesBack,
        }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.next & 0xFFFF >= self.len
    }

    /// The items that are left, if they are of that mode.
    #[inline]
    pub fn items(&self, mode: Mode) -> &[u32] {
        let left = self.items.get(self.next.wrapping_sub(origin(mode)) as usize..self.len as usize);
        // SAFETY: the first `len` items are initialized.
        unsafe { assume_init(left.unwrap_or_default()) }
    }

    #[inline(always)]
    pub fn pop(&mut self, mode: Mode) -> Option<u32> {
        let index = self.next.wrapping_sub(origin(mode));
        if index >= self.len {
            return None;
        }
        self.next += 1;
        // SAFETY: the first `len` items exist, and are initialized.
        Some(unsafe { self.items.get_unchecked(index as usize).assume_init() })
    }

    #[inline(always)]
    pub fn pop_pair(&mut self, mode: Mode) -> Option<[u32; 2]> {
        let index = self.next.wrapping_sub(origin(mode)) as usize;
        if index.saturating_add(1) >= self.len as usize {
            return None;
        }
        self.next += 2;
        // SAFETY: the first `len` items exist, and are initialized.
        Some([index, index + 1].map(|at| unsafe { self.items.get_unchecked(at).assume_init() }))
    }

    /// Drops `count` of the items that are left.
    #[inline]
    pub fn discard(&mut self, count: usize) {
        self.next += count as u32;
    }

    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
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
        (self.next, self.len) = (origin(mode), len as u32);
        len
    }
}
