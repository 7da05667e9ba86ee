//! The functions of `uproar_view`.

use core::mem::MaybeUninit;

use crate::bitmap::Bitmap;
use crate::bitmap::shared::handle::{open, viewed};
use crate::status::*;

/// A set of `uint32_t` in the portable format, read where its bytes lie. It may be on the stack, may be
/// copied, and needs no freeing. One that is all zeros, or that failed to open, is the empty set.
#[repr(C)]
pub struct BitmapView {
    /// For uproar alone.
    pub opaque: [u64; 16],
}

/// Validates the set at the start of `bytes`, which may have any alignment, and opens a view of it.
/// Any bytes may follow. It allocates nothing. `error` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_open(
    view: Option<&mut MaybeUninit<BitmapView>>,
    bytes: *const u8,
    size: usize,
    error: Option<&mut MaybeUninit<Error>>,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    report(error, unsafe { open(view, bytes, size) })
}

/// The view as an operand, for any function that takes a `const uproar_bitmap *`. It is the same
/// memory, so it lives as long as the view does, and is not freed.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_view_as_bitmap(view: *const BitmapView) -> *const Bitmap {
    view.cast()
}

/// As `uproar_bitmap_contains`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_contains(view: *const BitmapView, value: u32) -> bool {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.is_some_and(|view| view.contains(value))
}

/// As `uproar_bitmap_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_len(view: *const BitmapView) -> u64 {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.map_or(0, |view| view.len())
}

/// As `uproar_bitmap_min`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_min(
    view: *const BitmapView,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.and_then(|view| view.min()))
}

/// As `uproar_bitmap_max`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_max(
    view: *const BitmapView,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.and_then(|view| view.max()))
}

/// As `uproar_bitmap_rank`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_rank(view: *const BitmapView, value: u32) -> u64 {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.map_or(0, |view| view.rank(value))
}

/// As `uproar_bitmap_select`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_select(
    view: *const BitmapView,
    n: u32,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.and_then(|view| view.select(n)))
}

/// As `uproar_bitmap_next_absent`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_next_absent(
    view: *const BitmapView,
    from: u32,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.map_or(Some(from), |view| view.next_absent(from)))
}

/// As `uproar_bitmap_next_many`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_next_many(
    view: *const BitmapView,
    from: u32,
    values: *mut u32,
    capacity: usize,
) -> usize {
    // SAFETY: the header states the rules for these pointers.
    let (view, values) = unsafe { (viewed(view), items_mut(values, capacity).ok()) };
    view.zip(values).map_or(0, |(view, values)| view.range(from..).next_many(values).len())
}

/// How many bytes the set takes, and so where whatever follows it starts. It is 0 if the view is not
/// open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_view_serialized_size(view: *const BitmapView) -> usize {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.map_or(0, |view| view.serialized_size())
}
