//! Starts a board, gives it a heap, and calls the program's `run`.

#![no_std]

use core::alloc::{GlobalAlloc, Layout};
use core::arch::global_asm;
use core::cell::UnsafeCell;
use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use linked_list_allocator::Heap;
use semihosting::{println, process};

#[cfg(target_arch = "arm")]
global_asm!(
    ".section .start, \"a\"",
    ".word stack_top, reset, trapped, trapped",
    ".global reset",
    ".thumb_set reset, boot"
);

#[cfg(target_arch = "riscv32")]
global_asm!(
    ".section .start, \"ax\"",
    ".global reset",
    "reset: la sp, stack_top; la t0, 1f; csrw mtvec, t0; j boot",
    ".balign 4; 1: j trapped",
);

// It turns on vector registers and alignment checks, and sends every exception to `trapped`.
#[cfg(target_arch = "aarch64")]
global_asm!(
    ".section .start, \"ax\"",
    ".global reset",
    "reset: ldr x0, =stack_top; mov sp, x0",
    "mov x0, #(3 << 20); msr cpacr_el1, x0",
    "mrs x0, sctlr_el1; orr x0, x0, #2; msr sctlr_el1, x0",
    "adr x0, 1f; msr vbar_el1, x0; isb; b boot",
    ".balign 2048; 1: .rept 16; b trapped; .balign 128; .endr",
);

struct Allocator(UnsafeCell<Heap>);

// SAFETY: the boards run one thread, with no interrupts.
unsafe impl Sync for Allocator {}

// SAFETY: calls go to the heap unchanged, one at a time.
unsafe impl GlobalAlloc for Allocator {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: nothing else refers to the heap.
        unsafe { &mut *self.0.get() }
            .allocate_first_fit(layout)
            .map_or(ptr::null_mut(), NonNull::as_ptr)
    }

    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above, and the caller vouches for the block.
        unsafe { (*self.0.get()).deallocate(NonNull::new_unchecked(block), layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator(UnsafeCell::new(Heap::empty()));

#[unsafe(no_mangle)]
extern "C" fn boot() -> ! {
    const SIZE: usize = if cfg!(target_arch = "aarch64") { 512 << 10 } else { 57 << 10 };
    static mut MEMORY: MaybeUninit<[u8; SIZE]> = MaybeUninit::uninit();
    unsafe extern "Rust" {
        fn run();
    }
    // SAFETY: this runs once, before anything allocates, and each program defines `run` like this.
    let leaked = unsafe {
        (*ALLOCATOR.0.get()).init((&raw mut MEMORY).cast(), SIZE);
        // Even the empty program links the allocator, so that differences in size are the library's.
        let block = ALLOCATOR.alloc(core::hint::black_box(Layout::new::<u64>()));
        ALLOCATOR.dealloc(block, core::hint::black_box(Layout::new::<u64>()));
        run();
        (*ALLOCATOR.0.get()).used()
    };
    assert!(leaked == 0, "{leaked} bytes leaked");
    println!("PASS");
    process::exit(0)
}

#[unsafe(no_mangle)]
extern "C" fn trapped() -> ! {
    println!("FAIL: the processor trapped");
    process::exit(1)
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    println!("FAIL: {info}");
    process::exit(1)
}
