//! What a build trades for flash, stack or heap. Nothing else in the crate asks how it is built.
//!
//! With `std`, every build runs the same algorithms, and `opt-level` changes only inlining.
//! `docs/embedding.md` says how the figures were measured.

#![forbid(unsafe_code)]

/// Firmware's build: without `std`, and with an `opt-level` of "s" or "z".
const SMALL_FLASH: bool = cfg!(small_flash);

/// Special cases that only repeat a plain path faster.
pub const FAST_PATHS: bool = !SMALL_FLASH;

/// One copy of a loop serves every operator, closure and type of operand.
pub const SHARED_CODE: bool = SMALL_FLASH;

/// Spines and payloads keep spare room before their items as well as after them.
pub const ROOM_IN_FRONT: bool = !SMALL_FLASH;

/// The nodes of a treemap's tree are narrow.
pub const NARROW_NODES: bool = SMALL_FLASH;

/// Scalar loops branch on their data. That takes half the instructions, and a microcontroller has
/// no long pipeline to refill.
pub const CHEAP_BRANCHES: bool = SMALL_FLASH || SMALL_MEMORY && usize::BITS == 32;

/// Buffers are short, and nothing recurses.
pub const SMALL_MEMORY: bool = !cfg!(feature = "std");
