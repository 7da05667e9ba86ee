//! Cuts a stream of values of either width into batches that share a chunk.
//!
//! While the values rise, those of one chunk are gathered and added at once. Where chunks have only a
//! few, whole values are gathered instead, as the end of each chunk would be mispredicted. Input that keeps falling back
//! is treated as shuffled: it is sorted in large batches, which then rise.

use core::mem::{self, MaybeUninit};

use super::radix_sort::sort_values;
use crate::arch::tuning::{SMALL_MEMORY, SPARSE};
use crate::arch::{Le16, Writer};
use crate::borrowed::Value;
use crate::borrowed::sparse::{CHUNK_BITS, are_grouped};
use crate::chunk::ARRAY_LIMIT;
use crate::memory::{AllocError, List, Scratch};

/// The most values of one chunk that are gathered before they are added.
const BATCH: usize = if SMALL_MEMORY { 512 } else { ARRAY_LIMIT as usize };

/// The most whole values that are gathered before they are added.
const HELD: usize = match (SPARSE, SMALL_MEMORY) {
    (false, _) => 0,
    (true, true) => 32,
    (true, false) => 256,
};
/// A chunk that has this many values is gathered as a chunk.
pub const CROWD: usize = if SPARSE { 10 } else { 1 };
/// After this many stretches that average fewer than `SHORT` values, input counts as shuffled.
const PROBATION: u64 = 64;
const SHORT: u64 = 8;
/// How many shuffled values are sorted at a time. It starts low, so that bitsets form early.
const SORTED: core::ops::Range<usize> = 1 << 13..1 << 18;

/// An owned set, as bulk construction sees it.
pub trait Sink<V> {
    /// Adds up to 4096 rising values of the chunk that `first` is in.
    fn insert_lows(&mut self, first: V, lows: &[Le16]) -> Result<(), AllocError>;
    /// Whether whole values suit it better than the chunks of a few would.
    fn takes_values(&self) -> bool;

    /// Adds up to 256 rising values.
    fn insert_values(&mut self, values: &[V]) -> Result<(), AllocError>;

    /// Adds a value if that only sets a bit, and tells whether it did.
    fn insert_bit(&mut self, value: V) -> bool;
}

/// Gathers `first` and the values that rise after it, until there is no room or the last `CROWD` share a
/// chunk. Returns them, and in all but the last case the item that it stopped at.
#[inline(never)]
fn gather_sparse<'r, V: Value>(
    first: V,
    values: &mut impl Iterator<Item = V>,
    room: &'r mut [MaybeUninit<V>],
) -> (&'r [V], Option<Option<V>>) {
    let (mut held, mut last) = (Writer::new(room), first);
    let stop = loop {
        held.push(last);
        let tail = held.written().last_chunk::<CROWD>();
        if tail.is_some_and(|tail| are_grouped(tail[0], last, CHUNK_BITS)) {
            break None;
        }
        match values.next() {
            Some(value) if value > last && !held.is_full() => last = value,
            next => break Some(next),
        }
    };
    (held.finish(), stop)
}

/// Gathers the values that rise after `last` within its chunk, and returns the item that it stopped at.
/// Within its caller the loop runs out of registers, and takes a fifth longer.
#[cfg_attr(for_speed, inline(never))]
fn gather_lows<V: Value>(
    mut last: V,
    values: &mut impl Iterator<Item = V>,
    out: &mut Writer<'_, Le16>,
) -> Option<V> {
    let (top, mut lows) =
        (V::truncate(last.into() | 0xFFFF), mem::replace(out, Writer::new(&mut [])));
    let stop = loop {
        match values.next() {
            Some(value) if value > last && value <= top && !lows.is_full() => last = value,
            next => break next,
        }
        lows.push(Le16::new(last.into() as u16));
    };
    *out = lows;
    stop
}

/// Adds stretches of rising values for as long as `goes_on` allows, which sees how many values and
/// falls there have been before each fall. Returns the count, the value that it stopped at, and those
/// after it.
#[cfg_attr(for_speed, inline(always))]
fn add_stretches<V: Value, I: Iterator<Item = V>>(
    set: &mut impl Sink<V>,
    mut values: I,
    mut floor: Option<V>,
    goes_on: impl Fn(u64, u64) -> bool,
) -> Result<(u64, Option<V>, I), AllocError> {
    let mut gathered = Scratch::new();
    let room = gathered.room(values.size_hint().1.unwrap_or(BATCH).clamp(CROWD, BATCH))?;
    let (held_room, mut was_short) = (&mut [MaybeUninit::uninit(); HELD], true);
    let (mut next, mut count, mut falls) = (values.next(), 0, 0);
    while let Some(mut first) = next {
        if floor >= Some(first) {
            if !goes_on(count, falls) {
                break;
            }
            falls += 1;
        }
        let (mut lows, mut last) = (Writer::new(room), first);
        if SPARSE && was_short && set.takes_values() {
            let (held, stop) = gather_sparse(first, &mut values, held_room);
            let (apart, crowd) = held.split_at(held.len() - if stop.is_none() { CROWD } else { 0 });
            set.insert_values(apart)?;
            (count, last) = (count + apart.len() as u64, held[held.len() - 1]);
            if let Some(stop) = stop {
                (next, floor) = (stop, Some(last));
                continue;
            }
            first = crowd[0];
            lows.extend_with(CROWD, |index| Le16::new(crowd[index].into() as u16));
        } else {
            lows.push(Le16::new(first.into() as u16));
        }
        next = gather_lows(last, &mut values, &mut lows);
        let low = lows.written().last().map_or(0, |low| low.get());
        last = V::truncate(first.into() & !0xFFFF | u64::from(low));
        (count, floor, was_short) = (count + lows.len() as u64, Some(last), lows.len() < CROWD);
        set.insert_lows(first, lows.finish())?;
    }
    Ok((count, next, values))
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
    values: impl Iterator<Item = V>,
    floor: Option<V>,
) -> Result<Appended, AllocError> {
    add_stretches(set, values, floor, |_, _| false)
        .map(|(count, stop, _)| Appended { count, is_all: stop.is_none() })
}

/// Adds values in any order.
#[inline]
pub fn extend<V: Value>(
    set: &mut impl Sink<V>,
    values: impl Iterator<Item = V>,
) -> Result<(), AllocError> {
    // Sorting takes memory, which targets with a small stack lack too.
    let goes_on = |count, falls| SMALL_MEMORY || falls < PROBATION || count > SHORT * falls;
    match add_stretches(set, values, None, goes_on)? {
        (_, Some(stop), rest) if !SMALL_MEMORY => add_shuffled(set, [stop].into_iter().chain(rest)),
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
    _ = add_stretches(set, batch.chunk_by(V::eq).map(|equal| equal[0]), None, |_, _| true)?;
    batch.truncate(0);
    Ok(())
}
