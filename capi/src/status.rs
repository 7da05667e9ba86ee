//! What functions return, and what readers say beyond that.

use core::ffi::c_char;
use core::mem::MaybeUninit;

use uproar::{AllocError, FormatError, FormatErrorKind as Kind};

/// `UPROAR_OK`, or what went wrong. Later releases may add values.
pub type Status = i32;

/// The call did what it says.
pub const UPROAR_OK: Status = 0;
/// An allocation failed. Nothing has leaked, and each function says what the set holds.
pub const UPROAR_OUT_OF_MEMORY: Status = 1;
/// A pointer that must not be NULL was. No set has changed.
pub const UPROAR_NULL_ARGUMENT: Status = 2;
/// A buffer has too little room. Nothing has been written to it.
pub const UPROAR_BUFFER_TOO_SMALL: Status = 3;
/// Bytes are not a valid set. A reader's `uproar_error` says why.
pub const UPROAR_INVALID_BYTES: Status = 4;
/// The set to be changed is a view.
pub const UPROAR_READ_ONLY: Status = 5;
/// One call may add at most 2^56 values to a set. No set has changed.
pub const UPROAR_TOO_MANY_VALUES: Status = 6;

/// A cause of `UPROAR_INVALID_BYTES`: the input is truncated.
pub const UPROAR_CAUSE_TRUNCATED: Status = 100;
/// A cause of `UPROAR_INVALID_BYTES`: the input starts with an unknown cookie.
pub const UPROAR_CAUSE_UNKNOWN_COOKIE: Status = 101;
/// A cause of `UPROAR_INVALID_BYTES`: the cookie is byte-swapped, and only little-endian bytes are read.
pub const UPROAR_CAUSE_BYTE_SWAPPED: Status = 102;
/// A cause of `UPROAR_INVALID_BYTES`: the header claims more containers or buckets than there can be.
pub const UPROAR_CAUSE_TOO_MANY_PARTS: Status = 103;
/// A cause of `UPROAR_INVALID_BYTES`: keys do not strictly rise.
pub const UPROAR_CAUSE_UNSORTED_KEYS: Status = 104;
/// A cause of `UPROAR_INVALID_BYTES`: array values do not strictly rise.
pub const UPROAR_CAUSE_UNSORTED_ARRAY: Status = 105;
/// A cause of `UPROAR_INVALID_BYTES`: the cardinality in the header disagrees with the payload.
pub const UPROAR_CAUSE_WRONG_CARDINALITY: Status = 106;
/// A cause of `UPROAR_INVALID_BYTES`: runs are missing, overlap or go past 65535.
pub const UPROAR_CAUSE_INVALID_RUNS: Status = 107;
/// A cause of `UPROAR_INVALID_BYTES`: an offset disagrees with its payload's position.
pub const UPROAR_CAUSE_WRONG_OFFSET: Status = 108;
/// A cause of `UPROAR_INVALID_BYTES`: the set is in Java's signed bucket order, which uproar_treemap_from_bytes reads but a view cannot.
pub const UPROAR_CAUSE_SIGNED_ORDER: Status = 109;

/// Why a reader failed. It is all zeros after one that did not.
#[repr(C)]
pub struct Error {
    /// Where the faulty item starts, in bytes from the start of the input.
    pub offset: u64,
    /// One of `UPROAR_CAUSE_*`, or else the reader's status. `uproar_status_message` gives its text.
    pub cause: Status,
    /// Zero.
    pub reserved: u32,
}

