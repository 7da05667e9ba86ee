//! Picks the kernels that this CPU runs best, or that the user asks for.

mod backend;
mod cpu;

pub use backend::{Backend, UnsupportedBackend};
pub use cpu::Cpu;
