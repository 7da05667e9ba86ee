//! Kernels: slices in, slices and counts out. Nothing here allocates or knows about containers.
//!
//! Every kernel is memory-safe on any input, sorted or not, because a view may skip validation.

#[macro_use]
mod table;

pub mod column;
mod decode;
mod element;
pub mod facing;
mod operator;
mod prefetch;
pub mod scalar;
pub mod search;
pub mod shims;
pub mod sort;
pub mod sparse;
pub mod tuning;
mod words;
mod writer;

pub use decode::for_each_bit;
pub use element::{
    BLOCK_WORDS, Block, CHUNK_VALUES, LIMB_BITS, LINE_WORDS, Le16, Le64, Limb, Line, Run, Span,
    items_of, limbs, limbs_mut,
};
pub use operator::{Keep, Operator};
pub use prefetch::{prefetch, prefetch_from};
pub use table::{Filtered, Kernels, RunSummary, SLACK, Skip, Tier, runs_room};
pub use writer::{Uninit, Writer};

#[cfg(any_vector)]
mod vector;

cfg_if::cfg_if! {
    if #[cfg(any_x86)] {
        mod x86_64;
        pub use x86_64::TIERS;
        #[cfg(any_vector)]
        pub use x86_64::vector_column;
    } else if #[cfg(backend_neon)] {
        mod aarch64;
        pub use aarch64::{TIERS, vector_column};
    } else if #[cfg(backend_simd128)] {
        mod wasm32;
        pub use wasm32::{TIERS, vector_column};
    } else {
        /// The tiers in this build, slowest first.
        pub const TIERS: &[Tier] = &[scalar::TIER];
    }
}
