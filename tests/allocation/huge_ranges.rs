//! Ranges of many buckets, under a cap on memory. An allocation past the cap aborts the tests.

use std::panic::{AssertUnwindSafe, catch_unwind};

use uproar::{
    AllocError, MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, TreemapQuery,
    TreemapRankIndex,
};

use crate::meter::{USAGE, capped, metered};

const MB: isize = 1_000_000;
const BUCKET: u64 = 1 << 32;

fn range(range: std::ops::Range<u64>) -> RoaringTreemap {
    let mut set = RoaringTreemap::new();
    set.insert_range(range);
    set
}

#[test]
fn a_full_bucket_takes_a_few_dozen_bytes() {
    let live = USAGE.get().live;
    let set = capped(4 * MB, || range(0..1 << 48));
    assert_eq!((set.len(), set.heap_size() as isize), (1 << 48, USAGE.get().live - live));
    set.internal_validate().unwrap();
    drop(set);
    assert_eq!(USAGE.get().live, live);

    // Whole files of a table, in no order, between files of which one row is chosen.
    let mut rows = RoaringTreemap::from_iter((0..30_000).map(|file| (2 * file + 1) << 32));
    let files = (0..10_000).map(|index| 2 * (index * 7919 % 30_000) * BUCKET);
    capped(3 * MB, || files.for_each(|file| _ = rows.insert_range(file..file + BUCKET)));
    assert_eq!(rows.len(), 10_000 * BUCKET + 30_000);
    rows.internal_validate().unwrap();
}

