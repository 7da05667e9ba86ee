//! Sets with full buckets, against a model that lists the bounds of their stretches.

use std::hash::{BuildHasher, RandomState};
use std::ops::Range;

use fastrand::Rng;
use uproar::{MultiOps, RoaringTreemap, RoaringTreemapView, TreemapQuery, TreemapRankIndex};

use crate::common::rounds;

/// The values at which membership changes, rising.
#[derive(Clone, Default)]
struct Bounds(Vec<u64>);

impl Bounds {
    fn of(range: Range<u64>) -> Self {
        Self(if range.is_empty() { vec![] } else { vec![range.start, range.end] })
    }

    fn contains(&self, value: u64) -> bool {
        self.0.partition_point(|&bound| bound <= value) % 2 == 1
    }

    /// The values for which `keep` holds, given which of the sets have them.
    fn combine(sets: &[&Self], keep: impl Fn(&[bool]) -> bool) -> Self {
        let mut all = Vec::from_iter(sets.iter().flat_map(|set| set.0.clone()));
        all.sort();
        let mut inside = false;
        all.retain(|&bound| {
            let is_kept = keep(&Vec::from_iter(sets.iter().map(|set| set.contains(bound))));
            std::mem::replace(&mut inside, is_kept) != is_kept
        });
        Self(all)
    }

    fn stretches(&self) -> impl DoubleEndedIterator<Item = std::ops::RangeInclusive<u64>> {
        self.0.chunks(2).map(|pair| pair[0]..=pair[1] - 1)
    }

    fn count_below(&self, end: u64) -> u64 {
        self.0.chunks(2).map(|pair| pair[1].min(end) - pair[0].min(end)).sum()
    }

    fn len(&self) -> u64 {
        self.count_below(u64::MAX)
    }
}

const OPERATORS: [fn(&[bool]) -> bool; 4] =
    [|has| has[0] & has[1], |has| has[0] | has[1], |has| has[0] ^ has[1], |has| has[0] & !has[1]];

/// Mostly the start of one of a few buckets.
fn point(rng: &mut Rng) -> u64 {
    (rng.u64(1..9) << 32) + rng.choice([0, 0, 0, 0, 0, 1, 1 << 16, u32::MAX.into()]).unwrap()
}

fn range(rng: &mut Rng) -> Range<u64> {
    let (a, b) = (point(rng), point(rng));
    a.min(b)..a.max(b)
}

#[track_caller]
fn assert_holds(set: &RoaringTreemap, model: &Bounds) {
    set.internal_validate().unwrap();
    let mut values = set.iter();
    assert!(std::iter::from_fn(|| values.next_range()).eq(model.stretches()));
    assert_eq!(set.len(), model.len());
}

fn edited(rng: &mut Rng) -> (RoaringTreemap, Bounds) {
    let (mut set, mut model) = (RoaringTreemap::new(), Bounds::default());
    for _ in 0..rng.usize(1..6) {
        let (mut range, before) = (range(rng), set.len());
        let (operator, changed) = match rng.u8(..7) {
            0..3 => (1, Some(set.insert_range(range.clone()))),
            3 => (3, Some(set.remove_range(range.clone()))),
            4 => {
                set.flip_range(range.clone());
                (2, None)
            }
            choice => {
                range = range.start..range.start + 1;
                let changed =
                    if choice == 5 { set.insert(range.start) } else { set.remove(range.start) };
                (if choice == 5 { 1 } else { 3 }, Some(changed.into()))
            }
        };
        model = Bounds::combine(&[&model, &Bounds::of(range)], OPERATORS[operator]);
        assert_holds(&set, &model);
        assert!(changed.is_none_or(|changed| changed == before.abs_diff(set.len())));
    }
    (set, model)
}

