//! Lists chunks that are arrays as whole values.
//!
//! That is how a chunked set becomes sparse. A view is always chunked, so where its chunks are thin, listing
//! them also spares an operation the containers that it would make only to convert them.

use core::ops::Range;

use super::form::{Values, favours_sparse};
use crate::arch::Writer;
use crate::borrowed::Value;
use crate::borrowed::bitmap::Chunks;
use crate::chunk::Chunk;
use crate::format::bitmap::changed;
use crate::memory::AllocError;

#[inline]
pub fn has_only_arrays<'a>(set: impl Chunks<'a>) -> bool {
    (0..set.count()).all(|index| set.is_array(index))
}

/// How many values some chunks have, if a new set of them is to be sparse. A large chunk ends the count.
#[inline]
pub fn sparse_len<'a>(set: impl Chunks<'a>, mut indexes: Range<usize>) -> Option<usize> {
    let count = indexes.len();
    indexes.try_fold(0, |len, index| {
        let len = len + set.chunk_len(index) as usize;
        (favours_sparse(len as u64, count) && set.is_array(index)).then_some(len)
    })
}

/// Appends the values of some chunks that are arrays, with the bits of `bucket` above them.
#[inline(always)]
pub fn list_values<'a, V: Value>(
    set: impl Chunks<'a>,
    indexes: Range<usize>,
    chunk: impl Fn(usize) -> Chunk<'a>,
    bucket: u64,
    out: &mut Writer<'_, V>,
) {
    for index in indexes {
        let high = bucket | u64::from(set.high(index));
        let widen = |low: u16| V::truncate(high | u64::from(low));
        if let Some(few) = set.few_values(index).filter(|few| out.spare() >= few.values.len()) {
            out.extend_from_prefix(few.values.map(|low| widen(low.get())), few.len)
        } else if let Some(low) = set.only_value(index) {
            out.push(widen(low))
        } else {
            // Only the bytes of a stored set can have changed.
            let Chunk::Array(lows) = chunk(index) else { changed() };
            out.extend_with(lows.len(), |at| widen(lows[at].get()))
        }
    }
}

/// The values of a set that has only arrays, and no more than a sparse set holds.
#[inline]
pub fn values_of<'a>(
    set: impl Chunks<'a>,
    chunk: impl Fn(usize) -> Chunk<'a>,
) -> Result<Values, AllocError> {
    Values::build(set.total() as usize, |out| list_values(set, 0..set.count(), chunk, 0, out))
}
