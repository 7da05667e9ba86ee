//! Columns in pieces, which start at any row.

use fastrand::Rng;
use uproar::{Query, RoaringBitmap, RoaringTreemap, TreemapQuery};

use crate::common::{on_every_backend, rounds, shapes};

macro_rules! width {
    ($name:ident, $set:ident, $query:ident, $value:ty, $bases:expr) => {
        #[test]
        fn $name() {
            on_every_backend(|| {
                let rng = &mut Rng::with_seed(38);
                for round in rounds(36u32) {
                    let rows = if cfg!(miri) { 300 } else { 140_000 };
                    let base: $value = shapes::pick(&$bases, rng).min(<$value>::MAX - (rows - 1));
                    let column = Vec::from_iter((0..rows).map(|_| rng.i8(..) as f32));
                    let cut = |_| {
                        [rng.usize(..column.len()), rng.usize(..70), 64 * rng.usize(..4)]
                            [rng.usize(..3)]
                    };
                    let mut cuts = Vec::from_iter((0..[1, 4, 70][round as usize % 3]).map(cut));
                    cuts.extend([0, column.len()]);
                    cuts.sort();
                    let pieces = Vec::from_iter(
                        cuts.windows(2).map(|cut| cut[0]..cut[1]).filter(|_| rng.u8(..5) > 0),
                    );
                    let query = $query::any(pieces.iter().map(|piece| {
                        $query::matching_from(
                            base + piece.start as $value,
                            &column[piece.clone()],
                            -20.0..50.0,
                        )
                    }));
                    let matches = pieces
                        .iter()
                        .flat_map(Clone::clone)
                        .filter(|&row| (-20.0..50.0).contains(&column[row]));
                    let expected = $set::from_iter(matches.map(|row| base + row as $value));
                    assert!(
                        query.iter().eq(&expected) && query.iter_rev().eq(expected.iter().rev())
                    );
                    assert_eq!(query.len(), expected.len());

                    let near = |rng: &mut Rng| {
                        base.wrapping_add(rng.u32(..rows as u32 + 200) as $value).wrapping_sub(100)
                    };
                    let mut filter =
                        $set::from_iter((0..[3, 500, rows / 2][rng.usize(..3)]).map(|_| near(rng)));
                    let start = near(rng);
                    filter.insert_range(
                        start..start.saturating_add([0, 300, rows / 2][rng.usize(..3)]),
                    );
                    assert!((&filter & &query).iter().eq(&filter & &expected));
                    assert_eq!((&filter & &query).len(), filter.intersection_len(&expected));
                    assert!((&filter - &query).iter_rev().eq((&filter - &expected).iter().rev()));
                    for row in (0..100).map(|_| near(rng)) {
                        assert_eq!(query.contains(row), expected.contains(row));
                    }
                }
            });
        }
    };
}

width!(bitmaps, RoaringBitmap, Query, u32, [0, 1, 65_500, 1 << 20, u32::MAX]);
width!(treemaps, RoaringTreemap, TreemapQuery, u64, [0, (1 << 32) - 70_001, 7 << 32, u64::MAX]);

#[test]
#[should_panic = "a column has at most 2^64 rows, but this one has 18446744073709551617"]
fn a_piece_may_not_pass_the_last_row() {
    _ = TreemapQuery::matching_from(u64::MAX, &[1u8, 2], ..);
}
