//! The view of a 32-bit set.

use crate::borrowed::Values;
use crate::borrowed::bitmap::{BitmapSource, Decoder, Form};
use crate::format::BitmapDirectory;
#[cfg(feature = "alloc")]
use crate::{RoaringBitmap, memory::AllocError, memory::OrAbort};

/// A set of `u32` in the portable format, queried in place: in a memory map, a page or flash.
///
/// The bytes may have any alignment. Lookups allocate nothing. The operators `&`, `|`, `^` and `-`
/// take any mix of views and owned sets, run the same kernels, and give an owned set.
///
/// ```
/// use uproar::{RoaringBitmap, RoaringView};
///
/// let bytes = RoaringBitmap::from([2, 3, 5, 7]).to_bytes();
/// let primes = RoaringView::new(&bytes).unwrap();
/// assert!(primes.contains(5));
///
/// let odd = RoaringBitmap::from([1, 3, 5, 7, 9]);
/// assert_eq!(primes.intersection_len(&odd), 3);
/// assert_eq!((primes - &odd).to_vec(), [2]);
/// ```
#[derive(Clone, Copy)]
pub struct RoaringView<'a>(pub(crate) BitmapDirectory<'a>);

/// The values of a [`RoaringView`], in rising order.
#[derive(Clone)]
pub struct Iter<'a>(Values<Decoder<BitmapDirectory<'a>>>);

// The first lines of the examples in `src/api`.
macro_rules! import {
    () => {
        "use uproar::RoaringBitmap as Set;"
    };
}
macro_rules! import_view {
    () => {
        "use uproar::RoaringView as View;"
    };
}
macro_rules! let_set {
    ($name:ident = $values:expr) => {
        concat!(
            "let bytes = uproar::RoaringBitmap::from(",
            stringify!($values),
            ").to_bytes();\n",
            "let ",
            stringify!($name),
            " = uproar::RoaringView::new(&bytes).unwrap();"
        )
    };
}

#[path = "../api"]
mod api {
    use super::{BitmapDirectory as Directory, Iter as new_iter};
    use crate::api::width::bitmap::*;

    type Iter<'a> = super::Iter<'a>;
    type This<'a> = View<'a>;
    const NAME: &str = "RoaringView";

    // In the order of the page. Blank lines keep rustfmt from sorting them.
    mod view;

    mod lookups;

    mod export;

    mod view_comparisons;

    mod content;
}

#[path = "../api"]
mod iter_api {
    use crate::api::width::bitmap::Value;

    type This<'a> = super::Iter<'a>;
    const NAME: &str = "Iter";

    macro_rules! let_values {
        ($values:expr) => {
            concat!(let_set!(set = $values), "\nlet mut values = set.iter();")
        };
    }

    mod iterator;
}

impl<'a> RoaringView<'a> {
    #[inline]
    fn decoder(&self) -> Decoder<BitmapDirectory<'a>> {
        Decoder::new(self.0)
    }
}

/// # Copying
#[cfg(feature = "alloc")]
impl RoaringView<'_> {
    /// An owned copy. Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(view = [2, 3])]
    /// let mut set = view.to_bitmap();
    /// assert!(set.insert(9));
    /// ```
    #[inline]
    #[must_use]
    pub fn to_bitmap(&self) -> RoaringBitmap {
        self.try_to_bitmap().or_abort()
    }

    /// As [`to_bitmap`](Self::to_bitmap). Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(view = [2, 3])]
    /// assert_eq!(view.try_to_bitmap(), Ok([2, 3].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_to_bitmap(&self) -> Result<RoaringBitmap, AllocError> {
        RoaringBitmap::copy_of(self.parts())
    }
}

impl BitmapSource for RoaringView<'_> {
    type Parts<'s>
        = &'s BitmapDirectory<'s>
    where
        Self: 's;

    #[inline(always)]
    fn parts(&self) -> Form<'_, Self::Parts<'_>> {
        Form::Chunked(&self.0)
    }
}
