//! Builds sets in bulk.
//!
//! Rising values come as a batch for each chunk, which becomes a container or is merged into one. A mask, a
//! subset and a shift are built container by container, in rising order of key.

use core::ops::Range;

use super::Chunked;
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Operator, Run};
use crate::borrowed::Value;
use crate::borrowed::bitmap::{Chunks, Keys, clip, key_of};
use crate::borrowed::sparse::{CHUNK_BITS, groups};
use crate::chunk::{ARRAY_LIMIT, Chunk};
use crate::container::{Container, OnFailure, Outcome, combine};
use crate::memory::{AllocError, Scratch};

/// Fewer values than this are inserted one by one into a container that exists.
const FEW: usize = 8;

impl Chunked {
    /// Adds the low halves of rising values of one bucket, in chunks above all others.
    pub fn push_values<V: Value>(&mut self, values: &[V]) -> Result<(), AllocError> {
        let mut chunks = groups::<CHUNK_BITS, _>(values);
        self.spine.reserve(chunks.clone().count())?;
        chunks.try_for_each(|chunk| {
            self.push_container(key_of(chunk[0].into() as u32), Container::of_values(chunk)?, 1)
        })
    }

    /// Adds a value if that only sets a bit, and tells whether it did.
    #[inline]
    pub fn insert_bit(&mut self, value: u32) -> bool {
        let (keys, containers) = self.spine.entries_mut();
        let added = (&*keys)
            .position(key_of(value))
            .and_then(|index| containers[index].insert_bit(value as u16));
        self.len += u64::from(added == Some(true));
        added.is_some()
    }

    /// Adds up to 4096 rising values of one chunk.
    pub fn insert_batch(&mut self, key: u16, lows: &[Le16]) -> Result<(), AllocError> {
        let (chunk, own) = (Chunk::Array(lows), || Container::copy_of(Chunk::Array(lows)));
        match self.parts().find(key) {
            Err(index) => self.insert_container(index, key, own()?),
            Ok(index) => self.edit_container(index, |container| match lows.len() {
                ..FEW => lows.iter().try_for_each(|low| container.insert(low.get()).map(drop)),
                _ if container.try_append(lows, ARRAY_LIMIT as usize)? => Ok(()),
                _ => {
                    container.assign(Operator::Or, chunk, own, OnFailure::Keep, &mut Scratch::new())
                }
            }),
        }
    }

    /// The values `first..=last` whose bits are set in `bytes`, where bit 0 stands for `offset`.
    pub fn fill_with_mask(
        &mut self,
        bytes: &[u8],
        offset: i64,
        first: u32,
        last: u32,
    ) -> Result<(), AllocError> {
        for key in first >> 16..=last >> 16 {
            let (start, end) = clip(key << 16, first, last);
            let first_bit = i64::from(key << 16) - offset;
            let (words, from) = (
                start as usize / 64..end.div_ceil(64) as usize,
                first_bit + i64::from(start & !63),
            );
            let container = Container::from_words(words, |out| copy_words(bytes, from, out))?;
            self.push_container(key as u16, container, 1)?;
        }
        Ok(())
    }

