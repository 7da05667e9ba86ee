//! Serialization methods and traits of the owned sets.

/// `$owned` must have the methods `read_slice` and `read_stream`.
macro_rules! serialization {
    ($width:ident, $owned:ident) => {
        impl $owned {
            /// How many bytes the set takes in the portable format. Linear in the number of containers.
            #[inline]
            pub fn serialized_size(&self) -> usize {
                crate::format::$width::size(self.parts())
            }

            twins! {
                /// The set in the portable format, which the Java, C, Go and Rust libraries share.
                #[doc = example!($owned: "let set = Set::from([1, 5]);" "assert_eq!(Set::from_bytes(&set.try_to_bytes()?)?.0, set);")]
                fn to_bytes(@self: &Self,) -> alloc::vec::Vec<u8>;
                fn try_to_bytes {
                    crate::format::write::to_vec(self.serialized_size(), |out| crate::format::$width::write(self.parts(), out))
                }
            }

            /// Writes the portable format to the start of `bytes`, and returns how many it took.
            /// It does not allocate.
            ///
            /// # Errors
            /// If `bytes` is shorter than [`serialized_size`](Self::serialized_size).
            #[inline]
            pub fn write_to_slice(
                &self,
                bytes: &mut [u8],
            ) -> Result<usize, crate::BufferTooSmall> {
                let (needed, available) = (self.serialized_size(), bytes.len());
                if needed > available {
                    return Err(crate::BufferTooSmall { needed, available });
                }
                let Ok(()) = crate::format::$width::write(self.parts(), &mut crate::arch::Writer::over(&mut bytes[..needed]));
                Ok(needed)
            }

            /// Reads and validates the set at the start of `bytes`, and returns it with the number
            /// of bytes that it took. Any bytes may follow.
            ///
            /// # Errors
            /// If the bytes are not a valid set, or memory runs out.
            #[cfg_attr(for_speed, inline)]
            pub fn from_bytes(bytes: &[u8]) -> Result<(Self, usize), crate::FormatError> {
                crate::format::read_prefix(bytes, crate::format::$width::FORMAT, Self::read_slice)
            }

            /// Writes the set in the portable format.
            ///
            /// # Errors
            /// Only those of `writer`.
            #[cfg(feature = "std")]
            pub fn serialize_into<W: std::io::Write>(&self, writer: W) -> std::io::Result<()> {
                crate::format::stream::Staged::write_with(writer, |out| crate::format::$width::write(self.parts(), out))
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
                // Asked to lend bytes, a format that streams refuses more than its buffer holds.
                deserializer.deserialize_byte_buf(crate::format::SetVisitor(Self::from_bytes))
            }
        }
    };
}
