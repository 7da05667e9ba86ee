//! Property tests of the operators and edits against `BTreeSet`.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, RandomState};

use fastrand::Rng;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use uproar::{MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::shapes::{self, SHAPES, SIZES, Shape};
use crate::common::{
    Context, assert_round_trips, assert_treemap_round_trips, forms, on_every_backend, rounds,
};

#[derive(Clone, Copy, Debug)]
struct Part {
    shape: Shape,
    size: usize,
    seed: u64,
}

#[derive(Clone, Debug)]
struct Recipe {
    parts: BTreeMap<u16, Part>,
    is_optimized: bool,
}

fn recipe() -> impl Strategy<Value = Recipe> {
    let part = (select(&SHAPES[..]), select(&SIZES[..]), 0..4u64)
        .prop_map(|(shape, size, seed)| Part { shape, size, seed });
    (prop::collection::btree_map(select(&[0, 1, 0xFFFF][..]), part, 0..=3), any::<bool>())
        .prop_map(|(parts, is_optimized)| Recipe { parts, is_optimized })
}

impl Recipe {
    fn build(&self) -> (RoaringBitmap, BTreeSet<u32>) {
        let values = self.parts.iter().flat_map(|(&key, part)| {
            shapes::lows(part.shape, part.size, &mut Rng::with_seed(part.seed))
                .into_iter()
                .map(move |low| u32::from(key) << 16 | u32::from(low))
        });
        let model = BTreeSet::from_iter(values);
        let mut set = RoaringBitmap::from_iter(&model);
        if self.is_optimized {
            set.optimize();
        }
        (set, model)
    }
}

/// Checks one operator in every mix of ownership and views.
macro_rules! check_operator {
    ($owned:ident, $view:ident, $a:expr, $b:expr, $expected:expr, $op:tt, $assign:tt, $len:ident) => {{
        let (a, b, expected) = (&$a, &$b, Vec::from_iter($expected));
        let (a_bytes, b_bytes) = (a.to_bytes(), b.to_bytes());
        let (x, y) = ($view::new(&a_bytes).unwrap(), $view::from_trusted(&b_bytes).unwrap());
        let unshared = || $owned::from_bytes(&a_bytes).unwrap().0;
        let (mut shared, mut own, mut with_view) = (a.clone(), unshared(), unshared());
        shared $assign b;
        own $assign b;
        with_view $assign $view::new(&b_bytes).unwrap();
        let (result, sign) = (a $op b, stringify!($op));
        assert_eq!(result.to_vec(), expected, "&set {sign} &set");
        for (left, right, other) in [
            ("shared set, in place", "&set", shared),
            ("set, in place", "&set", own),
            ("set, in place", "view", with_view),
            ("set", "set", unshared() $op b.clone()),
            ("&set", "set", a $op b.clone()),
            ("view", "view", x $op y),
            ("&view", "&set", &x $op b),
            ("&set", "&view", a $op &y),
            ("set", "view", unshared() $op y),
            ("view", "set", x $op b.clone()),
        ] {
            assert_eq!(other.internal_validate(), Ok(()), "{left} {sign} {right}");
            assert_eq!(other, result, "{left} {sign} {right}");
        }
        assert_eq!([a.$len(b), x.$len(&y), x.$len(b)], [expected.len() as u64; 3], stringify!($len));
        assert_eq!((a.to_bytes(), b.to_bytes()), (a_bytes, b_bytes), "an operand changed");
        result
    }};
}

macro_rules! check_algebra {
    ($owned:ident, $view:ident, $a:expr, $b:expr, $x:expr, $y:expr, $round_trips:expr) => {{
        let (and, or) = (&$x & &$y, &$x | &$y);
        assert_eq!($a.jaccard_index(&$b), if or.is_empty() { 1.0 } else { and.len() as f64 / or.len() as f64 });
        assert_eq!([$a.is_disjoint(&$b), $a.is_subset(&$b), $a.is_superset(&$b), $a == $b], [and.is_empty(), and == $x, and == $y, $x == $y]);
        let common = check_operator!($owned, $view, $a, $b, and, &, &=, intersection_len);
        let all = check_operator!($owned, $view, $a, $b, or, |, |=, union_len);
        let odd = check_operator!($owned, $view, $a, $b, &$x ^ &$y, ^, ^=, symmetric_difference_len);
        let only = check_operator!($owned, $view, $a, $b, &$x - &$y, -, -=, difference_len);
        let bytes = $a.to_bytes();
        let view = $view::new(&bytes).unwrap();
        assert!(common.is_subset(&$a) && all.is_superset(&$b) && only.is_disjoint(&$b));
        assert!(view.is_superset(&common) && view.is_subset(&all) && view.is_disjoint(&(&$b - &$a)));
        let (hasher, rebuilt) = (RandomState::new(), &common | &only);
        assert_eq!([hasher.hash_one(&rebuilt), hasher.hash_one(view)], [hasher.hash_one(&$a); 2]);
        assert_eq!(hasher.hash_one(&$a) == hasher.hash_one(&$b), $x == $y);
        [common, all, odd, only].iter().for_each($round_trips);
    }};
}

fn check_bitmap(a: RoaringBitmap, b: RoaringBitmap, x: BTreeSet<u32>, y: BTreeSet<u32>) {
    check_algebra!(RoaringBitmap, RoaringView, a, b, x, y, assert_round_trips);
    let tried = [
        a.try_intersection(&b),
        a.try_union(&b),
        a.try_symmetric_difference(&b),
        a.try_difference(&b),
    ];
    assert_eq!(tried.map(Result::unwrap), [&a & &b, &a | &b, &a ^ &b, &a - &b]);
}

fn check_treemap(a: RoaringTreemap, b: RoaringTreemap, x: BTreeSet<u64>, y: BTreeSet<u64>) {
    check_algebra!(RoaringTreemap, RoaringTreemapView, a, b, x, y, assert_treemap_round_trips);
}

/// How many of the sets have each value.
fn votes<V: Ord>(sets: impl Iterator<Item = impl IntoIterator<Item = V>>) -> BTreeMap<V, usize> {
    let mut votes = BTreeMap::new();
    sets.flatten().for_each(|value| *votes.entry(value).or_insert(0) += 1);
    votes
}

macro_rules! check_many {
    ($view:ident, $sets:expr) => {{
        let (sets, votes) = (&$sets, votes($sets.iter()));
        let bytes = Vec::from_iter(sets.iter().map(|set| set.to_bytes()));
        let views = Vec::from_iter(bytes.iter().map(|bytes| $view::new(bytes).unwrap()));
        macro_rules! check {
            ($method:ident, $keep:expr) => {
                let expected = Vec::from_iter(votes.iter().filter($keep).map(|(value, _)| *value));
                for (items, result) in [
                    ("borrowed sets", sets.$method()),
                    ("owned sets", sets.clone().$method()),
                    ("borrowed views", views.iter().$method()),
                    ("results", views.iter().copied().map(Ok::<_, ()>).$method().unwrap()),
                ] {
                    let variant = format!("{} of {items}", stringify!($method));
                    result.internal_validate().expect(&variant);
                    assert_eq!(result.to_vec(), expected, "{variant}");
                }
            };
        }
        check!(union, |_| true);
        check!(intersection, |(_, count)| **count == sets.len());
        check!(symmetric_difference, |(_, count)| **count % 2 == 1);
        check!(difference, |(value, count)| **count == 1 && sets[0].contains(**value));
        (votes, views.len())
    }};
}

fn check_many_bitmap(sets: Vec<RoaringBitmap>) {
    let (votes, count) = check_many!(RoaringView, sets);
    assert_eq!(RoaringBitmap::try_union_many(&sets), Ok(sets.iter().union()));
    for k in (1..=count.min(9) + 1).chain([count.max(1), usize::MAX]) {
        let result = RoaringBitmap::at_least(k, &sets);
        result.internal_validate().unwrap();
        assert!(
            result
                .iter()
                .eq(votes.iter().filter(|(_, count)| **count >= k).map(|(value, _)| *value)),
            "k = {k}"
        );
    }
}

proptest! {
    #![proptest_config(Config { cases: rounds(40).end, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn pairs(a in recipe(), b in recipe()) {
        let ((a, x), (b, y)) = (a.build(), b.build());
        check_bitmap(a, b, x, y);
    }

    #[test]
    fn many(recipes in prop::collection::vec(recipe(), 0..7)) {
        check_many_bitmap(recipes.iter().map(|recipe| recipe.build().0).collect());
    }

    #[test]
    fn edits(start in recipe(), seed in any::<u64>()) {
        let ((mut set, mut model), rng) = (start.build(), &mut Rng::with_seed(seed));
        for _ in rounds(150) {
            let x = set.select(rng.u32(..=set.len() as u32)).filter(|_| rng.bool()).unwrap_or_else(|| shapes::probe(rng));
            let range = x..=x.saturating_add(shapes::reach(rng) / 40);
            match rng.u8(..8) {
                0..3 => prop_assert_eq!(set.insert(x), model.insert(x)),
                3..6 => prop_assert_eq!(set.remove(x), model.remove(&x)),
                6 => prop_assert_eq!(set.insert_range(range.clone()), range.filter(|&v| model.insert(v)).count() as u64),
                _ => prop_assert_eq!(set.remove_range(range.clone()), range.filter(|v| model.remove(v)).count() as u64),
            }
            prop_assert_eq!(set.internal_validate(), Ok(()));
        }
        prop_assert!(set.iter().eq(model));
    }
}

