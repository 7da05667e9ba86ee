//! Vector loads and stores at any address.
//!
//! On a target that may trap on misalignment, the compiler splits these into single bytes. `ld1`
//! and `st1` with byte elements are always aligned, so there they are written out. The kernels'
//! unit tests take that path too, as they need an operating system to run.

pub const IS_STRICT: bool = !cfg!(all(any(unix, windows), not(test)));

#[cfg(not(all(any(unix, windows), not(test))))]
pub use self::by_bytes::{load_8, load_16, load_word, store_16};
#[cfg(all(any(unix, windows), not(test)))]
pub use core::arch::aarch64::{vld1_u8 as load_8, vld1q_u8 as load_16, vst1q_u8 as store_16};

#[cfg(all(any(unix, windows), not(test)))]
#[cfg_attr(inline_kernels, inline(always))]
pub fn load_word(word: &crate::arch::Le64) -> u64 {
    word.get()
}

#[cfg(not(all(any(unix, windows), not(test))))]
mod by_bytes {
    use core::arch::aarch64::{uint8x8_t, uint8x16_t, vget_lane_u64, vreinterpret_u64_u8};
    use core::arch::asm;

    #[cfg_attr(inline_kernels, inline(always))]
    pub fn load_word(word: &crate::arch::Le64) -> u64 {
        // SAFETY: NEON is in the target's baseline, and a word has eight bytes.
        unsafe { vget_lane_u64::<0>(vreinterpret_u64_u8(load_8(core::ptr::from_ref(word).cast()))) }
    }

    /// # Safety
    /// `from` is readable for 8 bytes.
    #[cfg_attr(inline_kernels, inline(always))]
    pub unsafe fn load_8(from: *const u8) -> uint8x8_t {
        let bytes;
        asm!("ld1 {{{:v}.8b}}, [{}]", out(vreg) bytes, in(reg) from, options(pure, readonly, nostack, preserves_flags));
        bytes
    }

    /// # Safety
    /// `from` is readable for 16 bytes.
    #[cfg_attr(inline_kernels, inline(always))]
    pub unsafe fn load_16(from: *const u8) -> uint8x16_t {
        let bytes;
        asm!("ld1 {{{:v}.16b}}, [{}]", out(vreg) bytes, in(reg) from, options(pure, readonly, nostack, preserves_flags));
        bytes
    }

    /// # Safety
    /// `to` is writable for 16 bytes.
    #[cfg_attr(inline_kernels, inline(always))]
    pub unsafe fn store_16(to: *mut u8, bytes: uint8x16_t) {
        asm!("st1 {{{:v}.16b}}, [{}]", in(vreg) bytes, in(reg) to, options(nostack, preserves_flags));
    }
}
