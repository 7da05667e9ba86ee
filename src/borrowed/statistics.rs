//! A set's mix of containers.

use super::bitmap::{self, BitmapSource, Chunks};
use super::treemap::{self, Buckets};
use crate::chunk::ARRAY_LIMIT;

/// Containers, values and bytes, for arrays, runs and bitsets.
#[derive(Default)]
struct Forms([[u64; 3]; 3]);

impl Forms {
    /// Arrays are what the other forms leave, so sparse sets take one sum.
    #[cfg_attr(for_speed, inline)]
    fn add<'a>(&mut self, set: impl Chunks<'a>) {
        let ([arrays, runs, bitsets], mut bytes) = (&mut self.0, 0);
        let (mut run_sums, mut bitset_sums) = ([0; 3], [0; 3]);
        for index in 0..set.count() {
            let (size, is_runs) = set.footprint(index);
            bytes += size as u64;
            if is_runs || size >= 2 * ARRAY_LIMIT as usize {
                let len = set.chunk_len(index);
                for (sums, counts) in
                    [(&mut run_sums, is_runs), (&mut bitset_sums, !is_runs && len > ARRAY_LIMIT)]
                {
                    let add = |sum: u64, more: u64| sum + u64::from(counts) * more;
                    *sums = [add(sums[0], 1), add(sums[1], len.into()), add(sums[2], size as u64)];
                }
            }
        }
        let array_bytes = bytes - run_sums[2] - bitset_sums[2];
        let array_sums =
            [set.count() as u64 - run_sums[0] - bitset_sums[0], array_bytes / 2, array_bytes];
        for (totals, sums) in [(arrays, array_sums), (runs, run_sums), (bitsets, bitset_sums)] {
            (0..3).for_each(|field| totals[field] += sums[field]);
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
            fn new(Forms([arrays, runs, bitsets]): Forms, bounds: [Option<$value>; 2] $(, $field: u64)*) -> Self {
                Self {
                    $($field,)*
                    n_containers: (arrays[0] + runs[0] + bitsets[0]) as $value,
                    n_array_containers: arrays[0] as $value,
                    n_run_containers: runs[0] as $value,
                    n_bitset_containers: bitsets[0] as $value,
                    n_values_array_containers: arrays[1] as $value,
                    n_values_run_containers: runs[1],
                    n_values_bitset_containers: bitsets[1],
                    n_bytes_array_containers: arrays[2],
                    n_bytes_run_containers: runs[2],
                    n_bytes_bitset_containers: bitsets[2],
                    max_value: bounds[1],
                    min_value: bounds[0],
                    cardinality: arrays[1] + runs[1] + bitsets[1],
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
    pub(crate) fn of<'a>(set: impl Chunks<'a>) -> Self {
        let mut forms = Forms::default();
        forms.add(set);
        Self::new(forms, [bitmap::lookup::min(set), bitmap::lookup::max(set)])
    }
}

impl TreemapStatistics {
    pub(crate) fn of(set: impl Buckets) -> Self {
        let mut forms = Forms::default();
        let buckets = set
            .buckets()
            .map(|(_, bucket)| forms.add(bucket.parts()))
            .fold(0, |count, ()| count + 1);
        Self::new(forms, [treemap::lookup::min(set), treemap::lookup::max(set)], buckets)
    }
}
