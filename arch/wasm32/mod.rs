//! The WebAssembly back end.

pub mod simd128;

pub use simd128::column as vector_column;

use super::Tier;

/// The tiers in this build, slowest first.
pub const TIERS: &[Tier] = &[super::scalar::TIER, simd128::TIER];
