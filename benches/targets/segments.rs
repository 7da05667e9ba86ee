//! A segmented index, and a mask of row addresses over many files.

use std::sync::Arc;

use fastrand::Rng;
use uproar::{ByteRange, Query, RoaringBitmap, RoaringTreemap, StoredTreemap, TreemapQuery};

use crate::common::data::Data;
use crate::common::passes::Pass;
use crate::common::timing::{BRIEF, race_agreeing, race_at};
use crate::common::{print_heading, print_row};

const ROWS: usize = 1_600_000;
const SPARSITIES: [u32; 4] = [1, 4, 50, 1000];

/// The first one's time over the second one's.
fn ratio(mut first: impl FnMut() -> u64, mut second: impl FnMut() -> u64) -> f64 {
    let [first, second] = race_agreeing([Box::new(|_| first()), Box::new(|_| second())]);
    first / second
}

fn index(rng: &mut Rng) {
    let column = Vec::from_iter((0..ROWS).map(|_| rng.f32()));
    let filters = SPARSITIES.map(|sparsity| {
        RoaringBitmap::from_iter((0..ROWS as u32).filter(|_| rng.u32(..sparsity) == 0))
    });
    let band = |from: f32| Query::matching(&column, from..from + 0.2);
    let row = |name: &str, cell: &dyn Fn(&RoaringBitmap) -> f64| {
        print_row(name, filters.iter().map(cell))
    };
    print_heading(
        "Time over the other's, for a filter of 1 row in",
        SPARSITIES.map(|rows| rows.to_string()),
    );
    for size in [ROWS / 16, 8192] {
        let pieces = || column.chunks(size).zip((0..).step_by(size));
        let narrow = || {
            Query::any(
                pieces().map(|(piece, first)| Query::matching_from(first, piece, 0.1..0.1 + 0.2)),
            )
        };
        row(&format!("pieces of {size} rows: one slice"), &|filter| {
            ratio(|| (filter & narrow()).len(), || (filter & band(0.1)).len())
        });
        let wide = || {
            TreemapQuery::any(
                pieces()
                    .map(|(piece, first)| TreemapQuery::matching_from(first.into(), piece, ..0.3)),
            )
        };
        row("the same in 64 bits", &|filter| {
            let filter = &RoaringTreemap::from(filter.clone());
            ratio(
                || (filter & wide()).len(),
                || (filter & TreemapQuery::matching(&column, ..0.3)).len(),
            )
        });
    }
    row("`-=` a query: building its set first", &|filter| {
        ratio(
            || (filter.clone() - band(0.1)).len(),
            || (filter.clone() - band(0.1).to_bitmap()).len(),
        )
    });
    row("five queries as facets: a query for each", &|filter| {
        let (hits, bands) =
            (filter - Query::from(&filters[2]), [0.0, 0.2, 0.4, 0.6, 0.8].map(band));
        ratio(
            || hits.intersection_lens(&bands).iter().sum(),
            || bands.iter().map(|band| (hits.clone() & band).len()).sum(),
        )
    });
    row("`min` and `max`, with an owned operand: with a borrowed one", &|filter| {
        let shared = Arc::new(filter.clone());
        let ends = |query: Query<'_>| {
            query.min().zip(query.max()).map_or(0, |(min, max)| u64::from(max - min))
        };
        ratio(|| ends(band(0.1) & Arc::clone(&shared)), || ends(band(0.1) & filter))
    });
}

/// Nanoseconds for each way to reach one of that many files, of which some have many rows deleted.
fn mask(files: u32, rng: &mut Rng) -> Vec<f64> {
    let mut rows = |file| {
        RoaringBitmap::from_iter(
            (0..if file % 8 == 0 { 100 } else { 3 }).map(|_| rng.u32(..1 << 20)),
        )
    };
    let set = RoaringTreemap::from_bitmaps((0..files).map(|file| (file, rows(file))));
    let (mut edited, mut replaced) = (set.clone(), set.clone());
    let stored = StoredTreemap::new(ByteRange::new(Arc::new(set.to_bytes()), ..)).unwrap();
    let (indexed, keys) =
        (stored.clone().indexed(), &Vec::from_iter((0..4096).map(|_| rng.u32(..files))));
    fn pass<'a>(keys: &'a [u32], mut work: impl FnMut(u32) -> u64 + 'a) -> Pass<'a> {
        Box::new(move |pass| keys[pass % 64 * 64..][..64].iter().map(|&key| work(key)).sum())
    }
    let mut passes = [
        pass(keys, |key| set.bitmap(key).unwrap().len()),
        pass(keys, |key| replaced.replace_bitmap(key, [key].into()).unwrap().len()),
        pass(keys, |key| {
            let rows = edited.remove_bitmap(key).unwrap();
            edited.replace_bitmap(key, rows).is_none().into()
        }),
        pass(keys, |key| indexed.view().bitmap(key).unwrap().len()),
        pass(keys, |key| indexed.view().contains(u64::from(key) << 32 | 5).into()),
        pass(keys, |key| stored.view().bitmap(key).unwrap().len()),
    ];
    race_at(BRIEF, &mut passes.each_mut()).iter().map(|nanos| nanos / 64.0).collect()
}

pub fn report(_: &[Data]) {
    let rng = &mut Rng::with_seed(32);
    index(rng);
    let ways = [
        "`bitmap`",
        "`replace_bitmap`",
        "`remove_bitmap`, and back",
        "indexed: `bitmap`",
        "indexed: `contains`",
        "no index: `bitmap`",
    ];
    print_heading("Nanoseconds, among files", ways);
    for files in [1000, 100_000] {
        print_row(&files.to_string(), mask(files, rng));
    }
}
