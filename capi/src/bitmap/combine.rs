//! Combining and comparing sets.

use super::Bitmap;
use super::shared::combine::{Operator, assign, combine, combine_many, count, equal, is_subset};
use super::shared::handle::create;
use crate::status::*;

/// Makes a set of the values that are in either set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_union(
    a: Option<&Bitmap>,
    b: Option<&Bitmap>,
    out: *mut *mut Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { create(out, || combine(Operator::Or, a, b)) })
}

/// The same in place. The two may be one set. After a failure, each value is present or absent as it
/// was before, or as in the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_union_with(
    set: *mut Bitmap,
    other: *const Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { assign(Operator::Or, set, other) })
}

/// The number of those values, found without allocating.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_union_len(a: Option<&Bitmap>, b: Option<&Bitmap>) -> u64 {
    count(Operator::Or, a, b)
}

/// Makes a set of the values that are in both sets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_intersection(
    a: Option<&Bitmap>,
    b: Option<&Bitmap>,
    out: *mut *mut Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { create(out, || combine(Operator::And, a, b)) })
}

/// The same in place. The two may be one set. After a failure, each value is present or absent as it
/// was before, or as in the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_intersection_with(
    set: *mut Bitmap,
    other: *const Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { assign(Operator::And, set, other) })
}

/// The number of those values, found without allocating.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_intersection_len(a: Option<&Bitmap>, b: Option<&Bitmap>) -> u64 {
    count(Operator::And, a, b)
}

/// Makes a set of the values that only the first set has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_difference(
    a: Option<&Bitmap>,
    b: Option<&Bitmap>,
    out: *mut *mut Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { create(out, || combine(Operator::AndNot, a, b)) })
}

/// The same in place. The two may be one set. After a failure, each value is present or absent as it
/// was before, or as in the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_difference_with(
    set: *mut Bitmap,
    other: *const Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { assign(Operator::AndNot, set, other) })
}

/// The number of those values, found without allocating.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_difference_len(a: Option<&Bitmap>, b: Option<&Bitmap>) -> u64 {
    count(Operator::AndNot, a, b)
}

/// Makes a set of the values that just one of the sets has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_symmetric_difference(
    a: Option<&Bitmap>,
    b: Option<&Bitmap>,
    out: *mut *mut Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { create(out, || combine(Operator::Xor, a, b)) })
}

/// The same in place. The two may be one set. After a failure, each value is present or absent as it
/// was before, or as in the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_symmetric_difference_with(
    set: *mut Bitmap,
    other: *const Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { assign(Operator::Xor, set, other) })
}

/// The number of those values, found without allocating.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_symmetric_difference_len(
    a: Option<&Bitmap>,
    b: Option<&Bitmap>,
) -> u64 {
    count(Operator::Xor, a, b)
}

/// Makes a set of the values that are in any of `count` sets. Of no sets, it is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_union_many(
    sets: *const Option<&Bitmap>,
    count: usize,
    out: *mut *mut Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { create(out, || combine_many(Operator::Or, items(sets, count)?)) })
}

/// Makes a set of the values that are in each of `count` sets. Of no sets, it is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn uproar_bitmap_intersection_many(
    sets: *const Option<&Bitmap>,
    count: usize,
    out: *mut *mut Bitmap,
) -> Status {
    // SAFETY: the header states the rules for these pointers.
    status_of(|| unsafe { create(out, || combine_many(Operator::And, items(sets, count)?)) })
}

/// Whether the sets have the same values.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_eq(a: Option<&Bitmap>, b: Option<&Bitmap>) -> bool {
    equal(a, b)
}

/// Whether `b` has every value of `a`.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_bitmap_is_subset(a: Option<&Bitmap>, b: Option<&Bitmap>) -> bool {
    is_subset(a, b)
}
