//! Removes values from an end, or by a predicate, in place.
//!
//! An array is shortened, and a run at the end is trimmed. In any other case the last value to go is found
//! by its rank, and the range up to it is removed.

#![forbid(unsafe_code)]

use super::{Container, last_of};
use crate::arch::{CHUNK_VALUES, Le16, Run, Span, Uninit, Writer};
use crate::chunk::{Chunk, plain_size, runs_size};
use crate::memory::{AllocError, Scratch};

impl Container {
    /// Takes `count` values off the first or the last run, if that is all that has to change. Without
    /// it, `remove_smallest` and `remove_biggest` take 1.8 times as long.
    #[cfg_attr(for_speed, inline(always))]
    pub(super) fn trim_run<const BACK: bool>(&mut self, count: u32) -> bool {
        let (last, runs) = match self {
            Self::FewRuns { count, last, runs } => (last, runs.get_mut(..usize::from(*count))),
            Self::Runs { last, runs, .. } => (last, runs.get_mut()),
            _ => return false,
        };
        let Some(runs) = runs.filter(|runs| {
            runs_size(runs.len()) < plain_size(u32::from(*last) + 1 - count.min(u32::from(*last)))
        }) else {
            return false;
        };
        let Some(run) = (if BACK { runs.last_mut() } else { runs.first_mut() }) else {
            return false;
        };
        let is_longer = run.size() > count;
        if is_longer {
            *run = if BACK {
                Run::new(run.start(), run.end() - count)
            } else {
                Run::new(run.start() + count, run.end())
            };
            *last -= count as u16;
        }
        is_longer
    }

    /// Removes the `count` least or greatest values, which are some but not all.
    #[cfg_attr(for_speed, inline(always))]
    pub fn remove_end<const BACK: bool>(&mut self, count: u32) -> Result<(), AllocError> {
        debug_assert!((1..self.len()).contains(&count));
        match self {
            // The length is each owner's own, so even a shared array is cut without a copy.
            Self::Array { last, values, .. } if BACK => {
                *last -= count as u16;
                let len = usize::from(*last) + 1;
                values.truncate(len);
                self.note_removal(count as usize, len);
                return Ok(());
            }
            Self::FewValues { len, .. } if BACK => {
                *len -= count as u8;
                return Ok(());
            }
            _ => {}
        }
        if self.trim_run::<BACK>(count) { Ok(()) } else { self.cut_end::<BACK>(count) }
    }

    #[inline(never)]
    fn cut_end<const BACK: bool>(&mut self, count: u32) -> Result<(), AllocError> {
        let (chunk, len) = (self.chunk(), self.len());
        let innermost = match chunk {
            Chunk::Array(_) => return self.splice_values(0..count as usize, 0, 0),
            Chunk::Runs(..) if BACK => chunk.select_back(count - 1),
            Chunk::Bits(..) if count == 1 => Some(self.end::<BACK>()),
            _ => chunk.select(if BACK { len - count } else { count - 1 }),
        };
        let low = innermost.unwrap_or_default();
        match u32::from(low) {
            _ if count == 1 => _ = self.remove(low)?,
            low if BACK => _ = self.edit_range(low, CHUNK_VALUES, false)?,
            low => _ = self.edit_range(0, low + 1, false)?,
        }
        if BACK {
            self.note_top(low);
        }
        Ok(())
    }

    /// Keeps only the values that `keep` accepts, in place, if this is an array that is not shared.
    /// Nothing changes until `keep` has seen them all. With a copy, `retain` takes 1.3 times as long.
    #[inline]
    pub fn retain_in_place(
        &mut self,
        keep: &mut impl FnMut(u32) -> bool,
        scratch: &mut Scratch,
    ) -> Result<bool, AllocError> {
        match self {
            Self::FewValues { len, values } => {
                let (mut kept, mut count) = (*values, 0);
                for &value in &values[..usize::from(*len)] {
                    kept[count] = value;
                    count += usize::from(keep(value.start()));
                }
                (*values, *len) = (kept, count as u8);
            }
            Self::Array { last, values, .. } if values.is_unique() => {
                let kept = filter_array(values, keep, scratch.room(values.len())?);
                if kept.len() < values.len() / 2 || kept.is_empty() {
                    *self = Self::copy_of(Chunk::Array(kept))?;
                } else {
                    values.truncate(kept.len());
                    values.make_mut()?.copy_from_slice(kept);
                    *last = last_of(kept.len() as u32);
                    self.give_back();
                }
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// In line, it would load what `keep` needs again for each value.
#[cfg_attr(for_speed, inline(never))]
fn filter_array<'a>(
    values: &[Le16],
    keep: &mut impl FnMut(u32) -> bool,
    room: &'a mut Uninit<Le16>,
) -> &'a mut [Le16] {
    let mut kept = Writer::new(room);
    kept.extend_filtered(values, |value| keep(value.start()));
    kept.finish()
}
