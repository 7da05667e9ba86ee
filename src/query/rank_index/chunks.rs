//! Running totals within each chunk, for the indexes of both widths.

use crate::arch::search::{bisect, runs_below};
use crate::arch::shims::groups;
use crate::arch::tuning::SPARSE;
use crate::arch::{LINE_WORDS, Le16, Line, Run, Span};
use crate::chunk::{Chunk, values_below};
use crate::dispatch::Cpu;
use crate::many::Cursor;
use crate::memory::{AllocError, List};

/// A total is kept for every cache line of a bitset or of runs, which adds a 32nd to their size.
const LINE_RUNS: usize = 16;
const LINE_BITS: u32 = 64 * LINE_WORDS as u32;

pub fn line_count(chunk: Chunk<'_>) -> usize {
    match chunk {
        Chunk::Array(_) => 0,
        Chunk::Bits(bits, _) => bits.len() / LINE_WORDS,
        Chunk::Runs(runs, _) => runs.len().div_ceil(LINE_RUNS),
    }
}

fn total_size(runs: &[Run]) -> u32 {
    Chunk::of_runs(runs).len()
}

#[derive(Clone)]
pub struct CountedChunks<'a> {
    /// Each container, and where its part of `lines` starts.
    chunks: List<(Chunk<'a>, usize)>,
    /// How many values of its container come before each line.
    lines: List<Le16>,
}

impl<'a> CountedChunks<'a> {
    pub fn with_capacity(chunks: usize, lines: usize) -> Result<Self, AllocError> {
        Ok(Self { chunks: List::with_capacity(chunks)?, lines: List::with_capacity(lines)? })
    }

    /// Adds the chunk of a cursor that is among whole values. Its array is kept in place of its totals.
    pub fn push_sparse(&mut self, cursor: &Cursor<'_>, len: u32) -> Result<(), AllocError> {
        self.chunks.push((Chunk::Array(&[]), self.lines.len()))?;
        self.lines.reserve(len as usize)?;
        self.lines.append_with(|lows| cursor.for_each_sparse(|low| lows.push(Le16::new(low))));
        Ok(())
    }

    /// A chunk, and the index of its first line.
    #[inline(always)]
    fn get(&self, index: usize) -> (Chunk<'_>, usize) {
        match self.chunks[index] {
            (Chunk::Array([]), start) if SPARSE => {
                let end = self.chunks.get(index + 1).map_or(self.lines.len(), |next| next.1);
                (Chunk::Array(&self.lines[start..end]), start)
            }
            found => found,
        }
    }

    pub fn push(&mut self, chunk: Chunk<'a>) -> Result<(), AllocError> {
        self.chunks.push((chunk, self.lines.len()))?;
        let (cpu, mut total) = (Cpu::active(), 0);
        let mut before = |size: u32| {
            total += size;
            Le16::new((total - size) as u16)
        };
        match chunk {
            Chunk::Array(_) => Ok(()),
            Chunk::Bits(bits, _) => {
                self.lines.extend(bits.chunks(LINE_WORDS).map(|line| before(cpu.count_bits(line))))
            }
            Chunk::Runs(runs, _) => {
                self.lines.extend(runs.chunks(LINE_RUNS).map(|line| before(total_size(line))))
            }
        }
    }

    /// How many values of a chunk are less than `low`, and whether it is one itself.
    #[cfg_attr(for_speed, inline(always))]
    pub fn locate(&self, index: usize, low: u16) -> (u32, bool) {
        let ((chunk, first_line), bit) = (self.get(index), u32::from(low));
        let before_line = |line: usize| self.lines[first_line + line].start();
        match chunk {
            Chunk::Array(values) => {
                let below = values_below(values, bit);
                (below as u32, values.get(below) == Some(&Le16::new(low)))
            }
            Chunk::Bits(bits, _) => {
                let line = (bit / LINE_BITS) as usize;
                let within = Cpu::active().count_in_line(&groups(bits)[line], bit % LINE_BITS);
                (before_line(line) + within, chunk.contains(low))
            }
            Chunk::Runs(runs, len) => {
                let passed = runs_below(runs, bit);
                runs.get(passed).map_or((len, false), |run| {
                    let whole = total_size(&runs[passed - passed % LINE_RUNS..passed]);
                    (
                        before_line(passed / LINE_RUNS) + whole + bit.saturating_sub(run.start()),
                        run.start() <= bit,
                    )
                })
            }
        }
    }

    /// The value of a chunk that has `rank` values below it, of which there must be one.
    #[inline]
    pub fn select(&self, index: usize, rank: u32) -> Option<u32> {
        let (chunk, first_line) = self.get(index);
        let find_line = || {
            let lines = &self.lines[first_line..][..line_count(chunk)];
            let line =
                u16::try_from(rank + 1).map_or(lines.len(), |above| bisect(lines, above)) - 1;
            (line, rank - lines[line].start())
        };
        Some(match chunk {
            Chunk::Array(values) => values[rank as usize].start(),
            Chunk::Bits(bits, _) => {
                let (line, rank) = find_line();
                let words: &Line = &groups(bits)[line];
                line as u32 * LINE_BITS + Cpu::active().select_in_line(words, rank)
            }
            Chunk::Runs(runs, len) => {
                let (line, rank) = find_line();
                Chunk::Runs(&runs[line * LINE_RUNS..], len).select(rank)?.into()
            }
        })
    }

    pub fn heap_size(&self) -> usize {
        self.chunks.heap_size() + self.lines.heap_size()
    }
}