    /// The values `first..=last` of `source`, which lie in the chunks of those indexes.
    pub fn fill_with_subset<'a>(
        &mut self,
        source: impl Chunks<'a>,
        indexes: Range<usize>,
        first: u32,
        last: u32,
    ) -> Result<(), AllocError> {
        let scratch = &mut Scratch::new();
        for index in indexes.clone() {
            let ((start, end), expected) =
                (clip(source.high(index), first, last), indexes.end - index);
            let outcome = match end - start {
                CHUNK_VALUES => Outcome::Left,
                len => combine(
                    Operator::And,
                    source.valid_chunk(index),
                    Chunk::Runs(&[Run::new(start, end)], len),
                    scratch,
                )?,
            };
            match outcome {
                Outcome::Left => self.push_copy(source, index, expected),
                Outcome::Right => {
                    self.push_container(source.key(index), Container::range(start, end), expected)
                }
                part => self.push_container(source.key(index), part.store()?, expected),
            }?;
        }
        Ok(())
    }

    /// The values `value + by` that are still a `u32`.
    pub fn fill_with_shifted<'a>(
        &mut self,
        source: impl Chunks<'a>,
        by: i64,
    ) -> Result<(), AllocError> {
        let (keys_by, lows_by, mut scratch) = (by >> 16, (by & 0xFFFF) as i32, Scratch::new());
        // Only chunks that land within the universe are visited.
        let below = |key: i64| {
            u16::try_from(key.max(0)).map_or(source.count(), |key| source.keys_below(key))
        };
        let indexes = below(-1 - keys_by)..below(0x1_0000 - keys_by);
        for index in indexes.clone() {
            // A chunk lands on one key, and what it overflows on the next.
            for overflow in 0..=i32::from(lows_by > 0) {
                let Ok(key) =
                    u16::try_from(i64::from(source.key(index)) + keys_by + i64::from(overflow))
                else {
                    continue;
                };
                let part = match lows_by - overflow * CHUNK_VALUES as i32 {
                    0 => source.container(index)?,
                    1.. if index > indexes.start
                        && neighbouring_bitsets(source, index - 1).is_some() =>
                    {
                        continue;
                    }
                    by => match neighbouring_bitsets(source, index).filter(|_| by < 0) {
                        Some([below, own]) => {
                            Container::straddling(Some(below), Some(own), lows_by as u16)?
                        }
                        None => Container::shifted(source.valid_chunk(index), by, &mut scratch)?,
                    },
                };
                match self.spine.keys() {
                    [.., last] if last.get() == key && !part.is_empty() => self
                        .edit_container(self.spine.len() - 1, |container| {
                            container.absorb(&part, &mut scratch)
                        })?,
                    _ => self.push_container(key, part, indexes.end - index + 1)?,
                }
            }
        }
        Ok(())
    }
}

/// The chunk at `index` and the one of the next key, if both are bitsets, which are shifted as one.
/// One by one, `shifted` takes 1.18 times as long.
#[inline]
fn neighbouring_bitsets<'a>(set: impl Chunks<'a>, index: usize) -> Option<[&'a Block; 2]> {
    let is_large = |index: usize| set.chunk_len(index) > ARRAY_LIMIT;
    let bits = |index: usize| match is_large(index).then(|| set.valid_chunk(index))? {
        Chunk::Bits(bits, _) => Some(bits),
        _ => None,
    };
    let below = bits(index)
        .filter(|_| index + 1 < set.count() && set.key(index + 1) - 1 == set.key(index))?;
    Some([below, bits(index + 1)?])
}

/// Fills `out` with the bits from bit `at` on. Those outside `bytes` are zero. Without the plain copy,
/// `from_lsb0_bytes` takes 2.8 times as long.
fn copy_words(bytes: &[u8], at: i64, out: &mut [Le64]) {
    let whole =
        usize::try_from(at >> 3).ok().and_then(|byte| bytes.get(byte..)?.get(..size_of_val(out)));
    match whole.filter(|_| at & 7 == 0) {
        Some(whole) => bytemuck::cast_slice_mut(out).copy_from_slice(whole),
        None => {
            (at..).step_by(64).zip(out).for_each(|(at, word)| *word = Le64::new(word_at(bytes, at)))
        }
    }
}

#[inline]
fn word_at(bytes: &[u8], at: i64) -> u64 {
    let first_byte = at >> 3;
    let whole =
        usize::try_from(first_byte).ok().and_then(|byte| bytes.get(byte..)?.first_chunk().copied());
    let byte = |index: usize| {
        usize::try_from(first_byte + index as i64).ok().and_then(|byte| bytes.get(byte).copied())
    };
    let [low @ .., top]: [u8; 9] =
        whole.unwrap_or_else(|| core::array::from_fn(|index| byte(index).unwrap_or(0)));
    u64::from_le_bytes(low) >> (at & 7) | u64::from(top) << 1 << (63 - (at & 7))
}
