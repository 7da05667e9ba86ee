//! Serialization methods and traits of the owned sets.

/// `$owned` must have the methods `copy_of` and `read_stream`.
macro_rules! serialization {
    ($owned:ident, $view:ident, $size:path, $write:path) => {
        impl $owned {
            /// How many bytes the set takes in the portable format. Linear in the number of containers.
            pub fn serialized_size(&self) -> usize {
                $size(self.parts())
            }

            /// The set in the portable format, which the Java, C, Go and Rust libraries share.
            pub fn to_bytes(&self) -> alloc::vec::Vec<u8> {
                let mut bytes = crate::memory::OrAbort::or_abort(crate::memory::with_capacity(
                    self.serialized_size(),
                ));
                let Ok(()) = $write(self.parts(), &mut bytes);
                bytes
            }

            /// Writes the portable format to the start of `bytes`, and returns how many it took.
            /// It does not allocate.
            ///
            /// # Errors
            /// If `bytes` is shorter than [`serialized_size`](Self::serialized_size).
            pub fn write_to_slice(
                &self,
                mut bytes: &mut [u8],
            ) -> Result<usize, crate::BufferTooSmall> {
                let (needed, available) = (self.serialized_size(), bytes.len());
                if needed > available {
                    return Err(crate::BufferTooSmall { needed, available });
                }
                let Ok(()) = $write(self.parts(), &mut bytes);
                Ok(needed)
            }

            /// Reads and validates the set at the start of `bytes`, and returns it with the number
            /// of bytes that it took. Any bytes may follow.
            ///
            /// # Errors
            /// If the bytes are not a valid set, or memory runs out.
            pub fn from_bytes(bytes: &[u8]) -> Result<(Self, usize), crate::FormatError> {
                let view = crate::$view::new(bytes)?;
                let set = Self::copy_of(view.parts())
                    .map_err(|_| crate::FormatErrorKind::OutOfMemory.at(0))?;
                Ok((set, view.serialized_size()))
            }

            /// Writes the set in the portable format.
            ///
            /// # Errors
            /// Only those of `writer`.
            #[cfg(feature = "std")]
            pub fn serialize_into<W: std::io::Write>(&self, writer: W) -> std::io::Result<()> {
                crate::format::stream::Staged::write_with(writer, |out| $write(self.parts(), out))
            }

            /// Reads and validates one set, and consumes nothing after it. It reads once or twice
            /// per container, so a file is best wrapped in a `BufReader`.
            ///
            /// # Errors
            /// Those of `reader`; `OutOfMemory`; or `UnexpectedEof` or `InvalidData` with a
            /// [`FormatError`](crate::FormatError) inside.
            #[cfg(feature = "std")]
            pub fn deserialize_from<R: std::io::Read>(reader: R) -> std::io::Result<Self> {
                Self::read_stream(&mut crate::format::stream::StreamInput::new(reader))
            }

            /// The same as [`deserialize_from`](Self::deserialize_from): a safe function must not
            /// return an invalid set, so this validates too.
            ///
            /// # Errors
            /// As for `deserialize_from`.
            #[cfg(feature = "std")]
            pub fn deserialize_unchecked_from<R: std::io::Read>(
                reader: R,
            ) -> std::io::Result<Self> {
                Self::deserialize_from(reader)
            }
        }

        /// The portable format, as a byte string.
        #[cfg(feature = "serde")]
        impl serde::Serialize for $owned {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_bytes(&self.to_bytes())
            }
        }

        #[cfg(feature = "serde")]
        impl<'de> serde::Deserialize<'de> for $owned {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_bytes(crate::format::SetVisitor(Self::from_bytes))
            }
        }
    };
}
