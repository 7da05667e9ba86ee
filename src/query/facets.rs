//! Counts how many of a query's values each of many sets has.
//!
//! The query is evaluated once, a batch of chunks at a time. Each chunk that is a long enough list also
//! becomes a bitset, in which a value is looked up without a search. Each set then goes through the whole
//! batch, so that its containers are read in the order in which they lie.

use core::ops::Range;

use super::costs;
use super::evaluate::Evaluator;
use super::expression::Expression;
use super::leaf::{Leaf, NextChunk, Place};
use crate::arch::facing::FRONT;
use crate::arch::scalar::bits::has_bit;
use crate::arch::tuning::{FAST_PATHS, SMALL_MEMORY};
use crate::arch::{Keep, Le64};
use crate::borrowed::bitmap::compare::BYTES_PER_VALUE;
use crate::chunk::compare::common_len;
use crate::chunk::{Chunk, PREFETCH_BYTES};
use crate::container::{Container, bits_of};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, List, Payload, Scratch};

/// Up to 2 MiB of bitsets. Counts for 3000 sets take half as long again at 16, and 3.5 times as long at 1.
const BATCH: usize = if SMALL_MEMORY { 1 } else { 256 };

/// A list becomes a bitset if its length times the number of sets reaches this. Below it,
/// clearing the bitset and missing it in the cache cost more than the lookups save.
const WORTH_A_BITSET: usize = 20_000;

/// A list this long takes longer to look up in a bitset than two bitsets take to compare.
const LONG_LIST: usize = 400;

/// Arrays this short are looked up in line. Counts for 3000 sets take a fifth longer at 0.
const SHORT_ARRAY: usize = 64;

/// What the query has at some keys, the same at each.
struct Filter {
    keys: Range<u64>,
    values: Container,
    bits: Option<Payload<Le64>>,
}

/// How many values or runs a chunk lists.
fn list_len(chunk: Chunk<'_>) -> usize {
    match chunk {
        Chunk::Array(values) => values.len(),
        Chunk::Runs(runs, _) => runs.len(),
        Chunk::Bits(..) => 0,
    }
}

impl Filter {
    fn new(keys: Range<u64>, values: Container, sets: usize) -> Result<Self, AllocError> {
        let listed = list_len(values.chunk());
        let pays = !SMALL_MEMORY
            && listed > 1
            && sets > 2
            && listed.saturating_mul(sets) >= WORTH_A_BITSET;
        Ok(Self { keys, bits: pays.then(|| bits_of(values.chunk())).transpose()?, values })
    }

    #[inline]
    fn common_len(&self, other: Chunk<'_>) -> u32 {
        let own = self.values.chunk();
        let bits = match own {
            Chunk::Bits(bits, _) => Some(bits),
            _ => self.bits.as_ref().map(Payload::as_block),
        };
        match (bits, other) {
            (Some(bits), Chunk::Array(values)) if FAST_PATHS && values.len() <= SHORT_ARRAY => {
                values.iter().map(|value| u32::from(has_bit(bits, value.get()))).sum()
            }
            (Some(bits), Chunk::Array(values))
                if costs::favours_bitset_lookups(values.len(), list_len(own)) =>
            {
                Cpu::active().filter_by_bits(Keep::CountOnly, values, bits, &mut []).count as u32
            }
            (Some(bits), Chunk::Bits(other, _)) if list_len(own) >= LONG_LIST => {
                Cpu::active().count_common_bits(bits, other)
            }
            _ => common_len(own, other),
        }
    }
}

/// Adds what the set at `place` has of the batch to `count`, and tells whether the set goes on.
#[inline]
fn count_batch(batch: &[Filter], place: &mut Place<'_>, count: &mut u64) -> bool {
    let (mut batch, mut from) = (batch, 0);
    while let [filter, later @ ..] = batch {
        let Some(NextChunk { key, .. }) = place.seek(from.max(filter.keys.start)) else {
            return false;
        };
        from = key;
        if key < filter.keys.end {
            place.prefetch_next(PREFETCH_BYTES.min(BYTES_PER_VALUE * filter.values.len() as usize));
            from = place.horizon(key).min(filter.keys.end);
            *count += (from - key) * u64::from(filter.common_len(place.unchecked_chunk()));
        }
        if from >= filter.keys.end {
            batch = &later[later.iter().take_while(|filter| filter.keys.end <= from).count()..];
        }
    }
    true
}

pub fn intersection_lens<'s>(
    expression: &Expression<'_>,
    sets: impl ExactSizeIterator<Item = Leaf<'s>>,
) -> Result<List<u64>, AllocError> {
    count_each(expression, &mut List::collect(sets.map(|set| Place::new::<FRONT>(set, &mut [])))?)
}

fn count_each(
    expression: &Expression<'_>,
    places: &mut [Option<Place<'_>>],
) -> Result<List<u64>, AllocError> {
    let (mut evaluator, mut from) = (Evaluator::new(expression, FRONT)?, 0);
    let (mut counts, mut batch, scratch) = (List::new(), List::new(), &mut Scratch::new());
    counts.fill_to(places.len(), 0)?;
    let mut unfinished = places.iter().flatten().count();
    while unfinished > 0 {
        batch.truncate(0);
        while batch.len() < BATCH {
            let Some((keys, values)) = evaluator.next_container(from, scratch)? else { break };
            from = keys.end;
            batch.push(Filter::new(keys, values, unfinished)?)?;
        }
        for (slot, count) in places.iter_mut().zip(counts.iter_mut()) {
            if slot.as_mut().is_some_and(|place| !count_batch(&batch, place, count)) {
                (*slot, unfinished) = (None, unfinished - 1);
            }
        }
        if batch.len() < BATCH {
            break;
        }
    }
    Ok(counts)
}
