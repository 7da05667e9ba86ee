//! Vector algorithms, written once over small traits that each instruction set implements.

pub mod arrays;
mod lanes;
pub mod tables;
pub mod unrolled;

pub use lanes::Lanes;