/// A call that went through each container would take minutes, and one that copied them 77 GB.
#[test]
fn every_call_costs_by_buckets() {
    let (a, b) = (range(5..1 << 48), range(1 << 47..(1 << 48) + (1 << 47)));
    let few = RoaringTreemap::from([7, 9 << 32, 1 << 60]);
    let bytes = few.to_bytes();
    let view = RoaringTreemapView::new(&bytes).unwrap();
    let (len, half) = ((1 << 48) - 5, 1 << 47);
    let check = |expected: u64, build: &dyn Fn() -> RoaringTreemap| {
        let set = capped(20 * MB, build);
        set.internal_validate().unwrap();
        assert_eq!(set.len(), expected);
    };
    let edited = |edit: &dyn Fn(&mut RoaringTreemap)| {
        let mut set = a.clone();
        edit(&mut set);
        set
    };
    check(len, &|| a.clone());
    check(half, &|| &a & &b);
    check(len + half, &|| &a | &b);
    check(len, &|| &a ^ &b);
    check(len - half, &|| &a - &b);
    check(half, &|| a.clone() & &b);
    check(len + half, &|| a.clone() | &b);
    check(len, &|| a.clone() ^ &b);
    check(len - half, &|| a.clone() - &b);
    check(2, &|| view & &a);
    check(len + 1, &|| few.clone() | &a);
    check(len - 1, &|| &a ^ view);
    check(len - 2, &|| a.clone() - view);
    check(len + half + 1, &|| [&a, &b, &few, &a].union());
    check(2 * half, &|| [&a, &b, &a].symmetric_difference());
    check(half, &|| [&a, &b, &a].intersection());
    check(half + 2, &|| RoaringTreemap::at_least(2, [&a, &b, &few]));
    check(len, &|| a.shifted(12_345));
    check(len, &|| a.shifted(3 << 32));
    check(half - 20, &|| a.subset(20..half));
    check(half, &|| a.subset_by_rank(10..half + 10));
    check(half + 5, &|| edited(&|set| set.flip_range(..3 * half)));
    check(len - half, &|| edited(&|set| _ = set.remove_range(77..half + 77)));
    check(len - half, &|| edited(&|set| set.remove_smallest(half)));
    check(len - half, &|| edited(&|set| set.remove_biggest(half)));
    check(len, &|| edited(&|set| assert!(!set.optimize())));
    check(len, &|| edited(&|set| set.extend((1..1 << 16).map(|key| key << 32 | 5))));
    check(len, &|| edited(&|set| (1..1000).for_each(|key| _ = set.insert(key << 32))));
    let refill = |set: &mut RoaringTreemap, value| assert!(set.remove(value) && set.insert(value));
    check(len, &|| edited(&|set| (1..100).for_each(|key| refill(set, key << 32))));
    check(len + half - 2, &|| ((TreemapQuery::from(&a) | &b) - &few).to_treemap());
    check(half + 5, &|| (TreemapQuery::range(..3 * half) ^ &a).to_treemap());

    capped(10 * MB, || {
        assert_eq!((a.intersection_len(&b), a.union_len(&b)), (half, len + half));
        assert!(a == a.clone() && a != b && !a.is_disjoint(&b) && !a.is_subset(&b));
        assert!(a.is_superset(&a) && a.contains_range(5..1 << 48) && !view.is_subset(&a));
        assert_eq!((a.next_absent(5), a.prev_absent(len)), (Some(1 << 48), Some(4)));
        assert_eq!((a.rank(half), a.select(half)), (half - 4, Some(half + 5)));
        assert_eq!(
            (a.range_cardinality(9..half), a.iter().next_range()),
            (half - 9, Some(5..=len + 4))
        );
        assert!(a.gaps(..).rev().eq([1 << 48..=u64::MAX, 0..=4]));
        assert_eq!(a.statistics().n_run_containers, 1 << 32);
        assert_eq!(a.serialized_size() as u64, (8 + (925_704 << 16)).min(usize::MAX as u64 - 64));
        let hasher = std::hash::RandomState::new();
        assert_ne!(
            std::hash::BuildHasher::hash_one(&hasher, &a),
            std::hash::BuildHasher::hash_one(&hasher, &b)
        );
        assert_eq!(TreemapRankIndex::new(&b).position(3 * half - 1), Some(2 * half - 1));

        let query = (TreemapQuery::from(&a) & &b) - &few;
        assert_eq!((query.len(), query.iter().next_range()), (half, Some(half..=2 * half - 1)));
        assert_eq!(query.intersection_lens([&a, &b, &few]), [half, half, 0]);
        assert_eq!((query.iter().max(), query.iter_rev().last()), (Some(2 * half - 1), Some(half)));
        assert!((TreemapQuery::from(&a) - &a).is_empty());
        if let Ok(half) = usize::try_from(half) {
            assert_eq!(query.iter().count(), half);
            assert_eq!(query.iter_rev().nth(half - 1), Some(1 << 47));
        }
    });
}

#[test]
fn sets_that_are_read_share_their_full_buckets() {
    let set = range(BUCKET..13 * BUCKET);
    let bytes = set.to_bytes();
    let view = RoaringTreemapView::new(&bytes).unwrap();
    let check = |read: &dyn Fn() -> RoaringTreemap| {
        let read = capped(6 * MB, read);
        assert!(read == set && read.heap_size() < 3_000_000 && read.to_bytes() == bytes);
        read.internal_validate().unwrap();
    };
    check(&|| RoaringTreemap::from_bytes(&bytes).unwrap().0);
    #[cfg(feature = "std")]
    check(&|| RoaringTreemap::deserialize_from(&bytes[..]).unwrap());
    check(&|| view.to_treemap());
    check(&|| RoaringTreemap::new() | view);
    check(&|| TreemapQuery::from(view).to_treemap());
    check(&|| RoaringTreemap::from_bitmaps((1..13).map(|key| (key, RoaringBitmap::full()))));
}

#[test]
fn a_value_that_comes_and_goes_does_not_copy_its_bucket_each_time() {
    let mut free = range(0..4 * BUCKET);
    assert!(free.remove(BUCKET) && free.insert(BUCKET));
    let cycle = || (0..100).all(|_| free.remove(BUCKET) && free.insert(BUCKET));
    assert_eq!(metered((0, 0), cycle), (true, 0, 0));
    free.shrink_to_fit();
    assert!(free.heap_size() < 1_200_000);
}

