//! A set's mix of containers.

use super::bitmap::{self, BitmapSource, Chunks, Form};
use super::sparse::{BUCKET_BITS, CHUNK_BITS, count_groups};
use super::treemap::{self, BUCKET_VALUES, Buckets};
use crate::chunk::{Footprint, runs_size};

/// The containers of one form.
#[derive(Default)]
struct Sums {
    containers: u64,
    values: u64,
    bytes: u64,
}

/// Arrays are what the other forms leave, so they need no closer look.
#[derive(Default)]
struct Forms {
    containers: u64,
    runs: Sums,
    bitsets: Sums,
}

impl Forms {
    /// Tells how many buckets the entry has.
    #[cfg_attr(for_speed, inline(always))]
    fn add_entry(&mut self, bucket: impl BitmapSource) -> u64 {
        if let Some(values) = bucket.pack() {
            self.containers += count_groups(values, CHUNK_BITS) as u64;
            return count_groups(values, BUCKET_BITS) as u64;
        } else if bucket.full_set().is_none() {
            self.add(bucket.parts());
            return 1;
        }
        self.containers += 1 << 16;
        self.runs.containers += 1 << 16;
        self.runs.values += BUCKET_VALUES;
        self.runs.bytes += (runs_size(1) as u64) << 16;
        1
    }

    #[inline(always)]
    fn add<'a>(&mut self, set: Form<'a, impl Chunks<'a>>) {
        match set {
            Form::Chunked(set) => self.add_chunks(set),
            Form::Sparse(values) => self.containers += count_groups(values, CHUNK_BITS) as u64,
        }
    }

    #[inline]
    fn add_chunks<'a>(&mut self, set: impl Chunks<'a>) {
        self.containers += set.count() as u64;
        for index in 0..set.count() {
            if !set.is_array(index) {
                let (Footprint { size, is_runs }, len) =
                    (set.footprint(index), set.chunk_len(index));
                let add = |sums: &mut Sums| {
                    sums.containers += 1;
                    sums.values += u64::from(len);
                    sums.bytes += size as u64;
                };
                if is_runs { add(&mut self.runs) } else { add(&mut self.bitsets) }
            }
        }
    }
}

macro_rules! statistics {
    ($(#[$doc:meta])* $name:ident, $value:ty $(, #[$field_doc:meta] $field:ident)*) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $name {
            $(#[$field_doc] pub $field: u64,)*
            /// Containers of any form.
            pub n_containers: $value,
            /// Containers that are arrays.
            pub n_array_containers: $value,
            /// Containers that are runs.
            pub n_run_containers: $value,
            /// Containers that are bitsets.
            pub n_bitset_containers: $value,
            /// Values held in arrays.
            pub n_values_array_containers: $value,
            /// Values held in runs.
            pub n_values_run_containers: u64,
            /// Values held in bitsets.
            pub n_values_bitset_containers: u64,
            /// Bytes that arrays take.
            pub n_bytes_array_containers: u64,
            /// Bytes that runs take.
            pub n_bytes_run_containers: u64,
            /// Bytes that bitsets take.
            pub n_bytes_bitset_containers: u64,
            /// The greatest value.
            pub max_value: Option<$value>,
            /// The least value.
            pub min_value: Option<$value>,
            /// All values.
            pub cardinality: u64,
        }

        impl $name {
            #[inline]
            fn new(forms: Forms, len: u64, bounds: [Option<$value>; 2] $(, $field: u64)*) -> Self {
                let Forms { containers, runs, bitsets } = forms;
                let array_values = len - runs.values - bitsets.values;
                Self {
                    $($field,)*
                    n_containers: containers as $value,
                    n_array_containers: (containers - runs.containers - bitsets.containers) as $value,
                    n_run_containers: runs.containers as $value,
                    n_bitset_containers: bitsets.containers as $value,
                    n_values_array_containers: array_values as $value,
                    n_values_run_containers: runs.values,
                    n_values_bitset_containers: bitsets.values,
                    n_bytes_array_containers: 2 * array_values,
                    n_bytes_run_containers: runs.bytes,
                    n_bytes_bitset_containers: bitsets.bytes,
                    max_value: bounds[1],
                    min_value: bounds[0],
                    cardinality: len,
                }
            }
        }
    };
}

statistics! {
    /// What a set of `u32` is made of. Byte counts are of payloads as they are serialized.
    Statistics, u32
}

statistics! {
    /// What a set of `u64` is made of. Byte counts are of payloads as they are serialized.
    TreemapStatistics, u64,
    /// Buckets: the distinct values of the high 32 bits.
    n_buckets
}

impl Statistics {
    #[inline(always)]
    pub(crate) fn of<'a>(set: Form<'a, impl Chunks<'a>>) -> Self {
        let mut forms = Forms::default();
        forms.add(set);
        Self::new(forms, set.total(), [bitmap::lookup::min(set), bitmap::lookup::max(set)])
    }
}

impl TreemapStatistics {
    pub(crate) fn of(set: impl Buckets) -> Self {
        let mut forms = Forms::default();
        let buckets = set.buckets().map(|(_, entry)| forms.add_entry(entry)).sum();
        Self::new(
            forms,
            set.total(),
            [treemap::lookup::min(set), treemap::lookup::max(set)],
            buckets,
        )
    }
}
