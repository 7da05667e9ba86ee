//! Each allocation of each fallible method fails in turn.

use uproar::{
    AllocError, FormatErrorKind, Query, RankIndex, RoaringBitmap, RoaringTreemap,
    RoaringTreemapView, RoaringView, TreemapQuery, TreemapRankIndex,
};

use crate::common::{forms, run_bytes, treemap_bytes};
use crate::meter::{FRESH, USAGE, Usage, metered};

/// Fails each allocation of `call` in turn, alone and with all later ones, on a shared and an
/// unshared set. Returns how many failures that made.
fn survives_each_failure<T: PartialEq + std::fmt::Debug>(
    bytes: &[u8],
    call: impl Fn(&mut RoaringBitmap) -> Result<T, AllocError>,
) -> usize {
    let read = || RoaringBitmap::from_bytes(bytes).unwrap().0;
    let (original, mut edited, mut failures) = (read(), read(), 0);
    let expected = call(&mut edited).unwrap();
    for (shared, later) in [(false, 1), (true, 1), (false, usize::MAX), (true, usize::MAX)] {
        for nth in 0usize.. {
            let live = USAGE.get().live;
            let mut set = read();
            let snapshot = shared.then(|| set.clone());
            let (result, calls, _) = metered((nth, nth.saturating_add(later)), || call(&mut set));
            set.internal_validate().unwrap();
            // A set that cannot move to a smaller block stays where it is, which is no failure.
            assert!(result.is_ok() || calls > nth);
            assert_eq!(&set, if result.is_err() { &original } else { &edited });
            failures += usize::from(result.is_err());
            assert!(result.as_ref().ok().is_none_or(|result| *result == expected));
            assert!(snapshot.as_ref().is_none_or(|snapshot| *snapshot == original));
            drop((set, snapshot, result));
            assert_eq!(USAGE.get().live, live, "a leak");
            if calls <= nth {
                break;
            }
        }
    }
    failures
}

/// Chunks 0 to 2 in one form: inline, on the heap, or at the edge of turning into another.
fn every_form() -> Vec<Vec<u8>> {
    let runs = |count: u32, size: u32| {
        Vec::from_iter((0..count).flat_map(|run| run * (size + 2)..run * (size + 2) + size))
    };
    let spread = |count: u32| Vec::from_iter((0..count).map(|index| 3 * index));
    let lows = [
        vec![],
        spread(1),
        spread(3),
        spread(7),
        spread(20),
        spread(4096),
        spread(4097),
        spread(9000),
        runs(1, 5),
        runs(3, 50),
        runs(600, 3),
        runs(2047, 4),
        runs(1, 65_536),
    ];
    let set = |lows: Vec<u32>| {
        forms((0..3).flat_map(|key| lows.iter().map(move |low| key << 16 | low)))[1].to_bytes()
    };
    let touching = Vec::from_iter((0..3000).map(|index| (index / 2 * 4 + index % 2, 0)));
    lows.map(set).into_iter().chain([run_bytes(&[(0, &touching), (2, &touching)])]).collect()
}

#[test]
fn edits_survive_each_failure() {
    let mut failures = [0; 7];
    for bytes in &every_form() {
        for value in [0, 1, 3, 6, 60_000, 5 << 16] {
            failures[0] += survives_each_failure(bytes, |set| set.try_insert(value));
            failures[1] += survives_each_failure(bytes, |set| set.try_remove(value));
        }
        for range in
            [1..2, 2..12, 10..9000, 60_000..60_010, 100..70_000, 2..140_000, 70_000..900_000]
        {
            failures[2] += survives_each_failure(bytes, |set| set.try_insert_range(range.clone()));
            failures[3] += survives_each_failure(bytes, |set| set.try_remove_range(range.clone()));
        }
        failures[4] += survives_each_failure(bytes, |set| set.try_clone());
        let mut plain = RoaringBitmap::from_bytes(bytes).unwrap().0;
        plain.remove_run_compression();
        failures[5] += [bytes, &plain.to_bytes()]
            .map(|bytes| survives_each_failure(bytes, |set| set.try_optimize()))
            .iter()
            .sum::<usize>();
        // Adding a value and taking it out again leaves spare room.
        failures[6] += survives_each_failure(bytes, |set| {
            let usage = USAGE.replace(Usage { live: USAGE.get().live, ..FRESH });
            [65_535, 9 << 16]
                .into_iter()
                .for_each(|value| _ = set.insert(value) && set.remove(value));
            USAGE.set(Usage { live: USAGE.get().live, ..usage });
            set.try_shrink_to_fit()
        });
    }
    assert!(failures.iter().all(|&count| count > 20), "{failures:?}");
}

