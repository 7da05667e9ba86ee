//! Reading a set.

use core::mem::MaybeUninit;

use super::Treemap;
use super::shared::handle::{Operand, operand, required};
use crate::status::*;

/// Whether the set has `value`.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_contains(set: Option<&Treemap>, value: u64) -> bool {
    operand(set).contains(value)
}

/// The number of values, in constant time.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_len(set: Option<&Treemap>) -> u64 {
    either!(operand(set), |set| set.len())
}

/// Whether there is a value. If so, `out` gets the least, unless it is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_min(
    set: Option<&Treemap>,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.min()))
}

/// Whether there is a value. If so, `out` gets the greatest, unless it is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_max(
    set: Option<&Treemap>,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.max()))
}

/// How many values are at most `value`.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_rank(set: Option<&Treemap>, value: u64) -> u64 {
    either!(operand(set), |set| set.rank(value))
}

/// Whether there are more than `n` values. If so, `out` gets the one that has `n` below it, unless it
/// is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_select(
    set: Option<&Treemap>,
    n: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.select(n)))
}

/// Whether the set lacks any value from `from` on. If so, `out` gets the least, unless it is NULL.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_next_absent(
    set: Option<&Treemap>,
    from: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> bool {
    put_if_found(out, either!(operand(set), |set| set.next_absent(from)))
}

/// Copies the values from `from` on to `values`, in rising order, and returns how many: `capacity`,
/// unless they ran out. To go on, call it again with the last one plus 1, unless that was
/// `UINT64_MAX`. It copies none to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_next_many(
    set: Option<&Treemap>,
    from: u64,
    values: *mut u64,
    capacity: usize,
) -> usize {
    // SAFETY: the header states the rules for these pointers.
    unsafe { items_mut(values, capacity) }.map_or(0, |values| operand(set).next_many(from, values))
}

/// How many bytes the set takes in the portable format.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_serialized_size(set: Option<&Treemap>) -> usize {
    either!(operand(set), |set| set.serialized_size())
}

/// Writes the set in the portable format, without allocating. `size` gets the number of bytes that
/// this takes, even if `capacity` is less, unless it is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_write_to_slice(
    set: Option<&Treemap>,
    bytes: *mut u8,
    capacity: usize,
    size: Option<&mut MaybeUninit<usize>>,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| required(set)?.write(unsafe { items_mut(bytes, capacity) }?, size))
}
