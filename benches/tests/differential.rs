//! Long random sequences of every operation, applied to us, a model and CRoaring.

#[path = "../../tests/common/mod.rs"]
mod common;

use common::{Model, on_every_backend, shapes};
use croaring::{Bitmap, Bitmap64, Portable};
use fastrand::Rng;
use uproar::{MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

const STEPS: usize = 700;

/// One set, three times.
#[derive(Clone)]
struct Triple<O, C> {
    ours: O,
    peer: C,
    model: Model,
}

/// A sequence over one width. `$special` applies a step that only that width has.
macro_rules! sequence {
    ($name:ident, $owned:ident, $view:ident, $peer:ident, $fresh:path, $probe:path, $special:expr) => {
        #[test]
        fn $name() {
            let fresh = |rng: &mut Rng| {
                let ours = $fresh(rng);
                Triple { peer: $peer::of(&ours.to_vec()), model: Model::from_sorted(&ours), ours }
            };
            let mut seed = 0;
            on_every_backend(|| {
                seed += 1;
                let rng = &mut Rng::with_seed(seed);
                let mut pool = Vec::from_iter((0..4).map(|_| fresh(rng)));
                let mut snapshots = Vec::new();
                for step in 0..STEPS {
                    let (other, slot) = (pool[rng.usize(..4)].clone(), rng.usize(..4));
                    let set = &mut pool[slot];
                    let first = set.ours.select(rng.u32(..=set.ours.len() as u32).into()).filter(|_| rng.bool()).unwrap_or_else(|| $probe(rng));
                    let last = first.saturating_add(shapes::reach(rng).into());
                    let (one, range) = (Model::range(first.into(), first.into()), Model::range(first.into(), last.into()));
                    let (action, before, bytes) = (rng.u8(..20), set.model.len(), other.ours.to_bytes());
                    macro_rules! operator {
                        ($op:tt, $assign:tt, $in_place:ident, $keep:expr) => {{
                            match rng.u8(..3) {
                                0 => set.ours = &set.ours $op &other.ours,
                                1 => set.ours $assign &other.ours,
                                _ => set.ours $assign $view::new(&bytes).unwrap(),
                            }
                            set.peer.$in_place(&other.peer);
                            set.model = set.model.combine(&other.model, $keep);
                        }};
                    }
                    match action {
                        0 | 1 => {
                            assert_eq!(set.ours.insert(first), set.peer.add_checked(first));
                            set.model = set.model.combine(&one, |a, b| a | b);
                        }
                        2 | 3 => {
                            assert_eq!(set.ours.remove(first), set.peer.remove_checked(first));
                            set.model = set.model.combine(&one, |a, b| a & !b);
                        }
                        4 => {
                            set.peer.add_range(first..=last);
                            set.model = set.model.combine(&range, |a, b| a | b);
                            assert_eq!(set.ours.insert_range(first..=last), set.model.len() - before);
                        }
                        5 => {
                            set.peer.remove_range(first..=last);
                            set.model = set.model.combine(&range, |a, b| a & !b);
                            assert_eq!(set.ours.remove_range(first..=last), before - set.model.len());
                        }
                        6 => {
                            set.ours.flip_range(first..=last);
                            set.peer.flip_inplace(first..=last);
                            set.model = set.model.combine(&range, |a, b| a ^ b);
                        }
                        7 => operator!(&, &=, and_inplace, |a, b| a & b),
                        8 => operator!(|, |=, or_inplace, |a, b| a | b),
                        9 => operator!(^, ^=, xor_inplace, |a, b| a ^ b),
                        10 => operator!(-, -=, andnot_inplace, |a, b| a & !b),
                        11 => _ = (set.ours.optimize(), set.peer.run_optimize()),
                        12 => set.ours.shrink_to_fit(),
                        13 => set.ours = $owned::from_bytes(&set.peer.serialize::<Portable>()).unwrap().0,
                        14 => snapshots.push((set.ours.clone(), set.ours.to_bytes())),
                        15 => *set = fresh(rng),
                        16 => {
                            let third = fresh(rng);
                            set.ours = [&set.ours, &other.ours, &third.ours].union();
                            set.peer = set.peer.or(&other.peer).or(&third.peer);
                            set.model = set.model.combine(&other.model, |a, b| a | b).combine(&third.model, |a, b| a | b);
                        }
                        17 => {
                            set.ours.retain(|value| value < first || value > last || value % 3 == 0);
                            let dropped = Vec::from_iter((first..=last).filter(|value| value % 3 != 0));
                            // Not `remove_many`: CRoaring 5.2's crashes when it empties a 64-bit container.
                            dropped.iter().for_each(|&value| set.peer.remove(value));
                            set.model = set.model.combine(&Model::from_sorted(dropped), |a, b| a & !b);
                        }
                        _ => $special(set, &other, rng),
                    }

                    let Triple { ours, peer, model } = &*set;
                    let context = format!("seed {seed}, step {step}, action {action}");
                    assert_eq!(ours.internal_validate(), Ok(()), "{context}");
                    assert_eq!(Model::from_sorted(ours), *model, "{context}");
                    assert_eq!($peer::try_deserialize::<Portable>(&ours.to_bytes()).as_ref(), Some(peer), "{context}");
                    assert_eq!((ours.len(), ours.min(), ours.max()), (peer.cardinality(), peer.minimum(), peer.maximum()));
                    assert_eq!((ours.contains(last), ours.rank(last)), (model.contains(last.into()), peer.rank(last)));
                    assert_eq!(ours.select(first % 9000).map(u64::from), model.select((first % 9000).into()));
                    assert_eq!(ours.range_cardinality(first..=last), model.within(first.into(), last.into()).len());
                    assert_eq!(ours.intersection_len(&other.ours), peer.and_cardinality(&other.peer));
                    assert_eq!((ours.is_subset(&other.ours), *ours == other.ours), (peer.is_subset(&other.peer), *model == other.model));
                }
                assert!(snapshots.len() > 10 && snapshots.iter().all(|(set, bytes)| set.to_bytes() == *bytes), "a clone changed");
            });
        }
    };
}

fn bitmap_step(
    set: &mut Triple<RoaringBitmap, Bitmap>,
    other: &Triple<RoaringBitmap, Bitmap>,
    rng: &mut Rng,
) {
    match rng.u8(..4) {
        0 => {
            let by = rng.i64(-70_000..70_000);
            *set = Triple {
                ours: set.ours.shifted(by),
                peer: set.peer.add_offset(by),
                model: set.model.shifted(by),
            };
        }
        1 => _ = (set.ours.remove_run_compression(), set.peer.remove_run_compression()),
        2 => {
            set.ours = RoaringBitmap::at_least(3, [&set.ours, &other.ours, &set.ours]);
            set.peer.and_inplace(&other.peer);
            set.model = set.model.combine(&other.model, |a, b| a & b);
        }
        _ => {
            let n = u64::from(shapes::reach(rng) / 10);
            set.ours.remove_smallest(n);
            set.ours.remove_biggest(n);
            let kept = set
                .model
                .select(n)
                .zip(set.model.len().checked_sub(n + 1).and_then(|rank| set.model.select(rank)));
            set.model =
                kept.map_or(Model::default(), |(first, last)| set.model.within(first, last));
            set.peer.and_inplace(&kept.map_or(Bitmap::new(), |(first, last)| {
                Bitmap::from_range(first as u32..=last as u32)
            }));
        }
    }
}

fn treemap_step(
    set: &mut Triple<RoaringTreemap, Bitmap64>,
    _: &Triple<RoaringTreemap, Bitmap64>,
    rng: &mut Rng,
) {
    let values =
        Vec::from_iter((0..100).map(|_| rng.u64(..)).collect::<std::collections::BTreeSet<_>>());
    set.ours.extend(values.iter().rev());
    set.peer.add_many(&values);
    set.model = set.model.combine(&Model::from_sorted(values), |a, b| a | b);
}

sequence!(bitmap, RoaringBitmap, RoaringView, Bitmap, shapes::bitmap, shapes::probe, bitmap_step);
sequence!(
    treemap,
    RoaringTreemap,
    RoaringTreemapView,
    Bitmap64,
    shapes::treemap,
    shapes::treemap_probe,
    treemap_step
);
