//! A register of 16-bit lanes.

use crate::arch::Le16;

/// The most lanes that any register has.
pub const MAX_LANES: usize = 32;

/// A register of `u16` lanes. In a mask, bit `k` stands for lane `k`.
///
/// # Safety
/// Every method needs a CPU that has the implementor's instructions. Pointers may be unaligned,
/// and must be valid for `LANES` values unless a method says otherwise.
pub trait Lanes: Copy {
    const LANES: usize;
    /// How many values `found_in` looks through: one or two registers.
    const WINDOW: usize;

    unsafe fn load(from: *const Le16) -> Self;
    unsafe fn store(self, to: *mut Le16);
    unsafe fn splat(value: u16) -> Self;
    unsafe fn min(self, other: Self) -> Self;
    unsafe fn equal(self, other: Self) -> u32;
    unsafe fn at_most(self, other: Self) -> u32;
    unsafe fn reverse(self) -> Self;
    /// Sorts lanes that rise and then fall.
    unsafe fn sort_bitonic(self) -> Self;
    /// Each lane's predecessor; lane 0 gets the last lane of `previous`.
    unsafe fn predecessors(self, previous: Self) -> Self;
    /// The lanes whose value is among the `WINDOW` sorted values at `window`.
    unsafe fn found_in(self, window: *const Le16) -> u32;
    /// Stores the lanes in `mask` side by side. It may overwrite all `LANES` slots.
    unsafe fn store_kept(self, mask: u32, to: *mut Le16);

    /// Loads as many of `values` as fit, and `fill` into the other lanes.
    #[inline(always)]
    unsafe fn load_padded(values: &[Le16], fill: u16) -> Self {
        // SAFETY: both sources are at least a register long, and the caller vouches for the CPU.
        unsafe {
            if values.len() >= Self::LANES {
                return Self::load(values.as_ptr());
            }
            let mut padded = [Le16::new(fill); MAX_LANES];
            padded[..values.len()].copy_from_slice(values);
            Self::load(padded.as_ptr())
        }
    }
}
