//! What a program without an operating system supplies at link time.

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::{c_char, c_void};
use core::panic::PanicInfo;
use core::ptr;

unsafe extern "C" {
    /// You supply this to the bare library, unless you use only views. It returns `size` bytes that are
    /// aligned to 8, or NULL. `size` is never 0.
    pub fn uproar_host_allocate(size: usize) -> *mut c_void;

    /// You supply this too. It takes back a block, which is not NULL, with the size that it was asked for with.
    pub fn uproar_host_free(block: *mut c_void, size: usize);

    /// You supply this to the bare library. It must not return. It is called only for a bug in uproar, or
    /// where the rules above were broken, with the place in uproar's source. `file` has no terminating zero.
    pub fn uproar_host_panic(file: *const c_char, file_size: usize, line: u32);
}

const ALIGN: usize = 8;

struct Host;

// SAFETY: the host vouches for its blocks, and none is asked to be more aligned than they are.
unsafe impl GlobalAlloc for Host {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > ALIGN {
            return ptr::null_mut();
        }
        // SAFETY: the caller never asks for no bytes.
        unsafe { uproar_host_allocate(layout.size()).cast() }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `alloc`, with this layout.
        unsafe { uproar_host_free(block.cast(), layout.size()) }
    }
}

#[global_allocator]
static HOST: Host = Host;

#[panic_handler]
fn panic(info: &PanicInfo<'_>) -> ! {
    let (file, line) = info.location().map_or(("", 0), |place| (place.file(), place.line()));
    loop {
        // SAFETY: that many bytes of the name can be read.
        unsafe { uproar_host_panic(file.as_ptr().cast(), file.len(), line) }
    }
}
