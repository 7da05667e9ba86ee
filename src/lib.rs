// `guide` says what the first line is for.
#![cfg_attr(doc, doc = include_str!("guide/links.md"))]
#![doc = include_str!("../README.md")]
#![cfg_attr(docsrs, feature(doc_cfg))]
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

// The layers of `docs/architecture.md`, from the bottom up.

#[macro_use]
#[path = "../arch/mod.rs"]
mod arch;
mod dispatch;

#[cfg(feature = "alloc")]
mod memory;

mod chunk;
#[cfg(feature = "alloc")]
mod container;

mod borrowed;
#[cfg(feature = "alloc")]
mod bulk;
mod format;

mod api;
#[cfg(feature = "alloc")]
pub mod bitmap;
#[cfg(feature = "alloc")]
mod many;
mod operand;
#[cfg(feature = "alloc")]
pub mod query;
#[cfg(feature = "alloc")]
pub mod treemap;
pub mod view;

#[cfg(feature = "interop")]
pub mod interop;

#[cfg(doc)]
pub mod guide;
#[cfg(test)]
#[path = "../arch/tests/mod.rs"]
mod kernel_tests;

pub use api::error::{BufferTooSmall, IntegerTooSmall, NonSortedIntegers};
pub use borrowed::{Statistics, TreemapStatistics};
pub use dispatch::{Backend, UnsupportedBackend};
pub use format::{FormatError, FormatErrorKind};
pub use operand::bitmap::operand::Operand as BitmapOperand;
pub use operand::treemap::operand::Operand as TreemapOperand;
#[cfg(all(feature = "alloc", target_has_atomic = "ptr"))]
pub use view::IndexedStoredTreemap;
pub use view::{ByteRange, RoaringTreemapView, RoaringView, StoredBitmap, StoredTreemap};
#[cfg(feature = "alloc")]
pub use {
    api::multi_ops::MultiOps,
    bitmap::RoaringBitmap,
    memory::AllocError,
    query::rank_index::{RankIndex, TreemapRankIndex},
    query::{Query, TreemapQuery},
    treemap::RoaringTreemap,
    view::IndexedTreemapView,
};