#[test]
fn every_pair_of_forms_on_every_backend() {
    use Shape::*;
    let forms = [
        (Scattered, 3),
        (Scattered, 200),
        (HalfFullAtStart, 2049),
        (EveryOther, 4096),
        (HalfFullAtEnd, 4097),
        (Scattered, 9000),
        (ShortRuns, 2),
        (ShortRuns, 200),
        (LongRuns, 9),
    ];
    let build = |(shape, size), seed| {
        Recipe { parts: [(7, Part { shape, size, seed })].into(), is_optimized: true }.build()
    };
    on_every_backend(|| {
        for (left, right) in forms.iter().flat_map(|&left| forms.map(|right| (left, right))) {
            let _context = Context(|| format!("{left:?} with {right:?}"));
            let ((a, x), (b, y)) = (build(left, 1), build(right, 2));
            check_bitmap(a, b, x, y);
        }
    });
}

#[test]
fn one_common_value_decides_is_disjoint() {
    // Arrays of lengths around each change of method, runs and a bitset.
    let spread = |len: u32| (0..len).map(move |index| index * (65_000 / len));
    let stripes = |width: u32, len: usize| (0..65_000).filter(move |x| x % 1000 < width).take(len);
    let sets = [1, 2, 8, 9, 16, 65, 300, 600, 5000].map(|len| Vec::from_iter(spread(len)));
    let sets = [&sets[..], &[(5, 10), (5, 300), (40, 2600)].map(|(a, b)| stripes(a, b).collect())];
    on_every_backend(|| {
        for x in sets.into_iter().flatten() {
            for y in sets.into_iter().flatten() {
                let [_, a] = forms(x.iter().copied());
                let apart = Vec::from_iter(y.iter().map(|y| y + 101).filter(|&y| !a.contains(y)));
                for common in [None, x.first(), x.get(x.len() / 2), x.last()] {
                    let _context = Context(|| format!("{}, {}, {common:?}", x.len(), y.len()));
                    let [_, b] = forms(apart.iter().chain(common).copied());
                    assert_eq!([a.is_disjoint(&b), b.is_disjoint(&a)], [common.is_none(); 2]);
                }
            }
        }
    });
}

