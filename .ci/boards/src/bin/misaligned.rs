//! Must trap, which shows that the board checks alignment.

#![no_std]
#![no_main]

use core::hint::black_box;

use uproar_boards as _;

#[unsafe(no_mangle)]
fn run() {
    let words = [0u32; 8];
    let odd = black_box(&words).as_ptr().cast::<u8>().wrapping_add(1);
    // SAFETY: the load is within `words`. At worst it traps.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        core::arch::asm!("ld1 {{v0.8h}}, [{}]", in(reg) odd, out("v0") _);
    }
    black_box(odd);
}
