//! Asks for memory ahead of its use. It does nothing in builds without vector back ends.

const LINE: usize = 64;

/// Starts to load `items` into the cache.
#[inline(always)]
pub fn prefetch<T>(items: &[T]) {
    for offset in (0..size_of_val(items)).step_by(LINE) {
        prefetch_from::<1>(items.as_ptr().cast::<u8>().wrapping_add(offset));
    }
}

/// The same for a fixed number of cache lines, which takes no loop. They need not exist.
#[inline(always)]
pub fn prefetch_from<const LINES: usize>(start: *const u8) {
    for line in 0..LINES {
        let line = start.wrapping_add(line * LINE);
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
