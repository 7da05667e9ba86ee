//! The parts of a search page, each against what a user would write without it.

use std::hint::black_box;
use std::ops::Range;

use fastrand::Rng;
use uproar::query::Number;
use uproar::{
    MultiOps, Query, RoaringBitmap, RoaringTreemap, RoaringView, StoredBitmap, StoredTreemap,
    TreemapQuery,
};

use crate::common::data::Data;
use crate::common::library::{Library, Uproar};
use crate::common::passes::{Pass, over_each, over_probes};
use crate::common::timing::{BRIEF, race_at};
use crate::common::{figure, geometric_mean, print_heading, print_row};

const ROWS: u32 = 8_000_000;
/// A filter keeps one row in this many.
const SPARSITIES: [u32; 7] = [2, 4, 10, 20, 50, 100, 1000];

/// The second one's time over the first one's.
fn lead_of(mut passes: [Pass<'_>; 2]) -> f64 {
    assert_eq!(passes[0](0), passes[1](0), "the answers differ");
    let times = race_at(BRIEF, &mut passes.each_mut());
    times[1] / times[0]
}

fn lead(mut ours: impl FnMut() -> u64, mut rival: impl FnMut() -> u64) -> f64 {
    lead_of([Box::new(|_| ours()), Box::new(|_| rival())])
}

fn print_summary(leads: &[f64]) {
    let lowest = leads.iter().copied().fold(f64::INFINITY, f64::min);
    println!(
        "\nMean {}, lowest {}.",
        figure(geometric_mean(leads.iter().copied())),
        figure(lowest)
    );
}

fn filter(sparsity: u32, rng: &mut Rng) -> RoaringBitmap {
    (0..ROWS).filter(|_| rng.u32(..sparsity) == 0).collect()
}

/// A set for each value of a column, whose frequencies are even, or fall off as 1 / rank.
fn facet(distinct: usize, is_skewed: bool, rng: &mut Rng) -> Vec<RoaringBitmap> {
    let mut sets = vec![Vec::new(); distinct];
    for row in 0..ROWS {
        let skewed = |rng: &mut Rng| ((distinct + 1) as f64).powf(rng.f64()) as usize - 1;
        sets[if is_skewed { skewed(rng) } else { rng.usize(..distinct) }].push(row);
    }
    Uproar::prepare(&sets, true)
}

fn wide_unions(rng: &mut Rng) {
    let mut all = Vec::new();
    print_heading(
        "`MultiOps::union` over `any`",
        ["set", "count", "64-bit set", "64-bit count", "iterated", "with a filter"],
    );
    for (count, size) in [(500, 4), (500, 100), (5000, 20), (50_000, 4), (50_000, 20)] {
        let sets = Vec::from_iter(
            (0..count).map(|_| RoaringBitmap::from_iter((0..size).map(|_| rng.u32(..1 << 26)))),
        );
        let spread = |value: u32| u64::from(value >> 20) << 32 | u64::from(value & 0xF_FFFF);
        let wide = Vec::from_iter(
            sets.iter().map(|set| RoaringTreemap::from_iter(set.iter().map(spread))),
        );
        let kept = RoaringBitmap::from_iter((0..1 << 26).step_by(3));
        let leads = [
            lead(|| Query::any(&sets).to_bitmap().len(), || sets.iter().union().len()),
            lead(|| Query::any(&sets).len(), || sets.iter().union().len()),
            lead(|| TreemapQuery::any(&wide).to_treemap().len(), || wide.iter().union().len()),
            lead(|| TreemapQuery::any(&wide).len(), || wide.iter().union().len()),
            lead(
                || Query::any(&sets).iter().map(u64::from).sum(),
                || sets.iter().union().iter().map(u64::from).sum(),
            ),
            lead(
                || (Query::any(&sets) & &kept).len(),
                || sets.iter().union().intersection_len(&kept),
            ),
        ];
        print_row(&format!("{count} sets of {size}"), leads);
        all.extend(&leads[..4]);
    }
    println!("\nOf the sets and counts:");
    print_summary(&all);
}

fn dense_unions(brands: &[RoaringBitmap]) {
    print_heading("`MultiOps::union` over `any`, of dense sets", ["set", "count"]);
    for sets in [&brands[..2], &brands[..8], &brands[10..]] {
        let union = || sets.iter().union().len();
        let leads = [
            lead(|| Query::any(sets).to_bitmap().len(), union),
            lead(|| Query::any(sets).len(), union),
        ];
        print_row(&format!("{} sets", sets.len()), leads);
    }
}

fn pages_and_windows(filters: &[RoaringBitmap], brands: &[RoaringBitmap]) {
    print_heading(
        "A filter of 1 row in",
        [
            "first twenty over last twenty",
            "a set's mask over the query's",
            "a set's ranges over the query's",
        ],
    );
    for (sparsity, filter) in SPARSITIES.iter().zip(filters) {
        let hits = Query::any(&brands[..4]) & filter;
        let mask = |copy: &dyn Fn(&mut [u8])| {
            let mut mask = [0; 1024];
            copy(&mut mask);
            mask.iter().map(|&byte| u64::from(byte)).sum()
        };
        let leads = [
            lead(
                || black_box(hits.iter_rev().take(20).last()).map_or(0, |_| 1),
                || black_box(hits.iter().take(20).last()).map_or(0, |_| 1),
            ),
            lead(
                || mask(&|mask| hits.copy_to_lsb0_bytes(ROWS / 2, mask)),
                || mask(&|mask| hits.to_bitmap().copy_to_lsb0_bytes(ROWS / 2, mask)),
            ),
            lead(
                || {
                    let mut rows = hits.iter();
                    std::iter::from_fn(|| rows.next_range()).count() as u64
                },
                || {
                    let mut rows = hits.to_bitmap().into_iter();
                    std::iter::from_fn(|| rows.next_range()).count() as u64
                },
            ),
        ];
        print_row(&sparsity.to_string(), leads);
    }
}

fn facets(filters: &[RoaringBitmap], rng: &mut Rng) {
    let mut all = Vec::new();
    print_heading(
        "A loop of `intersection_len` over `intersection_lens`; 1 row in",
        SPARSITIES.map(|n| n.to_string()),
    );
    for (distinct, is_skewed) in [20, 200, 3000].into_iter().flat_map(|n| [(n, false), (n, true)]) {
        let sets = facet(distinct, is_skewed, rng);
        let leads = Vec::from_iter(filters.iter().map(|filter| {
            lead(
                || {
                    Query::from(filter)
                        .intersection_lens(&sets)
                        .into_iter()
                        .zip(1..)
                        .map(|(len, n)| len * n)
                        .sum()
                },
                || sets.iter().zip(1..).map(|(set, n)| filter.intersection_len(set) * n).sum(),
            )
        }));
        print_row(
            &format!("{distinct} sets, {}", if is_skewed { "skewed" } else { "even" }),
            leads.clone(),
        );
        all.extend(leads);
    }
    print_summary(&all);
}

/// The bounds keep a tenth of the rows.
fn matching_rows<T: Number + PartialOrd>(
    name: &str,
    column: &[T],
    bounds: Range<T>,
    filters: &[&RoaringBitmap],
    all: &mut Vec<f64>,
) {
    let query = |filter| Query::matching(column, bounds.clone()) & filter;
    let is_match = |row: &u32| bounds.contains(&column[*row as usize]);
    let counts = filters.iter().map(|&filter| {
        lead(|| query(filter).len(), || filter.iter().filter(is_match).count() as u64)
    });
    let sets = filters.iter().map(|&filter| {
        let by_rows =
            || RoaringBitmap::from_sorted_iter(filter.iter().filter(is_match)).unwrap().len();
        lead(|| query(filter).to_bitmap().len(), by_rows)
    });
    for (goal, leads) in [("count", Vec::from_iter(counts)), ("set", sets.collect())] {
        print_row(&format!("{name}, {goal}"), leads.clone());
        all.extend(leads);
    }
}

fn matching(filters: &[RoaringBitmap], rng: &mut Rng) {
    let (every_row, all) = (RoaringBitmap::from_iter(0..ROWS), &mut Vec::new());
    let filters = &Vec::from_iter([&every_row].into_iter().chain(filters));
    let columns = [1].iter().chain(&SPARSITIES).map(u32::to_string);
    print_heading("Testing each row over `matching`; 1 row in", columns);
    let numbers = Vec::from_iter((0..ROWS).map(|_| rng.u8(..250)));
    matching_rows("u8", &numbers, 50..75, filters, all);
    matching_rows(
        "i16",
        &Vec::from_iter(numbers.iter().map(|&n| i16::from(n) - 60)),
        -10..15,
        filters,
        all,
    );
    matching_rows(
        "u32",
        &Vec::from_iter(numbers.iter().map(|&n| u32::from(n))),
        50..75,
        filters,
        all,
    );
    matching_rows(
        "f32, from 0",
        &Vec::from_iter(numbers.iter().map(|&n| f32::from(n))),
        0.0..25.0,
        filters,
        all,
    );
    matching_rows(
        "i64",
        &Vec::from_iter(numbers.iter().map(|&n| i64::from(n))),
        50..75,
        filters,
        all,
    );
    matching_rows(
        "f64",
        &Vec::from_iter(numbers.iter().map(|&n| f64::from(n))),
        50.0..75.0,
        filters,
        all,
    );
    print_summary(all);
}

fn stored(all: &[Data]) {
    print_heading(
        "A view's time over a stored set's",
        ["`contains`", "the same, 64-bit", "`new`", "`&`", "a query's count"],
    );
    for data in all {
        let (sets, limit) = (Uproar::prepare(&data.sets, true), u64::from(data.max()) + 1);
        let bytes = Vec::from_iter(sets.iter().map(Uproar::to_bytes));
        let wide_bytes =
            Vec::from_iter(sets.iter().map(|set| RoaringTreemap::from(set.clone()).to_bytes()));
        let stored =
            Vec::from_iter(bytes.iter().map(|bytes| StoredBitmap::new(&bytes[..]).unwrap()));
        let wide =
            Vec::from_iter(wide_bytes.iter().map(|bytes| StoredTreemap::new(&bytes[..]).unwrap()));
        let views = Vec::from_iter(bytes.iter().map(|bytes| RoaringView::new(bytes).unwrap()));
        let wide_views = Vec::from_iter(wide.iter().map(StoredTreemap::view));
        let leads = [
            lead_of([
                over_probes(&stored, |_| limit, |set, x| black_box(set).view().contains(x).into()),
                over_probes(&views, |_| limit, |set, x| black_box(set).contains(x).into()),
            ]),
            lead_of([
                over_probes(
                    &wide,
                    |_| limit,
                    |set, x| black_box(set).view().contains(x.into()).into(),
                ),
                over_probes(
                    &wide_views,
                    |_| limit,
                    |set, x| black_box(set).contains(x.into()).into(),
                ),
            ]),
            lead_of([
                over_each(&bytes, |bytes| StoredBitmap::new(bytes).unwrap().view().len()),
                over_each(&bytes, |bytes| RoaringView::new(bytes).unwrap().len()),
            ]),
            lead(
                || stored.windows(2).map(|pair| (&pair[0] & &pair[1]).len()).sum(),
                || views.windows(2).map(|pair| (pair[0] & pair[1]).len()).sum(),
            ),
            lead(
                || stored.windows(3).map(|sets| Query::all(sets).len()).sum(),
                || views.windows(3).map(|sets| Query::all(sets).len()).sum(),
            ),
        ];
        print_row(&data.name, leads);
    }
}

pub fn report(all: &[Data]) {
    let rng = &mut Rng::with_seed(13);
    let filters = SPARSITIES.map(|sparsity| filter(sparsity, rng));
    let brands = facet(20, true, rng);
    wide_unions(rng);
    dense_unions(&brands);
    pages_and_windows(&filters, &brands);
    facets(&filters, rng);
    matching(&filters, rng);
    stored(all);
}