#[test]
fn whole_chunks_are_removed_with_no_memory_left() {
    for bytes in &every_form() {
        for range in [0..1 << 16, 0..2 << 16, 1 << 16..9 << 16] {
            assert_eq!(survives_each_failure(bytes, |set| set.try_remove_range(range.clone())), 0);
        }
    }
}

#[test]
fn operations_survive_each_failure() {
    let (forms, mut failures) = (every_form(), [0; 5]);
    for (round, (bytes, other_bytes)) in
        forms.iter().flat_map(|a| forms.iter().map(move |b| (a, b))).enumerate()
    {
        let view = RoaringView::new(other_bytes).unwrap();
        let other = view.shifted(65_536 + round as i64 % 2);
        failures[0] += survives_each_failure(bytes, |set| set.try_union(&other));
        failures[1] += survives_each_failure(bytes, |set| set.try_intersection(&view));
        failures[2] += survives_each_failure(bytes, |set| set.try_difference(&other));
        failures[3] += survives_each_failure(bytes, |set| set.try_symmetric_difference(&other));
        failures[4] += survives_each_failure(bytes, |set| {
            RoaringBitmap::try_union_many([&*set, &other, &other].into_iter().filter(|_| true))
        });
    }
    assert!(failures.iter().all(|&count| count > 100), "{failures:?}");
}

#[test]
fn reading_survives_each_failure() {
    let small = RoaringBitmap::from([1]).to_bytes();
    // The first two take no memory.
    for bytes in &every_form()[2..] {
        assert!(
            survives_each_failure(&small, |_| RoaringView::new(bytes).unwrap().try_to_bitmap()) > 0
        );
        let treemap = treemap_bytes(&Vec::from_iter(
            (0..70).map(|key| (key, if key == 1 { &bytes[..] } else { &small[..] })),
        ));
        let readers: &[&dyn Fn() -> Option<bool>] = &[
            &|| {
                RoaringBitmap::from_bytes(bytes)
                    .err()
                    .map(|error| error.kind() == FormatErrorKind::OutOfMemory)
            },
            &|| {
                RoaringTreemap::from_bytes(&treemap)
                    .err()
                    .map(|error| error.kind() == FormatErrorKind::OutOfMemory)
            },
            #[cfg(feature = "std")]
            &|| {
                RoaringTreemap::deserialize_from(&treemap[..])
                    .err()
                    .map(|error| error.kind() == std::io::ErrorKind::OutOfMemory)
            },
        ];
        for reader in readers {
            let (live, calls) = (USAGE.get().live, metered((0, 0), reader).1);
            assert!(
                calls > 0
                    && (0..calls).all(|nth| metered((nth, usize::MAX), reader).0 == Some(true))
            );
            assert_eq!(USAGE.get().live, live, "a leak");
        }
    }
}

