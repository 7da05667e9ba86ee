//! Calls all of the fallible API, and nothing that can abort. `.ci/flash` checks that the image has
//! no path to `handle_alloc_error`, and that every `try_` method is named here.

#![no_std]
#![no_main]

use core::hint::black_box;

use uproar::interop::{clickhouse, deletion_vector, detect, frozen, java, native};
use uproar::{
    Query, RankIndex, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView,
    StoredTreemap, TreemapQuery, TreemapRankIndex,
};
use uproar_boards as _;

macro_rules! call {
    ($($call:expr),* $(,)?) => {
        $(assert!(black_box($call).is_ok());)*
    };
}

/// Runs `$more` with a set and a view of it.
macro_rules! width {
    ($set:ident, $view:ident, $query:ident, |$a:ident, $b:ident, $q:ident| $more:expr) => {{
        let (mut $a, x) = (black_box($set::new()), black_box(70_000));
        call!(
            $a.try_extend([x, 3, 9]),
            $a.try_insert(x),
            $a.try_remove(x),
            $a.try_insert_range(x..x + 9)
        );
        call!(
            $a.try_remove_range(x..x + 2),
            $a.try_flip_range(5..x),
            $a.try_remove_smallest(1),
            $a.try_remove_biggest(1)
        );
        call!(
            $a.try_retain(|value| value < 99 || value > x),
            $a.try_remove_run_compression(),
            $a.try_optimize()
        );
        call!(
            $a.try_shrink_to_fit(),
            $a.try_clone(),
            $a.try_to_vec(),
            $a.try_shifted(9),
            $set::try_from_lsb0_bytes(x, black_box(&[9]))
        );

        let bytes = $a.try_to_bytes().unwrap();
        let $b = $view::new(&bytes).unwrap();
        call!(
            $set::from_bytes(&bytes),
            $b.try_to_vec(),
            $b.try_shifted(9),
            $set::try_at_least(black_box(2), [$b, $b])
        );
        call!(
            $a.try_union(&$b),
            $a.try_intersection(&$b),
            $a.try_difference(&$b),
            $a.try_symmetric_difference(&$b)
        );
        call!($set::try_union_many([$b, $b]), $set::try_intersection_many([$b, $b]));
        call!($set::try_difference_many([$b, $b]), $set::try_symmetric_difference_many([$b, $b]));
        call!(
            $a.try_difference_with(&$b),
            $a.try_symmetric_difference_with(&$b),
            $a.try_union_with(&$b),
            $a.try_intersection_with(&$b)
        );

        let $q = black_box(
            ($query::at_least(2, [$b, $b]) | $query::all([&$a]) ^ $query::range(..5))
                - $query::any([$b]),
        );
        call!(
            $q.try_len(),
            $q.try_is_empty(),
            $q.try_contains(x),
            $q.try_min(),
            $q.try_max(),
            $q.try_intersection_lens([&$q, &$query::from($set::try_from_ranges([3..x]).unwrap())]),
            $q.try_iter().unwrap().try_next(),
            $q.try_iter().unwrap().try_next_range(),
            $q.try_iter_rev().unwrap().try_next_many(&mut [0; 4]),
            $q.try_copy_to_lsb0_bytes(x, &mut [0; 4]),
            $q.try_intersection_lens([$b])
        );
        call!($a.try_subset(4..x), $b.try_subset_by_rank(1..5));
        $more;
        drop($q);
        black_box($a.into_iter().next());
    }};
}

#[unsafe(no_mangle)]
fn run() {
    width!(RoaringBitmap, RoaringView, Query, |set, view, query| {
        call!(
            view.try_to_bitmap(),
            query.try_to_bitmap(),
            RankIndex::try_new(&set),
            deletion_vector::write_paimon32(&set)
        );
        call!(
            native::read(&native::write(&set).unwrap()),
            frozen::read(&frozen::write(&view).unwrap())
        );
        call!(clickhouse::read32(&clickhouse::write32(&set).unwrap()));
        #[cfg(feature = "columns")]
        assert_eq!(Query::matching(black_box(&[1.5f32, -2.0, 9.0]), -3.0..2.0).try_len(), Ok(2));
        black_box(detect(view.as_bytes()));
    });
    width!(RoaringTreemap, RoaringTreemapView, TreemapQuery, |set, view, query| {
        call!(
            view.try_to_treemap(),
            query.try_to_treemap(),
            view.try_indexed(),
            StoredTreemap::new(set.try_to_bytes().unwrap()).unwrap().try_indexed(),
            set.try_bitmap(0),
            set.try_clone().unwrap().try_remove_bitmap(0),
            set.try_clone().unwrap().try_replace_bitmap(1, black_box(RoaringBitmap::new())),
            TreemapRankIndex::try_new(&view),
            RoaringTreemap::try_from_bitmaps([(1, RoaringBitmap::new())])
        );
        call!(
            java::read(&java::write(&set).unwrap()),
            clickhouse::read64(&clickhouse::write64(&view).unwrap())
        );
        call!(
            deletion_vector::read(&deletion_vector::write(&set).unwrap()),
            deletion_vector::read_z85(&deletion_vector::write_z85(&set).unwrap().0)
        );
    });
}
