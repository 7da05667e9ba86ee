//! Takes the values of a 32-bit set from both ends.
//!
//! A decoder is a set together with the `Window` of values that are left. The window sees the back as a
//! mirror image of the front, and this module turns values into that image and out of it.

use super::Form::{Chunked, Sparse};
use super::window::Window;
use super::{BitmapSource, Chunks, chunked, lookup};
use crate::arch::facing::mirror;
use crate::arch::{Le16, Writer};
use crate::borrowed::sparse::Scan;
use crate::borrowed::{Decode, Nth};

/// The values of a set that lie in a window.
#[derive(Clone)]
pub struct Decoder<S> {
    set: S,
    window: Window,
}

impl<S: BitmapSource> Decoder<S> {
    #[inline]
    pub fn new(set: S) -> Self {
        Self { set, window: Window::ALL }
    }

    #[inline(always)]
    pub fn set(&self) -> &S {
        &self.set
    }

    /// If the set is a pack, this is the way to its values, and of `Decode` only `is_finished` and
    /// `count` may be called.
    #[inline(always)]
    pub fn pack(&mut self) -> Option<Scan<'_, u64>> {
        Some(Scan(self.set.pack()?, &mut self.window))
    }
}

/// `nth` may count values beyond the far end of the window, after which none is left anyway.
impl<S: BitmapSource> Decode for Decoder<S> {
    type Value = u32;

    #[inline]
    fn is_finished(&self) -> bool {
        !self.window.is_open
    }

    #[cfg_attr(for_speed, inline(always))]
    fn peek<const BACK: bool>(&mut self) -> Option<u32> {
        match self.set.parts() {
            Chunked(set) => self.window.first::<BACK, false>(set).map(mirror::<BACK, _>),
            Sparse(values) => Scan(values, &mut self.window).peek::<BACK>(),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn take<const BACK: bool>(&mut self) -> Option<u32> {
        match self.set.parts() {
            Chunked(set) => self.window.first::<BACK, true>(set).map(mirror::<BACK, _>),
            Sparse(values) => Scan(values, &mut self.window).take::<BACK>(),
        }
    }

    #[inline(always)]
    fn take_first<const BACK: bool>(&mut self) -> Option<u32> {
        let set = self.set.parts();
        let value = if BACK { lookup::max(set) } else { lookup::min(set) }?;
        match set {
            Chunked(_) => self.window.pass::<BACK>(mirror::<BACK, _>(value)),
            Sparse(_) => *self.window.items::<BACK>() = 1,
        }
        Some(value)
    }

    #[inline]
    fn take_array<const BACK: bool>(&mut self, most: usize) -> Option<(u32, &[Le16])> {
        let Chunked(set) = self.set.parts() else { return None };
        self.window.take_array::<BACK>(set, most)
    }

    #[inline(always)]
    fn take_sparse<const BACK: bool>(&mut self, most: usize) -> Option<&[u32]> {
        let Sparse(values) = self.set.parts() else { return None };
        Some(Scan(values, &mut self.window).take_many::<BACK>(most)).filter(|all| !all.is_empty())
    }

    #[inline]
    fn finish_stretch<const BACK: bool>(&mut self, value: u32) -> u32 {
        match self.set.parts() {
            Chunked(set) => {
                mirror::<BACK, _>(self.window.finish_stretch::<BACK>(set, mirror::<BACK, _>(value)))
            }
            Sparse(values) => Scan(values, &mut self.window).finish_stretch::<BACK>(value),
        }
    }

    #[inline]
    fn fill<const BACK: bool, const STRETCHES: bool>(&mut self, out: &mut Writer<'_, u32>) {
        match (self.set.parts(), STRETCHES) {
            (Chunked(set), true) => self.window.fill_stretches::<BACK>(set, out),
            (Chunked(set), false) => self.window.fill::<BACK>(set, out),
            (Sparse(values), true) => Scan(values, &mut self.window).fill_stretches::<BACK>(out),
            (Sparse(values), false) => Scan(values, &mut self.window).fill::<BACK>(out),
        }
    }

    #[inline]
    fn widen(&self, low: u32) -> u32 {
        low
    }

    fn put_back<const BACK: bool>(&mut self, value: u32) {
        match self.set.parts() {
            Chunked(_) => self.window.rewind::<BACK>(mirror::<BACK, _>(value)),
            Sparse(values) => Scan(values, &mut self.window).put_back::<BACK>(value),
        }
    }

    #[inline]
    fn seek<const BACK: bool>(&mut self, value: u32) {
        match self.set.parts() {
            Chunked(_) => self.window.seek::<BACK>(mirror::<BACK, _>(value)),
            Sparse(values) => Scan(values, &mut self.window).seek::<BACK>(value),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn nth<const BACK: bool>(&mut self, count: u64) -> Nth<u32> {
        match self.set.parts() {
            Chunked(set) => self.window.nth::<BACK>(set, count).map(mirror::<BACK, _>),
            Sparse(values) => Scan(values, &mut self.window).nth::<BACK>(count),
        }
    }

    #[inline]
    fn nth_of_all<const BACK: bool>(&mut self, count: u64) -> Option<u32> {
        let set = match self.set.parts() {
            Chunked(set) => set,
            Sparse(values) => return Scan(values, &mut self.window).nth::<BACK>(count).found(),
        };
        let rank = if BACK { set.total() - 1 - count } else { count };
        let value = chunked::select(set, rank as u32)?;
        self.window.pass::<BACK>(mirror::<BACK, _>(value));
        Some(value)
    }

    #[inline]
    fn has_at_least<const BACK: bool>(&mut self, count: usize) -> bool {
        matches!(self.set.parts(), Chunked(set) if self.window.has_at_least::<BACK>(set, count))
    }

    fn count(&self) -> u64 {
        if let Some(values) = self.set.pack() {
            return self.window.left_of(values).len() as u64;
        }
        match (self.set.parts(), self.window.bounds()) {
            (Chunked(set), Some((first, last))) => chunked::range_cardinality(set, first, last),
            (Chunked(_), None) => 0,
            (Sparse(values), _) => self.window.left_of(values).len() as u64,
        }
    }
}
