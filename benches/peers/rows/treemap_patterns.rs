//! As `patterns`, for 64-bit sets.

use fastrand::Rng;

use super::*;
use crate::common::data::sorted;

pub fn rows(rows: &mut Rows<'_>) {
    let rng = &mut Rng::with_seed(10);
    let mut build = |count: usize, base: u64, spread: u64| {
        from_sorted(&sorted((0..count).map(|_| base + rng.u64(..spread))))
    };

    let shards = &*Vec::from_iter(
        (0..200).map(|index| to_bytes(&build(1 + index * index % 300, 17_000_000, 200_000))),
    )
    .leak();
    let each = &Vec::from_iter(0..shards.len());
    row!(rows, "reth: read, rank, select, drop", each, |i| {
        let set = read_stream(&shards[i]);
        set.select(set.rank(17_100_000)).unwrap_or(0)
    });

    let deleted = &*Box::leak(Box::new(build(300_000, 0, 8_000_000)));
    row!(rows, "Vortex, Delta, Iceberg: a window as a mask", each, |i| {
        let mut mask = [0; 1024];
        copy_to_lsb0_bytes(deleted, 8192 * i as u64, &mut mask);
        black_box(&mask)[i].into()
    });
    row!(rows, "iter: first value of a 64-bit set", each, |_| black_box(deleted)
        .iter()
        .next()
        .unwrap_or(0));
}
