//! Every route from a view to an owned set, for bytes that are legal but that we never write.

use fastrand::Rng;
use uproar::{
    MultiOps, Query, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView, TreemapQuery,
};

use crate::common::{on_every_backend, rounds, run_bytes, shapes, treemap_bytes};

/// The set with every container as runs, however much room those take, and cut so that they touch.
fn oddly(set: &RoaringBitmap, rng: &mut Rng) -> Vec<u8> {
    if set.is_empty() {
        return set.to_bytes();
    } else if set.len() == 1 && rng.bool() {
        // Run flags, of which none is set.
        let [a, b, c, d] = set.to_vec()[0].to_le_bytes();
        return vec![59, 48, 0, 0, 0, c, d, 0, 0, a, b];
    }
    let (values, mut containers) = (set.to_vec(), Vec::new());
    for chunk in values.chunk_by(|a, b| a >> 16 == b >> 16) {
        let odds = [2, 50, 30_000][rng.usize(..3)];
        let pieces = chunk.chunk_by(|&a, &b| a + 1 == b && rng.u32(..odds) > 0);
        let runs = Vec::from_iter(pieces.map(|run| (run[0] as u16, (run.len() - 1) as u16)));
        containers.push(((chunk[0] >> 16) as u16, runs));
    }
    run_bytes(&Vec::from_iter(containers.iter().map(|(key, runs)| (*key, &runs[..]))))
}

/// The same for each bucket, with empty ones around them.
fn oddly64(set: &RoaringTreemap, rng: &mut Rng) -> Vec<u8> {
    let empty = [0, 3, 9, u32::MAX].map(|key| (key, RoaringBitmap::new().to_bytes()));
    let mut buckets = std::collections::BTreeMap::from(empty);
    buckets.extend(set.bitmaps().map(|(key, lows)| (key, oddly(lows, rng))));
    treemap_bytes(&Vec::from_iter(buckets.iter().map(|(key, bytes)| (*key, &bytes[..]))))
}

#[test]
fn shifting_joins_runs_that_touch() {
    let bytes = run_bytes(&[(0, &[(0, 9), (10, 9)])]);
    let shifted = RoaringView::new(&bytes).unwrap().shifted(1);
    assert_eq!(shifted.internal_validate(), Ok(()));
    assert_eq!(shifted.to_bytes()[9..], run_bytes(&[(0, &[(1, 19)])])[9..]);
}

macro_rules! routes {
    ($name:ident, $set:ident, $view:ident, $query:ident, $to_set:ident, $fresh:path, $oddly:path) => {
        #[test]
        fn $name() {
            let rng = &mut Rng::with_seed(91);
            on_every_backend(|| {
                for round in rounds(6) {
                    let (a, b) = ($fresh(rng), $fresh(rng));
                    let bytes = [$oddly(&a, rng), $oddly(&b, rng)];
                    let open = if round % 2 == 0 { $view::new } else { $view::from_trusted };
                    let (x, y) = (open(&bytes[0]).unwrap(), open(&bytes[1]).unwrap());
                    macro_rules! check {
                        ($found:expr, $expected:expr) => {{
                            let found: $set = $found;
                            assert_eq!(found.internal_validate(), Ok(()), stringify!($found));
                            assert_eq!(found, $expected, stringify!($found));
                        }};
                    }
                    macro_rules! operator {
                        ($op:tt, $many:ident) => {{
                            let expected = &a $op &b;
                            check!(x $op y, expected);
                            check!(x $op &b, expected);
                            check!(&a $op y, expected);
                            check!(a.clone() $op y, expected);
                            check!($set::new() $op y, $set::new() $op &b);
                            check!(x $op x, &a $op &a);
                            check!([x, y, x, y, y].$many(), [&a, &b, &a, &b, &b].$many());
                            check!([x].$many(), a);
                            check!(($query::from(x) $op y).$to_set(), expected);
                            check!(($query::range(5..200_000) $op y).$to_set(), ($query::range(5..200_000) $op &b).$to_set());
                        }};
                    }
                    check!(x.$to_set(), a);
                    check!($set::from_bytes(&bytes[0]).unwrap().0, a);
                    #[cfg(feature = "std")]
                    check!($set::deserialize_from(&bytes[0][..]).unwrap(), a);
                    for by in [0, 1, -1, 64, 40_000, -65_536, 65_537] {
                        check!(x.shifted(by), a.shifted(by));
                    }
                    operator!(&, intersection);
                    operator!(|, union);
                    operator!(^, symmetric_difference);
                    operator!(-, difference);
                    check!($set::at_least(2, [x, y, x]), a);
                    check!($query::at_least(2, [x, y, y]).$to_set(), b);
                    check!($query::any([x, y, x]).$to_set(), &a | &b);
                    check!($query::from(x).$to_set(), a);
                }
            });
        }
    };
}

routes!(bitmaps_are_valid, RoaringBitmap, RoaringView, Query, to_bitmap, shapes::bitmap, oddly);
routes!(
    treemaps_are_valid,
    RoaringTreemap,
    RoaringTreemapView,
    TreemapQuery,
    to_treemap,
    shapes::treemap,
    oddly64
);

#[cfg(feature = "std")]
#[test]
fn intersections_with_streams_are_valid() {
    let rng = &mut Rng::with_seed(92);
    for _ in rounds(20) {
        let stored = shapes::bitmap(rng);
        let bytes = oddly(&stored, rng);
        for set in [shapes::bitmap(rng), RoaringBitmap::full()] {
            let found =
                set.intersection_with_serialized_unchecked(std::io::Cursor::new(&bytes)).unwrap();
            assert_eq!((found.internal_validate(), found), (Ok(()), &set & &stored));
        }
    }
}
