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
#[macro_use]
#[path = "../arch/mod.rs"]
mod arch;
mod borrowed;
mod chunk;
mod dispatch;
mod format;
#[cfg(feature = "interop")]
pub mod interop;
#[cfg(test)]
#[path = "../arch/tests/mod.rs"]
mod kernel_tests;
pub mod view;

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../docs/query.md")]
mod query_page {}
#[cfg(all(doctest, feature = "std", feature = "interop"))]
#[doc = include_str!("../docs/interop.md")]
mod interop_page {}

pub use api::error::{BufferTooSmall, IntegerTooSmall, NonSortedIntegers};
pub use borrowed::bitmap::BitmapOperand;
pub use borrowed::treemap::TreemapOperand;
pub use borrowed::{Statistics, TreemapStatistics};
pub use dispatch::{Backend, UnsupportedBackend};
pub use format::{FormatError, FormatErrorKind};
pub use view::{RoaringTreemapView, RoaringView};

cfg_if::cfg_if! {
    if #[cfg(feature = "alloc")] {
        pub mod bitmap;
        mod container;
        mod bulk;
        mod memory;
        pub mod query;
        pub mod treemap;

        pub use bitmap::RoaringBitmap;
        pub use memory::AllocError;
        pub use view::IndexedTreemapView;
        pub use api::multi_ops::MultiOps;
        pub use query::{Query, TreemapQuery};
        pub use query::rank_index::RankIndex;
        pub use treemap::RoaringTreemap;
    }
}
