//! Sets that are sparse, chunked or both, and that pass from one form to the other, against a `BTreeSet`.

use std::collections::{BTreeSet, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::panic::{RefUnwindSafe, catch_unwind};

use fastrand::Rng;
use uproar::{
    MultiOps, Query, RankIndex, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView,
    TreemapQuery, TreemapRankIndex,
};

use crate::common::shapes::pick;
use crate::common::{Context, Model, rounds, shapes};
use crate::lookups::{STEPS, Step, take_stretch};

/// Values of one kind: so many chunks or buckets, that far apart, with so many places in each.
#[derive(Clone, Copy, Debug)]
struct Spread {
    groups: u64,
    stride: u64,
    places: u64,
}

impl Spread {
    fn of_width(bits: u32, rng: &mut Rng) -> Self {
        let groups = pick(&[1, 3, 40, 700, 9000], rng);
        let stride = 1 << pick(&[16, 18, bits / 2, bits - 14], rng);
        Self { groups, stride, places: stride.min(pick(&[1, 3, 30, 9000, u64::MAX], rng)) }
    }

    /// The values lie on both sides of each group's first, so that stretches cross chunks and buckets, and
    /// both ends of the universe are reached.
    fn draw(self, rng: &mut Rng) -> u64 {
        (rng.u64(..self.groups) * self.stride + rng.u64(..self.places))
            .wrapping_sub(self.places.min(6) / 2)
    }
}

macro_rules! forms_agree {
    ($name:ident, $value:ty, $set:ident, $view:ident, $query:ident, $index:ident, $to_set:ident, $probe:path) => {
        mod $name {
            use super::*;

            type Values = BTreeSet<$value>;

            fn draw(spreads: [Spread; 2], rng: &mut Rng) -> $value {
                pick(&spreads, rng).draw(rng) as $value
            }

            fn some(spreads: [Spread; 2], rng: &mut Rng) -> Values {
                let count = pick(
                    if cfg!(miri) { &[1, 7, 200] } else { &[0, 1, 5, 7, 40, 300, 3000, 12_000] },
                    rng,
                );
                (0..count).map(|_| draw(spreads, rng)).collect()
            }

            /// Each way of building leaves other entries in a tree, and perhaps another form.
            fn build(values: &Values, rng: &mut Rng) -> $set {
                let mut list = Vec::from_iter(values.iter().copied());
                let mut set = $set::from_sorted_slice(&list).unwrap();
                match rng.u8(..5) {
                    0 => set = $set::from_bytes(&set.to_bytes()).unwrap().0,
                    1 => set = values.iter().collect(),
                    2 => {
                        rng.shuffle(&mut list);
                        set.clear();
                        list.iter().for_each(|&value| assert!(set.insert(value)));
                    }
                    3 => _ = set.optimize(),
                    _ => {}
                }
                set
            }

            #[track_caller]
            fn assert_holds(set: &$set, values: &Values) {
                assert_eq!((set.internal_validate(), set.len()), (Ok(()), values.len() as u64));
                assert!(set.iter().eq(values.iter().copied()));
            }

            /// A view of its bytes is chunked, whatever the set is.
            #[track_caller]
            fn assert_nobody_can_tell(set: &$set, values: &Values) {
                let (bytes, hasher) = (set.to_bytes(), RandomState::new());
                let view = $view::new(&bytes).unwrap();
                assert!(view == *set && view.iter().eq(values.iter().copied()));
                assert_eq!(
                    (set.serialized_size(), set.statistics()),
                    (bytes.len(), view.statistics())
                );
                assert_eq!(hasher.hash_one(set), hasher.hash_one(view));
                let (mut plain, mut theirs) = (set.clone(), Vec::new());
                plain.remove_run_compression();
                roaring::$set::from_iter(values).serialize_into(&mut theirs).unwrap();
                assert!(plain.to_bytes() == theirs);
            }

            fn combined(operator: u8, a: &Values, b: &Values) -> Values {
                [|a, b| a & b, |a, b| a | b, |a, b| a ^ b, |a: &Values, b: &Values| a - b]
                    [usize::from(operator)](a, b)
            }

            #[test]
            fn edits() {
                for round in rounds(40) {
                    let rng = &mut Rng::with_seed(round);
                    let spreads = [(); 2].map(|()| Spread::of_width(<$value>::BITS, rng));
                    let mut values = some(spreads, rng);
                    let mut set = build(&values, rng);
                    for _ in rounds(25) {
                        let (step, other, first) =
                            (rng.u8(..12), some(spreads, rng), draw(spreads, rng));
                        let _context =
                            Context(|| format!("round {round}, step {step}, {spreads:?}"));
                        let short = first..=first.saturating_add(pick(&[0, 2, 3, 40], rng));
                        let count = rng.usize(..=values.len());
                        match step {
                            0 => other
                                .iter()
                                .rev()
                                .for_each(|&x| assert_eq!(set.insert(x), values.insert(x))),
                            1 => {
                                let mut doomed =
                                    Vec::from_iter(values.iter().chain(&other).copied());
                                rng.shuffle(&mut doomed);
                                doomed
                                    .iter()
                                    .take(2 * count)
                                    .for_each(|x| assert_eq!(set.remove(*x), values.remove(x)));
                            }
                            2 => {
                                let added = short.clone().filter(|&x| values.insert(x)).count();
                                assert_eq!(set.insert_range(short), added as u64);
                            }
                            3 => {
                                let (range, before) =
                                    (first..=draw(spreads, rng).max(*short.end()), values.len());
                                values.retain(|x| !range.contains(x));
                                assert_eq!(set.remove_range(range), (before - values.len()) as u64);
                            }
                            4 => {
                                set.flip_range(short.clone());
                                values = &values ^ &short.collect();
                            }
                            5 if rng.bool() => {
                                set.remove_smallest(count as u64);
                                values = values.into_iter().skip(count).collect();
                            }
                            5 => {
                                set.remove_biggest(count as u64);
                                values = values.into_iter().rev().skip(count).collect();
                            }
                            6 => {
                                let (mut seen, one_in) = (Vec::new(), pick(&[2, 30], rng));
                                let is_kept =
                                    |x: $value| Rng::with_seed(x.into()).u8(..one_in) == 0;
                                set.retain(|x| (seen.push(x), is_kept(x)).1);
                                assert!(seen.iter().eq(&values));
                                values.retain(|&x| is_kept(x));
                            }
                            7 => {
                                set.extend(&other);
                                values.extend(&other);
                            }
                            8 => {
                                for &x in &other {
                                    assert_eq!(
                                        set.try_push(x).is_ok(),
                                        values.last() < Some(&x) && values.insert(x)
                                    );
                                }
                                if rng.bool() { set.shrink_to_fit() } else { _ = set.optimize() }
                            }
                            _ => {
                                let (operator, right) = (rng.u8(..4), build(&other, rng));
                                let bytes = right.to_bytes();
                                let view = $view::new(&bytes).unwrap();
                                match (operator, rng.bool()) {
                                    (0, true) => set &= &right,
                                    (1, true) => set |= &right,
                                    (2, true) => set ^= &right,
                                    (_, true) => set -= &right,
                                    (0, false) => set &= view,
                                    (1, false) => set |= view,
                                    (2, false) => set ^= view,
                                    (_, false) => set -= view,
                                }
                                values = combined(operator, &values, &other);
                            }
                        }
                        assert_holds(&set, &values);
                    }
                    assert_nobody_can_tell(&set, &values);
                }
            }

            #[test]
            fn operators_and_lookups() {
                for round in rounds(60) {
                    let rng = &mut Rng::with_seed(100 + round);
                    let spreads = [(); 2].map(|()| Spread::of_width(<$value>::BITS, rng));
                    let _context = Context(|| format!("round {round}, {spreads:?}"));
                    let [x, y, z] = &[(); 3].map(|()| some(spreads, rng));
                    let [a, b, c] = &[x, y, z].map(|values| build(values, rng));
                    let bytes = b.to_bytes();
                    let view = $view::new(&bytes).unwrap();
                    let results =
                        [[a & b, a | b, a ^ b, a - b], [a & view, a | view, view ^ a, a - view]];
                    for (operator, result) in results.iter().flat_map(|results| (0..).zip(results))
                    {
                        assert_holds(result, &combined(operator, x, y));
                    }
                    let ([common, all, ..], only_y) = (&results[0], y - x);
                    assert_holds(&(view - a), &only_y);
                    assert_eq!(
                        [a.intersection_len(b), view.intersection_len(a)],
                        [common.len(); 2]
                    );
                    assert_eq!([a.is_disjoint(b), view.is_disjoint(a)], [common.is_empty(); 2]);
                    assert_eq!([b.is_subset(a), view.is_subset(a)], [only_y.is_empty(); 2]);
                    assert_eq!([a.is_subset(b), view.is_superset(a)], [x.is_subset(y); 2]);
                    assert!(common.is_subset(a) && a.is_subset(all) && *a == build(x, rng));
                    assert_eq!([a == b, view == *a], [x == y; 2]);
                    assert_nobody_can_tell(all, &(x | y));

                    let (union, twice) = (&(x | y) | z, &(&(x | y) & z) | &(x & y));
                    assert_holds(&[a, b, c].union(), &union);
                    assert_holds(&[a, b, c].symmetric_difference(), &(&(x ^ y) ^ z));
                    assert_holds(&$set::at_least(2, [a, b, c]), &twice);
                    let all_bytes = [a, b, c].map(|set| set.to_bytes());
                    let views = all_bytes.each_ref().map(|bytes| $view::new(bytes).unwrap());
                    assert_holds(&views.union(), &union);
                    assert_holds(&views.symmetric_difference(), &(&(x ^ y) ^ z));
                    assert_holds(&views.difference(), &(&(x - y) - z));
                    assert_holds(&views.intersection(), &(&(x & y) & z));
                    assert_holds(&$set::at_least(2, views), &twice);
                    let (query, expected) = (($query::from(a) ^ view) - c, &(x ^ y) - z);
                    assert_holds(&query.$to_set(), &expected);
                    assert!(query.iter_rev().eq(expected.iter().rev().copied()));
                    assert_eq!(query.intersection_lens([a, c]), [(&expected & x).len() as u64, 0]);

                    let (first, last) = (draw(spreads, rng), draw(spreads, rng));
                    let range = first.min(last)..=first.max(last);
                    let within = &x.range(range.clone()).copied().collect();
                    assert_holds(&a.subset(range.clone()), within);
                    assert_holds(&views[0].subset(range), within);
                    let by = pick(&[-70_000i64, -1, 2, 1 << 31], rng);
                    let shifted =
                        x.iter().filter_map(|&x| (i128::from(x) + i128::from(by)).try_into().ok());
                    assert_holds(&a.shifted(by.into()), &shifted.collect());

                    let (list, index) = (Vec::from_iter(x.iter().copied()), $index::new(a));
                    for (rank, &value) in list.iter().enumerate().step_by(7) {
                        assert_eq!(
                            (index.select(rank as _), index.rank(value)),
                            (Some(value), rank as u64 + 1)
                        );
                    }
                    check_set!(a, list, rng, $value, $probe);
                    check_stretches!(a.clone().into_iter(), list, rng);
                }
            }
        }
    };
}

forms_agree!(bitmaps, u32, RoaringBitmap, RoaringView, Query, RankIndex, to_bitmap, shapes::probe);
forms_agree!(
    treemaps,
    u64,
    RoaringTreemap,
    RoaringTreemapView,
    TreemapQuery,
    TreemapRankIndex,
    to_treemap,
    shapes::treemap_probe
);

#[test]
fn a_large_sparse_set_takes_a_crowded_chunk() {
    let scattered =
        RoaringBitmap::from_iter((0..if cfg!(miri) { 10 } else { 20_000 }).map(|key| key << 17));
    let crowd = || (0..5000).map(|index| 1 << 16 | (3 * index));
    let mut sets = [(); 4].map(|()| scattered.clone());
    crowd().for_each(|value| _ = sets[0].insert(value));
    crowd().for_each(|value| sets[1] |= RoaringBitmap::from([value]));
    Vec::from_iter(crowd()).chunks(9).for_each(|few| sets[2].extend(few));
    sets[3] = RoaringBitmap::from_sorted_slice(&sets[0].to_vec()).unwrap();
    for set in &sets {
        assert_eq!((set.len(), set.statistics().n_bitset_containers), (scattered.len() + 5000, 1));
        crate::common::assert_round_trips(set);
    }
}

#[test]
fn lent_buckets_follow_edits() {
    let value = |index: u64| (index / 3) << 32 | index;
    let mut set = RoaringTreemap::from_iter((0..900).map(value));
    set.insert_range(100 << 32..=100 << 32 | 5000);
    for index in rounds(20).map(|round: u64| 43 * round) {
        let bytes = set.to_bytes();
        let buckets = RoaringTreemapView::new(&bytes).unwrap().bitmaps();
        let expected = Vec::from_iter(buckets.map(|(key, lows)| (key, lows.to_bitmap())));
        let (mut lent, mut expected) =
            (set.bitmaps(), expected.iter().map(|(key, lows)| (*key, lows)));
        (0..index / 3).for_each(|_| assert_eq!(lent.next_back(), expected.next_back()));
        assert!(lent.eq(expected));
        assert!(set.remove(value(index)) && set.insert(value(index) + 70_000));
    }
}

/// Leaves of the tree join while the intersection goes through them, and buckets become packs.
#[test]
fn an_intersection_in_place_visits_each_bucket_once() {
    let rows = |step: usize| {
        (0..1000u64)
            .flat_map(move |file| (0..60).step_by(step).map(move |row| file << 32 | (2 * row)))
    };
    let mut set = RoaringTreemap::from_iter(rows(1));
    set &= RoaringTreemap::from_iter(rows(30));
    assert!(set.iter().eq(rows(30)));
}

/// A chunk of two values that fall, in a set so thin that its values would be listed without their chunks.
#[test]
fn a_corrupt_chunk_of_a_thin_view_is_not_listed() {
    let swap_last_two = |mut bytes: Vec<u8>| {
        let at = bytes.len() - 4;
        bytes[at..].rotate_left(2);
        bytes
    };
    let narrow = &swap_last_two(RoaringBitmap::from([1, 70_001, 70_002]).to_bytes());
    let wide = &swap_last_two(RoaringTreemap::from([1, 1 << 32, (1 << 32) + 1]).to_bytes());
    let (narrow, wide) = (
        RoaringView::from_trusted(narrow).unwrap(),
        RoaringTreemapView::from_trusted(wide).unwrap(),
    );
    let calls: [&(dyn Fn() -> u64 + RefUnwindSafe); 4] = [
        &|| narrow.subset(2..).len(),
        &|| [narrow; 3].union().len(),
        &|| wide.subset(2..).len(),
        &|| [wide; 3].union().len(),
    ];
    for call in calls {
        let panic = catch_unwind(call).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().contains("is corrupt"));
    }
}

/// The value lies between a bucket and a full pack, which the split of their leaf may part.
#[test]
fn a_value_before_a_full_pack_is_added_wherever_its_leaf_splits() {
    for before in rounds(64) {
        let mut set = RoaringTreemap::from_iter((1000..1128).map(|key| key << 32));
        for key in (0..before).chain(2000 + before..2063) {
            set.insert_range(key << 32..key << 32 | 100);
        }
        assert!(set.insert(999 << 32) && set.contains(999 << 32));
        assert_eq!((set.internal_validate(), set.len()), (Ok(()), 63 * 100 + 129));
    }
}