/// As `survives_each_failure`, for both widths and for calls that may stop part of the way: unless
/// `$is_atomic`, each value may be as before or as in the result.
macro_rules! fail_in_turn {
    ($set:ident, $bytes:expr, $is_atomic:expr, $call:expr) => {{
        fn typed<T>(
            call: impl Fn(&mut $set) -> Result<T, AllocError>,
        ) -> impl Fn(&mut $set) -> Result<T, AllocError> {
            call
        }
        let (call, read) = (typed($call), || $set::from_bytes($bytes).unwrap().0);
        let (original, mut edited, mut failures) = (read(), read(), 0);
        let expected = call(&mut edited).unwrap();
        let changes = &original ^ &edited;
        for is_shared in [false, true] {
            for nth in 0.. {
                let (live, mut set) = (USAGE.get().live, read());
                let snapshot = is_shared.then(|| set.clone());
                let (result, calls, _) =
                    metered((nth, if is_shared { usize::MAX } else { nth + 1 }), || call(&mut set));
                set.internal_validate().unwrap();
                match &result {
                    Ok(result) => assert!(set == edited && *result == expected),
                    Err(_) if $is_atomic => assert!(calls > nth && set == original),
                    Err(_) => assert!(calls > nth && (&set ^ &original).is_subset(&changes)),
                }
                failures += usize::from(result.is_err());
                assert!(snapshot.as_ref().is_none_or(|snapshot| *snapshot == original));
                drop((set, snapshot, result));
                assert_eq!(USAGE.get().live, live, "a leak");
                if calls <= nth {
                    break;
                }
            }
        }
        failures
    }};
}

/// Every fallible method that both widths have. `$top` is where a set's second part starts.
macro_rules! fallible_api {
    ($name:ident, $set:ident, $view:ident, $query:ident, $to_set:ident, $top:expr, $widen:expr) => {
        #[test]
        fn $name() {
            let forms: Vec<Vec<u8>> = every_form().iter().map($widen).collect();
            let mut failures = std::collections::BTreeMap::<&str, usize>::new();
            for (round, bytes) in forms.iter().enumerate() {
                let other_bytes = &forms[(5 * round + 3) % forms.len()];
                let view = $view::new(other_bytes).unwrap();
                let other =
                    view.shifted(1) | $set::from_iter((0..12).map(|key| $top + (key << 17)));
                let most = $set::from_bytes(bytes).unwrap().0 - $set::from([3, 6, 9, 12, 15]);
                macro_rules! check {
                    ($is_atomic:expr, $call:expr) => {
                        *failures.entry(stringify!($call)).or_default() +=
                            fail_in_turn!($set, bytes, $is_atomic, $call)
                    };
                }
                check!(true, |set| set.try_insert($top + 1));
                check!(true, |set| set.try_remove(3));
                check!(true, |set| set.try_insert_range($top - 70_000..$top + 5));
                check!(true, |set| set.try_remove_range(2..$top + 5));
                check!(true, |set| set.try_remove_smallest(4));
                check!(true, |set| set.try_remove_biggest(4));
                check!(true, |set| set.try_remove_run_compression());
                check!(true, |set| set.try_optimize().and_then(|_| set.try_clone()));
                check!(true, |set| set.try_shifted(-9));
                check!(true, |set| set.try_to_bytes().and_then(|_| set.try_to_vec()));
                check!(true, |_| $set::try_from_lsb0_bytes(
                    $top - 900,
                    &other_bytes[..other_bytes.len().min(2000)]
                ));
                check!(true, |set| $set::try_at_least(2, [&*set, &other, &most]));
                check!(true, |set| set.try_union(&view).and_then(|all| all.try_difference(&other)));
                check!(true, |set| set
                    .try_intersection(&view)
                    .and_then(|all| all.try_symmetric_difference(&other)));
                check!(true, |set| $set::try_union_many([&*set, &other, &most]));
                check!(true, |set| $set::try_intersection_many([&*set, &other, &most]));
                check!(true, |set| $set::try_difference_many([&*set, &other, &most]));
                check!(true, |set| $set::try_symmetric_difference_many([&*set, &other, &most]));
                check!(true, |_| view.$to_set());
                check!(true, |set| set.try_subset(2..$top + 5));
                check!(true, |_| view.try_subset_by_rank(1..));
                check!(true, |set| $query::any([&*set, &other, &most]).$to_set());
                check!(true, |set| (&*set & $query::from(&most) | (&other - $query::from(&*set)))
                    .try_len());
                check!(true, |set| {
                    let query = $query::any([&*set, &other].into_iter().cycle().take(40)) - view;
                    let mut mask = [0; 50];
                    query.try_copy_to_lsb0_bytes(3, &mut mask)?;
                    Ok((
                        mask,
                        query.try_intersection_lens([&most; 300])?,
                        query.try_iter_rev()?.try_next()?,
                    ))
                });
                check!(false, |set| set.try_flip_range($top - 9..$top + 9000));
                check!(false, |set| set.try_retain(|value| value % 4 == 0));
                check!(false, |set| set
                    .try_extend((0..900).chain((0..900).rev()).map(|index| index * 331)));
                for other in [&other, &most] {
                    check!(false, |set| set.try_union_with(other));
                    check!(false, |set| set.try_intersection_with(other));
                    check!(false, |set| set.try_difference_with(other));
                    check!(false, |set| set.try_symmetric_difference_with(other));
                }
                check!(true, |set| {
                    let votes = $query::at_least(
                        2,
                        [$query::from(&*set), view.into(), $query::range(5..70_000)],
                    );
                    let query = (($query::any([&*set, &other, &most]) & &*set) ^ &votes) - view;
                    Ok((
                        query.try_len()?,
                        query.try_contains(6)?,
                        query.try_is_empty()?,
                        query.try_iter()?.try_next()?,
                        query.$to_set()?,
                    ))
                });
            }
            assert!(failures.values().all(|&count| count > 0), "{failures:#?}");
        }
    };
}

