//! Compares a column of numbers with a range, 64 at a time.
//!
//! These kernels are generic and stand in no table, so a program links only those for the types that
//! it compares. Every type is compared as an unsigned one of its width, by one wrapping subtraction and
//! one comparison. A float is first turned into a signed integer that sorts as it does.

use bytemuck::Pod;

use super::Le64;
use super::shims::groups;

/// `u8`, `u16`, `u32` or `u64`.
pub trait Lane: Pod + Into<u64> {
    const BITS: u32 = 8 * size_of::<Self>() as u32;

    fn is_within(self, window: Window) -> bool;
    /// Flips all bits but the top one, if that is set.
    fn sortable(self) -> Self;
}

macro_rules! lanes {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        impl Lane for $unsigned {
            #[inline(always)]
            fn is_within(self, window: Window) -> bool {
                self.wrapping_sub(window.first as Self) <= window.span as Self
            }

            #[inline(always)]
            fn sortable(self) -> Self {
                self ^ (self as $signed >> (Self::BITS - 1)) as Self >> 1
            }
        }
    )*};
}

lanes!(u8, i8; u16, i16; u32, i32; u64, i64;);

/// `first` and the `span` values after it, wrapping around in the width of a lane.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub first: u64,
    pub span: u64,
}

#[inline(always)]
pub fn matches<T: Lane, const FLOAT: bool>(value: T, window: Window) -> bool {
    if FLOAT { value.sortable() } else { value }.is_within(window)
}

/// A bit for each of up to 64 values that matches.
#[cfg_attr(inline_kernels, inline(always))]
pub fn mask_of<T: Lane, const FLOAT: bool>(values: &[T], window: Window) -> u64 {
    values
        .iter()
        .rev()
        .fold(0, |mask, &value| mask << 1 | u64::from(matches::<T, FLOAT>(value, window)))
}

/// Clears the bit of each value that does not match, and those past the values. `mask` is `mask_of`
/// for a whole word, and is not asked about one that has no bit set.
#[cfg_attr(inline_kernels, inline(always))]
pub fn keep_matching_by<T: Lane, const FLOAT: bool>(
    values: &[T],
    window: Window,
    words: &mut [Le64],
    mask: impl Fn(&[T; 64]) -> u64,
) {
    let whole = groups(values);
    let (words, later) = words.split_at_mut(whole.len().min(words.len()));
    for (word, values) in words.iter_mut().zip(whole) {
        if word.get() != 0 {
            *word = Le64::new(word.get() & mask(values));
        }
    }
    if let [word, past @ ..] = later {
        *word = Le64::new(word.get() & mask_of::<T, FLOAT>(&values[64 * whole.len()..], window));
        past.fill(Le64::new(0));
    }
}

/// The portable kernel.
pub fn keep_matching<T: Lane, const FLOAT: bool>(values: &[T], window: Window, words: &mut [Le64]) {
    keep_matching_by::<T, FLOAT>(values, window, words, |values| {
        mask_of::<T, FLOAT>(values, window)
    });
}
