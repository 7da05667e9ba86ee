//! The set of `u32`.

use core::ops::RangeBounds;
#[cfg(feature = "std")]
use std::io;

use crate::NonSortedIntegers;
use crate::without_runs::Forms;

/// A compressed set of `u32`.
#[derive(Clone, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct RoaringBitmap(pub(crate) uproar::RoaringBitmap);

/// The values of a borrowed set, in rising order.
#[derive(Clone)]
pub struct Iter<'a>(uproar::bitmap::Iter<'a>);

/// The values of an owned set, in rising order.
#[derive(Clone)]
pub struct IntoIter(uproar::bitmap::IntoIter);

/// A set's containers as they are written, so none has runs. Bytes are those of their payloads.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    pub n_containers: u32,
    pub n_array_containers: u32,
    pub n_run_containers: u32,
    pub n_bitset_containers: u32,
    pub n_values_array_containers: u32,
    pub n_values_run_containers: u32,
    pub n_values_bitset_containers: u64,
    pub n_bytes_array_containers: u64,
    pub n_bytes_run_containers: u64,
    pub n_bytes_bitset_containers: u64,
    pub max_value: Option<u32>,
    pub min_value: Option<u32>,
    pub cardinality: u64,
}

set!(RoaringBitmap, u32, Iter, IntoIter, NonSortedIntegers::of);
iterator!(Iter<'_>, u32);
iterator!(IntoIter, u32);
multi_ops!(RoaringBitmap, |set| set.0, |set| &set.0, RoaringBitmap);

impl RoaringBitmap {
    pub(crate) fn wrap(set: &uproar::RoaringBitmap) -> &Self {
        // SAFETY: the type is transparent, and adds no invariant.
        unsafe { &*core::ptr::from_ref(set).cast() }
    }

    /// As uproar's `from_lsb0_bytes`.
    pub fn from_lsb0_bytes(offset: u32, bytes: &[u8]) -> Self {
        Self(uproar::RoaringBitmap::from_lsb0_bytes(offset, bytes))
    }

    /// Adds a value if it is above the set's maximum, and tells whether it was.
    #[inline]
    pub fn push(&mut self, value: u32) -> bool {
        self.0.try_push(value).is_ok()
    }

    /// As uproar's `range`.
    #[inline]
    pub fn range<R: RangeBounds<u32>>(&self, range: R) -> Iter<'_> {
        Iter(self.0.range(range))
    }

    /// As uproar's `into_range`.
    pub fn into_range<R: RangeBounds<u32>>(self, range: R) -> IntoIter {
        IntoIter(self.0.into_range(range))
    }

    passed_on! {
        contains_range<R: u32>(self: &Self, range: R) -> bool;
        range_cardinality<R: u32>(self: &Self, range: R) -> u64;
        remove_smallest(self: &mut Self, n: u64);
        remove_biggest(self: &mut Self, n: u64);
    }

    /// The set's mix of containers.
    pub fn statistics(&self) -> Statistics {
        let forms = Forms::of(&self.0);
        Statistics {
            n_containers: forms.arrays + forms.bitsets,
            n_array_containers: forms.arrays,
            n_run_containers: 0,
            n_bitset_containers: forms.bitsets,
            n_values_array_containers: forms.array_values,
            n_values_run_containers: 0,
            n_values_bitset_containers: self.len() - u64::from(forms.array_values),
            n_bytes_array_containers: forms.array_bytes().into(),
            n_bytes_run_containers: 0,
            n_bytes_bitset_containers: forms.bitset_bytes().into(),
            max_value: self.max(),
            min_value: self.min(),
            cardinality: self.len(),
        }
    }
}

#[cfg(feature = "std")]
impl RoaringBitmap {
    /// How many bytes `serialize_into` writes.
    #[inline]
    pub fn serialized_size(&self) -> usize {
        crate::without_runs::size(&self.0)
    }

    /// Writes the portable format, with no run containers.
    pub fn serialize_into<W: io::Write>(&self, writer: W) -> io::Result<()> {
        crate::without_runs::write(&self.0, writer)
    }

    /// As uproar's `intersection_with_serialized_unchecked`.
    pub fn intersection_with_serialized_unchecked<R: io::Read + io::Seek>(
        &self,
        other: R,
    ) -> io::Result<Self> {
        self.0
            .intersection_with_serialized_unchecked(other)
            .map(Self)
            .map_err(crate::habits::io_error)
    }
}
