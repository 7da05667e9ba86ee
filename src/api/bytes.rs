//! The methods that read and write an owned set in the portable format.

use alloc::vec::Vec;
#[cfg(feature = "std")]
use std::io::{self, Read, Write};

use super::{Set, Source, format};
use crate::arch::Writer;
#[cfg(feature = "std")]
use crate::format::stream::{Staged, StreamInput};
use crate::format::{read_prefix, write::to_vec};
use crate::memory::{AllocError, OrAbort};
use crate::{BufferTooSmall, FormatError};

/// # Reading and writing
///
/// The bytes are in [the portable format](crate::guide::format), which the Java, C, Go and Rust
/// libraries share.
impl Set {
    /// Reads and validates the set at the start of `bytes`, and returns it with the number of bytes
    /// that it took. Any bytes may follow.
    ///
    /// ```
    #[doc = import!()]
    /// let bytes = Set::from([1, 5]).to_bytes();
    /// assert_eq!(Set::from_bytes(&bytes), Ok((Set::from([1, 5]), bytes.len())));
    /// assert!(Set::from_bytes(&bytes[..10]).is_err());
    /// ```
    ///
    /// # Errors
    /// If the bytes are not a valid set, or memory runs out.
    #[cfg_attr(for_speed, inline)]
    pub fn from_bytes(bytes: &[u8]) -> Result<(Self, usize), FormatError> {
        read_prefix(bytes, Self::read_slice)
    }

    /// Reads and validates one set, and consumes nothing after it. It reads once or twice per
    /// container, so a file is best wrapped in a `BufReader`. Needs the `std` feature.
    ///
    /// ```
    #[doc = import!()]
    /// let bytes = Set::from([1, 5]).to_bytes();
    /// assert_eq!(Set::deserialize_from(&bytes[..]).unwrap().to_vec(), [1, 5]);
    /// ```
    ///
    /// # Errors
    /// Those of `reader`; `OutOfMemory`; or `UnexpectedEof` or `InvalidData` with a [`FormatError`] inside.
    #[cfg(feature = "std")]
    pub fn deserialize_from<R: Read>(reader: R) -> io::Result<Self> {
        Self::read_stream(&mut StreamInput::new(reader))
    }

    /// The same as [`deserialize_from`](Self::deserialize_from): a safe function must not return an
    /// invalid set, so this validates too. Needs the `std` feature.
    ///
    /// ```
    #[doc = import!()]
    /// assert!(Set::deserialize_unchecked_from(&b"not a set"[..]).is_err());
    /// ```
    ///
    /// # Errors
    /// As for `deserialize_from`.
    #[cfg(feature = "std")]
    pub fn deserialize_unchecked_from<R: Read>(reader: R) -> io::Result<Self> {
        Self::deserialize_from(reader)
    }

    /// How many bytes the set takes. Linear in the number of containers.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5]);
    /// assert_eq!(set.serialized_size(), set.to_bytes().len());
    /// ```
    #[inline]
    #[must_use]
    pub fn serialized_size(&self) -> usize {
        format::size(self.parts())
    }

    /// The set's bytes.
    ///
    /// ```
    #[doc = import!()]
    /// assert_eq!(Set::new().to_bytes().len(), 8);
    /// ```
    #[inline]
    #[must_use]
    pub fn to_bytes(&self) -> Vec<u8> {
        self.try_to_bytes().or_abort()
    }

    /// As [`to_bytes`](Self::to_bytes).
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5]);
    /// assert_eq!(set.try_to_bytes(), Ok(set.to_bytes()));
    /// ```
    ///
    /// # Errors
    /// If memory runs out.
    #[inline]
    pub fn try_to_bytes(&self) -> Result<Vec<u8>, AllocError> {
        to_vec(self.serialized_size(), |out| format::write(self.parts(), out))
    }

    /// Writes the set to the start of `bytes`, and returns how many it took. It does not allocate.
    ///
    /// ```
    #[doc = import!()]
    /// let set = Set::from([1, 5]);
    /// assert_eq!(set.write_to_slice(&mut [0; 64]), Ok(set.serialized_size()));
    /// assert!(set.write_to_slice(&mut [0; 4]).is_err());
    /// ```
    ///
    /// # Errors
    /// If `bytes` is shorter than [`serialized_size`](Self::serialized_size).
    #[inline]
    pub fn write_to_slice(&self, bytes: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let (needed, available) = (self.serialized_size(), bytes.len());
        if needed > available {
            return Err(BufferTooSmall { needed, available });
        }
        let Ok(()) = format::write(self.parts(), &mut Writer::over(&mut bytes[..needed]));
        Ok(needed)
    }

    /// Writes the set to a stream. Needs the `std` feature.
    ///
    /// ```
    #[doc = import!()]
    /// let (set, mut file) = (Set::from([1, 5]), Vec::new());
    /// set.serialize_into(&mut file).unwrap();
    /// assert_eq!(file, set.to_bytes());
    /// ```
    ///
    /// # Errors
    /// Only those of `writer`.
    #[cfg(feature = "std")]
    pub fn serialize_into<W: Write>(&self, writer: W) -> io::Result<()> {
        Staged::write_with(writer, |out| format::write(self.parts(), out))
    }
}

/// The portable format, as a byte string. Needs the `serde` feature.
#[cfg(feature = "serde")]
impl serde::Serialize for Set {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.to_bytes())
    }
}

/// Needs the `serde` feature.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Set {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // Asked to lend bytes, a format that streams refuses more than its buffer holds.
        deserializer.deserialize_byte_buf(crate::format::SetVisitor(Self::from_bytes))
    }
}
