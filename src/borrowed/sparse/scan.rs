//! Takes whole values from either end, for the decoders of both widths.
//!
//! To a `Window` the values are like the array of one long chunk, so all that it keeps is how many each end
//! has passed.

use crate::arch::Writer;
use crate::arch::facing::{self, mirror};
use crate::arch::search::partition;
use crate::borrowed::bitmap::Window;
use crate::borrowed::{Nth, Value};

/// How many of the values at an end are `before` some target. The answer is probably small.
#[inline(always)]
pub fn passed_before<const BACK: bool, V: Value>(
    values: &[V],
    before: impl Fn(V) -> bool,
) -> usize {
    let is_before = |passed| facing::item::<BACK, V>(values, passed).is_some_and(|&v| before(v));
    if !is_before(1) {
        return usize::from(is_before(0));
    }
    let mut reach = 8;
    while is_before(reach) {
        reach *= 8;
    }
    let near = facing::nearest::<BACK, V>(values, reach);
    if BACK {
        near.len() - partition(near, |value| !before(value))
    } else {
        partition(near, before)
    }
}

/// Some values, and the window over them.
pub struct Scan<'a, V>(pub &'a [V], pub &'a mut Window);

impl<'a, V: Value> Scan<'a, V> {
    #[inline(always)]
    pub fn left(&self) -> &'a [V] {
        self.1.left_of(self.0)
    }

    /// Takes up to `most` values, and returns them in rising order.
    #[inline(always)]
    pub fn take_many<const BACK: bool>(&mut self, most: usize) -> &'a [V] {
        let (taken, rest) = facing::split::<BACK, V>(self.left(), most);
        *self.1.items::<BACK>() += taken.len() as u16;
        self.1.is_open = !rest.is_empty();
        taken
    }

    #[inline(always)]
    pub fn peek<const BACK: bool>(&mut self) -> Option<V> {
        self.1.is_open = !self.left().is_empty();
        facing::item::<BACK, V>(self.left(), 0).copied()
    }

    #[inline(always)]
    pub fn take<const BACK: bool>(&mut self) -> Option<V> {
        self.take_many::<BACK>(1).first().copied()
    }

    /// Takes the rest of the stretch of `value`, which was just taken or peeked at. Returns its last value.
    #[inline]
    pub fn finish_stretch<const BACK: bool>(&mut self, mut value: V) -> V {
        let follows = |next: V, value: V| next == value || Some(next) == value.step::<BACK>();
        while let Some(next) = self.peek::<BACK>().filter(|&next| follows(next, value)) {
            self.take::<BACK>();
            value = next;
        }
        value
    }

    #[inline]
    pub fn seek<const BACK: bool>(&mut self, target: V) {
        let before = |value| mirror::<BACK, V>(value) < mirror::<BACK, V>(target);
        self.take_many::<BACK>(passed_before::<BACK, V>(self.left(), before));
    }

    /// Goes back to `value`, which this end has taken.
    pub fn put_back<const BACK: bool>(&mut self, value: V) {
        *self.1.items::<BACK>() = 0;
        self.seek::<BACK>(value);
    }

    #[inline]
    pub fn nth<const BACK: bool>(&mut self, count: u64) -> Nth<V> {
        let dropped = self.take_many::<BACK>(count.try_into().unwrap_or(usize::MAX)).len();
        self.take::<BACK>().map_or(Nth::Ended { yet_to_drop: count - dropped as u64 }, Nth::Found)
    }

    /// Takes values of one bucket, and appends their low 32 bits.
    #[inline]
    pub fn fill<const BACK: bool>(&mut self, out: &mut Writer<'_, u32>) {
        let Some(first) = self.peek::<BACK>() else { return };
        let is_in_bucket = |value| super::are_grouped(value, first, super::BUCKET_BITS);
        let count = match size_of::<V>() > size_of::<u32>() {
            true => passed_before::<BACK, V>(self.left(), is_in_bucket).min(out.spare()),
            false => out.spare(),
        };
        let taken = self.take_many::<BACK>(count);
        out.extend_with(taken.len(), |passed| {
            taken[facing::index_of::<BACK>(taken.len(), passed)].into() as u32
        });
    }
}

impl Scan<'_, u32> {
    /// Takes whole stretches, and appends the start and the end of each as they are seen from that end.
    /// It leaves one that could go on in the next bucket.
    pub fn fill_stretches<const BACK: bool>(&mut self, out: &mut Writer<'_, u32>) {
        let (left, mut passed) = (self.left(), 0);
        let at = |passed| facing::item::<BACK, u32>(left, passed).map(|&v| mirror::<BACK, _>(v));
        while let Some(start) = at(passed).filter(|_| out.spare() >= 2) {
            let len = (1..).find(|&len| at(passed + len as usize) != Some(start.wrapping_add(len)));
            let Some(end) = len.and_then(|len| start.checked_add(len)) else { break };
            out.extend_from_slice(&[start, end]);
            passed += (end - start) as usize;
        }
        self.take_many::<BACK>(passed);
    }
}