fallible_api!(
    bitmaps_survive_each_failure,
    RoaringBitmap,
    RoaringView,
    Query,
    try_to_bitmap,
    2 << 16,
    Vec::clone
);
fallible_api!(
    treemaps_survive_each_failure,
    RoaringTreemap,
    RoaringTreemapView,
    TreemapQuery,
    try_to_treemap,
    1 << 32,
    |bytes| { treemap_bytes(&[(0, bytes), (1, bytes)]) }
);

#[test]
fn trees_and_indexes_survive_each_failure() {
    // Enough buckets for splits at two levels.
    let bytes = RoaringTreemap::from_iter((0..4032).map(|key| key << 33)).to_bytes();
    let (view, bitmap) =
        (RoaringTreemapView::new(&bytes).unwrap(), RoaringBitmap::from_iter(0..70_000));
    let column = Vec::from_iter((0..90_000u32).map(|row| row as u8));
    let failures = [
        fail_in_turn!(RoaringTreemap, &bytes, false, |set| set
            .try_extend([1, 3, 5, 1 << 20, 1 << 21].map(|key| key << 32))),
        fail_in_turn!(RoaringTreemap, &bytes, false, |set| set
            .try_retain(|value| value % (200 << 33) == 0)
            .and_then(|()| set.try_shrink_to_fit())),
        fail_in_turn!(RoaringTreemap, &[0; 8], true, |_| RoaringTreemap::try_from_bitmaps(
            (0..70).map(|key| (key, [1].into()))
        )),
        fail_in_turn!(RoaringTreemap, &[0; 8], true, |_| view
            .try_indexed()
            .map(|indexed| indexed.rank(1 << 40))),
        fail_in_turn!(RoaringTreemap, &[0; 8], true, |_| TreemapRankIndex::try_new(&view)
            .map(|index| index.rank(9))),
        fail_in_turn!(RoaringTreemap, &[0; 8], true, |_| {
            let matching = |bounds| Query::matching(&column, bounds);
            let nested =
                &bitmap & ((matching(0..9) | (matching(5..200) - &bitmap)) - matching(3..4));
            Ok((nested.try_to_bitmap()?, (&bitmap & matching(1..3)).try_to_bitmap()?))
        }),
        fail_in_turn!(RoaringTreemap, &[0; 8], true, |_| RankIndex::try_new(&bitmap)
            .map(|index| index.rank(9))),
    ];
    assert!(failures.iter().all(|&count| count > 0), "{failures:?}");
    assert_eq!(
        fail_in_turn!(RoaringTreemap, &bytes, true, |set| set.try_remove_range(1 << 16..1 << 44)),
        0
    );
}

