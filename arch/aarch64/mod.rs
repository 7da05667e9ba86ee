//! The aarch64 back end.

pub mod neon;

use super::Tier;

/// The tiers in this build, slowest first.
pub const TIERS: &[Tier] = &[super::scalar::TIER, neon::TIER];
