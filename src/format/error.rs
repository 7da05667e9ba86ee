//! Why bytes were refused.

use core::fmt::{self, Display, Formatter};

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
    /// Whether bytes that were read as a 64-bit set start as a 32-bit one does.
    resembles_bitmap: bool,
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
    /// A 64-bit set has its buckets in signed order, which a view cannot search. An owned set reads it.
    SignedBucketOrder,
    /// A magic number, flag, tag or container type is none that the format has.
    UnknownTag,
    /// A checksum disagrees with the bytes that it covers.
    WrongChecksum,
    /// A set does not end where its stated length does.
    WrongLength,
    /// A value, or a bucket's key, is larger than the format allows.
    ValueTooLarge,
    /// A count or a length is larger than the format allows.
    CountTooLarge,
    /// Text has a character, a group or a length that its encoding does not allow.
    InvalidText,
    /// The bytes are not in the layout that a view needs. An owned set may read them.
    NotViewable,
    /// The cookie is that of a big-endian writer.
    ByteSwapped,
    /// A tree does not have as many keys as its header says.
    WrongKeyCount,
    /// A key names a container that is not there, or that another key has.
    MissingContainer,
}

impl FormatErrorKind {
    #[cold]
    pub(crate) fn at(self, offset: u64) -> FormatError {
        FormatError { kind: self, offset, resembles_bitmap: false }
    }

    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Truncated => "the input is truncated",
            Self::UnknownCookie => "the input starts with an unknown cookie",
            Self::TooManyContainers => "the header claims more than 65536 containers",
            Self::TooManyBuckets => "the header claims 2^32 buckets or more",
            Self::UnsortedKeys => "container keys do not strictly rise",
            Self::UnsortedBuckets => "bucket keys do not strictly rise",
            Self::UnsortedArray => "array values do not strictly rise",
            Self::WrongCardinality => "the cardinality in the header disagrees with the payload",
            Self::NoRuns => "a run container has no runs",
            Self::OverlappingRuns => "runs overlap or are out of order",
            Self::RunPastEnd => "a run goes past 65535",
            Self::WrongOffset => "an offset disagrees with its payload's position",
            Self::OutOfMemory => "the reader ran out of memory",
            Self::SignedBucketOrder => {
                "the set is in Java's signed bucket order, which `RoaringTreemap::from_bytes` reads but a view cannot"
            }
            Self::UnknownTag => "a magic number, flag or tag is unknown",
            Self::WrongChecksum => "the bytes disagree with their checksum",
            Self::WrongLength => "the set does not have its stated length",
            Self::ValueTooLarge => "a value or bucket key is too large for the format",
            Self::CountTooLarge => "a count or length is too large for the format",
            Self::ByteSwapped => {
                "the cookie is byte-swapped, and only little-endian bytes are read"
            }
            Self::WrongKeyCount => "the tree does not have its stated number of keys",
            Self::MissingContainer => "a key names a container that is missing or taken",
            Self::InvalidText => "the text is not valid Z85",
            Self::NotViewable => "only a portable deletion vector can be viewed, so call `read`",
        }
    }
}

impl FormatError {
    pub(super) fn resembling_bitmap(self) -> Self {
        Self { resembles_bitmap: self.kind != FormatErrorKind::OutOfMemory, ..self }
    }

    /// What is wrong.
    ///
    /// ```
    /// let error = uproar::RoaringView::new(&[]).unwrap_err();
    /// assert_eq!(error.kind(), uproar::FormatErrorKind::Truncated);
    /// ```
    #[must_use]
    pub fn kind(&self) -> FormatErrorKind {
        self.kind
    }

    /// Where the faulty item starts, in bytes from where reading began.
    ///
    /// ```
    /// let bytes = uproar::RoaringBitmap::from([1, 5]).to_bytes();
    /// assert_eq!(uproar::RoaringView::new(&bytes[..17]).unwrap_err().offset(), 16);
    /// ```
    #[must_use]
    pub fn offset(&self) -> u64 {
        self.offset
    }
}

impl Display for FormatError {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        use FormatErrorKind::{TooManyBuckets, UnknownCookie, UnknownTag};
        /// Every format has shown its first cookie or tag by this offset.
        const LAST_MARK: u64 = 12;
        write!(f, "{} (at byte {})", self.kind.description(), self.offset)?;
        let width = match (self.kind, self.offset) {
            _ if self.resembles_bitmap => return f.write_str("; this looks like a 32-bit set"),
            (UnknownCookie, 0) => "a 64-bit set, or ",
            (UnknownCookie | UnknownTag | TooManyBuckets, ..=LAST_MARK) => "",
            _ => return Ok(()),
        };
        write!(f, "; it may be {width}another format, which `uproar::interop::candidates` can name")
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
