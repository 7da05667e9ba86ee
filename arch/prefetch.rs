//! Asks for memory ahead of its use.

const LINE: usize = 64;

/// Starts to load `bytes` into the cache. It does nothing in builds without vector back ends.
#[inline(always)]
pub fn prefetch(bytes: &[u8]) {
    for line in bytes.iter().step_by(LINE).map(core::ptr::from_ref) {
        cfg_if::cfg_if! {
            if #[cfg(any_x86_vector)] {
                use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
                // SAFETY: a prefetch changes nothing that a program can see, and the target has SSE.
                unsafe { _mm_prefetch::<_MM_HINT_T0>(line.cast()) };
            } else if #[cfg(backend_neon)] {
                // SAFETY: a prefetch changes nothing that a program can see.
                unsafe { core::arch::asm!("prfm pldl1keep, [{}]", in(reg) line, options(readonly, nostack, preserves_flags)) };
            } else {
                let _ = line;
            }
        }
    }
}