#[test]
fn a_query_iterator_loses_nothing_to_a_failure() {
    let values = (9..200_000).chain((200_001..330_000).step_by(2)).chain(393_000..400_000);
    let (set, holes) =
        (RoaringBitmap::from_iter(values), RoaringBitmap::from([20, 131_090, 399_000]));
    let (query, expected) = (Query::from(&set) - &holes, &set - &holes);
    let mut failures = [0; 2];
    for nth in 0..4 {
        let (mut ranges, mut model) = (query.iter(), expected.iter());
        while let Some(range) = model.next_range() {
            let tried = metered((nth, usize::MAX), || ranges.try_next_range()).0;
            failures[0] += usize::from(tried.is_err());
            assert_eq!(tried.unwrap_or_else(|_| ranges.next_range()), Some(range));
        }
        let (mut rows, mut page, mut all) = (query.iter_rev(), vec![0; 100_000], Vec::new());
        while (all.len() as u64) < expected.len() {
            let tried =
                metered((nth, usize::MAX), || rows.try_next_many(&mut page).map(|page| page.len()))
                    .0;
            failures[1] += usize::from(tried.is_err());
            let len = tried.unwrap_or_else(|_| rows.next_many(&mut page).len());
            assert!(len > 0);
            all.extend_from_slice(&page[..len]);
        }
        assert!(all.into_iter().eq(expected.iter().rev()));
    }
    assert!(failures.iter().all(|&count| count > 0), "{failures:?}");
}

#[test]
fn a_long_list_of_sparse_sets_loses_nothing_to_a_failure() {
    let set = |first: u32| RoaringBitmap::from_iter((first..9 << 24).step_by(5_000_011));
    let sets = Vec::from_iter((0..100).map(|index| set(index * 40_009)));
    let union = sets.iter().fold(RoaringBitmap::new(), |union, set| union | set);
    let some = RoaringBitmap::from_iter(union.iter().step_by(3));
    for (query, expected) in [(Query::any(&sets), &union), (Query::any(&sets) & &some, &some)] {
        let mut failures = 0;
        for refused in (1..4).flat_map(|nth| [(nth, nth + 1), (nth, usize::MAX)]) {
            let mut values = query.iter();
            for value in expected.iter().map(Some).chain([None]) {
                let tried = metered(refused, || values.try_next()).0;
                failures += usize::from(tried.is_err());
                assert_eq!(tried.unwrap_or_else(|_| values.next()), value);
            }
        }
        assert!(failures > 0);
    }
}

/// Each set is at a length where a list grows or a pack is full, and each call makes some values change form.
macro_rules! sparse_failures {
    ($name:ident, $set:ident, $value:ty, $shift:expr) => {
        #[test]
        fn $name() {
            let mut failures = [0; 11];
            for len in [6, 128, 400] {
                let values = |step: $value| (0..len).map(move |index| (index * step) << $shift);
                let (bytes, other) =
                    ($set::from_iter(values(2)).to_bytes(), &$set::from_iter(values(3)));
                let (middle, top) = (len << $shift, (2 * len) << $shift);
                let crowd = || (0..200).map(|index| middle + 2 * index + 1);
                let round = [
                    fail_in_turn!($set, &bytes, true, |set| set.try_insert(middle + 1)),
                    fail_in_turn!($set, &bytes, true, |set| set
                        .try_insert_range(middle..middle + 9)),
                    fail_in_turn!($set, &bytes, true, |set| set
                        .try_insert_range(middle - 9..middle + 70_000)),
                    fail_in_turn!($set, &bytes, true, |set| set.try_union(other)),
                    fail_in_turn!($set, &bytes, true, |set| set.try_difference(other)),
                    fail_in_turn!($set, &bytes, true, |set| $set::try_union_many([&*set, other])),
                    fail_in_turn!($set, &bytes, false, |set| set
                        .try_symmetric_difference_with(other)),
                    fail_in_turn!($set, &bytes, false, |set| set.try_intersection_with(other)),
                    fail_in_turn!($set, &bytes, false, |set| set
                        .try_extend(values(2).map(|value| top + value))),
                    fail_in_turn!($set, &bytes, false, |set| set.try_extend(crowd())),
                    fail_in_turn!($set, &bytes, false, |set| set
                        .try_extend(middle..middle + 5)
                        .and_then(|()| set.try_optimize())),
                ];
                failures.iter_mut().zip(round).for_each(|(total, more)| *total += more);
                fail_in_turn!($set, &bytes, true, |set| set.try_remove_range(3..top - 3));
            }
            // Chunks take three of the calls without an allocation.
            let least = if crate::common::forced_form() == Some("chunked") { 8 } else { 11 };
            assert!(failures.iter().filter(|&&count| count > 0).count() >= least, "{failures:?}");
        }
    };
}

