//! uproar's C API. `cbindgen` makes `uproar.h` of it, doc comments included.
//!
//! It reads no macros, so each width spells its functions out. What they do is written once, in `shared`.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

/// Evaluates `$body` with `$set` bound to the owned set or the view that an `Operand` is.
macro_rules! either {
    ($operand:expr, |$set:ident| $body:expr) => {
        match $operand {
            Operand::Owned($set) => $body,
            Operand::View($set) => $body,
        }
    };
}

mod status;

mod bitmap;
mod view;

mod treemap;
mod treemap_view;

#[cfg(not(feature = "std"))]
mod host;
