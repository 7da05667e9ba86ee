//! The sets that other systems store: Delta Lake, Iceberg, Paimon, ClickHouse, Doris, StarRocks,
//! Java and CRoaring.
//! Needs the `interop` feature.
//!
//! Every reader validates, and takes memory in proportion to the bytes that are there. Where it
//! returns a `usize`, that is how many bytes the set took, and any may follow.

#![forbid(unsafe_code)]

mod art;
pub mod clickhouse;
pub mod deletion_vector;
mod detect;
pub mod doris;
pub mod frozen;
pub mod java;
pub mod native;
mod varint;
mod z85;

use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt::{self, Display, Formatter};

pub use detect::{Format, candidates, detect};

use crate::arch::Writer;
use crate::format::{FormatError, FormatErrorKind, Input, SliceInput};
use crate::memory::AllocError;

/// A set could not be written in a format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WriteError {
    /// The set has a value that the format cannot hold.
    ValueTooLarge {
        /// The set's greatest value.
        value: u64,
        /// The greatest that the format holds.
        limit: u64,
    },
    /// The set takes more bytes, or has more buckets, than the format can count.
    TooLarge,
    /// There was no memory for the bytes.
    OutOfMemory(AllocError),
}

impl Display for WriteError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::ValueTooLarge { value, limit } => {
                write!(f, "the set has the value {value}, but the format ends at {limit}")
            }
            Self::TooLarge => f.write_str("the set is larger than the format can count"),
            Self::OutOfMemory(error) => error.fmt(f),
        }
    }
}

impl core::error::Error for WriteError {}

/// The `size` bytes that `write` gives.
fn to_vec(
    size: usize,
    write: impl FnOnce(&mut Writer<'_, u8>) -> Result<(), Infallible>,
) -> Result<Vec<u8>, WriteError> {
    crate::format::write::to_vec(size, write).map_err(WriteError::OutOfMemory)
}

/// Runs `read` on the next `len` bytes, all of which it must take.
fn read_exactly<'a, T>(
    input: &mut SliceInput<'a>,
    len: usize,
    read: impl FnOnce(&mut SliceInput<'a>) -> Result<T, FormatError>,
) -> Result<T, FormatError> {
    input.within(len, |input| {
        let value = read(input)?;
        if input.rest().is_empty() {
            Ok(value)
        } else {
            Err(FormatErrorKind::WrongLength.at(input.position()))
        }
    })
}

/// The next `count` items of `N` bytes each.
fn lend_items<'a, const N: usize>(
    input: &mut SliceInput<'a>,
    count: u64,
) -> Result<&'a [[u8; N]], FormatError> {
    let len = usize::try_from(count.saturating_mul(N as u64)).unwrap_or(usize::MAX);
    input.lend(len).map(crate::arch::shims::groups)
}

fn out_of_memory(_: AllocError) -> FormatError {
    FormatErrorKind::OutOfMemory.at(0)
}
