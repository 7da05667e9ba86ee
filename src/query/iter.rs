//! The values of a query, found a chunk at a time.

use super::evaluate::Evaluator;
use super::expression::Expression;
use crate::RoaringBitmap;
use crate::arch::tuning::SMALL_MEMORY;
use crate::bitmap::IntoIter;
use crate::borrowed::Value;
use crate::memory::{AllocError, Scratch};

#[derive(Clone)]
pub struct Values<'a> {
    evaluator: Evaluator<'a>,
    /// What is left of the last chunk that was evaluated.
    lows: IntoIter,
    high: u64,
    /// Where the values after those start, unless that is past the last.
    resume: Option<u64>,
}

impl<'a> Values<'a> {
    pub fn new(expression: &Expression<'a>) -> Result<Self, AllocError> {
        let lows = RoaringBitmap::new().into_iter();
        Ok(Self { evaluator: Evaluator::new(expression)?, lows, high: 0, resume: Some(0) })
    }

    /// Evaluates the next chunk that has values, and tells whether there was one.
    #[inline(never)]
    fn refill(&mut self) -> Result<bool, AllocError> {
        let Some(from) = self.resume else { return Ok(false) };
        let Some((keys, container)) =
            self.evaluator.next_container(from >> 16, &mut Scratch::new())?
        else {
            self.resume = None;
            return Ok(false);
        };
        let mut chunk = RoaringBitmap::new();
        chunk.push_container(0, container, 1)?;
        (self.lows, self.high) = (chunk.into_iter(), keys.start << 16);
        if from > self.high {
            self.lows.advance_to((from - self.high) as u32);
        }
        self.resume = self.high.checked_add(1 << 16);
        Ok(true)
    }

    #[inline]
    pub fn next<V: Value>(&mut self) -> Result<Option<V>, AllocError> {
        loop {
            match self.lows.next() {
                Some(low) => return Ok(Some(V::truncate(self.high | u64::from(low)))),
                None if self.refill()? => {}
                None => return Ok(None),
            }
        }
    }

    pub fn advance_to(&mut self, target: u64) {
        self.lows.advance_to(target.saturating_sub(self.high).min(1 << 16) as u32);
        self.resume = self.resume.map(|resume| resume.max(target));
    }

    /// Drops up to `count` values. Whole chunks are evaluated, but not decoded.
    pub fn skip(&mut self, mut count: usize) -> Result<(), AllocError> {
        while let Some(last) = count.checked_sub(1) {
            count = count.saturating_sub(self.lows.len());
            if self.lows.nth(last).is_none() && !self.refill()? {
                break;
            }
        }
        Ok(())
    }

    /// Fills `out`, and tells how far.
    pub fn next_many<V: Value>(&mut self, out: &mut [V]) -> Result<usize, AllocError> {
        let (mut len, mut lows) = (0, [0; if SMALL_MEMORY { 8 } else { 256 }]);
        while len < out.len() {
            let wanted = lows.len().min(out.len() - len);
            let lows = self.lows.next_many(&mut lows[..wanted]);
            out[len..]
                .iter_mut()
                .zip(&*lows)
                .for_each(|(slot, &low)| *slot = V::truncate(self.high | u64::from(low)));
            len += lows.len();
            if lows.len() < wanted && !self.refill()? {
                break;
            }
        }
        Ok(len)
    }
}
