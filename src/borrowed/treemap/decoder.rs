//! Takes the values of a 64-bit set from both ends.
//!
//! The entry at each end is *open*: it has a 32-bit decoder. When that runs out, the next entry is
//! opened, and when none is left in the middle, the one from the other end is taken over.

use super::{BucketIter, join, last_key, split};
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Le16, Writer};
use crate::borrowed::bitmap::{self, BitmapSource, Chunks, Form};
use crate::borrowed::{Decode, Nth, Value};

/// An entry that has been taken from the middle.
type Open<S> = (u32, bitmap::Decoder<S>);

/// The values left are those of `ends[0]`, then `middle`, then `ends[1]`.
///
/// `S` is a parameter of its own, as naming it through `I` would make iterators invariant.
#[derive(Clone)]
pub struct Decoder<I, S> {
    ends: [Option<Open<S>>; 2],
    middle: I,
    /// The high bits of the last batch.
    high: u64,
}

impl<I: BucketIter<Set = S>, S: BitmapSource> Decoder<I, S> {
    #[inline]
    pub fn new(buckets: I) -> Self {
        Self { ends: [None, None], middle: buckets, high: 0 }
    }

    #[inline]
    fn take_middle<const BACK: bool>(&mut self) -> Option<(u32, S)> {
        if BACK { self.middle.next_back() } else { self.middle.next() }
    }

    /// Makes `next` the bucket at an end, or else the one from the other end.
    #[inline]
    fn open<const BACK: bool>(&mut self, next: Option<(u32, S)>) -> Option<&mut Open<S>> {
        self.ends[usize::from(BACK)] = match next {
            Some((key, bucket)) => Some((key, bitmap::Decoder::new(bucket))),
            None => self.ends[usize::from(!BACK)].take(),
        };
        self.ends[usize::from(BACK)].as_mut()
    }

    #[inline]
    fn is_closed<const BACK: bool>(&self) -> bool {
        self.ends[usize::from(BACK)].as_ref().is_none_or(|(_, decoder)| decoder.is_finished())
    }

    /// The bucket at an end, unless all are known to be finished.
    #[inline]
    fn near<const BACK: bool>(&mut self) -> Option<&mut Open<S>> {
        while self.is_closed::<BACK>() {
            let next = self.take_middle::<BACK>();
            self.open::<BACK>(next)?;
        }
        self.ends[usize::from(BACK)].as_mut()
    }
}

impl<I: BucketIter<Set = S>, S: BitmapSource> Decode for Decoder<I, S> {
    type Value = u64;

    const HAS_PACKS: bool = I::HAS_PACKS;

    #[inline]
    fn peek<const BACK: bool>(&mut self) -> Option<u64> {
        loop {
            let (key, decoder) = self.near::<BACK>()?;
            let value = match decoder.pack() {
                Some(mut pack) => pack.peek::<BACK>(),
                None => decoder.peek::<BACK>().map(|low| join(*key, low)),
            };
            if value.is_some() {
                return value;
            }
        }
    }

    #[inline]
    fn take<const BACK: bool>(&mut self) -> Option<u64> {
        loop {
            let (key, decoder) = self.near::<BACK>()?;
            let value = match decoder.pack() {
                Some(mut pack) => pack.take::<BACK>(),
                None => decoder.take::<BACK>().map(|low| join(*key, low)),
            };
            if value.is_some() {
                return value;
            }
        }
    }

    #[inline]
    fn take_first<const BACK: bool>(&mut self) -> Option<u64> {
        let next = self.take_middle::<BACK>();
        let (key, decoder) = self.open::<BACK>(next)?;
        match decoder.pack() {
            Some(mut pack) => pack.take::<BACK>(),
            None => Some(join(*key, decoder.take_first::<BACK>()?)),
        }
    }

    #[inline]
    fn take_array<const BACK: bool>(&mut self, most: usize) -> Option<(u64, &[Le16])> {
        // Opening the next bucket is left to `take_lone`, which can do without.
        let (key, decoder) = self.ends[usize::from(BACK)].as_mut()?;
        if decoder.pack().is_some() {
            return None;
        }
        decoder.take_array::<BACK>(most).map(|(high, lows)| (join(*key, high), lows))
    }

    #[inline]
    fn take_sparse<const BACK: bool>(&mut self, most: usize) -> Option<&[u64]> {
        let (_, decoder) = I::HAS_PACKS.then(|| self.near::<BACK>())??;
        Some(decoder.pack()?.take_many::<BACK>(most)).filter(|values| !values.is_empty())
    }

