//! The functions of `uproar_treemap_view`.

use core::mem::MaybeUninit;

use crate::status::*;
use crate::treemap::Treemap;
use crate::treemap::shared::handle::{open, viewed};

/// A set of `uint64_t` in the portable format, read where its bytes lie. It may be on the stack, may be
/// copied, and needs no freeing. One that is all zeros, or that failed to open, is the empty set.
/// A lookup steps over the buckets before its own: one for each value of the high 32 bits.
#[repr(C)]
pub struct TreemapView {
    /// For uproar alone.
    pub opaque: [u64; 16],
}

/// Validates the set at the start of `bytes`, which may have any alignment, and opens a view of it.
/// Any bytes may follow. It allocates nothing. `error` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_open(
    view: Option<&mut MaybeUninit<TreemapView>>,
    bytes: *const u8,
    size: usize,
    error: Option<&mut MaybeUninit<Error>>,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    report(error, unsafe { open(view, bytes, size) })
}

/// The view as an operand, for any function that takes a `const uproar_treemap *`. It is the same
/// memory, so it lives as long as the view does, and is not freed.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_view_as_treemap(view: *const TreemapView) -> *const Treemap {
    view.cast()
}

/// As `uproar_treemap_contains`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_contains(
    view: *const TreemapView,
    value: u64,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.is_some_and(|view| view.contains(value))
}

/// As `uproar_treemap_len`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_len(view: *const TreemapView) -> u64 {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.map_or(0, |view| view.len())
}

/// As `uproar_treemap_min`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_min(
    view: *const TreemapView,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.and_then(|view| view.min()))
}

/// As `uproar_treemap_max`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_max(
    view: *const TreemapView,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.and_then(|view| view.max()))
}

/// As `uproar_treemap_rank`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_rank(view: *const TreemapView, value: u64) -> u64 {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.map_or(0, |view| view.rank(value))
}

/// As `uproar_treemap_select`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_select(
    view: *const TreemapView,
    n: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.and_then(|view| view.select(n)))
}

/// As `uproar_treemap_next_absent`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_next_absent(
    view: *const TreemapView,
    from: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    // SAFETY: the header states the rules for these pointers.
    put_if_found(out, unsafe { viewed(view) }.map_or(Some(from), |view| view.next_absent(from)))
}

/// As `uproar_treemap_next_many`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_next_many(
    view: *const TreemapView,
    from: u64,
    values: *mut u64,
    capacity: usize,
) -> usize {
    // SAFETY: the header states the rules for these pointers.
    let (view, values) = unsafe { (viewed(view), items_mut(values, capacity).ok()) };
    view.zip(values).map_or(0, |(view, values)| view.range(from..).next_many(values).len())
}

/// How many bytes the set takes, and so where whatever follows it starts. It is 0 if the view is not
/// open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_view_serialized_size(view: *const TreemapView) -> usize {
    // SAFETY: the header states the rules for these pointers.
    unsafe { viewed(view) }.map_or(0, |view| view.serialized_size())
}
