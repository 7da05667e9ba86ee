//! Cost must follow what a call touches: each case at a size, and at 16 times that size.

use std::hint::black_box;

use uproar::{
    MultiOps, Query, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView, TreemapQuery,
};

use crate::common::data::Data;
use crate::common::passes::Pass;
use crate::common::timing::{BRIEF, race_at};
use crate::common::{figure, print_heading, print_row};

const SMALL: u32 = 3750;

/// Sets of `size` containers or buckets, and tiny ones that lie in their middle.
struct Input {
    size: u32,
    sparse: RoaringBitmap,
    full: RoaringBitmap,
    buckets: RoaringTreemap,
    /// One bucket, which holds `sparse`.
    bucket: RoaringTreemap,
    tiny: RoaringBitmap,
    tiny64: RoaringTreemap,
    /// Of the first four.
    bytes: [Vec<u8>; 4],
    /// Of a set of one chunk each.
    singles: Vec<Vec<u8>>,
}

impl Input {
    fn new(size: u32) -> Self {
        let (sparse, mut full) = (
            RoaringBitmap::from_iter((0..size).flat_map(|key| [key << 16, key << 16 | 9])),
            RoaringBitmap::new(),
        );
        full.insert_range(..size << 16);
        let buckets = RoaringTreemap::from_iter((0..u64::from(size)).map(|key| key << 32));
        let bucket = RoaringTreemap::from_bitmaps([(0, sparse.clone())]);
        Self {
            size,
            tiny: [(size / 2) << 16 | 1, (size - 1) << 16 | 1].into(),
            tiny64: [u64::from(size / 2) << 32 | 1, u64::from(size - 1) << 32 | 1].into(),
            bytes: [sparse.to_bytes(), full.to_bytes(), buckets.to_bytes(), bucket.to_bytes()],
            singles: (0..size).map(|key| RoaringBitmap::from([key << 16]).to_bytes()).collect(),
            sparse,
            full,
            buckets,
            bucket,
        }
    }
}