#[test]
fn many_small_sets_in_several_batches() {
    let rng = &mut Rng::with_seed(20);
    for (count, universe) in [(3, 40), (40, 300), (600, 1 << 18), (600, u32::MAX)] {
        check_many_bitmap(
            (0..count).map(|_| (0..9).map(|_| rng.u32(..universe)).chain([5]).collect()).collect(),
        );
    }
    assert!(RoaringBitmap::at_least(0, [RoaringBitmap::new()]).is_full());
}

/// The number, the sizes and the forms of a key's chunks choose how `at_least` counts.
#[test]
fn few_sets_with_chunks_of_mixed_sizes() {
    let rng = &mut Rng::with_seed(22);
    for count in [2, 3, 4, 6, 7, 11] {
        let mut set = |_| {
            let mut set = RoaringBitmap::new();
            for high in (0..6).map(|key| key << 16) {
                let (starts, width) = [(2, 1), (90, 1), (9000, 1), (40, 60)][rng.usize(..4)];
                for _ in 0..starts {
                    let start = high + rng.u32(..12_000);
                    set.insert_range(start..start + width);
                }
            }
            set.optimize();
            set
        };
        check_many_bitmap((0..count).map(&mut set).collect());
    }
}

#[test]
fn sets_with_many_keys() {
    let rng = &mut Rng::with_seed(21);
    for (a_len, b_len) in [(3, 2000), (2000, 3), (900, 900), (20, 25), (0, 40)] {
        let [x, y] = [a_len, b_len]
            .map(|len| BTreeSet::from_iter((0..len).map(|_| rng.u32(..1500) << 16 | rng.u32(..2))));
        check_bitmap(x.iter().collect(), y.iter().collect(), x.clone(), y.clone());
        let [x, y] = [x, y].map(|set| {
            BTreeSet::from_iter(
                set.into_iter().map(|v| u64::from(v >> 16) << 32 | u64::from(v & 1)),
            )
        });
        let (a, b) = (RoaringTreemap::from_iter(&x), RoaringTreemap::from_iter(&y));
        check_treemap(a, b, x, y);
    }
}

