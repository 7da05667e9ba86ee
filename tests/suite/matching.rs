//! A range over a column, against Rust's own comparison of each row.

use std::fmt::Debug;
use std::ops::Bound::{Excluded, Included, Unbounded};
use std::ops::RangeBounds;

use fastrand::Rng;
use uproar::query::Number;
use uproar::{Query, RoaringBitmap};

use crate::common::on_every_backend;

/// Every pair of bounds made of `edges`, over a column of those: scanned, and fetched.
fn check<T: Number + PartialOrd + Debug>(edges: &[T]) {
    let rng = &mut Rng::with_seed(36);
    let column = Vec::from_iter((0..150).map(|_| edges[rng.usize(..edges.len())]));
    let some = RoaringBitmap::from_iter((0..200).step_by(3));
    let bounds =
        || edges.iter().flat_map(|&edge| [Included(edge), Excluded(edge)]).chain([Unbounded]);
    for bounds in bounds().flat_map(|start| bounds().map(move |end| (start, end))) {
        let is_within = |value: &T| value.partial_cmp(value).is_some() && bounds.contains(value);
        let expected =
            RoaringBitmap::from_iter((0..150).filter(|&row| is_within(&column[row as usize])));
        let query = Query::matching(&column, bounds);
        assert_eq!(query.to_bitmap(), expected, "{bounds:?}");
        assert_eq!((&some & &query).to_bitmap(), &some & &expected, "{bounds:?}");
        assert_eq!((&some & &query).len(), some.intersection_len(&expected), "{bounds:?}");
        assert!(
            [0, 149, 150, u32::MAX]
                .iter()
                .all(|&row| query.contains(row) == expected.contains(row))
        );
    }
}

#[test]
fn every_type_at_its_edges() {
    macro_rules! integers {
        ($($type:ty)*) => {$(
            check(&[<$type>::MIN, <$type>::MIN + 1, 0, 1, !0, <$type>::MAX / 2 + 1, <$type>::MAX]);
        )*};
    }
    macro_rules! floats {
        ($($type:ty)*) => {$(
            let (tiny, nan, infinity) = (<$type>::from_bits(1), <$type>::NAN, <$type>::INFINITY);
            check(&[-nan, -infinity, -2.5, -tiny, -0.0, 0.0, tiny, 2.5, <$type>::MAX, infinity, nan]);
        )*};
    }
    on_every_backend(|| {
        integers!(u8 i8 u16 i16 u32 i32 u64 i64 usize isize);
        floats!(f32 f64);
    });
}

#[test]
fn filters_of_every_density_over_whole_chunks() {
    let rng = &mut Rng::with_seed(37);
    let column = Vec::from_iter((0..140_000).map(|_| rng.f64() - 0.5));
    let matches = RoaringBitmap::from_iter(
        (0..140_000).filter(|&row| (-0.1..0.2).contains(&column[row as usize])),
    );
    let mut short_runs = RoaringBitmap::new();
    short_runs.insert_range(65_500..65_600);
    let filters = [1, 3, 40, 700].map(|step| RoaringBitmap::from_iter((0..200_000).step_by(step)));
    for filter in filters.iter().chain([&short_runs, &RoaringBitmap::full()]) {
        let query = || Query::matching(&column, -0.1..0.2);
        let (both, bytes) = ((filter & query()).to_bitmap(), filter.to_bytes());
        both.internal_validate().unwrap();
        assert_eq!((&both, both.statistics().n_run_containers), (&(filter & &matches), 0));
        assert_eq!((filter & query()).len(), both.len());
        assert_eq!((uproar::RoaringView::new(&bytes).unwrap() & query()).len(), both.len());
        assert_eq!((filter - query()).len(), filter.len() - both.len());
    }
    assert!(Query::matching::<u8, _>(&[], ..).is_empty());
}

#[test]
#[cfg(target_pointer_width = "64")]
#[should_panic = "a column has at most 2^32 rows, but this one has 4294967297"]
fn a_column_that_is_too_long_is_refused() {
    // Untouched zeros take no memory.
    let column = vec![0u8; (1 << 32) + 1];
    assert_eq!(Query::matching(&column[1..], ..).iter_rev().next(), Some(u32::MAX));
    _ = Query::matching(&column, ..);
}
