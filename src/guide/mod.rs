//! The manual.
//!
//! These modules are pages of documentation only; they do not exist in a build.

// Each page is a Markdown file of the repository, whose links are references to its neighbours. The
// first definition of a reference counts, so `links.md` comes first, and leads them to these modules.
// An image cannot be led so. It is made empty, and the drawing itself follows the page.

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/architecture.md")]
pub mod architecture {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/c.md")]
pub mod c {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../CONTRIBUTING.md")]
pub mod contributing {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/embedding.md")]
pub mod embedding {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/format.md")]
pub mod format {}

#[cfg(any(feature = "interop", not(doctest)))]
#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/interop.md")]
pub mod interop {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/linux.md")]
pub mod linux {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/migration.md")]
pub mod migration {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/paper.md")]
#[doc = include_str!("../../docs/paper.svg")]
pub mod paper {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/performance.md")]
#[doc = include_str!("../../docs/peers.svg")]
pub mod performance {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/query.md")]
pub mod query {}

#[doc = include_str!("links.md")]
#[doc = include_str!("../../docs/usage.md")]
pub mod usage {}
