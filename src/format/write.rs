//! Writes sets of either width.

use super::header::Shape;
use super::{PLAIN_COOKIE, RUN_COOKIE};
use crate::chunk::{Chunk, FEW_VALUES};
use crate::set::{Chunks, Source};
use crate::wide::Buckets;

/// Where bytes go.
pub trait Output {
    type Error;

    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error>;

    /// Puts `bytes[..len]`. An output with spare room copies all `N` instead, which takes no call
    /// and no branch on the length.
    #[inline(always)]
    fn put_prefix<const N: usize>(
        &mut self,
        bytes: &[u8; N],
        len: usize,
    ) -> Result<(), Self::Error> {
        self.put(&bytes[..len])
    }
}

/// A slice that is known to have room.
impl Output for &mut [u8] {
    type Error = core::convert::Infallible;

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error> {
        self.split_off_mut(..bytes.len()).expect("the size was checked").copy_from_slice(bytes);
        Ok(())
    }
}

/// A vector whose room has been reserved.
#[cfg(feature = "alloc")]
impl Output for alloc::vec::Vec<u8> {
    type Error = core::convert::Infallible;

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) -> Result<(), Self::Error> {
        self.extend_from_slice(bytes);
        Ok(())
    }
}

/// Run flags are written only if one is set: readers that skip by a recomputed size expect that.
#[inline]
fn shape_of<'a>(set: impl Chunks<'a>) -> Shape {
    Shape {
        count: set.count(),
        has_run_flags: (0..set.count()).any(|index| set.chunk(index).is_runs()),
    }
}

pub fn size<'a>(set: impl Chunks<'a>) -> usize {
    shape_of(set).header_size()
        + (0..set.count()).map(|index| set.chunk(index).serialized_size()).sum::<usize>()
}

#[cfg_attr(for_speed, inline(always))]
pub fn write<'a, O: Output>(set: impl Chunks<'a>, out: &mut O) -> Result<(), O::Error> {
    let shape = shape_of(set);
    let count = shape.count;
    if shape.has_run_flags {
        out.put(&(u32::from(RUN_COOKIE) | (count as u32 - 1) << 16).to_le_bytes())?;
        for first in (0..count).step_by(8) {
            let flag = |index: usize| u8::from(set.chunk(index).is_runs()) << (index % 8);
            out.put(&[(first..count.min(first + 8)).map(flag).sum()])?;
        }
    } else {
        out.put(&(u64::from(PLAIN_COOKIE) | (count as u64) << 32).to_le_bytes())?;
    }
    for index in 0..count {
        out.put(&(u32::from(set.key(index)) | (set.chunk_len(index) - 1) << 16).to_le_bytes())?;
    }
    if shape.has_offsets() {
        let mut offset = shape.header_size();
        for index in 0..count {
            out.put(
                &u32::try_from(offset).expect("the format's offsets end at 4 GiB").to_le_bytes(),
            )?;
            offset += set.chunk(index).serialized_size();
        }
    }
    for index in 0..count {
        if let Some((values, len)) = set.few_values(index) {
            out.put_prefix::<{ 2 * FEW_VALUES }>(
                bytemuck::cast_slice(values).first_chunk().expect("two bytes per value"),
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

pub fn wide_size(set: impl Buckets) -> usize {
    8 + set.buckets().map(|(_, bucket)| 4 + size(bucket.parts())).sum::<usize>()
}

pub fn write_wide<O: Output>(set: impl Buckets, out: &mut O) -> Result<(), O::Error> {
    out.put(&(set.buckets().count() as u64).to_le_bytes())?;
    set.buckets().try_for_each(|(key, bucket)| {
        out.put(&key.to_le_bytes())?;
        write(bucket.parts(), out)
    })
}