    /// In a view, hash-like values have a bucket each, which is not worth opening.
    #[inline]
    fn take_lone<const BACK: bool>(&mut self) -> Option<u64> {
        if I::HAS_PACKS {
            return None;
        }
        // A bucket may have given its last value without knowing. Unless that is found out here,
        // `next_range` takes 1.3 times as long.
        let has_more = |(_, decoder): &mut Open<S>| !FAST_PATHS || decoder.peek::<BACK>().is_some();
        if !self.is_closed::<BACK>() && self.ends[usize::from(BACK)].as_mut().is_some_and(has_more)
        {
            return None;
        }
        let (key, bucket) = self.take_middle::<BACK>()?;
        if let Some(low) = bucket.lone_value() {
            self.ends[usize::from(BACK)] = None;
            return Some(join(key, low));
        }
        self.open::<BACK>(Some((key, bucket)));
        None
    }

    fn finish_stretch<const BACK: bool>(&mut self, mut value: u64) -> u64 {
        loop {
            // A lone value's bucket was never opened.
            if let Some((key, decoder)) = &mut self.ends[usize::from(BACK)] {
                value = match decoder.pack() {
                    Some(mut pack) => pack.finish_stretch::<BACK>(value),
                    None => join(*key, decoder.finish_stretch::<BACK>(value as u32)),
                };
            }
            match value.step::<BACK>().filter(|_| (value as u32).step::<BACK>().is_none()) {
                Some(next) if self.peek::<BACK>() == Some(next) => value = next,
                _ => return value,
            }
            self.take::<BACK>();
        }
    }

    #[inline]
    fn fill<const BACK: bool, const STRETCHES: bool>(&mut self, out: &mut Writer<'_, u32>) {
        let before = out.len();
        while let Some((key, decoder)) = self.near::<BACK>() {
            self.high = match decoder.pack() {
                // The stretches of a pack are few to a bucket, so they are found among its whole values.
                Some(_) if STRETCHES => break,
                Some(mut pack) => {
                    let first = pack.peek::<BACK>().unwrap_or(0);
                    pack.fill::<BACK>(out);
                    first & !u64::from(u32::MAX)
                }
                None => {
                    decoder.fill::<BACK, STRETCHES>(out);
                    join(*key, 0)
                }
            };
            if STRETCHES || out.len() > before {
                break;
            }
        }
    }

    #[inline]
    fn widen(&self, low: u32) -> u64 {
        self.high | u64::from(low)
    }

    fn put_back<const BACK: bool>(&mut self, value: u64) {
        let Some((_, decoder)) = &mut self.ends[usize::from(BACK)] else { return };
        match decoder.pack() {
            Some(mut pack) => pack.put_back::<BACK>(value),
            None => decoder.put_back::<BACK>(value as u32),
        }
    }

    #[cfg_attr(for_speed, inline)]
    fn seek<const BACK: bool>(&mut self, value: u64) {
        let (target, low) = split(value);
        let keys = |(key, decoder): &Open<S>| *key..=last_key(*key, decoder.set());
        let is_passed =
            |open: &Open<S>| if BACK { open.0 > target } else { *keys(open).end() < target };
        let seek_in = |open: &mut Option<Open<S>>| {
            let (_, decoder) = open.as_mut().filter(|open| keys(open).contains(&target))?;
            match decoder.pack() {
                Some(mut pack) => pack.seek::<BACK>(value),
                None => decoder.seek::<BACK>(low),
            }
            Some(())
        };
        // A short range lies within the entry that its other end has opened.
        if seek_in(&mut self.ends[usize::from(!BACK)]).is_some() {
            self.ends[usize::from(BACK)] = None;
            return self.middle.clear();
        }
        while self.ends[usize::from(BACK)].as_ref().is_none_or(is_passed) {
            if BACK {
                self.middle.skip_above(target)
            } else {
                self.middle.skip_below(target)
            }
            let next = self.take_middle::<BACK>();
            if self.open::<BACK>(next).is_none() {
                return;
            }
        }
        seek_in(&mut self.ends[usize::from(BACK)]);
    }

    fn nth<const BACK: bool>(&mut self, mut count: u64) -> Nth<u64> {
        let known_len = |entry: &S| match entry.pack() {
            Some(values) => Some(values.len() as u64),
            None => match entry.parts() {
                Form::Chunked(set) => set.known_total(),
                sparse => Some(sparse.total()),
            },
        };
        loop {
            let Some((key, decoder)) = self.near::<BACK>() else {
                return Nth::Ended { yet_to_drop: count };
            };
            let nth = match decoder.pack() {
                Some(mut pack) => pack.nth::<BACK>(count),
                None => decoder.nth::<BACK>(count).map(|low| join(*key, low)),
            };
            let Nth::Ended { yet_to_drop } = nth else { return nth };
            count = yet_to_drop;
            // Whole entries are passed without being opened.
            loop {
                let next = self.take_middle::<BACK>();
                match next.as_ref().and_then(|(_, entry)| count.checked_sub(known_len(entry)?)) {
                    Some(rest) => count = rest,
                    None => {
                        self.open::<BACK>(next);
                        break;
                    }
                }
            }
        }
    }

    fn count(&self) -> u64 {
        self.ends.iter().flatten().map(|(_, decoder)| decoder.count()).sum::<u64>()
            + self.middle.total()
    }
}
