//! Random expressions, against the model.

use std::sync::LazyLock;

use fastrand::Rng;
use uproar::{
    Query, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView, StoredBitmap,
    StoredTreemap, TreemapQuery,
};

use crate::common::{Model, on_every_backend, rounds, shapes};

/// The values that at least `k` of the models have.
fn at_least(k: usize, models: &[Model], everything: &Model) -> Model {
    let mut levels = vec![Model::default(); k + 1];
    levels[0] = everything.clone();
    for model in models {
        for level in (1..=k).rev() {
            levels[level] = levels[level]
                .combine(&levels[level - 1].combine(model, |a, b| a & b), |a, b| a | b);
        }
    }
    levels.pop().unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    And,
    Or,
    Xor,
    Sub,
    All,
    Any,
    AtLeast,
}

/// One that is listed twice is picked twice as often.
const KINDS: [Kind; 9] = {
    use Kind::*;
    [And, And, Or, Or, Xor, Sub, All, Any, AtLeast]
};

fn a_column(rng: &mut Rng) -> (Query<'static>, Model) {
    static COLUMN: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let mut rng = Rng::with_seed(31);
        (0..140_001).map(|row| if row < 70_000 { 9 } else { rng.u8(..) }).collect()
    });
    let bounds = rng.u8(..20)..[21, 40, 255][rng.usize(..3)];
    let rows = (0u32..).zip(&*COLUMN).filter(|(_, value)| bounds.contains(value));
    (Query::matching(&COLUMN, bounds.clone()), Model::from_sorted(rows.map(|(row, _)| row)))
}

fn an_indexed_view(rng: &mut Rng) -> (TreemapQuery<'static>, Model) {
    static BYTES: LazyLock<[Vec<u8>; 4]> = LazyLock::new(|| {
        [1, 2, 3, 4].map(|seed| shapes::treemap(&mut Rng::with_seed(seed)).to_bytes())
    });
    static VIEWS: LazyLock<[uproar::IndexedTreemapView<'static>; 4]> = LazyLock::new(|| {
        BYTES.each_ref().map(|bytes| RoaringTreemapView::new(bytes).unwrap().indexed())
    });
    let view = &VIEWS[rng.usize(..4)];
    (view.into(), Model::from_sorted(view))
}

