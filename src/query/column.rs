//! A range over the user's own column of numbers, as an operand of a query.
//!
//! A column is asked which of some rows of a chunk match. A few rows are fetched one by one. Many are
//! compared 64 at a time, skipping words that have none. All of this is reached through a [`ColumnType`],
//! so a program links it only for the types that it matches.

use core::ops::RangeBounds;
use core::{iter, mem};

use bytemuck::cast_slice;

use super::number::{Number, window};
use crate::arch::column::{Lane, Window, mask_of, matches};
use crate::arch::search::partition;
use crate::arch::tuning::FAST_PATHS;
use crate::arch::{Block, CHUNK_VALUES, Le16, Le64, Operator, Run, Writer, prefetch_from};
use crate::chunk::Chunk;
use crate::container::{Accumulator, Container, Goal};
use crate::dispatch::Cpu;
use crate::memory::{AllocError, List, Scratch};

/// Yields pieces of columns, which rise and do not overlap.
pub type Pieces<'p, 'a> = &'p mut dyn FnMut() -> Option<&'a Column<'a>>;
type Filter =
    fn(Pieces<'_, '_>, u64, &mut Accumulator<'_>, Goal, &mut Scratch) -> Result<(), AllocError>;

/// Runs of more rows than this are scanned, which has a fixed cost for the bitset.
const FETCHED_RUN_ROWS: u32 = 512;

/// While one row of a wide column is tested, the one this many further on is asked for.
const ROWS_AHEAD: usize = 48;

/// The code for one type of number.
pub struct ColumnType {
    size: usize,
    scan: fn(Piece<'_>, &mut Block),
    count: fn(Piece<'_>, &[Le16]) -> u32,
    fetch: fn(Piece<'_>, &[Le16], &mut Writer<'_, Le16>),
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
            filter,
            enlist: |columns, column| columns.push(column),
            contains: |column, row| column.contains(row),
        }
    }
}

/// Calls `visit` with each row that the piece has, and whether it matches. Nothing branches on that,
/// so many cache misses overlap.
#[inline(always)]
fn for_each_row<T: Lane, const FLOAT: bool>(
    Piece { start, bytes, window }: Piece<'_>,
    rows: &[Le16],
    mut visit: impl FnMut(Le16, bool),
) {
    #[inline(always)]
    fn fetch_each<T>(values: &[T], start: usize, rows: &[Le16], mut test: impl FnMut(Le16, &T)) {
        let index = |row: &Le16| usize::from(row.get()).wrapping_sub(start);
        let mut test = |row: &Le16| _ = values.get(index(row)).map(|value| test(*row, value));
        let looks_ahead = FAST_PATHS && size_of::<T>() >= 4 && rows.len() > 2 * ROWS_AHEAD;
        let ahead = if looks_ahead { &rows[ROWS_AHEAD..] } else { &[] };
        let (rows, last) = rows.split_at(ahead.len());
        for (row, ahead) in rows.iter().zip(ahead) {
            prefetch_from::<1>(values.as_ptr().wrapping_add(index(ahead)).cast());
            test(row);
        }
        last.iter().for_each(test);
    }
    let values: &[T] = cast_slice(bytes);
    let test = |row: Le16, value: &T| visit(row, matches::<T, FLOAT>(*value, window));
    match values.first_chunk::<{ CHUNK_VALUES as usize }>() {
        // In a whole chunk no row needs a bounds check.
        Some(whole) if FAST_PATHS => fetch_each(whole, 0, rows, test),
        _ => {
            let below = |end: usize| partition(rows, |row| usize::from(row.get()) < end);
            let rows = rows.get(below(start)..below(start + values.len())).unwrap_or_default();
            fetch_each(values, start, rows, test)
        }
    }
}

/// Clears the bit of each of the piece's rows that does not match, and no other.
fn scan<T: Lane, const FLOAT: bool>(Piece { start, bytes, window }: Piece<'_>, bits: &mut Block) {
    let values: &[T] = cast_slice(bytes);
    // The values of a word that the piece does not fill are compared apart.
    let (head, values) = values.split_at(values.len().min(start.wrapping_neg() % 64));
    let (values, tail) = values.split_at(values.len() - values.len() % 64);
    let whole = start.div_ceil(64)..start.div_ceil(64) + values.len() / 64;
    for (at, few) in
        [(start, head), (64 * whole.end, tail)].into_iter().filter(|(_, few)| !few.is_empty())
    {
        let misses = !mask_of::<T, FLOAT>(few, window) & ((1 << few.len()) - 1);
        bits[at / 64] = Le64::new(bits[at / 64].get() & !(misses << (at % 64)));
    }
    Cpu::active().keep_matching::<T, FLOAT>(values, window, &mut bits[whole]);
}

fn count<T: Lane, const FLOAT: bool>(piece: Piece<'_>, rows: &[Le16]) -> u32 {
    let mut count = 0;
    for_each_row::<T, FLOAT>(piece, rows, |_, is_match| count += u32::from(is_match));
    count
}

fn fetch<T: Lane, const FLOAT: bool>(piece: Piece<'_>, rows: &[Le16], out: &mut Writer<'_, Le16>) {
    // A writer of its own stays in registers.
    let mut kept = mem::replace(out, Writer::new(&mut []));
    for_each_row::<T, FLOAT>(piece, rows, |row, is_match| kept.push_if(is_match, row));
    *out = kept;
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
}

/// Keeps those of a chunk's `rows` that match in one of the pieces.
fn filter(
    columns: Pieces<'_, '_>,
    key: u64,
    rows: &mut Accumulator<'_>,
    goal: Goal,
    scratch: &mut Scratch,
) -> Result<(), AllocError> {
    let pieces = iter::from_fn(columns)
        .map(|column| (column.of, column.at(key)))
        .filter(|(_, piece)| !piece.bytes.is_empty());
    if let Chunk::Runs(_, ..=FETCHED_RUN_ROWS) = rows.chunk() {
        let mut listed = Container::copy_of(rows.chunk())?;
        listed.remove_runs()?;
        *rows = Accumulator::Owned(listed);
    }
    *rows = match (rows.chunk(), goal) {
        (Chunk::Array(rows), Goal::Count) => {
            Accumulator::Count(pieces.map(|(of, piece)| (of.count)(piece, rows)).sum())
        }
        (Chunk::Array(rows), Goal::Values) => {
            let mut kept = Writer::new(scratch.room(rows.len())?);
            pieces.for_each(|(of, piece)| (of.fetch)(piece, rows, &mut kept));
            Accumulator::Owned(Container::copy_of(Chunk::Array(kept.finish()))?)
        }
        _ => {
            let (mut bits, mut done) = (rows.take_bits()?, 0);
            let block = bits.block_mut()?;
            let clear = |block: &mut Block, start: usize, end: usize| {
                if start < end {
                    Cpu::active().edit_bit_runs(
                        Operator::AndNot,
                        block,
                        &[Run::new(start as u32, end as u32)],
                    );
                }
            };
            for (of, piece) in pieces {
                clear(block, done, piece.start);
                (of.scan)(piece, block);
                done = piece.start + piece.bytes.len() / of.size;
            }
            clear(block, done, CHUNK_VALUES as usize);
            Accumulator::Bits(bits, None)
        }
    };
    Ok(())
}
