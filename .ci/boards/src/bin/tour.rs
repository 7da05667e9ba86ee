//! Pairs every container form with every other, and checks each answer against plain arithmetic.

#![no_std]
#![no_main]

extern crate alloc;

use alloc::vec;

use semihosting::println;
use uproar::{Backend, MultiOps, Query, RankIndex, RoaringBitmap, RoaringTreemap, RoaringView};
use uproar_boards as _;

/// The values lie in the second half of one chunk and the start of the next.
const VALUES: core::ops::Range<u32> = 40_000..66_000;

/// Short and long arrays, bitsets, and few and many runs.
const FORMS: [fn(u32) -> bool; 7] = [
    |x| x % 9001 == 0,
    |x| x % 37 == 0,
    |x| x % 29 == 3,
    |x| x % 3 == 0,
    |x| x % 5 < 2,
    |x| x > 50_000,
    |x| x % 300 < 110,
];

#[track_caller]
fn check(set: &RoaringBitmap, has: impl Fn(u32) -> bool) {
    set.internal_validate().unwrap();
    assert!(set.iter().eq(VALUES.filter(|&x| has(x))));
}

fn build(has: fn(u32) -> bool) -> RoaringBitmap {
    let mut set = RoaringBitmap::from_iter(VALUES.filter(|&x| has(x)));
    set.optimize();
    set
}

fn alone(set: &RoaringBitmap, has: fn(u32) -> bool) {
    assert!(set.iter().rev().eq(VALUES.rev().filter(|&x| has(x))));
    let (index, mut stretches) = (RankIndex::new(set), set.iter());
    for (rank, value) in (0..).zip(set).step_by(97) {
        assert_eq!(
            (set.select(rank), set.rank(value), index.position(value)),
            (Some(value), u64::from(rank) + 1, Some(rank))
        );
    }
    assert!(core::iter::from_fn(|| stretches.next_range()).flatten().eq(set));

    // Where there are no atomics a clone is a copy; elsewhere it shares. Either way it stands alone.
    let mut edited = set.clone();
    edited.remove_range(45_000..46_000);
    VALUES.step_by(501).for_each(|x| _ = edited.insert(x));
    check(&edited, |x| {
        has(x) && !(45_000..46_000).contains(&x) || (x - VALUES.start).is_multiple_of(501)
    });
    check(set, has);

    let far = RoaringTreemap::from_bitmaps([(7, edited)]).shifted(-(7 << 32));
    assert_eq!(far.min(), Some(VALUES.start.into()));
}

#[unsafe(no_mangle)]
fn run() {
    println!("back end: {}", Backend::active());
    for (offset, right) in FORMS.into_iter().enumerate() {
        // Each set is viewed at another alignment.
        let b = build(right);
        alone(&b, right);
        let mut bytes = vec![0; offset + b.serialized_size()];
        b.write_to_slice(&mut bytes[offset..]).unwrap();
        drop(b);
        let b = RoaringView::new(&bytes[offset..]).unwrap();
        assert!(b.iter().eq(VALUES.filter(|&x| right(x))));
        for left in FORMS {
            let a = build(left);
            check(&(&a & b), |x| left(x) && right(x));
            check(&(&a | b), |x| left(x) || right(x));
            check(&(a.clone() ^ b), |x| left(x) != right(x));
            check(&(a.clone() - b), |x| left(x) && !right(x));
            check(&([b, b, b].union() - &a), |x| right(x) && !left(x));
            let common = VALUES.filter(|&x| left(x) && right(x)).count() as u64;
            assert_eq!([b.intersection_len(&a), (Query::from(&a) & b).len()], [common; 2]);
        }
    }
}
