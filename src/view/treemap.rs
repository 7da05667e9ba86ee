//! The view of a 64-bit set.

use core::fmt::{self, Debug, Formatter};
use core::iter::FusedIterator;

use super::RoaringView;
use crate::borrowed::Values;
use crate::borrowed::bitmap::Chunks;
use crate::borrowed::treemap::{BucketIter, Buckets, Decoder, TreemapSource};
use crate::format::treemap::{TreemapDirectory, Walk};
use crate::format::{BitmapDirectory, Lent};
#[cfg(feature = "alloc")]
use crate::{RoaringTreemap, memory::AllocError, memory::OrAbort};

/// A set of `u64` in the portable format, queried in place, as [`RoaringView`] is for `u32`.
///
/// The format has no index of its buckets and a view cannot allocate one, so finding a value's
/// bucket steps over those before it, in constant time each. Where there is an allocator, `indexed`
/// makes that logarithmic.
///
/// ```
/// use uproar::{RoaringTreemap, RoaringTreemapView};
///
/// let bytes = RoaringTreemap::from([1, 1 << 40]).to_bytes();
/// let view = RoaringTreemapView::new(&bytes).unwrap();
/// assert_eq!(view.next_value(2), Some(1 << 40));
/// ```
#[derive(Clone, Copy)]
pub struct RoaringTreemapView<'a>(pub(crate) TreemapDirectory<'a>);

/// The values of a [`RoaringTreemapView`], in rising order.
#[derive(Clone)]
pub struct TreemapIter<'a>(Values<Decoder<Walk<'a>, BitmapDirectory<'a>>>);

/// The non-empty buckets of a [`RoaringTreemapView`] in rising order: the high 32 bits, and a view
/// of the low 32.
#[derive(Clone)]
pub struct BitmapIter<'a>(Walk<'a>);

// The first lines of the examples in `src/api`.
macro_rules! import {
    () => {
        "use uproar::RoaringTreemap as Set;"
    };
}
macro_rules! import_view {
    () => {
        "use uproar::RoaringTreemapView as View;"
    };
}
macro_rules! let_set {
    ($name:ident = $values:expr) => {
        concat!(
            "let bytes = uproar::RoaringTreemap::from(",
            stringify!($values),
            ").to_bytes();\n",
            "let ",
            stringify!($name),
            " = uproar::RoaringTreemapView::new(&bytes).unwrap();"
        )
    };
}

#[path = "../api"]
mod api {
    use super::{TreemapDirectory as Directory, TreemapIter as new_iter};
    use crate::api::width::treemap::*;

    type Iter<'a> = super::TreemapIter<'a>;
    type This<'a> = View<'a>;
    const NAME: &str = "RoaringTreemapView";

    // In the order of the page. Blank lines keep rustfmt from sorting them.
    mod view;

    mod lookups;

    mod export;

    mod view_comparisons;

    mod content;
}

#[path = "../api"]
mod iter_api {
    use crate::api::width::treemap::Value;

    type This<'a> = super::TreemapIter<'a>;
    const NAME: &str = "TreemapIter";

    macro_rules! let_values {
        ($values:expr) => {
            concat!(let_set!(set = $values), "\nlet mut values = set.iter();")
        };
    }

    mod iterator;
}

/// # Buckets
impl<'a> RoaringTreemapView<'a> {
    /// The non-empty buckets, in rising order: the high 32 bits, and a view of the low 32.
    ///
    /// ```
    #[doc = let_set!(view = [5, 6, 1 << 32])]
    /// assert!(view.bitmaps().map(|(key, lows)| (key, lows.len())).eq([(0, 2), (1, 1)]));
    /// ```
    #[inline]
    #[must_use]
    pub fn bitmaps(&self) -> BitmapIter<'a> {
        BitmapIter(self.0.walk())
    }

    /// The low 32 bits of the values whose high 32 are `key`, unless there are none. It steps over the buckets
    /// before that one, which an indexed view does not.
    ///
    /// ```
    #[doc = let_set!(view = [5, 7 << 32 | 9])]
    /// assert!(view.bitmap(7).unwrap().contains(9) && view.bitmap(6).is_none());
    /// ```
    #[must_use]
    pub fn bitmap(&self, key: u32) -> Option<RoaringView<'a>> {
        self.0.walk().take_key(key).map(|set| RoaringView(set.with_total(set.total())))
    }

    #[inline]
    fn decoder(&self) -> Decoder<Walk<'a>, BitmapDirectory<'a>> {
        Decoder::new(self.0.walk())
    }
}

/// # Copying
#[cfg(feature = "alloc")]
impl RoaringTreemapView<'_> {
    /// An owned copy. Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(view = [1, 1 << 40])]
    /// let mut set = view.to_treemap();
    /// assert!(set.insert(9));
    /// ```
    #[inline]
    #[must_use]
    pub fn to_treemap(&self) -> RoaringTreemap {
        self.try_to_treemap().or_abort()
    }

    /// As [`to_treemap`](Self::to_treemap). Needs the `alloc` feature.
    ///
    /// ```
    #[doc = let_set!(view = [1, 1 << 40])]
    /// assert_eq!(view.try_to_treemap(), Ok([1, 1 << 40].into()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_to_treemap(&self) -> Result<RoaringTreemap, AllocError> {
        RoaringTreemap::copy_of(self.parts())
    }
}

impl<'a> Iterator for BitmapIter<'a> {
    type Item = (u32, RoaringView<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(key, set)| (key, RoaringView(set.with_total(set.total()))))
    }
}

impl DoubleEndedIterator for BitmapIter<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(|(key, set)| (key, RoaringView(set.with_total(set.total()))))
    }
}

impl FusedIterator for BitmapIter<'_> {}

impl Debug for BitmapIter<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.clone()).finish()
    }
}

impl<'a, D: Lent<Target = TreemapDirectory<'a>>> Buckets for D {
    type Set = BitmapDirectory<'a>;
    type Iter = Walk<'a>;

    const IS_INDEXED: bool = false;

    #[inline]
    fn total(self) -> u64 {
        self.total
    }

    #[inline]
    fn buckets(self) -> Walk<'a> {
        self.walk()
    }

    #[cfg_attr(for_speed, inline)]
    #[cfg_attr(small_flash, inline(never))]
    fn confirmed(self) -> Self {
        self.with_sound_headers();
        self
    }

    #[inline]
    fn last(self) -> Option<(u32, Self::Set)> {
        self.last_bucket()
    }
}

impl TreemapSource for RoaringTreemapView<'_> {
    type Parts<'s>
        = &'s TreemapDirectory<'s>
    where
        Self: 's;

    #[inline]
    fn parts(&self) -> Self::Parts<'_> {
        &self.0
    }
}
