//! All of the crate's allocation. Everything here can fail, and says so.
//!
//! [`raw`] talks to the allocator. The other modules are safe owners built on it.

mod block;
mod list;
mod once;
mod payload;
mod raw;
mod scratch;
mod shared;
mod short_list;
mod spine;

use block::{Item, RawPayload};
pub use list::List;
pub use once::Once;
pub use payload::Payload;
pub use raw::{AllocError, MOST_NEW_VALUES, OrAbort};
pub use scratch::Scratch;
pub use shared::{Owner, Shared};
pub use short_list::ShortList;
pub use spine::{Slot, Spine};

/// An `unreachable!` for the edits that every program links. All share one message, which saves flash.
#[cold]
#[inline(never)]
#[cfg_attr(debug_assertions, track_caller)]
pub fn bug() -> ! {
    panic!("a bug in uproar")
}

/// As [`bug`], an `assert!`.
#[inline(always)]
#[cfg_attr(debug_assertions, track_caller)]
pub fn require(condition: bool) {
    if !condition {
        bug()
    }
}
