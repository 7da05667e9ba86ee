//! A set's mix of containers.

use super::{Chunks, query};
use crate::chunk::Chunk;

/// What a set is made of. Byte counts are of payloads as they are serialized.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Containers of any form.
    pub n_containers: u32,
    /// Containers that are arrays.
    pub n_array_containers: u32,
    /// Containers that are runs.
    pub n_run_containers: u32,
    /// Containers that are bitsets.
    pub n_bitset_containers: u32,
    /// Values held in arrays.
    pub n_values_array_containers: u32,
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
    pub max_value: Option<u32>,
    /// The least value.
    pub min_value: Option<u32>,
    /// All values.
    pub cardinality: u64,
}

impl Statistics {
    pub(crate) fn of<'a>(set: impl Chunks<'a>) -> Self {
        #[derive(Default)]
        struct Form {
            containers: u32,
            values: u64,
            bytes: u64,
        }
        let [mut arrays, mut runs, mut bitsets]: [Form; 3] = Default::default();
        for chunk in (0..set.count()).map(|index| set.chunk(index)) {
            let form = match chunk {
                Chunk::Array(_) => &mut arrays,
                Chunk::Runs(..) => &mut runs,
                Chunk::Bits(..) => &mut bitsets,
            };
            form.containers += 1;
            form.values += u64::from(chunk.len());
            form.bytes += chunk.serialized_size() as u64;
        }
        Self {
            n_containers: set.count() as u32,
            n_array_containers: arrays.containers,
            n_run_containers: runs.containers,
            n_bitset_containers: bitsets.containers,
            n_values_array_containers: arrays.values as u32,
            n_values_run_containers: runs.values,
            n_values_bitset_containers: bitsets.values,
            n_bytes_array_containers: arrays.bytes,
            n_bytes_run_containers: runs.bytes,
            n_bytes_bitset_containers: bitsets.bytes,
            max_value: query::max(set),
            min_value: query::min(set),
            cardinality: set.total(),
        }
    }
}
