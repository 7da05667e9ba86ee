//! Takes the values of a 32-bit set from both ends.
//!
//! A decoder is a set together with the `Window` of values that are left. The window sees the back as a
//! mirror image of the front, and this module turns values into that image and out of it.

use super::window::Window;
use super::{BitmapSource, lookup};
use crate::arch::facing::mirror;
use crate::arch::{Le16, Writer};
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
        self.window.first::<BACK, false>(self.set.parts()).map(mirror::<BACK, _>)
    }

    #[cfg_attr(for_speed, inline(always))]
    fn take<const BACK: bool>(&mut self) -> Option<u32> {
        self.window.first::<BACK, true>(self.set.parts()).map(mirror::<BACK, _>)
    }

    #[inline(always)]
    fn take_first<const BACK: bool>(&mut self) -> Option<u32> {
        let set = self.set.parts();
        let value = if BACK { lookup::max(set) } else { lookup::min(set) }?;
        self.window.pass::<BACK>(mirror::<BACK, _>(value));
        Some(value)
    }

    #[inline]
    fn take_array<const BACK: bool>(&mut self, most: usize) -> Option<(u32, &[Le16])> {
        self.window.take_array::<BACK>(self.set.parts(), most)
    }

    #[inline]
    fn finish_stretch<const BACK: bool>(&mut self, value: u32) -> u32 {
        mirror::<BACK, _>(
            self.window.finish_stretch::<BACK>(self.set.parts(), mirror::<BACK, _>(value)),
        )
    }

    #[inline]
    fn fill<const BACK: bool, const STRETCHES: bool>(&mut self, out: &mut Writer<'_, u32>) {
        match STRETCHES {
            true => self.window.fill_stretches::<BACK>(self.set.parts(), out),
            false => self.window.fill::<BACK>(self.set.parts(), out),
        }
    }

    #[inline]
    fn widen(&self, low: u32) -> u32 {
        low
    }

    fn put_back<const BACK: bool>(&mut self, low: u32) {
        self.window.rewind::<BACK>(mirror::<BACK, _>(low));
    }

    #[inline]
    fn seek<const BACK: bool>(&mut self, value: u32) {
        self.window.seek::<BACK>(mirror::<BACK, _>(value));
    }

    #[cfg_attr(for_speed, inline(always))]
    fn nth<const BACK: bool>(&mut self, count: u64) -> Nth<u32> {
        match self.window.nth::<BACK>(self.set.parts(), count) {
            Nth::Found(value) => Nth::Found(mirror::<BACK, _>(value)),
            ended => ended,
        }
    }

    #[inline]
    fn nth_of_all<const BACK: bool>(&mut self, count: u64) -> Option<u32> {
        let set = self.set.parts();
        let rank = if BACK { lookup::len(set) - 1 - count } else { count };
        let value = lookup::select(set, rank as u32)?;
        self.window.pass::<BACK>(mirror::<BACK, _>(value));
        Some(value)
    }

    #[inline]
    fn has_at_least<const BACK: bool>(&mut self, count: usize) -> bool {
        self.window.has_at_least::<BACK>(self.set.parts(), count)
    }

    fn count(&self) -> u64 {
        self.window
            .bounds()
            .map_or(0, |(first, last)| lookup::range_cardinality(self.set.parts(), first, last))
    }
}
