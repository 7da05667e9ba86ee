//! The values of a query, found a chunk at a time, from either end.
//!
//! Each chunk of the result becomes a container, which the ordinary iterator of sets decodes. A stretch of
//! full chunks is evaluated once, and `nth`, `count` and `last` pass it by arithmetic.

use core::ops::RangeInclusive;

use super::evaluate::Evaluator;
use super::expression::Expression;
use super::owners::Owners;
use crate::arch::CHUNK_VALUES;
use crate::arch::facing::{FRONT, mirror};
use crate::arch::tuning::SMALL_MEMORY;
use crate::borrowed::bitmap::Decoder;
use crate::borrowed::{Value, Values};
use crate::container::Container;
use crate::memory::{AllocError, Scratch};

/// Going backwards, `resume` and `full_until` are [mirror images](crate::arch::facing).
#[derive(Clone)]
pub struct QueryValues<'a, const BACK: bool> {
    evaluator: Evaluator<'a>,
    /// What is left of the last chunk that was evaluated.
    lows: Values<Decoder<Container>>,
    high: u64,
    /// Where the values after those start, unless that is past the last.
    resume: Option<u64>,
    /// From there on, no value is missing before this key.
    full_until: u64,
    /// Keeps alive the sets that the query owned, which the evaluator refers to. So it is dropped last.
    _owners: Owners,
}

impl<'a, const BACK: bool> QueryValues<'a, BACK> {
    pub fn new(expression: &Expression<'a>) -> Result<Self, AllocError> {
        let _owners = expression.owners.try_clone()?;
        let (evaluator, lows) =
            (Evaluator::default(), Values::new(Decoder::new(Container::EMPTY), 0));
        let mut values = Self { evaluator, lows, high: 0, resume: Some(0), full_until: 0, _owners };
        values.evaluator.start(expression, BACK).map(|()| values)
    }

    /// Evaluates the next chunk that has values, if there is one, and tells whether it has the very
    /// value at which it resumed.
    #[inline(never)]
    fn refill(&mut self) -> Result<Option<bool>, AllocError> {
        let Some(from) = self.resume else { return Ok(None) };
        let (key, container) = if from >> 16 < self.full_until {
            (from >> 16, Container::range(0, CHUNK_VALUES))
        } else if let Some((keys, container)) =
            self.evaluator.next_container(from >> 16, &mut Scratch::new())?
        {
            if container.len() == CHUNK_VALUES {
                self.full_until = keys.end;
            }
            (keys.start, container)
        } else {
            self.resume = None;
            return Ok(None);
        };
        let follows =
            key == from >> 16 && container.chunk().contains(mirror::<BACK, _>(from as u16));
        self.lows.restart(container.len().into(), Decoder::new(container));
        self.high = mirror::<BACK, _>(key << 16) & !0xFFFF;
        self.resume = (key << 16).checked_add(1 << 16);
        if from > key << 16 {
            self.advance_to(mirror::<BACK, _>(from));
        }
        Ok(Some(follows))
    }

    #[inline]
    pub fn next<V: Value>(&mut self) -> Result<Option<V>, AllocError> {
        loop {
            match self.lows.next::<BACK>() {
                Some(low) => return Ok(Some(V::truncate(self.high | u64::from(low)))),
                None if self.refill()?.is_some() => {}
                None => return Ok(None),
            }
        }
    }

    /// Drops the values that come before `target`.
    pub fn advance_to(&mut self, target: u64) {
        let low = target.checked_sub(self.high).map(|low| low.min(CHUNK_VALUES.into()) as u32);
        match low {
            None if BACK => self.lows.seek::<FRONT>(CHUNK_VALUES),
            _ => self.lows.seek::<BACK>(low.unwrap_or(0)),
        }
        self.resume = self.resume.map(|resume| resume.max(mirror::<BACK, _>(target)));
    }

