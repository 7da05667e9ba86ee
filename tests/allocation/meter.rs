//! An allocator that counts, and refuses on demand.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// This thread's use of the allocator.
#[derive(Clone, Copy)]
pub struct Usage {
    pub calls: usize,
    pub live: isize,
    pub peak: isize,
    /// The calls that are refused, by number.
    pub refused: (usize, usize),
    /// A call that would take `live` above this is refused.
    pub cap: isize,
}

pub const FRESH: Usage = Usage { calls: 0, live: 0, peak: 0, refused: (0, 0), cap: isize::MAX };

thread_local! {
    pub static USAGE: Cell<Usage> = const { Cell::new(FRESH) };
}

struct Metered;

/// Counts a request that changes the live bytes by `growth`, and tells whether it may go ahead.
fn admit(growth: isize) -> bool {
    let mut usage = USAGE.get();
    let admitted = !(usage.refused.0..usage.refused.1).contains(&usage.calls)
        && usage.live.saturating_add(growth) <= usage.cap;
    usage.calls += 1;
    usage.live += if admitted { growth } else { 0 };
    USAGE.set(Usage { peak: usage.peak.max(usage.live), ..usage });
    admitted
}

// SAFETY: every call goes to `System` unchanged, or reports failure.
unsafe impl GlobalAlloc for Metered {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !admit(layout.size() as isize) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !admit(size as isize - layout.size() as isize) {
            return std::ptr::null_mut();
        }
        // SAFETY: as above.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        USAGE.set(Usage { live: USAGE.get().live - layout.size() as isize, ..USAGE.get() });
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Metered = Metered;

/// Runs `work` with some calls refused. Returns its result, its calls, and its peak of new bytes.
pub fn metered<T>(refused: (usize, usize), work: impl FnOnce() -> T) -> (T, usize, isize) {
    let live = USAGE.get().live;
    USAGE.set(Usage { live, peak: live, refused, ..FRESH });
    let result = work();
    let usage = USAGE.replace(Usage { live: USAGE.get().live, ..FRESH });
    (result, usage.calls, usage.peak - live)
}

/// Runs `work` with room for no more than `bytes` new bytes.
pub fn capped<T>(bytes: isize, work: impl FnOnce() -> T) -> T {
    let live = USAGE.get().live;
    USAGE.set(Usage { live, cap: live + bytes, ..FRESH });
    let result = work();
    USAGE.set(Usage { live: USAGE.get().live, ..FRESH });
    result
}
