//! Whole-register reads from the end of an array.

use core::mem::MaybeUninit;

use super::lanes::{Lanes, MAX_LANES};
use crate::arch::Le16;

/// Room for a copy of an array's end and the padding after it.
pub type Tail = MaybeUninit<[Le16; 4 * MAX_LANES]>;

/// An array that can be read `width` values at a time from any index, so loops need no tail.
pub struct Padded<'a> {
    values: &'a [Le16],
    /// Reads from this index on come from `tail`.
    tail_start: usize,
    tail: *const Le16,
}

impl<'a> Padded<'a> {
    /// `width` must be one or two registers.
    #[cfg_attr(inline_kernels, inline(always))]
    pub unsafe fn new<V: Lanes>(
        values: &'a [Le16],
        width: usize,
        fill: V,
        tail: &'a mut Tail,
    ) -> Self {
        let tail_start = values.len().saturating_sub(width);
        let tail = tail.as_mut_ptr().cast::<Le16>();
        for lane in (0..width).step_by(V::LANES) {
            let rest = values.get(tail_start + lane..).unwrap_or_default();
            // SAFETY: the tail has room for four registers, and the caller vouches for the CPU.
            unsafe {
                V::load_padded(rest, fill).store(tail.add(lane));
                fill.store(tail.add(width + lane));
            }
        }
        Self { values, tail_start, tail }
    }

    /// A pointer that is valid for `width` values, given an `index` up to the length.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn at(&self, index: usize) -> *const Le16 {
        if index < self.tail_start {
            self.values.as_ptr().wrapping_add(index)
        } else {
            self.tail.wrapping_add(index - self.tail_start)
        }
    }

    /// As `at`, for any index. Past the end there is only padding.
    #[cfg_attr(inline_kernels, inline(always))]
    pub fn at_or_end(&self, index: usize) -> *const Le16 {
        self.at(index.min(self.values.len()))
    }
}