macro_rules! random_queries {
    ($name:ident, $query:ident, $view:ident, $stored:ident, $fresh:path, $probe:path, $to_set:ident, $special:path) => {
        #[test]
        fn $name() {
            fn random<'a>(
                rng: &mut Rng,
                leaves: &[($query<'a>, Model)],
                budget: usize,
            ) -> ($query<'a>, Model) {
                if budget <= 1 && rng.u8(..6) > 0 {
                    return leaves[rng.usize(..leaves.len())].clone();
                } else if budget <= 1 {
                    let first = $probe(rng);
                    let last = first.saturating_add(shapes::reach(rng).into());
                    return ($query::range(first..=last), Model::range(first.into(), last.into()));
                }
                let kind = shapes::pick(&KINDS, rng);
                if !matches!(kind, Kind::All | Kind::Any | Kind::AtLeast) {
                    // Lopsided splits make deep trees.
                    let left = [1, budget - 1, budget / 2][rng.usize(..3)];
                    let ((a, x), (b, y)) =
                        (random(rng, leaves, left), random(rng, leaves, budget - left));
                    return match kind {
                        Kind::And => (a & b, x.combine(&y, |x, y| x & y)),
                        Kind::Or => (a | b, x.combine(&y, |x, y| x | y)),
                        Kind::Xor => (a ^ b, x.combine(&y, |x, y| x ^ y)),
                        _ => (a - b, x.combine(&y, |x, y| x & !y)),
                    };
                }
                let count = if kind == Kind::All { 2 } else { rng.usize(1..=budget) };
                let (parts, models): (Vec<_>, Vec<_>) =
                    (0..count).map(|_| random(rng, leaves, budget / count)).unzip();
                let (query, k) = match (kind, rng.usize(2..5)) {
                    (Kind::All, _) => ($query::all(parts), count),
                    (Kind::Any, _) => ($query::any(parts), 1),
                    (_, k) => ($query::at_least(k, parts), k),
                };
                (query, at_least(k, &models, &Model::range(0, u64::MAX)))
            }

            let rng = &mut Rng::with_seed(30);
            on_every_backend(|| {
                for round in rounds(4) {
                    let sets = [(); 8].map(|()| $fresh(rng));
                    let bytes = sets.each_ref().map(|set| set.to_bytes());
                    let stored = $stored::new(&bytes[2]).unwrap();
                    // The last round has only owned sets, which take other paths.
                    let leaf = |index: usize| match if round == 3 { 3 } else { index % 4 } {
                        0 => $view::new(&bytes[index]).unwrap().into(),
                        1 => (&$view::from_trusted(&bytes[index]).unwrap()).into(),
                        2 if index == 2 => (&stored).into(),
                        _ => $query::from(&sets[index]),
                    };
                    let mut leaves = Vec::from_iter(
                        (0..8).map(|index| (leaf(index), Model::from_sorted(&sets[index]))),
                    );
                    leaves.extend([(); 2].map(|()| $special(rng)));
                    for budget in [1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 8, 12, 20, 45, 90] {
                        let (query, model) = random(rng, &leaves, budget);
                        let set = query.$to_set();
                        set.internal_validate().unwrap();
                        assert_eq!(Model::from_sorted(&set), model, "{query:?}");
                        assert_eq!(
                            (query.len(), query.is_empty()),
                            (model.len(), model.len() == 0),
                            "{query:?}"
                        );

                        let (mut values, mut expected) = (query.iter(), set.iter());
                        let mut targets = [(); 8].map(|()| $probe(rng));
                        targets[2..].sort_unstable();
                        for target in targets {
                            assert_eq!(
                                query.contains(target),
                                model.contains(target.into()),
                                "{query:?}"
                            );
                            let count = rng.usize(..600);
                            assert_eq!(
                                values.next_many(&mut vec![0; count]),
                                expected.next_many(&mut vec![0; count])
                            );
                            assert_eq!(
                                values.clone().nth(20 * count),
                                expected.clone().nth(20 * count)
                            );
                            values.advance_to(target);
                            expected.advance_to(target);
                            assert_eq!(values.next(), expected.next());
                        }
                        assert!(values.eq(expected));

                        let (mut values, mut expected) = (query.iter_rev(), set.iter());
                        for target in targets.into_iter().rev() {
                            let count = rng.usize(..600);
                            assert_eq!(
                                values.next_many(&mut vec![0; count]),
                                expected.next_many_back(&mut vec![0; count])
                            );
                            assert_eq!(
                                values.clone().nth(20 * count),
                                expected.clone().nth_back(20 * count)
                            );
                            values.advance_back_to(target);
                            expected.advance_back_to(target);
                            assert_eq!(values.next(), expected.next_back(), "{query:?}");
                        }
                        assert!(query.iter_rev().eq(set.iter().rev()), "{query:?}");

                        let mut values = query.iter();
                        let ranges = std::iter::from_fn(|| values.next_range());
                        assert!(
                            ranges
                                .map(|range| (u64::from(*range.start()), u64::from(*range.end())))
                                .eq(model.ranges())
                        );

                        let size = [0, 1, 1000, 20_000][rng.usize(..4)];
                        let (mut mask, mut expected) = (vec![0xA5; size], vec![0; size]);
                        query.copy_to_lsb0_bytes(targets[0], &mut mask);
                        set.copy_to_lsb0_bytes(targets[0], &mut expected);
                        assert!(mask == expected, "{query:?}");

                        let lens = leaves[..8]
                            .iter()
                            .map(|(_, other)| model.combine(other, |a, b| a & b).len());
                        assert_eq!(
                            query.intersection_lens(&sets),
                            Vec::from_iter(lens),
                            "{query:?}"
                        );
                        assert_eq!(
                            query.intersection_lens([&stored]),
                            [stored.view().intersection_len(&set)]
                        );
                    }
                }
            });
        }
    };
}

random_queries!(
    of_bitmaps,
    Query,
    RoaringView,
    StoredBitmap,
    shapes::bitmap,
    shapes::probe,
    to_bitmap,
    a_column
);
random_queries!(
    of_treemaps,
    TreemapQuery,
    RoaringTreemapView,
    StoredTreemap,
    shapes::treemap,
    shapes::treemap_probe,
    to_treemap,
    an_indexed_view
);

#[test]
fn no_parts_and_whole_universes() {
    let (none, set) = (Vec::<Query<'_>>::new, RoaringTreemap::from([5, u64::MAX]));
    assert_eq!(
        [
            Query::all(none()),
            Query::at_least(0, none()),
            Query::any(none()),
            Query::at_least(2, none())
        ]
        .map(|q| q.len()),
        [1 << 32, 1 << 32, 0, 0]
    );
    assert!(Query::range(..).to_bitmap().is_full() && Query::range(5..5).is_empty());

    let all = || TreemapQuery::range(..);
    assert_eq!(
        [all().len(), (all() - &set).len(), (all() ^ TreemapQuery::range(9..)).len()],
        [u64::MAX, u64::MAX - 1, 9]
    );
    assert_eq!((all() - (all() - &set)).to_treemap(), set);
    let many = (0..40).map(|_| TreemapQuery::from(&set)).chain([all()]);
    assert!(TreemapQuery::at_least(2, many).iter().eq(&set));
}

#[test]
fn it_prints_as_it_was_written() {
    let set = RoaringBitmap::new();
    let query = Query::range(1..3) - (Query::at_least(2, [&set, &set]) | &set);
    assert_eq!(format!("{query:?}"), "Query<(1..=2 - (at_least(2, set, set) | set))>");
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly has no threads")]
fn huge_queries_fit_a_small_stack() {
    const SIZE: u32 = 100_000;
    let work = || {
        let sets = Vec::from_iter((0..SIZE).map(|index| RoaringBitmap::from([index * 40_000])));
        let wide = Query::any(&sets);
        assert_eq!(
            (wide.len(), (Query::range(..) - &wide).len()),
            (SIZE.into(), (1 << 32) - u64::from(SIZE))
        );
        assert!(Query::all(&sets).is_empty() && Query::at_least(2, &sets).is_empty());

        // Nested on either side, through operators that cannot be flattened into each other.
        let sets = Vec::from_iter(
            (0..7).map(|index| RoaringBitmap::from_iter((index..90).step_by(index as usize + 1))),
        );
        let (mut deep, mut expected) = (Query::from(&sets[0]), sets[0].clone());
        for level in 0..SIZE as usize {
            let set = &sets[level % 7];
            (deep, expected) = match level % 5 {
                0 => (deep | set, expected | set),
                1 => (Query::from(set) - deep, set - expected),
                2 => (deep ^ set, expected ^ set),
                3 => (
                    Query::at_least(2, [set.into(), deep, (&sets[0]).into()]),
                    (expected | set) & &sets[0],
                ),
                _ => (Query::all([(&sets[0]).into(), deep]), expected & &sets[0]),
            };
        }
        assert!(
            !expected.is_empty()
                && deep.clone().to_bitmap() == expected
                && deep.iter().eq(&expected)
        );
        assert!((0..9).all(|value| deep.contains(value) == expected.contains(value)));
        assert!(format!("{deep:?}").len() > 5 * SIZE as usize);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
#[should_panic = "is corrupt"]
fn a_corrupt_view_gets_into_no_set() {
    let mut bytes = RoaringBitmap::from([1, 2, 3]).to_bytes();
    bytes[16] = 9;
    _ = Query::from(RoaringView::from_trusted(&bytes).unwrap()).to_bitmap();
}

/// On a 32-bit target, where CI runs these with overflow checks.
#[test]
fn cost_estimates_do_not_overflow() {
    let holes = Query::any((0..256).map(|index| Query::range(4 * index..4 * index + 2)));
    assert_eq!((Query::range(0..65_536) - holes).len(), 65_024);

    // Each operand costs about 2^16 to unite, and there are more than 2^16.
    let bytes =
        crate::common::run_bytes(&[(0, &Vec::from_iter((0..32_768).map(|run| (2 * run, 0))))]);
    let (evens, few) = (uproar::RoaringView::new(&bytes).unwrap(), RoaringBitmap::from([2, 4]));
    assert_eq!((Query::from(&few) & Query::any(vec![evens; 70_000])).len(), 2);
}

#[test]
fn a_wide_union_may_fill_up_before_its_last_operand() {
    let halves = [0, 1].map(|start| RoaringBitmap::from_iter((start..1 << 16).step_by(2)));
    let sets = [&halves[0], &halves[1], &halves[0], &RoaringBitmap::from([7, 1 << 20])];
    // The range keeps it from being handed to the plain operators.
    let union = (Query::any(sets) | Query::range(5..6)).to_bitmap();
    assert!(union.iter().eq((0..1 << 16).chain([1 << 20])));
    assert_eq!(union.internal_validate(), Ok(()));
}

#[test]
fn small_queries_of_every_length_match_the_operators() {
    let without = |value: u32| RoaringBitmap::from_iter((0..100).filter(|&other| other != value));
    let (required, excluded) =
        (Vec::from_iter((0..40).map(without)), (50..90).map(|value| [value]));
    let excluded = Vec::from_iter(excluded.map(RoaringBitmap::from));
    for (kept, taken) in [(1, 0), (1, 1), (32, 0), (1, 31), (16, 16), (17, 16), (33, 0), (40, 40)] {
        let all = Query::all(&required[..kept]);
        let query = excluded[..taken].iter().fold(all, |query, set| query - set);
        let expected = (kept as u32..50).chain(50 + taken as u32..100);
        assert!(query.to_bitmap().iter().eq(expected), "{kept} required, {taken} excluded");
    }
}

#[test]
fn whole_universes_are_one_range_and_end_at_the_top() {
    let set = RoaringTreemap::from([5, 1 << 50]);
    let query = TreemapQuery::range(..) - &set;
    let mut rows = query.iter();
    let ranges = Vec::from_iter(std::iter::from_fn(|| rows.next_range()));
    assert_eq!(ranges, [0..=4, 6..=(1 << 50) - 1, (1 << 50) + 1..=u64::MAX]);
    assert!(query.iter_rev().take(2).eq([u64::MAX, u64::MAX - 1]));
    assert_eq!(query.intersection_lens([&set, &RoaringTreemap::from([6, u64::MAX])]), [0, 2]);

    let mut mask = [0; 2];
    Query::range(..).copy_to_lsb0_bytes(u32::MAX - 2, &mut mask);
    assert_eq!(mask, [0b111, 0]);
}

#[test]
fn wide_unions_of_small_sets_in_every_position() {
    let rng = &mut Rng::with_seed(32);
    for (count, bits) in [(33, 20), (300, 28), (700, 40), (700, 64)] {
        let mut small =
            |size: usize| RoaringTreemap::from_iter((0..size).map(|_| rng.u64(..) >> (64 - bits)));
        let sets = Vec::from_iter((0..count).map(|index| small(index % 6)));
        let bytes = Vec::from_iter(sets.iter().map(RoaringTreemap::to_bytes));
        let views =
            Vec::from_iter(bytes.iter().map(|bytes| RoaringTreemapView::new(bytes).unwrap()));
        let union = sets.iter().fold(RoaringTreemap::new(), |union, set| union | set);
        let some = RoaringTreemap::from_iter(union.iter().step_by(7)) | small(50);
        for any in [TreemapQuery::any(&sets), TreemapQuery::any(&views)] {
            assert_eq!((any.len(), any.to_treemap()), (union.len(), union.clone()));
            assert!(any.iter().eq(&union) && any.iter_rev().eq(union.iter().rev()));
            assert_eq!((&some & &any).to_treemap(), &some & &union);
            assert_eq!((&some - &any).to_treemap(), &some - &union);
            assert_eq!(
                (TreemapQuery::range(1..) - any).len(),
                u64::MAX - union.range_cardinality(1..)
            );
        }
    }
}

/// The values thin out and crowd together, so that the keys which are read at once become more and fewer.
macro_rules! long_lists_of_sparse_sets {
    ($name:ident, $set:ident, $query:ident, $value:ty) => {
        #[test]
        fn $name() {
            let rng = &mut Rng::with_seed(34);
            for (count, size) in [(40, 3), (90, 120), (1500, 30)] {
                let mut draw = || match (rng.u8(..4), rng.u64(..) as $value) {
                    (0, value) => value >> rng.u32(..<$value>::BITS),
                    (1, value) => !(value >> rng.u32(..<$value>::BITS)),
                    (2, value) => (5 << 28) + value % (3 << 16),
                    (_, value) => value,
                };
                let mut sets =
                    Vec::from_iter((0..count).map(|_| $set::from_iter((0..size).map(|_| draw()))));
                // Two values cancel out all of their chunks, and some members are not sparse.
                sets.extend([[77 << 16, 9 << 28]; 2].map($set::from));
                sets.extend((0..count / 20).map(|at| $set::from_iter(at << 20..(at << 20) + 99)));
                let union = sets.iter().fold($set::new(), |union, set| union | set);
                let odd = sets.iter().fold($set::new(), |odd, set| odd ^ set);
                let xor = sets.iter().map($query::from).reduce(|odd, set| odd ^ set).unwrap();
                let some = $set::from_iter(union.iter().step_by(37));
                for (query, expected) in [($query::any(&sets), &union), (xor, &odd)] {
                    assert_eq!(query.len(), expected.len());
                    assert!(
                        query.iter().eq(expected) && query.iter_rev().eq(expected.iter().rev())
                    );
                    assert!((&some & &query).iter_rev().eq((&some & expected).iter().rev()));
                    assert!((&some - &query).iter().eq(&some - expected));
                    let mut values = query.iter();
                    for from in some.iter().step_by(5) {
                        values.advance_to(from);
                        assert_eq!(values.clone().next(), expected.next_value(from));
                    }
                }
            }
        }
    };
}

long_lists_of_sparse_sets!(long_lists_of_sparse_bitmaps, RoaringBitmap, Query, u32);
long_lists_of_sparse_sets!(long_lists_of_sparse_treemaps, RoaringTreemap, TreemapQuery, u64);

#[test]
fn facet_counts_over_more_chunks_and_sets_than_a_batch() {
    let rng = &mut Rng::with_seed(33);
    let mut draw =
        |count: usize| RoaringBitmap::from_iter((0..count).map(|_| rng.u32(..300 << 16)));
    let mut sets = Vec::from_iter((0..40).map(|index| draw(index * index * 20)));
    sets.push(RoaringBitmap::from_iter((0..200_000).step_by(3)));
    for filter in [draw(0), draw(500), draw(30_000), draw(200_000)] {
        let expected = Vec::from_iter(sets.iter().map(|set| (set & &filter).len()));
        assert_eq!(Query::from(&filter).intersection_lens(&sets), expected);
    }
    assert!(Query::range(..).intersection_lens(&sets[..0]).is_empty());
}

/// Each of these would take minutes if an operand were visited at keys where it has nothing new.
#[test]
fn operands_cost_nothing_at_keys_that_they_lack() {
    let sets = Vec::from_iter((0..100_000).map(|key| RoaringTreemap::from([key << 32])));
    let union = TreemapQuery::any(&sets).to_treemap();
    assert_eq!(TreemapQuery::from(&union).intersection_lens(&sets), vec![1; sets.len()]);

    let ranges = || (1..=30_000).map(|index| TreemapQuery::range(index << 33..1 << 50));
    assert_eq!(TreemapQuery::any(ranges()).len(), (1 << 50) - (1 << 33));
    assert_eq!(TreemapQuery::at_least(7, ranges()).len(), (1 << 50) - (7 << 33));
    assert_eq!(ranges().reduce(|all, range| all ^ range).unwrap().len(), 15_000 << 33);
}

#[test]
fn an_iterator_passes_full_chunks_at_once() {
    let hole = RoaringTreemap::from([5]);
    let live = TreemapQuery::range(..1 << 60) - &hole;
    assert_eq!((live.iter().last(), live.iter().max()), (Some((1 << 60) - 1), Some((1 << 60) - 1)));
    assert_eq!(live.iter_rev().last(), Some(0));
    let live = live & TreemapQuery::range(..1 << 32);
    assert_eq!(
        (live.iter().count(), live.iter().nth(4_000_000_000)),
        (u32::MAX as usize, Some(4_000_000_001))
    );
}