#[test]
fn buckets_of_values_that_have_a_container_each() {
    let rng = &mut Rng::with_seed(23);
    // The sides' values differ in `spread` only, which at times puts two in one container.
    for (most, spread) in [(3, 0), (3, 1), (3, 0xFFFF), (10, 0), (80, 0), (80, 0xFFFF)] {
        let [x, y] = [0, spread].map(|spread| {
            let mut values = BTreeSet::new();
            for bucket in (0..60).chain([u64::from(u32::MAX)]) {
                let chunks = (0..most).flat_map(|chunk| [chunk, 0xFFFF - chunk]);
                let count = rng.usize(..=most as usize);
                for chunk in rng.choose_multiple(chunks, count) {
                    let low = (chunk % 2 * 0xFFFF) ^ if rng.u64(..most) == 0 { spread } else { 0 };
                    values.insert(bucket << 32 | chunk << 16 | low);
                }
            }
            values
        });
        let (a, b) = (RoaringTreemap::from_iter(&x), RoaringTreemap::from_iter(&y));
        check_treemap(a, b, x, y);
    }
}

#[test]
fn treemap_pairs_and_groups() {
    let rng = &mut Rng::with_seed(22);
    for count in 0..8 {
        let (a, b) = (shapes::treemap(rng), shapes::treemap(rng));
        let (x, y) = (BTreeSet::from_iter(&a), BTreeSet::from_iter(&b));
        check_treemap(a, b, x, y);
        let sets = Vec::from_iter(
            (0..count % 5).map(|_| shapes::treemap(rng) | RoaringTreemap::from([1 << 32])),
        );
        assert_eq!(check_many!(RoaringTreemapView, sets).1, count % 5);
    }
}
