//! Queries that own their operands, and queries where a set is only read.

use std::sync::Arc;

use fastrand::Rng;
use uproar::{Query, RoaringBitmap, RoaringTreemap, StoredBitmap, StoredTreemap, TreemapQuery};

use crate::common::{rounds, shapes};

macro_rules! width {
    ($module:ident, $set:ident, $stored:ident, $query:ident, $to_set:ident, $fresh:path, $probe:path) => {
        mod $module {
            use super::*;

            /// A query that borrows nothing, and its values.
            fn tree(depth: u32, cache: &Arc<$set>, rng: &mut Rng) -> ($query<'static>, $set) {
                if depth == 0 {
                    let set = $fresh(rng);
                    return match rng.u8(..4) {
                        0 => (set.clone().into(), set),
                        1 => ($stored::new(set.to_bytes()).unwrap().into(), set),
                        2 => (Arc::new($stored::new(set.to_bytes()).unwrap()).into(), set),
                        _ => (Arc::clone(cache).into(), $set::clone(cache)),
                    };
                }
                let [(a, x), (b, y)] = [(); 2].map(|()| tree(rng.u32(..depth), cache, rng));
                match rng.u8(..5) {
                    0 => (a & b, x & y),
                    1 => (a | &b, x | y),
                    2 => (a ^ b.clone(), x ^ y),
                    3 => (a - b, x - y),
                    _ => ($query::at_least(2, [a, b]), x & y),
                }
            }

            #[test]
            fn operands_live_as_long_as_any_iterator() {
                let rng = &mut Rng::with_seed(36);
                for _ in rounds(40u32) {
                    let cache = Arc::new($fresh(rng));
                    let (query, set) = tree(3, &cache, rng);
                    assert_eq!((query.$to_set(), query.len()), (set.clone(), set.len()));
                    assert_eq!((query.min(), query.max()), (set.min(), set.max()));
                    let (rising, falling) = (query.iter(), query.iter_rev());
                    drop(query);
                    let copy = rising.clone();
                    drop(rising);
                    assert!(copy.take(9000).eq(set.iter().take(9000)));
                    assert!(falling.take(9000).eq(set.iter().rev().take(9000)));
                    assert_eq!(Arc::strong_count(&cache), 1);
                }
            }

            #[test]
            fn a_query_stands_on_the_right_and_among_facets() {
                let rng = &mut Rng::with_seed(37);
                for _ in rounds(40u32) {
                    let (left, cache) = ($fresh(rng), Arc::new($fresh(rng)));
                    let (query, right) = tree(2, &cache, rng);
                    let results = [
                        left.clone() & &query,
                        left.clone() | &query,
                        left.clone() ^ &query,
                        left.clone() - query.clone(),
                    ];
                    results.iter().for_each(|set| set.internal_validate().unwrap());
                    assert_eq!(
                        results,
                        [&left & &right, &left | &right, &left ^ &right, &left - &right]
                    );

                    // A range that is too large to build takes only what the set has.
                    let (from, mut kept) = ($probe(rng), left.clone());
                    kept -= $query::range(from..);
                    assert_eq!(kept, left.subset(..from));

                    let (facets, sets): (Vec<_>, Vec<_>) =
                        (0..rng.u8(..5)).map(|_| tree(rng.u32(..2), &cache, rng)).unzip();
                    let lens = |hits: &$set| {
                        Vec::from_iter(sets.iter().map(|set| set.intersection_len(hits)))
                    };
                    assert_eq!(query.intersection_lens(&facets), lens(&right));
                    let above =
                        Vec::from_iter(sets.iter().map(|set| set.range_cardinality(from..)));
                    assert_eq!($query::range(from..).intersection_lens(facets), above);
                }
            }
        }
    };
}

width!(bitmaps, RoaringBitmap, StoredBitmap, Query, to_bitmap, shapes::bitmap, shapes::probe);
width!(
    treemaps,
    RoaringTreemap,
    StoredTreemap,
    TreemapQuery,
    to_treemap,
    shapes::treemap,
    shapes::treemap_probe
);

/// These also take queries, or sets of the other width. A caller that knows only an operand must still compile.
#[test]
fn generic_callers_need_only_the_operand_traits() {
    fn narrow<I: IntoIterator<Item: uproar::BitmapOperand> + Clone>(sets: I) -> [Vec<u64>; 2] {
        let query = Query::range(2..);
        [query.intersection_lens::<I>(sets.clone()), query.try_intersection_lens(sets).unwrap()]
    }
    fn wide<S: uproar::TreemapOperand>(set: &S) -> [Vec<u64>; 2] {
        #[cfg(feature = "interop")]
        {
            use uproar::interop::deletion_vector::{write, write_z85};
            assert_eq!(write(set).unwrap().len() - 8, write_z85(set).unwrap().1);
        }
        let query = TreemapQuery::range(2..);
        [query.intersection_lens([set]), query.try_intersection_lens([set]).unwrap()]
    }
    assert_eq!(narrow([RoaringBitmap::from([1, 2])]), [[1], [1]]);
    assert_eq!(wide(&RoaringTreemap::from([1, 2])), [[1], [1]]);
}
