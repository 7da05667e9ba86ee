//! The x86_64 back ends.

#[cfg(any_x86_vector)]
mod avx2;
#[cfg(backend_avx512)]
#[clippy::msrv = "1.89"]
mod avx512;
mod detect;
#[cfg(backend_popcnt)]
mod popcnt;
#[cfg(any_x86_vector)]
pub mod sse2;
#[cfg(backend_vbmi2)]
#[clippy::msrv = "1.89"]
mod vbmi2;

#[cfg(any_x86_vector)]
pub use avx2::column as vector_column;

use super::Tier;

/// The tiers in this build, slowest first.
pub const TIERS: &[Tier] = &[
    super::scalar::TIER,
    #[cfg(backend_popcnt)]
    popcnt::TIER,
    #[cfg(backend_avx2)]
    avx2::TIER,
    #[cfg(backend_avx512)]
    avx512::TIER,
    #[cfg(backend_vbmi2)]
    vbmi2::TIER,
];