#[test]
fn one_call_adds_at_most_the_limit() {
    const LIMIT: u64 = 1 << 56;
    let before = RoaringTreemap::from([3, 1 << 40, u64::MAX]);
    let mut set = before.clone();
    let refused: [Result<(), AllocError>; 6] = capped(2000, || {
        [
            set.try_insert_range(..).map(drop),
            set.try_insert_range(0..LIMIT + 3).map(drop),
            set.try_flip_range(4..LIMIT + 6),
            RoaringTreemap::try_at_least(0, [&before]).map(drop),
            TreemapQuery::range(..=LIMIT).try_to_treemap().map(drop),
            (TreemapQuery::range(..) - &before).try_to_treemap().map(drop),
        ]
    });
    for error in refused.map(Result::unwrap_err) {
        assert!(error.exceeds_limit() && error.to_string().contains("2^56"), "{error}");
    }
    // At the limit itself, only the cap is in the way.
    let error = capped(3 * MB, || set.try_insert_range(0..LIMIT + 2)).unwrap_err();
    assert!(!error.exceeds_limit());
    assert_eq!((TreemapQuery::range(..) & &before).to_treemap(), before);

    let calls: [fn(&mut RoaringTreemap); 5] = [
        |set| _ = set.insert_range(..),
        |set| set.flip_range(1..),
        |_| _ = RoaringTreemap::full(),
        |set| _ = RoaringTreemap::at_least(0, [&*set]),
        |_| _ = TreemapQuery::range(..).to_treemap(),
    ];
    for call in calls {
        // A backtrace, if one is asked for, takes much of this.
        let panic = capped(400 * MB, || catch_unwind(AssertUnwindSafe(|| call(&mut set))));
        assert!(panic.unwrap_err().downcast_ref::<String>().unwrap().contains("2^56"));
    }
    set.internal_validate().unwrap();
    assert_eq!(set, before);
}

#[test]
fn edits_of_full_buckets_survive_each_failure() {
    type Edit = fn(&mut RoaringTreemap) -> Result<(), AllocError>;
    let edits: [Edit; 6] = [
        |set| set.try_insert_range(BUCKET / 2..200 * BUCKET + 7).map(drop),
        |set| set.try_remove(2 * BUCKET + 9).map(drop),
        |set| set.try_remove_range(2 * BUCKET + 9..4 * BUCKET + 9).map(drop),
        |set| set.try_remove_range(2 * BUCKET + 65_536..4 * BUCKET + 65_536).map(drop),
        |set| set.try_remove_smallest(BUCKET + 9),
        |set| set.try_remove_biggest(BUCKET + 9),
    ];
    let few = RoaringTreemap::from([5, 100 * BUCKET]);
    let huge = range(2 * BUCKET..6 * BUCKET) | &few;
    for (before, edit) in edits.map(|edit| (&huge, edit)).into_iter().chain([(&few, edits[0])]) {
        let (mut after, mut failures) = (before.clone(), 0);
        edit(&mut after).unwrap();
        for nth in 0.. {
            let (live, mut set) = (USAGE.get().live, before.clone());
            let (result, calls, _) = metered((nth, usize::MAX), || edit(&mut set));
            set.internal_validate().unwrap();
            assert_eq!(&set, if result.is_ok() { &after } else { before });
            failures += usize::from(result.is_err());
            drop(set);
            assert_eq!(USAGE.get().live, live, "a leak");
            if calls <= nth {
                break;
            }
        }
        assert!(failures > 0);
    }
    let mut set = huge.clone();
    let removed = metered((0, usize::MAX), || set.try_remove_range(3 * BUCKET..5 * BUCKET));
    assert_eq!(removed.0, Ok(2 * BUCKET), "whole buckets go with no memory left");
}
