//! Vector algorithms, written once over small traits that each instruction set implements.

pub mod arrays;
pub mod filter;
pub mod lanes;
mod padded;
pub mod runs;
pub mod tables;
pub mod unrolled;

pub use lanes::{Lanes, RunLanes};
