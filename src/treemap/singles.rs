//! Small buckets whose values each have a container of their own, as those of sparse identifiers do.
//!
//! They are combined as lists of values, in one loop that does not branch on their order. The result's
//! size is then known, so its spine is allocated once.

use core::mem::MaybeUninit;

use super::RoaringTreemap;
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{Operator, Writer};
use crate::borrowed::bitmap::{BitmapSource, Chunks, Keys};
use crate::memory::AllocError;

/// The most containers of both buckets together.
const MOST: usize = if SMALL_MEMORY { 16 } else { 128 };

/// Appends `a operator b`. `None` if a container has more values, or would have.
#[inline(always)]
fn merge<'a, 'b>(
    operator: Operator,
    a: impl Chunks<'a>,
    b: impl Chunks<'b>,
    out: &mut Writer<'_, u64>,
) -> Option<()> {
    let (last_a, last_b) = (a.count().checked_sub(1)?, b.count().checked_sub(1)?);
    let (mut i, mut j) = (0, 0);
    while i + j < a.count() + b.count() {
        let (x, y) = (value(a, i, last_a)?, value(b, j, last_b)?);
        let would_share_a_container = (1..=0xFFFF).contains(&(x ^ y));
        if would_share_a_container {
            return None;
        }
        out.push_if(operator.on_bits(x <= y, x >= y), x.min(y));
        (i, j) = (i + usize::from(x <= y), j + usize::from(x >= y));
    }
    Some(())
}

/// Past the last container, a value above all others.
#[inline(always)]
fn value<'a>(chunks: impl Chunks<'a>, index: usize, last: usize) -> Option<u64> {
    let within = index.min(last);
    let value = chunks.high(within) | u32::from(chunks.only_value(within)?);
    Some(u64::from(index > last) << 32 | u64::from(value))
}

impl RoaringTreemap {
    /// As `push_combined`, if both buckets are such. Tells whether they are.
    #[inline(never)]
    pub(super) fn push_combined_singles(
        &mut self,
        key: u32,
        operator: Operator,
        a: &impl BitmapSource,
        b: &impl BitmapSource,
    ) -> Result<bool, AllocError> {
        let (a, b) = (a.parts().confirmed(), b.parts().confirmed());
        let mut room = [const { MaybeUninit::uninit() }; MOST];
        let mut values = Writer::new(&mut room);
        if a.count() + b.count() > MOST || merge(operator, a, b, &mut values).is_none() {
            return Ok(false);
        }
        self.push_bucket_of_singles(key, values.written()).map(|()| true)
    }
}
