//! A register, as 16-bit lanes and as 32-bit lanes.

use crate::arch::Le16;

/// The most lanes that any register has.
pub const MAX_LANES: usize = 32;

/// The mask of the first `count` lanes, or of all 32.
#[cfg_attr(inline_kernels, inline(always))]
pub fn first_lanes(count: usize) -> u32 {
    ((1u64 << count.min(32)) - 1) as u32
}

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
    /// The lanes whose value is within one of the `WINDOW / 2` sorted runs at `window`.
    unsafe fn covered_by(self, window: *const Le16) -> u32;
    /// Stores the lanes in `mask` side by side. It may overwrite all `LANES` slots.
    unsafe fn store_kept(self, mask: u32, to: *mut Le16);

    /// Loads as many of `values` as fit, and takes the other lanes from `fill`.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn load_padded(values: &[Le16], fill: Self) -> Self {
        // SAFETY: both sources are at least a register long, and the caller vouches for the CPU.
        unsafe {
            if values.len() >= Self::LANES {
                return Self::load(values.as_ptr());
            }
            let mut padded = [Le16::default(); MAX_LANES];
            fill.store(padded.as_mut_ptr());
            padded[..values.len()].copy_from_slice(values);
            Self::load(padded.as_ptr())
        }
    }
}

/// The same register as half as many `u32` lanes, each of which can hold a run.
///
/// # Safety
/// As for [`Lanes`].
pub trait RunLanes: Lanes {
    unsafe fn splat32(value: u32) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn add32(self, other: Self) -> Self;
    unsafe fn sub32(self, other: Self) -> Self;
    unsafe fn min32(self, other: Self) -> Self;
    unsafe fn max32(self, other: Self) -> Self;
    unsafe fn equal32(self, other: Self) -> u32;
    /// All ones in the lanes that are less. Both sides must be below 2^31.
    unsafe fn less32(self, other: Self) -> Self;
    /// The lanes that are all ones.
    unsafe fn mask32(self) -> u32;
    /// Swaps the 16-bit halves of each lane, so that runs compare by their starts.
    unsafe fn swap_halves(self) -> Self;
    /// Each lane shifted right by 16.
    unsafe fn high_halves(self) -> Self;
    /// `self | high << 16`.
    unsafe fn with_high_halves(self, high: Self) -> Self;
    unsafe fn sort_bitonic32(self) -> Self;
    /// The maximum of each lane and all before it.
    unsafe fn prefix_max32(self) -> Self;
    unsafe fn predecessors32(self, previous: Self) -> Self;
    unsafe fn broadcast_last32(self) -> Self;
    unsafe fn last32(self) -> u32;
    unsafe fn sum32(self) -> u32;

    /// As `store_kept`. This one serves registers of up to eight such lanes.
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn store_kept32(self, mask: u32, to: *mut Le16) {
        // Each bit of the mask becomes two, for the two halves of its lane.
        let spread = (mask | mask << 4) & 0x0F0F;
        let spread = (spread | spread << 2) & 0x3333;
        // SAFETY: the contract is the same.
        unsafe { self.store_kept(((spread | spread << 1) & 0x5555) * 3, to) }
    }
}
