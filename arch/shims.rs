//! Stand-ins for what the standard library gained after Rust 1.85.

use core::{ptr, slice};

use super::Uninit;

#[cfg(has_select_unpredictable)]
#[clippy::msrv = "1.88"]
#[cfg_attr(inline_kernels, inline(always))]
pub fn select_unpredictable<T>(condition: bool, if_true: T, if_false: T) -> T {
    core::hint::select_unpredictable(condition, if_true, if_false)
}

#[cfg(not(has_select_unpredictable))]
#[cfg_attr(inline_kernels, inline(always))]
pub fn select_unpredictable<T>(condition: bool, if_true: T, if_false: T) -> T {
    if condition { if_true } else { if_false }
}

/// # Safety
/// Every slot must be initialized.
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn assume_init<T>(slots: &Uninit<T>) -> &[T] {
    // SAFETY: the caller vouches for the contents, and the layout is the same.
    unsafe { &*(ptr::from_ref(slots) as *const [T]) }
}

/// # Safety
/// As for `assume_init`.
#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn assume_init_mut<T>(slots: &mut Uninit<T>) -> &mut [T] {
    // SAFETY: as above.
    unsafe { &mut *(ptr::from_mut(slots) as *mut [T]) }
}

/// The whole groups of `N` items.
#[cfg_attr(inline_kernels, inline(always))]
pub fn groups<T, const N: usize>(items: &[T]) -> &[[T; N]] {
    // SAFETY: an array is laid out as its items, and no more of those are covered than there are.
    unsafe { slice::from_raw_parts(items.as_ptr().cast(), items.len() / N) }
}

/// Initializes `slots`, which must be as many as the items.
#[cfg_attr(inline_kernels, inline(always))]
pub fn write_copy<'a, T: Copy>(slots: &'a mut Uninit<T>, items: &[T]) -> &'a mut [T] {
    // SAFETY: the layout is the same, and the copy fills every slot.
    unsafe {
        slots.copy_from_slice(&*(ptr::from_ref(items) as *const Uninit<T>));
        assume_init_mut(slots)
    }
}
