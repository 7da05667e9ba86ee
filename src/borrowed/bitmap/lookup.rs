//! Lookups in a set of either form, each of which goes to its namesake for that form.

use core::fmt::{self, Formatter};
use core::hash::Hasher;

use super::{Chunks, Form, chunked};
use crate::borrowed::sparse;

macro_rules! by_form {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[inline(always)]
        pub fn $name<'a>(set: Form<'a, impl Chunks<'a>>, $($argument: $type),*) -> $result {
            match set {
                Form::Chunked(set) => chunked::$name(set, $($argument),*),
                Form::Sparse(values) => sparse::$name(values, $($argument),*),
            }
        }
    )*};
}

by_form! {
    contains(value: u32) -> bool;
    contains_many(values: &[u32], found: &mut [bool]) -> ();
    min() -> Option<u32>;
    max() -> Option<u32>;
    rank(value: u32) -> u64;
    select(rank: u32) -> Option<u32>;
    range_cardinality(first: u32, last: u32) -> u64;
    contains_range(first: u32, last: u32) -> bool;
    next_value(from: u32) -> Option<u32>;
    prev_value(from: u32) -> Option<u32>;
    next_absent(from: u32) -> Option<u32>;
    prev_absent(from: u32) -> Option<u32>;
    add_to_lsb0_bytes(offset: i64, out: &mut [u8]) -> ();
    hash(state: &mut impl Hasher) -> ();
    describe_size(f: &mut Formatter<'_>) -> fmt::Result;
}

#[inline(always)]
pub fn len<'a>(set: Form<'a, impl Chunks<'a>>) -> u64 {
    set.total()
}

#[inline(always)]
pub fn is_full<'a>(set: Form<'a, impl Chunks<'a>>) -> bool {
    set.total() == 1 << 32
}

#[inline(always)]
pub fn copy_to_lsb0_bytes<'a>(set: Form<'a, impl Chunks<'a>>, offset: u32, out: &mut [u8]) {
    out.fill(0);
    if !out.is_empty() {
        add_to_lsb0_bytes(set, offset.into(), out);
    }
}
