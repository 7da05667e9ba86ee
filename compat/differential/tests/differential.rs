//! Seeded random programs over every public method give the same log on a stand-in as on the crate
//! that it stands in for. They keep clear of only what `docs/migration.md` lists for that series.

#![allow(clippy::duplicate_mod, reason = "each library mounts the programs")]

macro_rules! keep {
    ($($code:tt)*) => { $($code)* };
}

macro_rules! leave_out {
    ($($code:tt)*) => {};
}

/// Mounts the programs for each width of a library, with the macros that choose its methods.
macro_rules! library {
    ($name:ident, $library:ident, $series:literal, $($choice:ident = $how:ident),*) => {
        #[path = "programs"]
        mod $name {
            use $library as library;
            $(use $how as $choice;)*
            const SERIES: u32 = $series;

            #[path = "."]
            pub mod narrow {
                use {keep as if_narrow, leave_out as if_wide};
                use super::*;
                type Set = library::RoaringBitmap;
                type Value = u32;
                pub mod program;
            }

            #[path = "."]
            pub mod wide {
                use {keep as if_wide, leave_out as if_narrow};
                use super::*;
                type Set = library::RoaringTreemap;
                type Value = u64;
                pub mod program;
            }
        }
    };
}

macro_rules! series {
    ($test:ident, $series:literal, $ours:ident = $stand_in:ident, $theirs:ident = $original:ident, $($choices:tt)*) => {
        library!($ours, $stand_in, $series, $($choices)*);
        library!($theirs, $original, $series, $($choices)*);

        #[test]
        fn $test() {
            compare($ours::narrow::program::run, $theirs::narrow::program::run);
            compare($ours::wide::program::run, $theirs::wide::program::run);
        }
    };
}

fn compare(ours: fn(u64) -> Vec<String>, theirs: fn(u64) -> Vec<String>) {
    let seeds = std::env::var("UPROAR_SEEDS").map_or(30, |seeds| seeds.parse().unwrap());
    let mut differences = Vec::new();
    for seed in 0..seeds {
        let (ours, theirs) = (ours(seed), theirs(seed));
        assert!(theirs.len() > 100);
        if let Some(line) =
            (0..ours.len().max(theirs.len())).find(|&line| ours.get(line) != theirs.get(line))
        {
            let before = &ours[line.saturating_sub(3)..line];
            differences.push(format!(
                "seed {seed}: {:?}, not {:?}, after {before:?}",
                ours.get(line),
                theirs.get(line)
            ));
        }
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

series!(
    series_0_10,
    10,
    a = ours_10,
    b = theirs_10,
    since_11 = leave_out,
    since_12 = leave_out,
    until_11 = keep
);
series!(
    series_0_11,
    11,
    c = ours_11,
    d = theirs_11,
    since_11 = keep,
    since_12 = leave_out,
    until_11 = keep
);
series!(
    series_0_12,
    12,
    e = ours_12,
    f = theirs_12,
    since_11 = keep,
    since_12 = keep,
    until_11 = leave_out
);

#[test]
#[allow(deprecated)]
fn a_value_is_pushed_below_another_bucket() {
    assert!(ours_10::RoaringTreemap::from([1 << 32]).push(1));
    assert!(ours_11::RoaringTreemap::from([1 << 32]).push(1));
    let mut set = ours_12::RoaringTreemap::from([1 << 32]);
    assert!(set.try_push(1).is_ok() && set.try_push(0).is_err() && set.try_push(1).is_err());
    assert_eq!(set.to_vec(), [1, 1 << 32]);
}

#[test]
fn the_later_stand_ins_have_what_uproar_adds() {
    use ours_12::{MultiOps, RoaringTreemap, RoaringTreemapView, TreemapQuery};
    let set = RoaringTreemap::from([1, 5, 1 << 40]);
    let bytes = set.to_bytes();
    let view = RoaringTreemapView::new(&bytes).unwrap();
    assert_eq!(RoaringTreemap::from([view, view].union()), set);
    assert_eq!((TreemapQuery::range(2..) & &set).len(), 2);
    assert!(view.is_subset(&*set));
    // Their sets of `u32` are one type.
    let _: ours_11::RoaringBitmap = [std::sync::Arc::new(ours_12::RoaringBitmap::new())].union();
}
