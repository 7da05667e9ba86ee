//! What a build trades for flash, stack or heap, as constants that the rest of the crate tests.
//!
//! Elsewhere, the build is asked about only for inlining attributes, for whether there are vectors to
//! prefetch for, and in `memory/scratch.rs`, where unoptimized code takes its working room from the
//! heap. Apart from that room, every build with `std` runs the same algorithms.
//!
//! Each price here is that of turning one constant over in firmware's build. Flash is the whole tour's, in
//! `.ci/flash`. Instructions are the sixteen operations' in `.ci/count thumb`, on census1881_srt,
//! uscensus2000, wikileaks-noquotes, scattered and tiny.

#![forbid(unsafe_code)]

/// Firmware's build: without `std`, and with an `opt-level` of "s" or "z".
const SMALL_FLASH: bool = cfg!(small_flash);

/// Special cases that only repeat a plain path faster, mostly by sparing a large CPU a mispredicted
/// branch or a cache miss. Each has its price beside it. Firmware leaves them out for their flash.
pub const FAST_PATHS: bool = !SMALL_FLASH;

/// One copy of a loop serves every operator and closure. That saves 3.0 kB of flash, and the sixteen
/// take as many instructions.
pub const SHARED_CODE: bool = SMALL_FLASH;

/// Spines and payloads keep spare room before their items as well as after them, so that an edit at
/// the front does not move all that follows. It takes 1.2 kB of flash, and saves the sixteen 1%.
pub const ROOM_IN_FRONT: bool = !SMALL_FLASH;

/// The nodes of a treemap's tree hold 16 entries, not 64. The tree is deeper, but a small heap need
/// not find a block of over 2 kB. Flash and stack are the same.
pub const NARROW_NODES: bool = SMALL_FLASH;

/// Scalar loops branch on their data, as a microcontroller has no long pipeline to refill. That saves
/// 6% of the instructions, and 6 kB of flash.
pub const CHEAP_BRANCHES: bool = SMALL_FLASH || SMALL_MEMORY && usize::BITS == 32;

/// Buffers are short, and sorting does not recurse. That takes 4% more instructions, saves 43 kB of flash, and
/// keeps the stack to 1.3 kB where it would be 6.9.
pub const SMALL_MEMORY: bool = !cfg!(feature = "std");

/// The full buckets of a treemap share one set of 1.2 MB. A microcontroller has no room even for that
/// one, and counting its owners takes atomics.
pub const SHARED_BUCKETS: bool =
    cfg!(target_has_atomic = "ptr") && !(SMALL_FLASH && usize::BITS == 32);

/// Sets whose values lie far apart keep them whole and sorted, and not in chunks.
pub const SPARSE: bool = cfg!(sparse);

/// For tests: a set is sparse whenever that form can hold its values, however large that makes it.
pub const ALWAYS_SPARSE: bool = cfg!(always_sparse);

/// This type has a value only where sets can be sparse, so elsewhere all code that needs one is left out.
#[derive(Clone, Copy)]
pub struct IfSparse(#[cfg(not(sparse))] core::convert::Infallible);

#[cfg(sparse)]
pub const IF_SPARSE: Option<IfSparse> = Some(IfSparse());
#[cfg(not(sparse))]
pub const IF_SPARSE: Option<IfSparse> = None;
