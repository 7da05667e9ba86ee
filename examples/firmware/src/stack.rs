//! Measures stack use by painting the free stack and seeing how much paint is left.

const PAINT: u32 = 0xA5C3_5A3C;
const WORDS: usize = 2048;

/// The most bytes of stack that `work` used.
#[inline(never)]
pub fn measure(work: &mut dyn FnMut()) -> usize {
    let bottom = (cortex_m::register::msp::read() as *mut u32).wrapping_sub(WORDS);
    for word in 0..WORDS {
        // SAFETY: these 8 KiB below the stack pointer are free RAM, and no interrupt is enabled.
        unsafe { bottom.add(word).write_volatile(PAINT) };
    }
    core::hint::black_box(work)();
    let mut untouched = 0;
    // SAFETY: as above.
    while untouched < WORDS && unsafe { bottom.add(untouched).read_volatile() } == PAINT {
        untouched += 1;
    }
    4 * (WORDS - untouched)
}
