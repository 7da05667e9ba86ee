//! Cuts a stream of values of either width into batches that share a chunk.
//!
//! While the values rise, those of one chunk are gathered and added at once. Input that keeps falling back
//! is treated as shuffled: it is sorted in large batches, which then rise.

use super::radix_sort::sort_values;
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{Le16, Writer};
use crate::borrowed::Value;
use crate::chunk::ARRAY_LIMIT;
use crate::memory::{AllocError, List, Scratch};

/// The most values of one chunk that are gathered before they are added.
const BATCH: usize = if SMALL_MEMORY { 512 } else { ARRAY_LIMIT as usize };

/// After this many stretches that average fewer than `SHORT` values, input counts as shuffled.
const PROBATION: u64 = 64;
const SHORT: u64 = 8;
/// How many shuffled values are sorted at a time. It starts low, so that bitsets form early.
const SORTED: core::ops::Range<usize> = 1 << 13..1 << 18;

/// An owned set, or something that passes values on to one, as bulk construction sees it.
pub trait Sink<V> {
    /// Adds up to 4096 rising values of the chunk that `first` is in.
    fn insert_lows(&mut self, first: V, lows: &[Le16]) -> Result<(), AllocError>;
    /// Adds a value if that only sets a bit, and tells whether it did.
    fn insert_bit(&mut self, value: V) -> bool;
}

/// Adds stretches of rising values for as long as `goes_on` allows, which sees how many values and
/// falls there have been before each fall. Returns the count, and the value that it stopped at.
#[cfg_attr(for_speed, inline(always))]
fn add_stretches<V: Value>(
    set: &mut impl Sink<V>,
    values: &mut impl Iterator<Item = V>,
    mut floor: Option<V>,
    goes_on: impl Fn(u64, u64) -> bool,
) -> Result<(u64, Option<V>), AllocError> {
    let mut gathered = Scratch::new();
    let room = gathered.room(values.size_hint().1.unwrap_or(BATCH).clamp(1, BATCH))?;
    let (mut next, mut count, mut falls) = (values.next(), 0, 0);
    while let Some(first) = next {
        if floor >= Some(first) {
            if !goes_on(count, falls) {
                break;
            }
            falls += 1;
        }
        let (mut lows, mut last, top) =
            (Writer::new(room), first, V::truncate(first.into() | 0xFFFF));
        lows.push(Le16::new(first.into() as u16));
        loop {
            next = values.next();
            match next {
                Some(value) if value > last && value <= top && !lows.is_full() => last = value,
                _ => break,
            }
            lows.push(Le16::new(last.into() as u16));
        }
        (count, floor) = (count + lows.len() as u64, Some(last));
        set.insert_lows(first, lows.finish())?;
    }
    Ok((count, next))
}

pub struct Appended {
    pub count: u64,
    /// Whether the values ran out, and none was out of order.
    pub is_all: bool,
}

/// Adds values for as long as they rise above `floor`.
#[inline]
pub fn append<V: Value>(
    set: &mut impl Sink<V>,
    mut values: impl Iterator<Item = V>,
    floor: Option<V>,
) -> Result<Appended, AllocError> {
    add_stretches(set, &mut values, floor, |_, _| false)
        .map(|(count, stop)| Appended { count, is_all: stop.is_none() })
}

/// Adds values in any order.
#[inline]
pub fn extend<V: Value>(
    set: &mut impl Sink<V>,
    mut values: impl Iterator<Item = V>,
) -> Result<(), AllocError> {
    // Sorting takes memory, which targets with a small stack lack too.
    let goes_on = |count, falls| SMALL_MEMORY || falls < PROBATION || count > SHORT * falls;
    match add_stretches(set, &mut values, None, goes_on)? {
        (_, Some(stop)) if !SMALL_MEMORY => add_shuffled(set, [stop].into_iter().chain(values)),
        _ => Ok(()),
    }
}

/// Sorting a batch and merging it in costs less than shifting an array for each value.
#[inline(never)]
fn add_shuffled<V: Value>(
    set: &mut impl Sink<V>,
    mut values: impl Iterator<Item = V>,
) -> Result<(), AllocError> {
    let (mut batch, mut spare, mut limit) = (List::new(), List::new(), SORTED.start);
    loop {
        batch.reserve(values.size_hint().0.min(limit))?;
        for value in values.by_ref().filter(|&value| !set.insert_bit(value)).take(limit) {
            batch.push(value)?;
        }
        let is_last = batch.len() < limit;
        add_batch(set, &mut batch, &mut spare)?;
        if is_last {
            return Ok(());
        }
        limit = SORTED.end.min(2 * limit);
    }
}

fn add_batch<V: Value>(
    set: &mut impl Sink<V>,
    batch: &mut List<V>,
    spare: &mut List<V>,
) -> Result<(), AllocError> {
    sort_values(batch, spare)?;
    add_stretches(set, &mut batch.chunk_by(V::eq).map(|equal| equal[0]), None, |_, _| true)?;
    batch.truncate(0);
    Ok(())
}