/// The text of a status or of a cause. It is never NULL, and lives as long as the program.
#[unsafe(no_mangle)]
pub extern "C" fn uproar_status_message(status: Status) -> *const c_char {
    let message = match status {
        UPROAR_OK => c"success",
        UPROAR_OUT_OF_MEMORY => c"out of memory",
        UPROAR_NULL_ARGUMENT => c"a required pointer is NULL",
        UPROAR_BUFFER_TOO_SMALL => c"the buffer is too small",
        UPROAR_INVALID_BYTES => c"the bytes are not a valid set",
        UPROAR_READ_ONLY => c"a view cannot be changed",
        UPROAR_TOO_MANY_VALUES => c"one call may add at most 2^56 values to a set",
        UPROAR_CAUSE_TRUNCATED => c"the input is truncated",
        UPROAR_CAUSE_UNKNOWN_COOKIE => c"the input starts with an unknown cookie",
        UPROAR_CAUSE_BYTE_SWAPPED => c"the cookie is byte-swapped, and only little-endian bytes are read",
        UPROAR_CAUSE_TOO_MANY_PARTS => c"the header claims more containers or buckets than there can be",
        UPROAR_CAUSE_UNSORTED_KEYS => c"keys do not strictly rise",
        UPROAR_CAUSE_UNSORTED_ARRAY => c"array values do not strictly rise",
        UPROAR_CAUSE_WRONG_CARDINALITY => c"the cardinality in the header disagrees with the payload",
        UPROAR_CAUSE_INVALID_RUNS => c"runs are missing, overlap or go past 65535",
        UPROAR_CAUSE_WRONG_OFFSET => c"an offset disagrees with its payload's position",
        UPROAR_CAUSE_SIGNED_ORDER => c"the set is in Java's signed bucket order, which uproar_treemap_from_bytes reads but a view cannot",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// What a call fails with, on its way to becoming a status.
pub struct Failure {
    status: Status,
    cause: Status,
    offset: u64,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self { status, cause: status, offset: 0 }
    }
}

impl From<AllocError> for Failure {
    fn from(_: AllocError) -> Self {
        UPROAR_OUT_OF_MEMORY.into()
    }
}

impl From<FormatError> for Failure {
    fn from(error: FormatError) -> Self {
        let cause = match error.kind() {
            Kind::OutOfMemory => return UPROAR_OUT_OF_MEMORY.into(),
            Kind::Truncated => UPROAR_CAUSE_TRUNCATED,
            Kind::UnknownCookie => UPROAR_CAUSE_UNKNOWN_COOKIE,
            Kind::ByteSwapped => UPROAR_CAUSE_BYTE_SWAPPED,
            Kind::TooManyContainers | Kind::TooManyBuckets => UPROAR_CAUSE_TOO_MANY_PARTS,
            Kind::UnsortedKeys | Kind::UnsortedBuckets => UPROAR_CAUSE_UNSORTED_KEYS,
            Kind::UnsortedArray => UPROAR_CAUSE_UNSORTED_ARRAY,
            Kind::WrongCardinality => UPROAR_CAUSE_WRONG_CARDINALITY,
            Kind::NoRuns | Kind::OverlappingRuns | Kind::RunPastEnd => UPROAR_CAUSE_INVALID_RUNS,
            Kind::WrongOffset => UPROAR_CAUSE_WRONG_OFFSET,
            Kind::SignedBucketOrder => UPROAR_CAUSE_SIGNED_ORDER,
            _ => UPROAR_INVALID_BYTES,
        };
        Self { status: UPROAR_INVALID_BYTES, cause, offset: error.offset() }
    }
}

/// Where a result goes, if the caller wants it.
pub type Place<'a, T> = Option<&'a mut MaybeUninit<T>>;

#[inline(always)]
pub fn put<T>(place: Place<'_, T>, value: T) {
    if let Some(place) = place {
        place.write(value);
    }
}

/// Tells whether there is a value.
#[inline(always)]
pub fn put_if_found<T>(place: Place<'_, T>, value: Option<T>) -> bool {
    value.map(|value| put(place, value)).is_some()
}

#[inline(always)]
pub fn status_of<T>(call: impl FnOnce() -> Outcome<T>) -> Status {
    call().map_or_else(|failure| failure.status, |_| UPROAR_OK)
}

/// As `status_of`, for a reader.
#[inline]
pub fn report(error: Place<'_, Error>, outcome: Outcome) -> Status {
    let Failure { status, cause, offset } = outcome.err().unwrap_or(UPROAR_OK.into());
    put(error, Error { offset, cause, reserved: 0 });
    status
}

/// # Safety
/// Unless it is null, `start` must be valid for `len` items for as long as the slice is used.
#[inline]
pub unsafe fn items<'a, T>(start: *const T, len: usize) -> Outcome<&'a [T]> {
    match len {
        0 => Ok(&[]),
        _ if start.is_null() => Err(UPROAR_NULL_ARGUMENT.into()),
        // SAFETY: the caller vouches for it.
        _ => Ok(unsafe { core::slice::from_raw_parts(start, len) }),
    }
}

/// # Safety
/// As for `items`, and nothing else may use them meanwhile.
#[inline]
pub unsafe fn items_mut<'a, T>(start: *mut T, len: usize) -> Outcome<&'a mut [T]> {
    match len {
        0 => Ok(&mut []),
        _ if start.is_null() => Err(UPROAR_NULL_ARGUMENT.into()),
        // SAFETY: the caller vouches for it.
        _ => Ok(unsafe { core::slice::from_raw_parts_mut(start, len) }),
    }
}
