//! A range over the user's own column of numbers, as an operand of a query.
//!
//! A column is asked which of some rows of a chunk match. A few rows are fetched one by one. Many are
//! compared 64 at a time, skipping words that have none. All of this is reached through a [`ColumnType`],
//! so a program links it only for the types that it matches.

use core::ops::RangeBounds;
use core::ptr;

use bytemuck::cast_slice;

use super::number::{Number, window};
use crate::arch::column::{Lane, Window, mask_of, matches};
use crate::arch::search::partition;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Uninit, Writer, prefetch_from};
use crate::chunk::Chunk;
use crate::container::{Accumulator, Container, Goal};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, List, Scratch};

type Filter =
    fn(&Column<'_>, u64, &mut Accumulator<'_>, Goal, &mut Scratch) -> Result<(), AllocError>;
type Fetch = for<'r> fn(Piece<'_>, &[Le16], &'r mut Uninit<Le16>) -> &'r [Le16];

/// Runs of more rows than this are scanned, which has a fixed cost for the bitset.
const FETCHED_RUN_ROWS: u32 = 512;

/// While one row of a wide column is tested, the one this many further on is asked for.
const ROWS_AHEAD: usize = 48;

/// The code for one type of number.
pub struct ColumnType {
    size: usize,
    scan: fn(Piece<'_>, &mut Block),
    count: fn(Piece<'_>, &[Le16]) -> u32,
    fetch: Fetch,
    pub contains: fn(&Column<'_>, u64) -> bool,
    pub filter: Filter,
    /// Adds a column to a plan's list.
    pub enlist: for<'a> fn(&mut List<Column<'a>>, Column<'a>) -> Result<(), AllocError>,
}

impl ColumnType {
    const fn of<T: Lane, const FLOAT: bool>() -> Self {
        Self {
            size: size_of::<T>(),
            scan: scan::<T, FLOAT>,
            count: count::<T, FLOAT>,
            fetch: fetch::<T, FLOAT>,
            filter: |column, key, rows, goal, scratch| column.filter(key, rows, goal, scratch),
            enlist: |columns, column| columns.push(column),
            contains: |column, row| column.contains(row),
        }
    }
}

/// Calls `visit` with each row that the column has, and whether it matches. Nothing branches on that,
/// so many cache misses overlap.
#[inline(always)]
fn for_each_row<T: Lane, const FLOAT: bool>(
    Piece { start, bytes, window }: Piece<'_>,
    rows: &[Le16],
    mut visit: impl FnMut(Le16, bool),
) {
    let values: &[T] = cast_slice(bytes);
    let mut test = |row: Le16, value: &T| visit(row, matches::<T, FLOAT>(*value, window));
    match values.first_chunk::<{ CHUNK_VALUES as usize }>() {
        // In a whole chunk no row needs a bounds check, and rows can be asked for ahead.
        Some(whole) if FAST_PATHS => {
            let at = |row: &Le16| &whole[usize::from(row.get())];
            let ahead = rows
                .get(ROWS_AHEAD..)
                .filter(|ahead| size_of::<T>() >= 4 && ahead.len() > ROWS_AHEAD)
                .unwrap_or_default();
            let (rows, last) = rows.split_at(ahead.len());
            for (row, ahead) in rows.iter().zip(ahead) {
                prefetch_from::<1>(ptr::from_ref(at(ahead)).cast());
                test(*row, at(row));
            }
            last.iter().for_each(|row| test(*row, at(row)));
        }
        _ => {
            let below = |end: usize| partition(rows, |row| usize::from(row.get()) < end);
            for &row in rows.get(below(start)..below(start + values.len())).unwrap_or_default() {
                _ = values
                    .get(usize::from(row.get()).wrapping_sub(start))
                    .map(|value| test(row, value));
            }
        }
    }
}

/// Clears the bit of each row that does not match, or that the piece lacks.
fn scan<T: Lane, const FLOAT: bool>(Piece { start, bytes, window }: Piece<'_>, bits: &mut Block) {
    let (values, (before, words)): (&[T], _) =
        (cast_slice(bytes), bits.split_at_mut(start.div_ceil(64)));
    // A piece that starts within a word has its first few values compared apart.
    let (head, values) = values.split_at(values.len().min(start.wrapping_neg() % 64));
    if let [earlier @ .., word] = before {
        earlier.fill(Le64::new(0));
        *word = Le64::new(word.get() & mask_of::<T, FLOAT>(head, window) << (start % 64));
    }
    Cpu::active().keep_matching::<T, FLOAT>(values, window, words);
}

fn count<T: Lane, const FLOAT: bool>(piece: Piece<'_>, rows: &[Le16]) -> u32 {
    let mut count = 0;
    for_each_row::<T, FLOAT>(piece, rows, |_, is_match| count += u32::from(is_match));
    count
}

fn fetch<'r, T: Lane, const FLOAT: bool>(
    piece: Piece<'_>,
    rows: &[Le16],
    room: &'r mut Uninit<Le16>,
) -> &'r [Le16] {
    let mut kept = Writer::new(room);
    for_each_row::<T, FLOAT>(piece, rows, |row, is_match| kept.push_if(is_match, row));
    kept.finish()
}

#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub of: &'static ColumnType,
    pub first_row: u64,
    /// Not empty.
    pub bytes: &'a [u8],
    pub window: Window,
}

