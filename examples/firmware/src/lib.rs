//! What the firmware's programs share: a heap, the sets in flash, and a way to fail.

#![no_std]

pub mod stack;
pub mod tour;

use core::mem::MaybeUninit;

use embedded_alloc::LlffHeap;
use semihosting::{println, process};

/// Blocks that must never be handed out. `build.rs` describes them.
pub static BAD_BLOCKS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/bad_blocks.bin"));
/// A 64-bit set.
pub static SERIALS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/serials.bin"));

#[global_allocator]
pub static HEAP: LlffHeap = LlffHeap::empty();

/// Gives the allocator 52 of the board's 64 KiB.
///
/// # Safety
/// Call it once, before anything allocates.
pub unsafe fn start_heap() {
    const SIZE: usize = 52 * 1024;
    static mut MEMORY: MaybeUninit<[u8; SIZE]> = MaybeUninit::uninit();
    // SAFETY: nothing else uses `MEMORY`, and the caller calls this once.
    unsafe { HEAP.init(&raw mut MEMORY as usize, SIZE) }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    println!("FAIL: {info}");
    process::exit(1)
}
