//! Builds sets from `std::io` readers.

#![cfg(feature = "std")]

use std::io::{self, Read};

use super::RoaringTreemap;
use crate::RoaringBitmap;
use crate::format::stream::{StreamInput, out_of_memory};
use crate::format::wide::read_buckets;

impl RoaringTreemap {
    pub(super) fn read_stream<R: Read>(input: &mut StreamInput<R>) -> io::Result<Self> {
        let mut all = Self::new();
        read_buckets(input, |key, input| {
            all.add_bucket(key, RoaringBitmap::read_stream(input)?).map_err(out_of_memory)
        })?;
        Ok(all)
    }
}
