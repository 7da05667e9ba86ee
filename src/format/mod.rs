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

/// Runs `read` on the start of `bytes`, and tells how many it took.
#[inline]
pub fn read_prefix<'a, T>(
    bytes: &'a [u8],
    read: impl FnOnce(&mut SliceInput<'a>) -> Result<T, FormatError>,
) -> Result<(T, usize), FormatError> {
    let mut input = SliceInput::new(bytes);
    read(&mut input).map(|value| (value, input.consumed().len()))
}
