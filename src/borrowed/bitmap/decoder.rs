//! Takes the values of a 32-bit set from both ends.

use super::window::Window;
use super::{BitmapSource, Chunks, lookup};
use crate::arch::Writer;
use crate::borrowed::Decode;

/// The values of a set that lie in a window.
#[derive(Clone)]
pub struct Decoder<S> {
    set: S,
    window: Window,
}

impl<S: BitmapSource> Decoder<S> {
    #[inline]
    pub fn new(set: S) -> Self {
        Self { set, window: Window::new(0, 1 << 32) }
    }
}

/// `nth` may count values beyond the far end of the window, after which none is left anyway.
impl<S: BitmapSource> Decode for Decoder<S> {
    type Value = u32;

    #[inline]
    fn is_finished(&self) -> bool {
        self.window.start >= self.window.end
    }

    #[cfg_attr(for_speed, inline(always))]
    fn peek<const BACK: bool>(&mut self) -> Option<u32> {
        if BACK {
            self.window.peek_back(self.set.parts())
        } else {
            self.window.peek_front(self.set.parts())
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn take<const BACK: bool>(&mut self) -> Option<u32> {
        let value = self.peek::<BACK>()?;
        if BACK {
            self.window.end -= 1
        } else {
            self.window.start += 1
        }
        Some(value)
    }

    #[cfg_attr(for_speed, inline)]
    fn finish_stretch<const BACK: bool>(&mut self, value: u32) -> u32 {
        let (set, window) = (self.set.parts(), &mut self.window);
        let Some((first, last)) = window.bounds() else { return value };
        if BACK {
            window.end = lookup::prev_absent_until(set, last, first)
                .map_or(window.start, |gap| u64::from(gap) + 1);
            window.end as u32
        } else {
            let end = u64::from(value & !0xFFFF)
                + u64::from(set.chunk(window.index).stretch_end(value as u16, window.at));
            let beyond =
                || lookup::next_absent_until(set, end as u32, last).map_or(window.end, u64::from);
            window.start = if end & 0xFFFF == 0 && end < window.end { beyond() } else { end }
                .clamp(first.into(), window.end);
            (window.start - 1) as u32
        }
    }

    #[cfg_attr(for_speed, inline)]
    fn fill<const BACK: bool, const STRETCHES: bool>(&mut self, out: &mut Writer<'_, u32>) {
        let set = self.set.parts();
        match (BACK, STRETCHES) {
            (false, false) => self.window.fill(set, out),
            (false, true) => self.window.fill_stretches(set, out),
            (true, false) => self.window.fill_back(set, out),
            (true, true) => self.window.fill_stretches_back(set, out),
        }
    }

    #[inline]
    fn widen(&self, low: u32) -> u32 {
        low
    }

    fn give_back<const BACK: bool>(&mut self, low: u32) {
        let Window { start, end, .. } = self.window;
        self.window = if BACK {
            Window::new(start, u64::from(low) + 1)
        } else {
            Window::new(low.into(), end)
        };
    }

    #[inline]
    fn seek<const BACK: bool>(&mut self, value: u32) {
        match BACK {
            true => self.window.end = self.window.end.min(u64::from(value) + 1),
            false => self.window.start = self.window.start.max(value.into()),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn nth<const BACK: bool>(&mut self, count: u64) -> Result<u32, u64> {
        let set = self.set.parts();
        if BACK { self.window.nth_back(set, count) } else { self.window.nth(set, count) }
    }

    fn count(&self) -> u64 {
        self.window
            .bounds()
            .map_or(0, |(first, last)| lookup::range_cardinality(self.set.parts(), first, last))
    }
}
