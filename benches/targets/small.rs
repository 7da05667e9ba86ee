//! Many small sets of scattered 32-bit values, for which a user's other choice is a sorted `Vec`.

use std::hint::black_box;

use fastrand::Rng;
use uproar::{MultiOps, RoaringBitmap};

use crate::common::data::{Data, sorted};
use crate::common::passes::{Orders, over_each, over_pairs, over_probes};
use crate::common::timing::race_agreeing;
use crate::common::{geometric_mean, print_heading, print_row};

/// The most values in a set, what they lie below, and how many sets there are.
const SHAPES: [(usize, u32, usize); 4] =
    [(6, 10_000_000, 5000), (32, 10_000_000, 5000), (256, 10_000_000, 2000), (4000, u32::MAX, 200)];

const UNITED: usize = 50;

const COLUMNS: [&str; 9] = [
    "build",
    "rising inserts",
    "iterate",
    "contains",
    "AND",
    "OR",
    "AND a large set",
    "union of 50",
    "memory, ours over theirs",
];

/// The values that both lists have, or with `UNITES` those that either has.
fn merge<const UNITES: bool>(a: &[u32], b: &[u32]) -> Vec<u32> {
    let mut out = Vec::with_capacity(if UNITES { a.len() + b.len() } else { 0 });
    let (mut i, mut j) = (0, 0);
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        if UNITES || x == y {
            out.push(x.min(y));
        }
        (i, j) = (i + usize::from(x <= y), j + usize::from(x >= y));
    }
    if UNITES {
        out.extend_from_slice(&a[i..]);
        out.extend_from_slice(&b[j..]);
    }
    out
}

fn inserted_in_order(values: &[u32]) -> Vec<u32> {
    let mut list = Vec::new();
    for value in values {
        if list.last() < Some(value) {
            list.push(*value);
        } else if let Err(index) = list.binary_search(value) {
            list.insert(index, *value);
        }
    }
    list
}

fn measure(most: usize, limit: u32, count: usize) -> [f64; COLUMNS.len()] {
    let rng = &mut Rng::with_seed(12);
    let lists = &Vec::from_iter(
        (0..count).map(|_| sorted((0..rng.usize(1..=most)).map(|_| rng.u32(..limit)))),
    );
    let build = |values: &Vec<u32>| RoaringBitmap::from_sorted_slice(values).unwrap();
    let sets = &Vec::from_iter(lists.iter().map(build));
    // A user who keeps small sets as lists still keeps the large ones as bitmaps.
    let large = &RoaringBitmap::from_iter((0..10_000_000).step_by(3));
    let (ours, theirs) =
        (|set: RoaringBitmap| black_box(set).len(), |list: Vec<u32>| black_box(list).len() as u64);
    let insert = |values: &Vec<u32>| {
        let mut set = RoaringBitmap::new();
        values.iter().for_each(|&value| _ = set.insert(value));
        ours(set)
    };
    let groups = || Orders::new(count / UNITED);
    let races = [
        [
            over_each(lists, |values| ours(build(values))),
            over_each(lists, |values| theirs(values.clone())),
        ],
        [over_each(lists, insert), over_each(lists, |values| theirs(inserted_in_order(values)))],
        [
            over_each(sets, |set| set.iter().map(u64::from).sum()),
            over_each(lists, |list| list.iter().copied().map(u64::from).sum()),
        ],
        [
            over_probes(sets, |_| limit.into(), |set, value| set.contains(value).into()),
            over_probes(
                lists,
                |_| limit.into(),
                |list, value| list.binary_search(&value).is_ok().into(),
            ),
        ],
        [
            over_pairs(sets, |a, b| ours(a & b)),
            over_pairs(lists, |a, b| theirs(merge::<false>(a, b))),
        ],
        [
            over_pairs(sets, |a, b| ours(a | b)),
            over_pairs(lists, |a, b| theirs(merge::<true>(a, b))),
        ],
        [
            over_each(sets, |set| ours(set & large)),
            over_each(lists, |list| {
                theirs(list.iter().copied().filter(|&value| large.contains(value)).collect())
            }),
        ],
        [
            groups().pass(|group, _| ours(sets[group * UNITED..][..UNITED].iter().union())),
            groups().pass(|group, _| {
                theirs(sorted(lists[group * UNITED..][..UNITED].iter().flatten().copied()))
            }),
        ],
    ];
    let leads = races.map(race_agreeing).map(|[ours, theirs]| theirs / ours);
    let our_bytes: usize = sets.iter().map(|set| size_of_val(set) + set.heap_size()).sum();
    let their_bytes: usize =
        lists.iter().map(|list| size_of_val(list) + size_of_val(&list[..])).sum();
    std::array::from_fn(|column| {
        leads.get(column).copied().unwrap_or(our_bytes as f64 / their_bytes as f64)
    })
}

pub fn report(_: &[Data]) {
    print_heading("A sorted `Vec<u32>`'s time over ours", COLUMNS);
    let rows = SHAPES.map(|(most, limit, count)| {
        let row = measure(most, limit, count);
        print_row(&format!("up to {most} values below {limit}"), row);
        row
    });
    print_row("mean", (0..COLUMNS.len()).map(|column| geometric_mean(rows.map(|row| row[column]))));
}
