//! Why bytes were refused.

use core::fmt::{self, Display, Formatter};

use super::neighbour::Neighbour;

/// Bytes could not be read as a set. It names the cause and where it lies.
///
/// ```
/// use uproar::{FormatErrorKind, RoaringView};
///
/// let error = RoaringView::new(b"not a bitmap").unwrap_err();
/// assert_eq!((error.kind(), error.offset()), (FormatErrorKind::UnknownCookie, 0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FormatError {
    kind: FormatErrorKind,
    offset: u64,
    pub(super) resembles: Option<Neighbour>,
}

/// The cause of a [`FormatError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FormatErrorKind {
    /// The input ends inside the field, table or payload that starts at the offset.
    Truncated,
    /// The first word is neither of the format's cookies.
    UnknownCookie,
    /// The header claims more than 65536 containers.
    TooManyContainers,
    /// A 64-bit set claims 2^32 buckets or more.
    TooManyBuckets,
    /// A container's key is not above the one before.
    UnsortedKeys,
    /// A bucket's key is not above the one before.
    UnsortedBuckets,
    /// An array's value is not above the one before.
    UnsortedArray,
    /// A bitset or a list of runs does not hold as many values as its header says.
    WrongCardinality,
    /// A run container has no runs.
    NoRuns,
    /// A run starts before the one before it ends.
    OverlappingRuns,
    /// A run goes past 65535.
    RunPastEnd,
    /// An offset is not where its payload really is.
    WrongOffset,
    /// There was no memory for the set. The bytes may be fine.
    OutOfMemory,
}

impl FormatErrorKind {
    #[cold]
    pub(crate) fn at(self, offset: u64) -> FormatError {
        FormatError { kind: self, offset, resembles: None }
    }

    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Truncated => "truncated input: it ends inside the part that starts",
            Self::UnknownCookie => "unknown cookie",
            Self::TooManyContainers => "too many containers: more than 65536",
            Self::TooManyBuckets => "too many buckets: 2^32 or more",
            Self::UnsortedKeys => "container keys do not strictly rise",
            Self::UnsortedBuckets => "bucket keys do not strictly rise",
            Self::UnsortedArray => "array values do not strictly rise",
            Self::WrongCardinality => "the cardinality in the header disagrees with the payload",
            Self::NoRuns => "a run container has no runs",
            Self::OverlappingRuns => "runs overlap or are out of order",
            Self::RunPastEnd => "a run goes past 65535",
            Self::WrongOffset => "an offset disagrees with its payload's position",
            Self::OutOfMemory => "out of memory for the set that starts",
        }
    }
}

impl FormatError {
    /// What is wrong.
    pub fn kind(&self) -> FormatErrorKind {
        self.kind
    }

    /// Where the faulty item starts, in bytes from where reading began.
    pub fn offset(&self) -> u64 {
        self.offset
    }
}

impl Display for FormatError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} at byte {}", self.kind.description(), self.offset)?;
        self.resembles
            .map_or(Ok(()), |neighbour| write!(f, "; this looks like {}", neighbour.description()))
    }
}

impl core::error::Error for FormatError {}

#[cfg(feature = "std")]
impl From<FormatError> for std::io::Error {
    fn from(error: FormatError) -> Self {
        use std::io::ErrorKind;
        match error.kind {
            FormatErrorKind::Truncated => Self::new(ErrorKind::UnexpectedEof, error),
            // Attaching the cause would allocate.
            FormatErrorKind::OutOfMemory => ErrorKind::OutOfMemory.into(),
            _ => Self::new(ErrorKind::InvalidData, error),
        }
    }
}
