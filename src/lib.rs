#![cfg_attr(feature = "std", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "std"),
    doc = "Roaring bitmaps: compressed sets of integers. The full guide is built with the `std` feature."
)]
#![no_std]
// Code that only owned sets reach is checked by the builds that have them.
#![cfg_attr(not(feature = "alloc"), allow(dead_code, unused_imports, unused_macros))]

#[cfg(target_pointer_width = "16")]
compile_error!(
    "uproar needs 32-bit or 64-bit pointers: one chunk spans more values than a 16-bit `usize` can count"
);

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[macro_use]
mod api;
#[path = "../arch/mod.rs"]
mod arch;
mod backend;
mod chunk;
mod cursor;
mod dispatch;
mod error;
mod format;
#[cfg(test)]
#[path = "../arch/tests/mod.rs"]
mod kernel_tests;
mod set;
pub mod view;
mod wide;

pub use backend::{Backend, UnsupportedBackend};
pub use error::{BufferTooSmall, IntegerTooSmall, NonSortedIntegers};
pub use format::{FormatError, FormatErrorKind};
pub use set::{BitmapOperand, Statistics};
pub use view::{RoaringTreemapView, RoaringView};
pub use wide::TreemapOperand;

cfg_if::cfg_if! {
    if #[cfg(feature = "alloc")] {
        pub mod bitmap;
        mod container;
        mod memory;
        mod multi_ops;
        mod sort;
        pub mod treemap;

        pub use bitmap::RoaringBitmap;
        pub use memory::AllocError;
        pub use multi_ops::MultiOps;
        pub use treemap::RoaringTreemap;
    }
}
