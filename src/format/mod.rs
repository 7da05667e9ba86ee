//! The portable format. `docs/format.md` describes it.
//!
//! Every reader goes through [`header`] and [`payload`] in the same order, so that all of them
//! accept the same bytes and give the same errors.

#![forbid(unsafe_code)]

mod directory;
mod error;
mod header;
mod input;
mod neighbour;
pub mod payload;
#[cfg(all(feature = "serde", feature = "alloc"))]
mod serde;
#[cfg(feature = "std")]
pub mod stream;
pub mod wide;
pub mod write;

#[cfg(all(feature = "serde", feature = "alloc"))]
pub use self::serde::SetVisitor;
pub use directory::{Depth, Directory};
pub use error::{FormatError, FormatErrorKind};
pub use input::{Input, SliceInput};

/// Starts a set that has no run containers.
const PLAIN_COOKIE: u32 = 12346;
/// The low half of the word that starts a set with run flags.
const RUN_COOKIE: u16 = 12347;
/// With run flags, a set has offsets only from this many containers on.
const OFFSETS_FROM: usize = 4;
