//! The aarch64 back end.

pub mod neon;

pub use neon::column as vector_column;

use super::Tier;

/// The tiers in this build, slowest first.
pub const TIERS: &[Tier] = &[super::scalar::TIER, neon::TIER];
