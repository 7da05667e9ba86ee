//! uproar, under the name of `roaring` 0.12. Its `docs/migration.md` says how to use this.

#![no_std]

pub use uproar::*;
