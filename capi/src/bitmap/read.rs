//! Reading a set.

use core::mem::MaybeUninit;

use super::Bitmap;
use super::shared::handle::{Operand, operand, required};
use crate::status::*;

/// Whether the set has `value`.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_contains(set: Option<&Bitmap>, value: u32) -> bool {
    operand(set).contains(value)
}

/// The number of values, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_len(set: Option<&Bitmap>) -> u64 {
    either!(operand(set), |set| set.len())
}

/// Whether there is a value. If so, `out` gets the least, unless it is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_min(
    set: Option<&Bitmap>,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.min()))
}

/// Whether there is a value. If so, `out` gets the greatest, unless it is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_max(
    set: Option<&Bitmap>,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.max()))
}

/// How many values are at most `value`.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_rank(set: Option<&Bitmap>, value: u32) -> u64 {
    either!(operand(set), |set| set.rank(value))
}

/// Whether there are more than `n` values. If so, `out` gets the one that has `n` below it, unless it
/// is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_select(
    set: Option<&Bitmap>,
    n: u32,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.select(n)))
}

/// Whether the set lacks any value from `from` on. If so, `out` gets the least, unless it is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_next_absent(
    set: Option<&Bitmap>,
    from: u32,
    out: Option<&mut MaybeUninit<u32>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.next_absent(from)))
}

/// Copies the values from `from` on to `values`, in rising order, and returns how many: `capacity`,
/// unless they ran out. To go on, call it again with the last one plus 1, unless that was
/// `UINT32_MAX`. It copies none to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_next_many(
    set: Option<&Bitmap>,
    from: u32,
    values: *mut u32,
    capacity: usize,
) -> usize {
    // SAFETY: the header states the rules for these pointers.
    unsafe { items_mut(values, capacity) }.map_or(0, |values| operand(set).next_many(from, values))
}

/// How many bytes the set takes in the portable format.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_serialized_size(set: Option<&Bitmap>) -> usize {
    either!(operand(set), |set| set.serialized_size())
}

/// Writes the set in the portable format, without allocating. `size` gets the number of bytes that
/// this takes, even if `capacity` is less, unless it is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_write_to_slice(
    set: Option<&Bitmap>,
    bytes: *mut u8,
    capacity: usize,
    size: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| required(set)?.write(unsafe { items_mut(bytes, capacity) }?, size))
}
