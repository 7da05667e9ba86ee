//! Reads the portable format from a serde byte string.

use core::fmt::{self, Formatter};

use serde::de::{Error, SeqAccess, Visitor};

use super::FormatError;
use crate::memory::List;

/// Holds a set type's `from_bytes`.
pub struct SetVisitor<F>(pub F);

impl<'de, T, F: FnOnce(&[u8]) -> Result<(T, usize), FormatError>> Visitor<'de> for SetVisitor<F> {
    type Value = T;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("the bytes of a Roaring set")
    }

    fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<T, E> {
        self.0(bytes).map(|(set, _)| set).map_err(E::custom)
    }

    /// Formats without byte strings, such as JSON, give a list of numbers.
    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<T, A::Error> {
        let mut bytes = List::new();
        while let Some(byte) = list.next_element()? {
            bytes.push(byte).map_err(A::Error::custom)?;
        }
        self.visit_bytes(&bytes)
    }
}
