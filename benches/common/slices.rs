//! What firmware calls in place of the methods for streams, which need `std`, under their names.

use uproar::{AllocError, FormatError, RoaringBitmap, RoaringTreemap};

pub trait AsStreams: Sized {
    fn serialize_into(&self, out: &mut Vec<u8>) -> Result<(), AllocError>;
    fn deserialize_from(bytes: &[u8]) -> Result<Self, FormatError>;
}

macro_rules! as_streams {
    ($($set:ty),*) => {$(
        impl AsStreams for $set {
            /// Replaces `out`, as safe code cannot write to its spare room.
            fn serialize_into(&self, out: &mut Vec<u8>) -> Result<(), AllocError> {
                self.try_to_bytes().map(|bytes| *out = bytes)
            }

            fn deserialize_from(bytes: &[u8]) -> Result<Self, FormatError> {
                Self::from_bytes(bytes).map(|(set, _)| set)
            }
        }
    )*};
}

as_streams!(RoaringBitmap, RoaringTreemap);
