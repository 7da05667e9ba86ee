//! Writes sets of either width.
//!
//! The header is made from the keys and lengths. Payloads are already as the format has them, so each is
//! copied to an `Output`, which is memory or a stream. Whole values are written as the arrays that their chunks
//! would be.

use core::convert::Infallible;

use super::header::{KEY_SIZE, PLAIN_COOKIE, RUN_COOKIE, Shape};
use crate::arch::Writer;
use crate::arch::tuning::FAST_PATHS;
use crate::borrowed::Value;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form};
use crate::borrowed::sparse::{BUCKET_BITS, CHUNK_BITS, count_groups, groups};
use crate::borrowed::treemap::{Buckets, key_of, lookup};
use crate::chunk::{Chunk, FEW_VALUES, Few, Footprint, runs_size};

/// Where bytes go.
pub trait Output {
    type Error;

    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error>;

    /// Puts `bytes[..len]`. An output with spare room copies all `N` instead, which takes no call
    /// and no branch on the length.
    #[inline]
    fn put_prefix<const N: usize>(
        &mut self,
        bytes: &[u8; N],
        len: usize,
    ) -> Result<(), Self::Error> {
        self.put(&bytes[..len])
    }

    /// Puts `word(0)` to `word(count - 1)`.
    fn put_words(
        &mut self,
        count: usize,
        word: impl FnMut(usize) -> u32,
    ) -> Result<(), Self::Error>;
}

/// Memory that is known to have room, and to be filled to its end.
impl Output for Writer<'_, u8> {
    type Error = Infallible;

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<(), Infallible> {
        self.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    fn put_prefix<const N: usize>(
        &mut self,
        bytes: &[u8; N],
        len: usize,
    ) -> Result<(), Infallible> {
        if self.spare() >= N {
            self.extend_from_prefix(*bytes, len)
        } else {
            self.extend_from_slice(&bytes[..len])
        }
        Ok(())
    }

    #[inline]
    fn put_words(
        &mut self,
        count: usize,
        mut word: impl FnMut(usize) -> u32,
    ) -> Result<(), Infallible> {
        self.extend_with_groups(count, |index| word(index).to_le_bytes());
        Ok(())
    }
}

/// The `size` bytes that `write` gives.
#[cfg(feature = "alloc")]
#[inline]
pub fn to_vec(
    size: usize,
    write: impl FnOnce(&mut Writer<'_, u8>) -> Result<(), Infallible>,
) -> Result<alloc::vec::Vec<u8>, crate::AllocError> {
    crate::memory::List::build(size, |out| write(out).unwrap_or_else(|never| match never {}))
        .map(crate::memory::List::into_vec)
}

/// Run flags are written only if one is set: readers that skip by a recomputed size expect that.
#[inline]
fn shape_of<'a>(set: impl Chunks<'a>) -> Shape {
    Shape {
        count: set.count(),
        has_run_flags: (0..set.count()).any(|index| set.footprint(index).is_runs),
    }
}

#[inline]
fn chunks_size<'a>(set: impl Chunks<'a>) -> usize {
    let (mut payloads, mut has_run_flags) = (0, false);
    // Adding up each array instead makes it take 1.2 to 1.4 times as long.
    if (0..set.count()).all(|index| set.is_array(index)) {
        payloads = 2 * set.total() as usize;
    } else {
        for Footprint { size, is_runs } in (0..set.count()).map(|index| set.footprint(index)) {
            (payloads, has_run_flags) = (payloads + size, has_run_flags | is_runs);
        }
    }
    Shape { count: set.count(), has_run_flags }.header_size() + payloads
}

#[cfg_attr(for_speed, inline)]
fn write_chunks<'a, O: Output>(set: impl Chunks<'a>, out: &mut O) -> Result<(), O::Error> {
    let shape = shape_of(set);
    let count = shape.count;
    if shape.has_run_flags {
        out.put(&(u32::from(RUN_COOKIE) | (count as u32 - 1) << 16).to_le_bytes())?;
        for first in (0..count).step_by(8) {
            let flag = |index: usize| u8::from(set.footprint(index).is_runs) << (index % 8);
            out.put(&[(first..count.min(first + 8)).map(flag).sum()])?;
        }
    } else {
        out.put(&(u64::from(PLAIN_COOKIE) | (count as u64) << 32).to_le_bytes())?;
    }
    out.put_words(count, |index| u32::from(set.key(index)) | (set.chunk_len(index) - 1) << 16)?;
    if shape.has_offsets() {
        let mut offset = shape.header_size();
        out.put_words(count, |index| {
            let start = u32::try_from(offset).expect("the format's offsets end at 4 GiB");
            offset += set.footprint(index).size;
            start
        })?;
    }
    for index in 0..count {
        if let Some(Few { values, len }) = set.few_values(index) {
            out.put_prefix::<{ 2 * FEW_VALUES }>(
                bytemuck::cast_slice(values).first_chunk().unwrap(),
                2 * len,
            )?;
            continue;
        }
        let chunk = set.chunk(index);
        if let Chunk::Runs(runs, _) = chunk {
            out.put(&(runs.len() as u16).to_le_bytes())?;
        }
        out.put(chunk.bytes())?;
    }
    Ok(())
}

