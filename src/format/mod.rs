//! The portable format. `docs/format.md` describes it.
//!
//! Every reader goes through [`header`] and [`payload`] in the same order, so that all of them
//! accept the same bytes and give the same errors.

#![forbid(unsafe_code)]

pub mod bitmap;
mod error;
mod header;
mod input;
mod lent;
pub mod neighbour;
pub mod payload;
#[cfg(all(feature = "serde", feature = "alloc"))]
mod serde;
#[cfg(feature = "std")]
pub mod stream;
pub mod treemap;
pub mod write;

#[cfg(all(feature = "serde", feature = "alloc"))]
pub use self::serde::SetVisitor;
pub use bitmap::{BitmapDirectory, Depth};
pub use error::{FormatError, FormatErrorKind};
pub use input::{Input, SliceInput};
pub use lent::{Held, Lent};
use neighbour::Neighbour;

/// Runs `read` on the start of `bytes`, and tells how many it took. An error says what the bytes
/// look like, if that is not the `expected` format.
#[inline]
pub fn read_prefix<'a, T>(
    bytes: &'a [u8],
    expected: Neighbour,
    read: impl FnOnce(&mut SliceInput<'a>) -> Result<T, FormatError>,
) -> Result<(T, usize), FormatError> {
    let mut input = SliceInput::new(bytes);
    match read(&mut input) {
        Ok(value) => Ok((value, input.consumed().len())),
        Err(error) => Err(error.with_guess(bytes, expected)),
    }
}

/// Starts a set that has no run containers.
const PLAIN_COOKIE: u32 = 12346;
/// The low half of the word that starts a set with run flags.
const RUN_COOKIE: u16 = 12347;
/// With run flags, a set has offsets only from this many containers on.
const OFFSETS_FROM: usize = 4;
