//! Patterns from public reports, and the hot paths of crates that depend on `roaring`. This file is
//! compiled once for each library.

use fastrand::Rng;

use super::*;
use crate::common::data::sorted;

/// Leaked, so that the rows can borrow it.
fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

fn build(values: impl Iterator<Item = u32>, optimizes: bool) -> &'static Set {
    let mut set = from_sorted(&sorted(values));
    if optimizes {
        optimize(&mut set);
    }
    keep(set)
}

fn range(start: u32, end: u32) -> Set {
    let mut set = Set::new();
    set.insert_range(start..end);
    set
}

pub fn rows(rows: &mut Rows<'_>) {
    let (rng, once, digest) = (&mut Rng::with_seed(9), &vec![0], rows.digest(values));
    let mut random =
        |count: usize, below: u32| keep(Vec::from_iter((0..count).map(|_| rng.u32(..below))));
    let stripes = |width: u32, optimizes| {
        build((0..4_000_000).filter(move |value| value % (2 * width) < width), optimizes)
    };

    for (form, width, optimizes) in
        [("runs of 1000", 1000, true), ("runs of 20", 20, true), ("bitsets", 1000, false)]
    {
        let set = stripes(width, optimizes);
        row!(rows, format!("next_range: {form}"), once, |_| ranges(set));
    }
    let forms = [
        ("arrays", build((0..4_000_000).step_by(37), false)),
        ("bitsets", stripes(1, false)),
        ("runs", stripes(100, true)),
    ];
    for (form, set) in forms {
        let bytes = keep(to_bytes(set));
        let fresh = move |_| read(bytes);
        rows.add_edit(format!("remove_biggest: {form}"), once, fresh, digest, |set, _| {
            (0..50_000).for_each(|_| remove_biggest(set, 1))
        });
        rows.add_edit(format!("remove_smallest: {form}"), once, fresh, digest, |set, _| {
            (0..50_000).for_each(|_| remove_smallest(set, 1))
        });
        row!(rows, format!("iter: first value of {form}"), once, |_| (0..1000)
            .map(|_| u64::from(black_box(set).iter().next().is_some()))
            .sum());
        for stride in [4, 64, 1024] {
            let targets = keep(Vec::from_iter(set.iter().step_by(stride).take(20_000)));
            row!(rows, format!("advance_to: every {stride}th of {form}"), once, |_| advance_to(
                set, targets
            ));
        }
        row!(rows, format!("iter: every 100th of {form}"), once, |_| total(
            set.iter().step_by(100)
        ));
    }

    let singles =
        keep(Vec::from_iter(random(30_000, u32::MAX).iter().map(|&value| from_sorted(&[value]))));
    row!(rows, "bitor_assign: 30,000 single values", once, |_| {
        let mut all = Set::new();
        singles.iter().for_each(|single| all |= single);
        digest(&all)
    });

    let stored = keep(to_bytes(build(random(4_000_000, 45_000_000).iter().copied(), false)));
    let candidates = keep([(); 64].map(|()| build(random(10, 45_000_000).iter().copied(), false)));
    let each = &Vec::from_iter(0..candidates.len());
    row!(rows, "intersection_with_serialized_unchecked: ten values", each, |i| digest(
        &intersect_stream(candidates[i], stored)
    ));
    row!(rows, "from_trusted: ten values", each, |i| digest(&intersect_trusted(
        candidates[i],
        stored
    )));

    let strided = |stride| keep(Vec::from_iter((0..1_000_000).step_by(stride)));
    for (order, values) in [
        ("every 13th", strided(13)),
        ("every 100th", strided(100)),
        ("at random", random(20_000, 1_000_000)),
    ] {
        rows.add_edit(
            format!("remove: {order} of a range"),
            once,
            |_| range(0, 1_000_000),
            digest,
            move |set, _| values.iter().for_each(|&x| _ = set.remove(x)),
        );
    }
    let deletes =
        [(); 6].map(|()| build(random(16_000_000 / 150, 16_000_000).iter().copied(), false));
    rows.add_edit(
        "sub_assign: six sparse sets from a range",
        once,
        |_| range(3_000_000, 3_700_000),
        digest,
        move |set, _| deletes.iter().for_each(|&deleted| *set -= deleted),
    );
    for size in [2, 5] {
        rows.add_edit(
            format!("insert_range: 100,000 rising, of {size}"),
            once,
            |_| Set::new(),
            digest,
            move |set, _| {
                (0..100_000).for_each(|index| _ = set.insert_range(index * 40..index * 40 + size))
            },
        );
    }

    let postings =
        keep(Vec::from_iter((0..500).map(|index| {
            to_bytes(build(random(8 + index % 200, 3_000_000).iter().copied(), false))
        })));
    let (each, mut out) = (&Vec::from_iter(0..postings.len()), Vec::new());
    row!(rows, "Meilisearch: read, subtract, add, write", each, |i| {
        let mut set = read_stream(&postings[i]);
        set -= candidates[i % 64];
        set |= candidates[(i + 1) % 64];
        (out.clear(), write(&set, &mut out), digest(&set)).2
    });
    row!(rows, "Meilisearch: union of small stored sets", once, |_| {
        let sets = Vec::from_iter(postings.iter().map(|bytes| read_stream(bytes)));
        digest(&union(&Vec::from_iter(&sets)))
    });

    let striped = keep([(); 200].map(|()| {
        let mut set = Set::new();
        random(120, 2_621_440).iter().for_each(|&start| _ = set.insert_range(start..start + 6000));
        optimize(&mut set);
        set
    }));
    for count in [15, 200] {
        let (sets, groups) = (keep(Vec::from_iter(striped)), &Vec::from_iter(0..200 / count));
        row!(rows, format!("bitor_assign: {count} sets of long runs"), groups, |i| {
            let mut all = Set::new();
            sets[i * count..][..count].iter().for_each(|&set| all |= set);
            digest(&all)
        });
        row!(rows, format!("union: {count} sets of long runs"), groups, |i| digest(&union(
            &sets[i * count..][..count]
        )));
    }

    let (items, visits) =
        (build(random(700_000, 1_000_000).iter().copied(), false), random(20_000, 1_000_000));
    row!(rows, "arroy: random select", once, |_| sum(visits, |x| items
        .select(x / 3)
        .map_or(0, u64::from)));
    row!(rows, "hannoy: a visited set", &Vec::from_iter(0..40), |i| {
        let mut visited = Set::new();
        visits[500 * i..][..500].iter().for_each(|&x| _ = visited.insert(x));
        digest(&visited)
    });
    let deleted = build(random(30_000, 1_000_000).iter().copied(), false);
    row!(rows, "Lance: contains, rank and range_cardinality per row", once, |_| {
        sum(visits, |x| {
            u64::from(deleted.contains(x))
                + deleted.rank(x)
                + deleted.range_cardinality(x..x + 1024)
        })
    });
    row!(rows, "Lance: a mask to ranges", once, |_| ranges(&(&range(0, 1_000_000) - deleted)));
    row!(rows, "GreptimeDB: insert_range per row group, then statistics", once, |_| {
        let mut set = Set::new();
        (0..2000)
            .filter(|group| group % 3 > 0)
            .for_each(|group| _ = set.insert_range(group * 1024..(group + 1) * 1024));
        statistics(&set)
    });
}
