//! The types that a column can hold, and how bounds on them become a window of integers.

use core::ops::{Bound, RangeBounds};

use bytemuck::Pod;

use crate::arch::column::{Lane, Window};

/// What [`Query::matching`](crate::Query::matching) can compare: an integer of up to 64 bits, `f32` or
/// `f64`. The trait is sealed.
pub trait Number: Ranked {}

/// It cannot be named outside the crate.
pub trait Ranked: Pod {
    #[doc(hidden)]
    type Lane: Lane;
    #[doc(hidden)]
    const IS_FLOAT: bool;
    #[doc(hidden)]
    const ENDS: [Self; 2];

    /// The least and the greatest integer that stand for a number equal to this, unless it is NaN.
    #[doc(hidden)]
    fn ranks(self) -> Option<[i128; 2]>;
}

macro_rules! integers {
    ($($lane:ty: $($type:ty),*;)*) => {$($(
        impl Number for $type {}

        impl Ranked for $type {
            type Lane = $lane;
            const IS_FLOAT: bool = false;
            const ENDS: [Self; 2] = [Self::MIN, Self::MAX];

            #[inline]
            fn ranks(self) -> Option<[i128; 2]> {
                Some([self as i128; 2])
            }
        }
    )*)*};
}

integers!(u8: u8, i8; u16: u16, i16; u32: u32, i32; u64: u64, i64;);
#[cfg(target_pointer_width = "32")]
integers!(u32: usize, isize;);
#[cfg(target_pointer_width = "64")]
integers!(u64: usize, isize;);

macro_rules! floats {
    ($($type:ty: $lane:ty, $signed:ty;)*) => {$(
        impl Number for $type {}

        impl Ranked for $type {
            type Lane = $lane;
            const IS_FLOAT: bool = true;
            const ENDS: [Self; 2] = [Self::NEG_INFINITY, Self::INFINITY];

            #[inline]
            fn ranks(self) -> Option<[i128; 2]> {
                match i128::from(self.to_bits().sortable() as $signed) {
                    _ if self.is_nan() => None,
                    // These are the two zeros.
                    -1 | 0 => Some([-1, 0]),
                    rank => Some([rank; 2]),
                }
            }
        }
    )*};
}

floats!(f32: u32, i32; f64: u64, i64;);

/// `None` if no number is within the bounds.
pub fn window<T: Number>(bounds: impl RangeBounds<T>) -> Option<Window> {
    let first = match bounds.start_bound() {
        Bound::Included(start) => start.ranks()?[0],
        Bound::Excluded(start) => start.ranks()?[1] + 1,
        Bound::Unbounded => T::ENDS[0].ranks()?[0],
    };
    let last = match bounds.end_bound() {
        Bound::Included(end) => end.ranks()?[1],
        Bound::Excluded(end) => end.ranks()?[0] - 1,
        Bound::Unbounded => T::ENDS[1].ranks()?[1],
    };
    Some(Window { first: first as u64, span: u64::try_from(last - first).ok()? })
}