type Case = (&'static str, for<'a> fn(&'a Input) -> Pass<'a>);

/// The statements in brackets are not timed.
macro_rules! cases {
    ($($name:literal: |$input:ident| [$($setup:tt)*] => $work:expr,)*) => {
        &[$(($name, |$input| {
            $($setup)*
            Box::new(move |_| (0..4).map(|_| size_of_val(black_box(&$work)) as u64).sum())
        }),)*]
    };
}

/// Every cheap lookup, around `$x`.
macro_rules! lookups {
    ($set:expr, $x:expr) => {{
        let (set, x) = (black_box(&$set), black_box($x));
        let (mut values, mut mask) = (set.iter(), [0; 64]);
        values.advance_to(x);
        set.copy_to_lsb0_bytes(x, &mut mask);
        (
            (
                set.len(),
                set.is_full(),
                set.min(),
                set.max(),
                set.contains(x),
                set.next_value(x),
                set.prev_value(x),
                mask,
            ),
            (
                set.contains_range(x..x + 9),
                set.range_cardinality(x..x + 9),
                set.gaps(x..x + 10).count(),
                set.gaps(x..x + 10).next_back(),
            ),
            (
                set.range(x..x + 1000).next_range(),
                set.range(x..x + 1000).next_range_back(),
                set.range(x..x + 99).len(),
            ),
            (
                set.iter().next_back(),
                set.iter().nth(1),
                values.next_many(&mut [0; 4]).len(),
                format!("{set:?}"),
            ),
        )
    }};
}

/// Everything between a tiny and a huge set whose result is tiny.
macro_rules! lopsided {
    ($tiny:expr, $huge:expr) => {{
        let (tiny, huge) = (black_box(&$tiny), black_box(&$huge));
        let (mut less, mut common) = (tiny.clone(), tiny.clone());
        less -= huge;
        common &= huge;
        (
            (tiny & huge, huge & tiny, tiny - huge, less, common),
            (
                huge.is_disjoint(tiny),
                huge.is_subset(tiny),
                huge.is_superset(tiny),
                huge.union_len(tiny),
                huge == tiny,
            ),
        )
    }};
}

/// Small edits of a huge set, which leave it as it was.
macro_rules! edits {
    ($set:ident, $tiny:expr, $x:expr) => {{
        let (x, min, max) = ($x + 20, $set.min().unwrap(), $set.max().unwrap());
        $set |= &$tiny;
        $set -= &$tiny;
        $set ^= &$tiny;
        $set ^= &$tiny;
        $set.flip_range(x..x + 9);
        _ = (
            $set.insert_range(x..x + 50),
            $set.remove_range(x..x + 50),
            $set.insert(x),
            $set.remove(x),
        );
        _ = ($set.remove_smallest(1), $set.remove_biggest(1));
        ($set.insert(min), $set.try_push(max))
    }};
}

fn middle(input: &Input) -> u32 {
    (input.size / 2) << 16
}

fn middle64(input: &Input) -> u64 {
    u64::from(input.size / 2) << 32
}

const CONSTANT: &[Case] = cases! {
    "lookups: sparse": |input| [] => lookups!(input.sparse, middle(input)),
    "lookups: full chunks": |input| [] => lookups!(input.full, middle(input)),
    "lookups: view of full chunks": |input| [let view = RoaringView::new(&input.bytes[1]).unwrap();] => lookups!(view, middle(input)),
    "lookups: buckets": |input| [] => lookups!(input.buckets, middle64(input)),
    "lookups: view of one bucket": |input| [let view = RoaringTreemapView::new(&input.bytes[3]).unwrap();] => lookups!(view, u64::from(middle(input))),
    "lookups: indexed view of buckets": |input| [let view = RoaringTreemapView::new(&input.bytes[2]).unwrap().indexed();] => (lookups!(view, middle64(input)), view.rank(middle64(input)), view.select(9)),
    "both ends of a view of buckets": |input| [let view = RoaringTreemapView::new(&input.bytes[2]).unwrap();] => (view.min(), view.max(), view.iter().next_back()),
    "tiny and huge": |input| [] => lopsided!(input.tiny, input.sparse),
    "tiny and a trusted view": |input| [let view = RoaringView::from_trusted(&input.bytes[0]).unwrap();] => lopsided!(input.tiny, view),
    "tiny and buckets": |input| [] => lopsided!(input.tiny64, input.buckets),
    "tiny and a view of one bucket": |input| [let view = RoaringTreemapView::new(&input.bytes[3]).unwrap(); let tiny = RoaringTreemap::from([9]);] => lopsided!(tiny, view),
    "tiny and huge: many-way": |input| [] => ([&input.sparse, &input.tiny, &input.full].intersection(), [&input.tiny64, &input.buckets].difference()),
    "tiny and huge: queries": |input| [] => ((Query::any([&input.sparse, &input.full]) & &input.tiny).len(), (TreemapQuery::from(&input.tiny64) - &input.buckets).len()),
    "a query's first page": |input| [] => (Query::from(&input.full) - &input.sparse).iter().nth(20),
    "`count`, `last` and `nth` of a long range in a query": |input| [let live = TreemapQuery::range(..u64::from(input.size) << 20) - &input.tiny64;] => (live.iter().count(), live.iter().last(), live.iter().nth((input.size as usize) << 19)),
    "small edits": |input| [let mut set = input.sparse.clone();] => edits!(set, input.tiny, middle(input)),
    "small edits: buckets": |input| [let mut set = input.buckets.clone();] => edits!(set, input.tiny64, middle64(input)),
    "small edits: one bucket": |input| [let mut set = input.bucket.clone(); let tiny = RoaringTreemap::from([1]);] => edits!(set, tiny, u64::from(middle(input))),
    "a shift that leaves little": |input| [] => (input.sparse.shifted(9 - (i64::from(input.size) << 16) + 65_536), input.buckets.shifted((2 - i128::from(input.size)) << 32)),
    "lookups after removing all but one bucket": |input| [let mut set = input.buckets.clone(); let _ = set.remove_range(1..);] => lookups!(set, 0),
};

const LINEAR: &[Case] = cases! {
    "a seek, then batches to the end": |input| [] => {
        let mut values = input.buckets.clone().into_iter();
        values.advance_to(1);
        std::iter::from_fn(|| values.next_many(&mut [0; 64]).first().copied()).count()
    },
    "trusted views folded with `\\|=`": |input| [] => input.singles.iter().fold(RoaringBitmap::new(), |all, bytes| all | RoaringView::from_trusted(bytes).unwrap()),
    "the same, falling": |input| [] => input.singles.iter().rev().fold(RoaringBitmap::new(), |all, bytes| all | RoaringView::from_trusted(bytes).unwrap()),
    "`remove_smallest(1)` until empty": |input| [] => {
        let (mut set, mut buckets) = (input.sparse.clone(), input.buckets.clone());
        (0..2 * input.size).for_each(|_| _ = (set.remove_smallest(1), buckets.remove_smallest(1)));
    },
    "a view of buckets, backwards": |input| [let view = RoaringTreemapView::new(&input.bytes[2]).unwrap();] => view.iter().rev().fold(0, u64::max),
    "a view of buckets: gaps": |input| [let view = RoaringTreemapView::new(&input.bytes[2]).unwrap();] => view.gaps(..).count(),
    "a view of buckets: rising `contains_many`": |input| [let view = RoaringTreemapView::new(&input.bytes[2]).unwrap(); let values = input.buckets.to_vec();] => view.contains_many(&values, &mut vec![false; values.len()]),
    "`at_least(2)` over 9, then 150, sets of ranges": |input| [let mut set = RoaringBitmap::new(); let _ = set.insert_range(5..(20 << 16) - 5);] => RoaringBitmap::at_least(2, vec![&set; input.size as usize / 400]),
    "a query of that many operands": |input| [let sets = Vec::from_iter(input.singles.iter().map(|bytes| RoaringView::new(bytes).unwrap()));] => Query::any(&sets).len(),
    "facets of that many sets, a bucket each": |input| [let sets = Vec::from_iter(input.buckets.iter().map(|value| RoaringTreemap::from([value])));] => TreemapQuery::from(&input.buckets).intersection_lens(&sets),
    "`at_least(2)` and a union of those": |input| [let sets = Vec::from_iter(input.buckets.iter().map(|value| RoaringTreemap::from([value])));] => (RoaringTreemap::at_least(2, &sets), sets.iter().union()),
    "`any` of that many open ranges": |input| [] => TreemapQuery::any((0..u64::from(input.size)).map(|index| TreemapQuery::range(index << 33..))).len(),
};

pub fn report(_: &[Data]) {
    let inputs = [Input::new(SMALL), Input::new(16 * SMALL)];
    for (title, cases) in [("Should stay near 1", CONSTANT), ("Should stay near 16", LINEAR)] {
        print_heading(title, ["time at 16 times the size"]);
        let ratio = |(name, case): &Case| {
            let times = race_at(BRIEF, &mut inputs.each_ref().map(case).each_mut());
            print_row(name, [times[1] / times[0]]);
            times[1] / times[0]
        };
        println!("\nThe highest is {}.", figure(cases.iter().map(ratio).fold(0.0, f64::max)));
    }
}
