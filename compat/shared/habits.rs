//! What every series of `roaring` does otherwise than uproar, and programs have been tested against.

use uproar::{IntegerTooSmall, RoaringTreemap};

/// `roaring` compares a pushed value only with those that share its high 32 bits.
#[inline]
pub fn push_in_bucket(set: &mut RoaringTreemap, value: u64) -> Result<(), IntegerTooSmall> {
    set.try_push(value).or_else(|error| match set.next_value(value) {
        Some(next) if next >> 32 == value >> 32 => Err(error),
        _ => {
            set.insert(value);
            Ok(())
        }
    })
}

/// `roaring` gives two faults of a header the kind `Other`.
#[cfg(feature = "std")]
pub fn io_error(error: std::io::Error) -> std::io::Error {
    use uproar::FormatErrorKind::{TooManyContainers, UnknownCookie};
    match error.get_ref().and_then(|cause| cause.downcast_ref::<uproar::FormatError>()) {
        Some(&cause) if matches!(cause.kind(), UnknownCookie | TooManyContainers) => {
            std::io::Error::other(cause)
        }
        _ => error,
    }
}