sparse_failures!(sparse_bitmaps_survive_each_failure, RoaringBitmap, u32, 15);
sparse_failures!(sparse_treemaps_survive_each_failure, RoaringTreemap, u64, 29);

/// Fails each allocation of `call` in turn, and those after it. It must leave `set` as it was, or succeed.
fn treemap_survives<T: PartialEq + std::fmt::Debug>(
    set: &RoaringTreemap,
    call: impl Fn(&mut RoaringTreemap) -> Result<T, AllocError>,
) -> usize {
    let (mut edited, mut failures) = (set.clone(), 0);
    let expected = call(&mut edited).unwrap();
    for nth in 0.. {
        let live = USAGE.get().live;
        let mut copy = set.clone();
        let (result, calls, _) = metered((nth, usize::MAX), || call(&mut copy));
        copy.internal_validate().unwrap();
        assert_eq!(&copy, if result.is_ok() { &edited } else { set });
        assert!(result.as_ref().ok().is_none_or(|result| *result == expected));
        failures += usize::from(result.is_err());
        drop((copy, result));
        assert_eq!(USAGE.get().live, live, "a leak");
        if calls <= nth {
            break;
        }
    }
    failures
}

#[test]
fn buckets_and_owned_operands_survive_each_failure() {
    let set = RoaringTreemap::from_iter(
        (0..900u64).map(|index| (index / 9 * 2) << 32 | (index % 9) << 16),
    );
    let shared = std::sync::Arc::new(set.clone());
    let bytes: std::sync::Arc<[u8]> = set.to_bytes().into();
    let stored = || uproar::StoredTreemap::new(bytes.clone()).unwrap();
    let owning = || {
        TreemapQuery::any([shared.clone(), shared.clone()])
            - (TreemapQuery::from(stored()) & RoaringTreemap::new())
    };
    let failures = [
        treemap_survives(&set, |set| set.try_remove_bitmap(40))
            + treemap_survives(&set, |set| set.try_replace_bitmap(41, [1].into()))
            + treemap_survives(&RoaringTreemap::from([1]), |set| {
                set.try_replace_bitmap(41, [1].into())
            }),
        treemap_survives(&set, |_| {
            RoaringTreemap::try_from_ranges([5..90, 1 << 40..(1 << 40) + 200_000])
        }),
        treemap_survives(&set, |_| Ok(stored().try_indexed()?.view().len())),
        treemap_survives(&set, |_| {
            Ok((owning().try_min()?, TreemapQuery::from(&owning()).try_max()?))
        }),
        treemap_survives(&set, |_| {
            owning().try_intersection_lens([
                owning(),
                TreemapQuery::range(9..),
                shared.clone().into(),
            ])
        }),
    ];
    assert!(failures.iter().all(|&count| count > 0), "{failures:?}");
    treemap_survives(&set, |set| Ok(set.try_bitmap(40)?.map(|lows| lows.len())));
    assert_eq!(std::sync::Arc::strong_count(&shared) + std::sync::Arc::strong_count(&bytes), 2);
}

/// Each range takes a bucket from before, within or after a pack, until the tree's leaves have split.
#[test]
fn cutting_packs_survives_each_failure() {
    let count = if cfg!(miri) { 20 } else { 200 };
    let mut set = RoaringTreemap::from_iter((1..count).map(|key| (2 * key) << 32));
    let mut failures = 0;
    for key in (0..2 * count).map(|step| step * 147 % (2 * count)) {
        let range = (key << 32) + 1..(key << 32) + 21;
        failures += treemap_survives(&set, |set| set.try_insert_range(range.clone()));
        assert_eq!(set.insert_range(range), 20);
    }
    assert_eq!((set.internal_validate(), set.len()), (Ok(()), 41 * count - 1));
    assert!(failures > 0);
}