/// The size of `len` values in `chunks` arrays.
#[inline]
fn arrays_size(chunks: usize, len: usize) -> usize {
    Shape { count: chunks, has_run_flags: false }.header_size() + 2 * len
}

/// Writes the low 32 bits of the values of one bucket.
fn write_values<V: Value, O: Output>(values: &[V], out: &mut O) -> Result<(), O::Error> {
    let (all_chunks, low) = (groups::<CHUNK_BITS, _>(values), |value: V| value.into() as u16);
    let count = all_chunks.clone().count();
    out.put(&(u64::from(PLAIN_COOKIE) | (count as u64) << 32).to_le_bytes())?;
    let mut chunks = all_chunks.clone();
    out.put_words(count, |_| {
        let describe =
            |chunk: &[V]| (chunk[0].into() as u32) >> 16 | (chunk.len() as u32 - 1) << 16;
        chunks.next().map_or(0, describe)
    })?;
    let (mut chunks, mut passed) = (all_chunks, 0);
    out.put_words(count, |_| {
        let offset = arrays_size(count, passed);
        passed += chunks.next().map_or(0, <[V]>::len);
        offset as u32
    })?;
    let pairs: &[[V; 2]] = bytemuck::cast_slice(&values[..values.len() & !1]);
    out.put_words(pairs.len(), |index| {
        u32::from(low(pairs[index][0])) | u32::from(low(pairs[index][1])) << 16
    })?;
    let last = values.last().copied().map_or(0, low);
    out.put_prefix(&last.to_le_bytes(), 2 * (values.len() % 2))
}

#[inline(always)]
pub fn bitmap_size<'a>(set: Form<'a, impl Chunks<'a>>) -> usize {
    match set {
        Form::Chunked(set) => chunks_size(set),
        Form::Sparse(values) => arrays_size(count_groups(values, CHUNK_BITS), values.len()),
    }
}

#[inline(always)]
pub fn write_bitmap<'a, O: Output>(
    set: Form<'a, impl Chunks<'a>>,
    out: &mut O,
) -> Result<(), O::Error> {
    match set {
        Form::Chunked(set) => write_chunks(set, out),
        Form::Sparse(values) => write_values(values, out),
    }
}

/// Most sets have one bucket, for which no iterator need be set up. With one, `serialized_size` takes 1.2
/// times as long.
#[inline(always)]
fn only_bucket<W: Buckets>(set: W) -> Option<(u32, W::Set)> {
    FAST_PATHS
        .then(|| set.first())?
        .filter(|(_, entry)| entry.pack().is_none() && entry.parts().total() == set.total())
}

/// The size of an entry's keys and sets.
#[cfg_attr(for_speed, inline(always))]
fn bucket_size(entry: impl BitmapSource) -> usize {
    let full = Shape { count: 1 << 16, has_run_flags: true };
    match (entry.pack(), entry.full_set()) {
        (Some(values), _) => {
            let later_buckets = count_groups(values, BUCKET_BITS) - 1;
            let all_in_one = KEY_SIZE + arrays_size(count_groups(values, CHUNK_BITS), values.len());
            all_in_one + later_buckets * (KEY_SIZE + arrays_size(0, 0))
        }
        (_, Some(_)) => KEY_SIZE + full.header_size() + full.count * runs_size(1),
        _ => KEY_SIZE + bitmap_size(entry.parts()),
    }
}

pub fn treemap_size(set: impl Buckets) -> usize {
    if let Some((_, bucket)) = only_bucket(set) {
        return 8 + bucket_size(bucket);
    }
    // Buckets that share their containers can stand for more bytes than a 32-bit `usize` counts. With
    // room to spare for any wrapping, the size then makes the allocation for those bytes fail.
    let sizes = set.buckets().map(|(_, bucket)| bucket_size(bucket));
    sizes.fold(8, usize::saturating_add).min(usize::MAX - 64)
}

pub fn write_treemap<O: Output>(set: impl Buckets, out: &mut O) -> Result<(), O::Error> {
    if let Some((key, bucket)) = only_bucket(set) {
        out.put(&1u64.to_le_bytes())?;
        out.put(&key.to_le_bytes())?;
        return write_bitmap(bucket.parts(), out);
    }
    out.put(&(lookup::bucket_count(set) as u64).to_le_bytes())?;
    write_buckets(set, out, |key, out| out.put(&key.to_le_bytes()))
}

/// Writes each bucket's set, after what `put_key` writes for it.
#[inline]
pub fn write_buckets<O: Output>(
    set: impl Buckets,
    out: &mut O,
    put_key: impl Fn(u32, &mut O) -> Result<(), O::Error>,
) -> Result<(), O::Error> {
    set.buckets().try_for_each(|(key, entry)| match entry.pack() {
        Some(values) => groups::<BUCKET_BITS, _>(values).try_for_each(|bucket| {
            put_key(key_of(bucket[0]), out).and_then(|()| write_values(bucket, out))
        }),
        None => put_key(key, out).and_then(|()| write_bitmap(entry.parts(), out)),
    })
}
