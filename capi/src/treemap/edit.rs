//! Making, freeing and editing a set.

use core::mem::MaybeUninit;

use uproar::RoaringTreemap;

use super::Treemap;
use super::shared::handle::{boxed, create, editable, free, required};
use crate::status::*;

/// A new, empty set, or NULL if memory ran out.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_new() -> *mut Treemap {
    boxed(RoaringTreemap::new())
}

/// Makes a set with the same values. Large containers are shared until one side changes them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_clone(
    set: Option<&Treemap>,
    out: *mut *mut Treemap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { create(out, || required(set)?.copy()) })
}

/// Validates the set in the portable format at the start of `bytes`, and makes a copy of it. Any
/// bytes may follow. `used` gets the number that the set took. It and `error` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_from_bytes(
    bytes: *const u8,
    size: usize,
    out: *mut *mut Treemap,
    used: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Error>>,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    report(error, unsafe {
        create(out, || {
            let (set, size) = RoaringTreemap::from_bytes(items(bytes, size)?)?;
            put(used, size);
            Ok(set)
        })
    })
}

/// Frees a set. Given NULL, it does nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_free(set: *mut Treemap) {
    // SAFETY: the header states the rules for these pointers.
    unsafe { free(set) }
}

/// Adds a value. After a failure the set holds what it held.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_insert(set: Option<&mut Treemap>, value: u64) -> Status {
    status_of(|| Ok(editable(set)?.try_insert(value)?))
}

/// Adds `first`, `last` and all values between: none if `first` is the greater. After a failure the
/// set holds what it held. Adding more than 2^56 values fails with `UPROAR_TOO_MANY_VALUES`.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_insert_range(
    set: Option<&mut Treemap>,
    first: u64,
    last: u64,
) -> Status {
    status_of(|| match editable(set)?.try_insert_range(first..=last) {
        Err(error) if error.exceeds_limit() => Err(UPROAR_TOO_MANY_VALUES.into()),
        added => Ok(added?),
    })
}

/// Takes out a value. After a failure the set holds what it held.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_remove(set: Option<&mut Treemap>, value: u64) -> Status {
    status_of(|| Ok(editable(set)?.try_remove(value)?))
}

/// Takes out `first`, `last` and all values between: none if `first` is the greater. After a failure
/// the set holds what it held.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_remove_range(
    set: Option<&mut Treemap>,
    first: u64,
    last: u64,
) -> Status {
    status_of(|| Ok(editable(set)?.try_remove_range(first..=last)?))
}

/// Adds `count` values, in any order; rising is fastest. After a failure the set holds its old values
/// and some of the new.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_extend(
    set: Option<&mut Treemap>,
    values: *const u64,
    count: usize,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| Ok(editable(set)?.try_extend(unsafe { items(values, count) }?.iter().copied())?))
}

/// Takes out `count` values, in any order. After a failure it has taken out some of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_treemap_remove_many(
    set: Option<&mut Treemap>,
    values: *const u64,
    count: usize,
) -> Status {
    status_of(|| {
        // SAFETY: the header states the rules for this pointer.
        let (set, values) = (editable(set)?, unsafe { items(values, count) }?);
        Ok(values.iter().try_for_each(|&value| set.try_remove(value).map(drop))?)
    })
}

/// Gives each container its smallest form, and frees spare room. The values stay, even after a
/// failure.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_treemap_optimize(set: Option<&mut Treemap>) -> Status {
    status_of(|| Ok(editable(set)?.try_optimize()?))
}
