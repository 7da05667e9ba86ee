//! Where no operand has a run container and `roaring` makes none, the bytes are the same.

#![cfg(feature = "std")]

use fastrand::Rng;
use uproar::{MultiOps as _, RoaringBitmap};

use roaring::MultiOps as _;

use crate::common::{on_every_backend, shapes};

/// The same steps in both crates. `$special` is one more, that only this width has in `roaring`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    Insert,
    Remove,
    InsertRange,
    RemoveRange,
    Extend,
    Append,
    Retain,
    AndAssign,
    OrAssign,
    XorAssign,
    SubAssign,
    AndThenOr,
    OrThenXor,
    UnionOfBorrowed,
    UnionOfOwned,
    XorOfMany,
    AndAndSubOfMany,
    Push,
    OfThisWidth,
}

/// One that is listed twice is picked twice as often.
const ACTIONS: [Action; 23] = {
    use Action::*;
    [
        Insert,
        Remove,
        InsertRange,
        InsertRange,
        InsertRange,
        RemoveRange,
        Extend,
        Append,
        Retain,
        AndAssign,
        OrAssign,
        XorAssign,
        SubAssign,
        AndThenOr,
        OrThenXor,
        UnionOfBorrowed,
        UnionOfBorrowed,
        UnionOfOwned,
        XorOfMany,
        AndAndSubOfMany,
        Push,
        OfThisWidth,
        OfThisWidth,
    ]
};

macro_rules! sequence {
    ($name:ident, $set:ident, $value:ty, $high:expr, $has_runs:expr, |$x:ident, $n:ident| $special:expr) => {
        #[test]
        fn $name() {
            let (mut seed, mut compared, mut filled) = (0, 0, 0);
            on_every_backend(|| {
                seed += 1;
                let rng = &mut Rng::with_seed(seed);
                let chunk = |rng: &mut Rng| -> $value {
                    $high(&mut *rng) | <$value>::from(rng.u8(..2)) << 16
                };
                let fresh = |rng: &mut Rng| {
                    let mut values = Vec::new();
                    for _ in 0..rng.u8(1..4) {
                        let (high, size) =
                            (chunk(rng), shapes::SIZES[rng.usize(..shapes::SIZES.len())]);
                        let lows = match rng.u8(..4) {
                            0 => Vec::from_iter((rng.u16(..2)..=u16::MAX).step_by(2)),
                            _ => shapes::lows(shapes::pick(&shapes::SHAPES, rng), size, rng),
                        };
                        values.extend(lows.into_iter().map(|low| high | <$value>::from(low)));
                    }
                    (uproar::$set::from_iter(&values), roaring::$set::from_iter(&values))
                };
                let mut pool = [(); 3].map(|()| fresh(rng));
                for step in 0..500 {
                    let (slot, action) = (rng.usize(..3), shapes::pick(&ACTIONS, rng));
                    let first = chunk(rng)
                        + <$value>::from([0, 1, rng.u16(..), rng.u16(..20)][rng.usize(..4)]);
                    let last = [first | 0xFFFF, first + <$value>::from(shapes::reach(rng) / 3)]
                        [usize::from(rng.u8(..4) > 0)];
                    let $n = u64::from(shapes::reach(rng));
                    macro_rules! apply {
                        ($side:tt) => {{
                            let (a, b) = (
                                pool[(slot + 1) % 3].$side.clone(),
                                pool[(slot + 2) % 3].$side.clone(),
                            );
                            let $x = &mut pool[slot].$side;
                            match action {
                                Action::Insert => _ = $x.insert(first),
                                Action::Remove => _ = $x.remove(first),
                                Action::InsertRange => _ = $x.insert_range(first..=last),
                                Action::RemoveRange => _ = $x.remove_range(first..=last),
                                Action::Extend => $x.extend(first..=last),
                                Action::Append => _ = $x.append(first..=last),
                                Action::Retain => $x.retain(|value| value < first || value % 5 > 0),
                                Action::AndAssign => *$x &= &a,
                                Action::OrAssign => *$x |= &a,
                                Action::XorAssign => *$x ^= &a,
                                Action::SubAssign => *$x -= &a,
                                Action::AndThenOr => *$x = (&a & &b) | (&*$x - &b),
                                Action::OrThenXor => *$x = (&a | &b) ^ (&*$x ^ &b),
                                Action::UnionOfBorrowed => *$x = [&*$x, &a, &b].union(),
                                Action::UnionOfOwned => *$x = [$x.clone(), a.clone(), b, a].union(),
                                Action::XorOfMany => *$x = [&*$x, &a, &b].symmetric_difference(),
                                Action::AndAndSubOfMany => {
                                    *$x = [&*$x, &a].intersection() | [&a, &b, &*$x].difference()
                                }
                                // `roaring` checks the order within one bucket only.
                                Action::Push => {
                                    _ = $x.max() < Some(last) && $x.try_push(last).is_ok()
                                }
                                Action::OfThisWidth => $special,
                            }
                        }};
                    }
                    apply!(0);
                    apply!(1);
                    let (ours, theirs) = &pool[slot];
                    let context = format!("seed {seed}, step {step}, {action:?}");
                    assert_eq!(ours.len(), theirs.len(), "{context}");
                    if $has_runs(theirs) || ours.is_empty() {
                        pool[slot] = fresh(rng);
                        continue;
                    }
                    let mut expected = Vec::new();
                    theirs.serialize_into(&mut expected).unwrap();
                    assert!(ours.to_bytes() == expected, "{context}");
                    compared += 1;
                    filled += usize::from(ours.contains_range(first & !0xFFFF..=first | 0xFFFF));
                }
            });
            assert!(
                compared > 300 && filled > 10,
                "{compared} compared, {filled} with a full chunk"
            );
        }
    };
}