#[test]
fn lookups_and_copies() {
    let (rng, hasher) = (&mut Rng::with_seed(90), RandomState::new());
    for _ in rounds(25) {
        let (set, model) = edited(rng);
        let index = TreemapRankIndex::new(&set);
        for _ in rounds(20) {
            let (value, range) = (point(rng) + rng.u64(..3) * 70_000, range(rng));
            let (below, is_member) = (model.count_below(value), model.contains(value));
            let rank = below + u64::from(is_member);
            assert_eq!((set.contains(value), set.rank(value)), (is_member, rank));
            assert_eq!(
                (index.position(value), index.rank(value)),
                (is_member.then_some(below), rank)
            );
            assert_eq!([set.select(below), index.select(below)], [set.next_value(value); 2]);
            let within = model.count_below(range.end) - model.count_below(range.start);
            assert_eq!(set.range_cardinality(range.clone()), within);
            assert_eq!(set.contains_range(range.clone()), within == range.end - range.start);
        }
        let bytes = set.to_bytes();
        let view = RoaringTreemapView::new(&bytes).unwrap();
        assert_eq!((set.serialized_size(), set.statistics()), (bytes.len(), view.statistics()));
        assert!(view == set && hasher.hash_one(view) == hasher.hash_one(&set));
        assert!(view.bitmaps().zip(set.bitmaps()).all(|(a, b)| a.0 == b.0 && a.1 == b.1));
        assert_holds(&view.to_treemap(), &model);

        let (window, by) = (range(rng), point(rng) - (1 << 32));
        let subset = Bounds::combine(&[&model, &Bounds::of(window.clone())], OPERATORS[0]);
        assert_holds(&set.subset(window), &subset);
        let shifted = Bounds(model.0.iter().map(|bound| bound + by).collect());
        assert_holds(&set.shifted(by.into()), &shifted);
        assert_holds(&set.shifted(by.into()).shifted(-i128::from(by)), &model);

        let (mut rest, cut) = (set.clone(), point(rng));
        rest.remove_smallest(model.count_below(cut));
        assert_holds(&rest, &Bounds::combine(&[&model, &Bounds::of(0..cut)], OPERATORS[3]));
        let mut values = set.into_iter().clone();
        assert!(std::iter::from_fn(|| values.next_range_back()).eq(model.stretches().rev()));
    }
}

#[test]
fn operators_and_queries() {
    let rng = &mut Rng::with_seed(91);
    for _ in rounds(20) {
        let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| edited(rng));
        let query = || TreemapQuery::from(&a);
        let results = [
            (&a & &b, a.clone() & &b, query() & &b, a.intersection_len(&b)),
            (&a | &b, a.clone() | &b, query() | &b, a.union_len(&b)),
            (&a ^ &b, a.clone() ^ &b, query() ^ &b, a.symmetric_difference_len(&b)),
            (&a - &b, a.clone() - &b, query() - &b, a.difference_len(&b)),
        ];
        assert_eq!((a.is_disjoint(&b), a.is_subset(&b)), (results[0].3 == 0, results[3].3 == 0));
        assert_eq!(a == b, results[2].3 == 0);
        for ((new, assigned, query, len), operator) in results.into_iter().zip(OPERATORS) {
            let model = Bounds::combine(&[&x, &y], operator);
            [new, assigned, query.to_treemap()].iter().for_each(|set| assert_holds(set, &model));
            assert_eq!([len, query.len()], [model.len(); 2]);
            let in_c = Bounds::combine(&[&model, &z], OPERATORS[0]).len();
            assert_eq!(query.intersection_lens([&c]), [in_c]);
            assert_eq!(query.iter().last(), model.0.last().map(|end| end - 1));
            assert_eq!(query.iter_rev().min(), model.0.first().copied());
            let value = point(rng);
            if let Ok(rank) = usize::try_from(model.count_below(value)) {
                let next = model.stretches().find(|stretch| *stretch.end() >= value);
                assert_eq!(query.iter().nth(rank), next.map(|next| value.max(*next.start())));
            }
        }
        let (sets, models) = ([&a, &b, &c, &a], [&x, &y, &z, &x]);
        let votes = |has: &[bool]| has.iter().filter(|&&has| has).count();
        assert_holds(
            &sets.symmetric_difference(),
            &Bounds::combine(&models, |has| votes(has) % 2 == 1),
        );
        for k in 1..=4 {
            let model = Bounds::combine(&models, |has| votes(has) >= k);
            assert_holds(&RoaringTreemap::at_least(k, sets), &model);
            assert_eq!(TreemapQuery::at_least(k, sets).len(), model.len());
        }
    }
}