    /// Drops up to `count` of the values that are known to follow without a gap, but not the last of
    /// them. Tells how many.
    fn pass_full_chunks(&mut self, count: u64) -> u64 {
        let Some(from) = self.resume.filter(|from| from >> 16 < self.full_until) else { return 0 };
        let passed = count.min((self.full_until << 16).wrapping_sub(1) - from);
        self.resume = Some(from + passed);
        passed
    }

    /// Drops up to `most` values, and tells how many. Whole chunks are evaluated, but not decoded.
    pub fn skip(&mut self, most: u64) -> Result<u64, AllocError> {
        let mut left = most;
        while left > 0 {
            let dropped = left.min(self.lows.count());
            if let Some(last) = dropped.checked_sub(1) {
                self.lows.nth::<BACK>(last);
            }
            left -= dropped;
            left -= self.pass_full_chunks(left);
            if left > 0 && self.refill()?.is_none() {
                break;
            }
        }
        Ok(most - left)
    }

    /// The value that would come last. Chunks are evaluated, but not decoded.
    pub fn last<V: Value>(mut self) -> Result<Option<V>, AllocError> {
        let mut last = None;
        loop {
            let low = if BACK { self.lows.next::<FRONT>() } else { self.lows.next::<true>() };
            last = low.map(|low| V::truncate(self.high | u64::from(low))).or(last);
            self.pass_full_chunks(u64::MAX);
            if self.refill()?.is_none() {
                return Ok(last);
            }
        }
    }

    /// The greatest value that is left, or else the least.
    pub fn outermost<V: Value>(mut self, is_greatest: bool) -> Result<Option<V>, AllocError> {
        if is_greatest == BACK { self.next() } else { self.last() }
    }

    /// Fills the start of `out`. Tells how far, and whether a failure stopped it there.
    pub fn next_many<V: Value>(&mut self, out: &mut [V]) -> (usize, Result<(), AllocError>) {
        let (mut len, mut lows) = (0, [0; if SMALL_MEMORY { 8 } else { 256 }]);
        while len < out.len() {
            let wanted = lows.len().min(out.len() - len);
            let lows = self.lows.next_many::<BACK>(&mut lows[..wanted]);
            out[len..]
                .iter_mut()
                .zip(&*lows)
                .for_each(|(slot, &low)| *slot = V::truncate(self.high | u64::from(low)));
            len += lows.len();
            if lows.len() < wanted {
                match self.refill() {
                    Ok(Some(_)) => {}
                    outcome => return (len, outcome.map(drop)),
                }
            }
        }
        (len, Ok(()))
    }
}

impl QueryValues<'_, FRONT> {
    #[inline]
    pub fn next_range<V: Value>(&mut self) -> Result<Option<RangeInclusive<V>>, AllocError> {
        let (first, last) = loop {
            match self.lows.next_range::<FRONT>().map(RangeInclusive::into_inner) {
                Some((first, last)) => {
                    break (self.high | u64::from(first), self.high | u64::from(last));
                }
                None if self.refill()?.is_some() => {}
                None => return Ok(None),
            }
        };
        let last = if last as u16 == u16::MAX { self.finish_stretch(first, last)? } else { last };
        Ok(Some(V::truncate(first)..=V::truncate(last)))
    }

    /// Takes all that follow without a gap a stretch that has reached the end of its chunk. Returns the last.
    #[inline(never)]
    fn finish_stretch(&mut self, first: u64, mut last: u64) -> Result<u64, AllocError> {
        while last as u16 == u16::MAX {
            if self.full_until > last >> 16 {
                last = (self.full_until << 16).wrapping_sub(1);
                self.resume = last.checked_add(1);
            }
            // After a failure, the stretch so far is found again without being evaluated.
            let put_back =
                |this: &mut Self| (this.resume, this.full_until) = (Some(first), (last >> 16) + 1);
            let follows = self.refill().inspect_err(|_| put_back(self))? == Some(true);
            let Some(more) = follows.then(|| self.lows.next_range::<FRONT>()).flatten() else {
                break;
            };
            last = self.high | u64::from(*more.end());
        }
        Ok(last)
    }
}