fn has_runs(set: &roaring::RoaringBitmap) -> bool {
    set.statistics().n_run_containers > 0
}

sequence!(bitmaps, RoaringBitmap, u32, |_| 0, has_runs, |set, n| match n % 2 {
    0 => set.remove_smallest(n),
    _ => set.remove_biggest(n),
});
sequence!(
    treemaps,
    RoaringTreemap,
    u64,
    |rng: &mut Rng| u64::from(rng.u8(..4) == 0) << 32,
    |set: &roaring::RoaringTreemap| set.bitmaps().any(|(_, bucket)| has_runs(bucket)),
    |set, n| _ = set.remove_range(n << 16..)
);

#[test]
fn a_union_that_fills_a_chunk_is_a_bitset() {
    let [evens, odds] = [0, 1].map(|first| RoaringBitmap::from_iter((first..65_536).step_by(2)));
    let full = [&evens, &odds, &evens].union();
    assert_eq!(
        [full.serialized_size(), [&evens, &full, &odds].union().serialized_size()],
        [8208; 2]
    );
}

#[test]
fn our_own_additions_make_no_runs_of_values() {
    for size in [5, 100, 5000, 65_536] {
        let set = RoaringBitmap::from_iter(0..size);
        let mut mask = vec![0; 8192];
        set.copy_to_lsb0_bytes(0, &mut mask);
        for made in [
            RoaringBitmap::at_least(2, [&set, &set, &set]),
            set.shifted(9),
            RoaringBitmap::from_lsb0_bytes(0, &mask),
            (uproar::Query::at_least(2, [&set, &set]) | &set).to_bitmap(),
        ] {
            assert_eq!((made.len(), made.statistics().n_run_containers), (size.into(), 0));
        }
    }
}

#[test]
fn runs_never_tie_with_an_array() {
    let is_array = |set: &RoaringBitmap| set.statistics().n_array_containers == 1;
    let mut set = RoaringBitmap::new();
    set.insert_range(0..4);
    assert!(!is_array(&set));
    let (mut removed, mut inserted, mut cut) = (set.clone(), set.clone(), set.clone());
    _ = (removed.remove(3), inserted.insert(9), cut.remove_smallest(1));
    let mut read =
        RoaringBitmap::from_bytes(&crate::common::run_bytes(&[(0, &[(0, 2)])])).unwrap().0;
    assert!(
        read.optimize()
            && [removed, inserted, cut, read, set - RoaringBitmap::from([0])].iter().all(is_array)
    );
}
