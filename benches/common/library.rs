//! One interface to the three libraries, each used in the fastest way that it offers.

extern crate alloc;

use alloc::vec::Vec;

#[cfg(not(any(feature = "std", target_os = "none")))]
#[allow(
    unused_imports,
    reason = "another package in the same build may turn on uproar's `std`"
)]
use super::slices::AsStreams;

pub type Uproar = uproar::RoaringBitmap;
pub type Roaring = roaring::RoaringBitmap;
#[cfg(not(target_family = "wasm"))]
pub type CRoaring = croaring::Bitmap;

pub trait Library: Sized {
    fn empty() -> Self;
    fn build(sorted: &[u32]) -> Self;
    /// Trims spare room, after choosing runs where they are smaller if `runs` is set.
    fn finish(&mut self, runs: bool);
    fn insert(&mut self, value: u32);
    fn len(&self) -> u64;
    fn and(&self, other: &Self) -> Self;
    fn or(&self, other: &Self) -> Self;
    fn xor(&self, other: &Self) -> Self;
    fn andnot(&self, other: &Self) -> Self;
    fn and_len(&self, other: &Self) -> u64;
    fn or_assign(&mut self, other: &Self);
    fn and_assign(&mut self, other: &Self);
    fn andnot_assign(&mut self, other: &Self);
    fn union_many(sets: &[&Self]) -> Self;
    fn contains(&self, value: u32) -> bool;
    fn rank(&self, value: u32) -> u64;
    fn select(&self, rank: u32) -> Option<u32>;
    fn values(&self) -> impl Iterator<Item = u32>;
    fn for_each_batch(&self, buffer: &mut [u32], visit: impl FnMut(&[u32]));
    #[cfg(not(target_os = "none"))]
    fn write(&self, out: &mut Vec<u8>);
    /// With validation.
    #[cfg(not(target_os = "none"))]
    fn read(bytes: &[u8]) -> Self;

    fn prepare(sets: &[Vec<u32>], runs: bool) -> Vec<Self> {
        let prepare = |values: &Vec<u32>| {
            let mut set = Self::build(values);
            set.finish(runs);
            set
        };
        sets.iter().map(prepare).collect()
    }
}

/// Implements methods from one line each.
#[macro_export]
macro_rules! methods {
    ($($(#[$only:meta])? $name:ident($($argument:tt)*) $(-> $result:ty)? => $body:expr;)*) => {$(
        $(#[$only])?
        #[inline(always)]
        fn $name($($argument)*) $(-> $result)? {
            $body
        }
    )*};
}

/// The two Rust crates have the same API.
macro_rules! rust_library {
    ($library:ident, $trim:expr) => {
        impl Library for $library::RoaringBitmap {
            methods! {
                empty() -> Self => Self::new();
                build(sorted: &[u32]) -> Self => Self::from_sorted_iter(sorted.iter().copied()).unwrap();
                finish(&mut self, runs: bool) => if runs { _ = self.optimize() } else { $trim(self) };
                insert(&mut self, value: u32) => _ = Self::insert(self, value);
                len(&self) -> u64 => Self::len(self);
                and(&self, other: &Self) -> Self => self & other;
                or(&self, other: &Self) -> Self => self | other;
                xor(&self, other: &Self) -> Self => self ^ other;
                andnot(&self, other: &Self) -> Self => self - other;
                and_len(&self, other: &Self) -> u64 => self.intersection_len(other);
                or_assign(&mut self, other: &Self) => *self |= other;
                and_assign(&mut self, other: &Self) => *self &= other;
                andnot_assign(&mut self, other: &Self) => *self -= other;
                union_many(sets: &[&Self]) -> Self => $library::MultiOps::union(sets.iter().copied());
                contains(&self, value: u32) -> bool => Self::contains(self, value);
                rank(&self, value: u32) -> u64 => Self::rank(self, value);
                select(&self, rank: u32) -> Option<u32> => Self::select(self, rank);
                values(&self) -> impl Iterator<Item = u32> => self.iter();
                #[cfg(not(target_os = "none"))]
                write(&self, out: &mut Vec<u8>) => self.serialize_into(out).unwrap();
                #[cfg(not(target_os = "none"))]
                read(bytes: &[u8]) -> Self => Self::deserialize_from(bytes).unwrap();
            }

            #[inline(always)]
            fn for_each_batch(&self, buffer: &mut [u32], mut visit: impl FnMut(&[u32])) {
                let mut values = self.iter();
                while let batch @ [_, ..] = values.next_many(buffer) {
                    visit(batch);
                }
            }
        }
    };
}

rust_library!(uproar, Uproar::shrink_to_fit);
rust_library!(roaring, |_| ());

#[cfg(not(target_family = "wasm"))]
impl Library for CRoaring {
    methods! {
        empty() -> Self => Self::new();
        build(sorted: &[u32]) -> Self => Self::of(sorted);
        finish(&mut self, runs: bool) => _ = (runs && self.run_optimize(), self.shrink_to_fit());
        insert(&mut self, value: u32) => self.add(value);
        len(&self) -> u64 => self.cardinality();
        and(&self, other: &Self) -> Self => Self::and(self, other);
        or(&self, other: &Self) -> Self => Self::or(self, other);
        xor(&self, other: &Self) -> Self => Self::xor(self, other);
        andnot(&self, other: &Self) -> Self => Self::andnot(self, other);
        and_len(&self, other: &Self) -> u64 => self.and_cardinality(other);
        or_assign(&mut self, other: &Self) => self.or_inplace(other);
        and_assign(&mut self, other: &Self) => self.and_inplace(other);
        andnot_assign(&mut self, other: &Self) => self.andnot_inplace(other);
        union_many(sets: &[&Self]) -> Self => Self::fast_or(sets);
        contains(&self, value: u32) -> bool => Self::contains(self, value);
        rank(&self, value: u32) -> u64 => Self::rank(self, value);
        select(&self, rank: u32) -> Option<u32> => Self::select(self, rank);
        values(&self) -> impl Iterator<Item = u32> => self.iter();
        #[cfg(not(target_os = "none"))]
        write(&self, out: &mut Vec<u8>) => _ = self.serialize_into_vec::<croaring::Portable>(out);
        #[cfg(not(target_os = "none"))]
        read(bytes: &[u8]) -> Self => Self::try_deserialize::<croaring::Portable>(bytes).unwrap();
    }

    #[inline(always)]
    fn for_each_batch(&self, buffer: &mut [u32], mut visit: impl FnMut(&[u32])) {
        let mut values = self.iter();
        while let len @ 1.. = values.next_many(buffer) {
            visit(&buffer[..len]);
        }
    }
}