/// The numbers of some rows of one chunk, of which the first has the low bits `start`.
#[derive(Clone, Copy)]
struct Piece<'a> {
    start: usize,
    bytes: &'a [u8],
    window: Window,
}

/// `None` if no row can match.
pub fn matching<T: Number>(
    first_row: u64,
    column: &[T],
    bounds: impl RangeBounds<T>,
) -> Option<Column<'_>> {
    let window = window(bounds).filter(|_| !column.is_empty())?;
    // Floats from zero up sort as their bits do, and no other has bits among theirs.
    let of = if T::IS_FLOAT && (window.first as i64) < 0 {
        &const { ColumnType::of::<T::Lane, true>() }
    } else {
        &const { ColumnType::of::<T::Lane, false>() }
    };
    Some(Column { of, first_row, bytes: cast_slice(column), window })
}

impl Column<'_> {
    #[inline]
    pub fn last_row(&self) -> u64 {
        self.first_row + (self.bytes.len() / self.of.size - 1) as u64
    }

    /// The numbers of a chunk's rows, as far as the column goes.
    fn at(&self, key: u64) -> Piece<'_> {
        let start = self.first_row.saturating_sub(key << 16).min(CHUNK_VALUES.into()) as usize;
        let passed = (key << 16).saturating_sub(self.first_row).saturating_mul(self.of.size as u64);
        // Even an empty slice must be aligned for the numbers.
        let rest =
            &self.bytes[usize::try_from(passed).unwrap_or(usize::MAX).min(self.bytes.len())..];
        let bytes = &rest[..rest.len().min((CHUNK_VALUES as usize - start) * self.of.size)];
        Piece { start, bytes, window: self.window }
    }

    fn contains(&self, row: u64) -> bool {
        (self.of.count)(self.at(row >> 16), &[Le16::new(row as u16)]) > 0
    }

    /// Keeps those of a chunk's `rows` that match.
    fn filter(
        &self,
        key: u64,
        rows: &mut Accumulator<'_>,
        goal: Goal,
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let (numbers, of) = (self.at(key), self.of);
        if let Chunk::Runs(_, ..=FETCHED_RUN_ROWS) = rows.chunk() {
            let mut listed = Container::copy_of(rows.chunk())?;
            listed.remove_runs()?;
            *rows = Accumulator::Owned(listed);
        }
        *rows = match (rows.chunk(), goal) {
            _ if numbers.bytes.is_empty() => Accumulator::default(),
            (Chunk::Array(rows), Goal::Count) => Accumulator::Count((of.count)(numbers, rows)),
            (Chunk::Array(rows), Goal::Values) => {
                let kept = (of.fetch)(numbers, rows, scratch.room(rows.len())?);
                Accumulator::Owned(Container::copy_of(Chunk::Array(kept))?)
            }
            _ => {
                let mut bits = rows.take_bits()?;
                (of.scan)(numbers, bits.block_mut()?);
                Accumulator::Bits(bits, None)
            }
        };
        Ok(())
    }
}
