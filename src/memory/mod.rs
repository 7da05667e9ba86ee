//! All of the crate's allocation. Everything here can fail, and says so.
//!
//! [`raw`] talks to the allocator. The other modules are safe owners built on it.

mod payload;
mod raw;
mod scratch;
mod spine;

pub use payload::{Payload, RawPayload};
pub use raw::{AllocError, OrAbort, push, reserve, with_capacity};
pub use scratch::Scratch;
pub use spine::Spine;
