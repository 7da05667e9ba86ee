//! Runs uproar as an operating system kernel would: built for the soft-float `x86_64-unknown-none`.
//! Linux can execute the result, and one system call gives the verdict.

#![no_std]
#![no_main]

use core::alloc::{GlobalAlloc, Layout};
use core::arch::asm;
use core::hint::black_box;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use uproar::{Backend, MultiOps, RoaringBitmap, RoaringView};

const HEAP_SIZE: usize = 16 << 20;
static mut MEMORY: [u128; HEAP_SIZE / 16] = [0; HEAP_SIZE / 16];

/// Hands memory out in order, and never takes it back.
struct Bump(AtomicUsize);

// SAFETY: each call gets its own part of `MEMORY`, aligned as asked, or null.
unsafe impl GlobalAlloc for Bump {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let start = self.0.fetch_add(layout.size().next_multiple_of(16), Relaxed);
        let fits = layout.align() <= align_of::<u128>() && start + layout.size() <= HEAP_SIZE;
        if fits {
            (&raw mut MEMORY).cast::<u8>().wrapping_add(start)
        } else {
            core::ptr::null_mut()
        }
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static HEAP: Bump = Bump(AtomicUsize::new(0));

fn exit(code: u32) -> ! {
    // SAFETY: this is Linux's `exit`, which does not return.
    unsafe { asm!("syscall", in("rax") 60, in("rdi") code, options(noreturn)) }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(1)
}

#[unsafe(no_mangle)]
extern "C" fn _start() -> ! {
    assert!(Backend::available().eq([Backend::Scalar, Backend::Popcnt]));
    assert_eq!(Backend::active(), Backend::Popcnt);

    let multiples = |step: usize| (0..600_000).step_by(black_box(step)).collect::<RoaringBitmap>();
    let (twos, threes, hundreds) = (multiples(2), multiples(3), multiples(100));
    let bytes = threes.to_bytes();
    let view = RoaringView::new(&bytes).unwrap();
    assert_eq!(&twos & view, multiples(6));
    assert_eq!((&hundreds & &threes).iter().map(u64::from).sum::<u64>(), 300 * 1999 * 1000);
    assert_eq!([&twos, &threes, &hundreds].union().len(), 400_000);
    assert_eq!((view.rank(299_999), view.select(100_000)), (100_000, Some(300_000)));
    exit(0)
}
