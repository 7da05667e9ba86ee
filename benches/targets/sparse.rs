//! Sparse 64-bit identifiers, for which a user's other choice is a `BTreeSet`.

use std::collections::BTreeSet;
use std::hint::black_box;

use fastrand::Rng;
use uproar::RoaringTreemap;

use crate::common::data::{Data, sorted};
use crate::common::passes::Pass;
use crate::common::timing::{race_agreeing, untimed};
use crate::common::{print_heading, print_row};

const SIZE: usize = 500_000;

type Draw = fn(&mut Rng) -> u64;

/// A bucket spans 1024 of these milliseconds, or 4.3 seconds' nanoseconds.
const KINDS: [(&str, Draw); 4] = [
    ("Milliseconds << 22, 12 to a bucket", |rng| (1 << 40 | rng.u64(..43_000_000)) << 22),
    ("A day of nanoseconds, 25 to a bucket", |rng| 1 << 60 | rng.u64(..86_400_000_000_000)),
    ("Random 50 bits, two to a bucket", |rng| rng.u64(..1 << 50)),
    ("Hashes, one to a bucket", |rng| rng.u64(..)),
];

fn sum(values: impl Iterator<Item = u64>) -> u64 {
    let mut sum = 0u64;
    for value in values {
        sum = sum.wrapping_add(value);
    }
    sum
}

fn lead<'a>(mut ours: impl FnMut() -> u64 + 'a, mut theirs: impl FnMut() -> u64 + 'a) -> f64 {
    let passes: [Pass<'a>; 2] = [Box::new(move |_| ours()), Box::new(move |_| theirs())];
    let [ours, theirs] = race_agreeing(passes);
    theirs / ours
}

pub fn report(_: &[Data]) {
    let columns = [
        "iterate",
        "build, sorted",
        "clone",
        "AND",
        "OR",
        "intersection_len",
        "insert",
        "contains",
        "remove",
    ];
    let heap = ["bytes a value, shrunk", "after random inserts", "their ratio"];
    print_heading("`BTreeSet<u64>`'s time over ours", columns.into_iter().chain(heap));
    for (name, draw) in KINDS {
        // The two sets share half of their values.
        let rng = &mut Rng::with_seed(11);
        let pool = Vec::from_iter((0..SIZE * 3 / 2).map(|_| draw(rng)));
        let shuffled = &pool[..SIZE];
        let [left, right] = [shuffled, &pool[SIZE / 2..]].map(|part| sorted(part.iter().copied()));
        let build = |values: &[u64]| RoaringTreemap::from_sorted_slice(values).unwrap();
        let insert = || {
            let mut set = RoaringTreemap::new();
            shuffled.iter().for_each(|&value| _ = set.insert(value));
            set
        };
        let [a, b] = [&left, &right].map(|values| build(values));
        let [c, d] = [&left, &right].map(|values| BTreeSet::from_iter(values.iter().copied()));
        let len = |set: BTreeSet<u64>| black_box(set).len() as u64;
        let probes = &pool[SIZE - 20_000..SIZE + 20_000];
        let leads = [
            lead(|| sum(a.iter()), || sum(c.iter().copied())),
            lead(|| black_box(build(&left)).len(), || len(left.iter().copied().collect())),
            lead(|| black_box(a.clone()).len(), || len(c.clone())),
            lead(|| black_box(&a & &b).len(), || len(&c & &d)),
            lead(|| black_box(&a | &b).len(), || len(&c | &d)),
            lead(|| a.intersection_len(&b), || c.intersection(&d).count() as u64),
            lead(
                || insert().len(),
                || {
                    let mut set = BTreeSet::new();
                    set.extend(shuffled);
                    len(set)
                },
            ),
            lead(
                || sum(probes.iter().map(|&value| a.contains(value).into())),
                || sum(probes.iter().map(|value| c.contains(value).into())),
            ),
            lead(
                || {
                    let mut set = untimed(|| a.clone());
                    sum(shuffled.iter().map(|&value| set.remove(value).into()))
                },
                || {
                    let mut set = untimed(|| c.clone());
                    sum(shuffled.iter().map(|value| set.remove(value).into()))
                },
            ),
        ];
        let mut set = insert();
        let grown = set.heap_size() as f64 / set.len() as f64;
        set.shrink_to_fit();
        let shrunk = set.heap_size() as f64 / set.len() as f64;
        print_row(name, leads.into_iter().chain([shrunk, grown, grown / shrunk]));
    }
}
