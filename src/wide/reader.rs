//! Reads a 64-bit set in batches, from both ends.

use super::{BucketIter, join, split};
use crate::cursor::{Batches, FRONT};
use crate::set::{self, Chunks, Source};

/// A bucket that has been taken from the middle and partly read.
type Open<S> = Option<(u32, set::Reader<S>)>;

/// The values left are those of `front`, then `middle`, then `back`.
#[derive(Clone)]
pub struct Reader<I, S> {
    front: Open<S>,
    middle: I,
    back: Open<S>,
    /// How many values `middle` has, until a seek makes that costly to know.
    middle_len: Option<u64>,
}

/// One end of a reader, so that each algorithm is written for both.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Front,
    Back,
}

impl<I: BucketIter<S>, S: Source> Reader<I, S> {
    #[inline]
    pub fn new(buckets: I, total: u64) -> Self {
        Self { front: None, middle: buckets, back: None, middle_len: Some(total) }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn take_middle(&mut self, end: End) -> Option<(u32, S)> {
        let (key, bucket) =
            if end == End::Front { self.middle.next() } else { self.middle.next_back() }?;
        self.middle_len = self.middle_len.map(|len| len.saturating_sub(bucket.parts().total()));
        Some((key, bucket))
    }

    /// The bucket at one end, then the one at the other.
    #[cfg_attr(for_speed, inline(always))]
    fn ends(&mut self, end: End) -> (&mut Open<S>, &mut Open<S>) {
        if end == End::Front {
            (&mut self.front, &mut self.back)
        } else {
            (&mut self.back, &mut self.front)
        }
    }

    /// Opens the next bucket at an end that has none open, and tells whether there was one.
    #[cfg_attr(for_speed, inline(always))]
    fn open(&mut self, end: End, next: Option<(u32, S)>) -> bool {
        let (near, far) = self.ends(end);
        *near = next.map(|(key, bucket)| (key, set::Reader::new(bucket))).or_else(|| far.take());
        near.is_some()
    }

    #[cfg_attr(for_speed, inline(always))]
    fn read_at(&mut self, end: End, out: &mut [u64]) -> usize {
        let mut len = 0;
        while len < out.len() {
            if let Some((key, reader)) = self.ends(end).0 {
                let mut lows = [0; FRONT];
                let lows = &mut lows[..FRONT.min(out.len() - len)];
                let read =
                    if end == End::Front { reader.read(lows) } else { reader.read_back(lows) };
                out[len..]
                    .iter_mut()
                    .zip(&lows[..read])
                    .for_each(|(slot, &low)| *slot = join(*key, low));
                if read > 0 {
                    return len + read;
                }
                *self.ends(end).0 = None;
            }
            match self.take_middle(end) {
                // Hash-like values have a bucket each, which is not worth a reader.
                Some((key, bucket)) if bucket.parts().total() == 1 => {
                    out[len] = join(key, set::query::min(bucket.parts()).unwrap_or_default());
                    len += 1;
                }
                next => {
                    if !self.open(end, next) {
                        break;
                    }
                }
            }
        }
        len
    }

    fn seek_at(&mut self, end: End, value: u64) {
        let (target, low) = split(value);
        let is_passed = |key: u32| if end == End::Front { key < target } else { key > target };
        while self.ends(end).0.as_ref().is_none_or(|(key, _)| is_passed(*key)) {
            if end == End::Front {
                self.middle.skip_below(target)
            } else {
                self.middle.skip_above(target)
            }
            self.middle_len = None;
            let next = self.take_middle(end);
            if !self.open(end, next) {
                return;
            }
        }
        if let Some((_, reader)) = self.ends(end).0.as_mut().filter(|(key, _)| *key == target) {
            if end == End::Front { reader.seek(low) } else { reader.seek_back(low) }
        }
    }

    fn skip_at(&mut self, end: End, count: u64) -> u64 {
        let mut skipped = 0;
        loop {
            if let Some((_, reader)) = self.ends(end).0 {
                let (rest, available) =
                    (count - skipped, reader.count((count - skipped).saturating_add(1)));
                if available > rest {
                    return skipped
                        + if end == End::Front {
                            reader.skip(rest)
                        } else {
                            reader.skip_back(rest)
                        };
                }
                skipped += available;
            }
            let next = self.take_middle(end);
            if !self.open(end, next) {
                return skipped;
            }
        }
    }
}

impl<I: BucketIter<S>, S: Source> Batches for Reader<I, S> {
    type Value = u64;

    fn read(&mut self, out: &mut [u64]) -> usize {
        self.read_at(End::Front, out)
    }

    fn read_back(&mut self, out: &mut [u64]) -> usize {
        self.read_at(End::Back, out)
    }

    fn seek(&mut self, value: u64) {
        self.seek_at(End::Front, value);
    }

    fn seek_back(&mut self, value: u64) {
        self.seek_at(End::Back, value);
    }

    fn count(&self, enough: u64) -> u64 {
        let mut count: u64 =
            self.front.iter().chain(&self.back).map(|(_, reader)| reader.count(enough)).sum();
        if let Some(len) = self.middle_len {
            return count + len;
        }
        for (_, bucket) in self.middle.clone() {
            if count >= enough {
                break;
            }
            count += bucket.parts().total();
        }
        count
    }

    fn skip(&mut self, count: u64) -> u64 {
        self.skip_at(End::Front, count)
    }

    fn skip_back(&mut self, count: u64) -> u64 {
        self.skip_at(End::Back, count)
    }
}
