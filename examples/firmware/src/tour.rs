//! Calls the API on every container form, and reports each step's stack use.

use core::hint::black_box;

use uproar::{MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::{BAD_BLOCKS, SERIALS, stack};

/// Gets a step's name and its bytes of stack.
pub type Report<'a> = &'a mut dyn FnMut(&'static str, usize);

/// A value in an array, a bitset and a run container, and one in no container.
const PROBES: [u32; 4] = [607, 0x1_8001, 0x2_0410, 0x9_0000];

/// These pair every form with every other, and the bitset with one that is disjoint or nearly equal.
const SHIFTS: [i64; 5] = [1, 3, 0x1_0000, -0x1_0000, 0x2_0000];

/// Measures each expression on its own, and reports the worst.
macro_rules! step {
    ($report:ident, $name:literal: $($work:expr),+ $(,)?) => {
        $report($name, 0$(.max(stack::measure(&mut || _ = black_box(&$work))))+)
    };
}

/// As `step`, with `$x` bound to each probe.
macro_rules! probing {
    ($report:ident, $name:literal, $x:ident: $($work:expr),+ $(,)?) => {
        step!($report, $name: $(for $x in black_box(&PROBES).iter().copied() { black_box(&$work); }),+)
    };
}

macro_rules! queries {
    ($report:ident, $set:ident, $other:ident) => {
        probing!($report, "queries", x:
            $set.contains(x.into()), $set.rank(x.into()), $set.select((x / 7).into()), $set.next_value(x.into()),
            $set.prev_value(x.into()), $set.range_cardinality(0..=x.into()), $set.contains_range(5..=x.into()),
        );
        step!($report, "comparisons": $set.min(), $set.max(), $set.union_len(&$other), $set.is_subset(&$other), $set.is_disjoint(&$other), $set == $other);
        step!($report, "iteration":
            for value in $set.iter() { black_box(value); },
            for value in $set.iter().rev() { black_box(value); },
            $set.iter().nth(300));
        probing!($report, "seeking", x: {
            let mut values = $set.iter();
            values.advance_to(x.into());
            values.next_many(&mut [0; 4]).len()
        });
    };
}

/// All that needs no allocator.
pub fn views(report: Report<'_>) {
    let (bitmap, treemap) = (black_box(BAD_BLOCKS), black_box(SERIALS));
    step!(report, "opening views": RoaringView::new(bitmap), RoaringView::from_trusted(bitmap), RoaringTreemapView::new(treemap));
    let (Ok(view), Ok(treemap)) = (RoaringView::new(bitmap), RoaringTreemapView::new(treemap))
    else {
        panic!("the tables are valid")
    };
    queries!(report, view, view);
    queries!(report, treemap, treemap);
    probing!(report, "gaps and ranges", x: view.next_absent(x), view.prev_absent(x), view.gaps(x..).next(), view.range(x..).next_range());
    probing!(report, "bulk queries", x: view.copy_to_lsb0_bytes(x, &mut [0; 16]), view.contains_many(&[x], &mut [false]));
    step!(report, "statistics": view.statistics());
}

macro_rules! algebra {
    ($report:ident, $set:ident, $other:ident) => {
        step!($report, "operators": &$set & &$other, &$set | &$other, &$set ^ &$other, &$set - &$other);
        step!($report, "operators in place": $set.clone() & &$other, $set.clone() | &$other, $set.clone() ^ &$other, $set.clone() - &$other);
        step!($report, "many-way operations":
            [&$other, &$other, &$other].union(), [&$other, &$other, &$other].intersection(),
            [&$other, &$other, &$other].symmetric_difference(), [&$other, &$other].difference(),
        );
    };
}

macro_rules! edits {
    ($report:ident, $set:ident, $value:ty) => {
        probing!($report, "edits", x: $set.insert((x + 1).into()), $set.remove(x.into()));
        probing!($report, "range edits", x:
            $set.clone().insert_range(<$value>::from(x)..(x + 70_000).into()), $set.clone().remove_range(<$value>::from(x)..(x + 31_000).into()),
            $set.clone().insert_range(<$value>::from(x)..(x + 900).into()), $set.clone().flip_range(<$value>::from(x)..(x + 9000).into()),
        );
        step!($report, "bulk edits": $set.clone().extend((0..9000).step_by(2)), $set.clone().retain(|value| value % 2 == 0));
        step!($report, "upkeep": $set.optimize(), $set.shrink_to_fit(), $set.heap_size(), $set.to_bytes());
    };
}

/// Owned 32-bit sets.
pub fn bitmaps(report: Report<'_>) {
    let view = RoaringView::new(BAD_BLOCKS).expect("the table is valid");
    step!(report, "reading": RoaringBitmap::from_bytes(BAD_BLOCKS),  view.try_to_bitmap());
    let mut set = view.to_bitmap();
    queries!(report, set, set);
    for by in SHIFTS {
        step!(report, "shifting": set.shifted(by));
        let other = set.shifted(by);
        algebra!(report, set, other);
    }
    algebra!(report, set, view);
    step!(report, "thresholds": RoaringBitmap::at_least(2, [&set, &set, &set]), RoaringBitmap::try_union_many([&set, &set, &set]));
    step!(report, "conversions": RoaringBitmap::from_lsb0_bytes(5, BAD_BLOCKS), set.clone().remove_run_compression());
    edits!(report, set, u32);
}

/// Owned 64-bit sets.
pub fn treemaps(report: Report<'_>) {
    let treemap_view = RoaringTreemapView::new(SERIALS).expect("the table is valid");
    step!(report, "reading": RoaringTreemap::from_bytes(SERIALS));
    let bitmap_view = RoaringView::new(BAD_BLOCKS).expect("the table is valid");
    let mut treemap = treemap_view.to_treemap();
    for by in SHIFTS {
        let other = RoaringTreemap::from_bitmaps([(0, bitmap_view.shifted(by))]);
        algebra!(report, treemap, other);
    }
    // The heap has room for the bitset's copies or for a deep tree, but not for both.
    for is_deep in [false, true] {
        if is_deep {
            treemap.remove_range(..1 << 32);
            treemap.extend((0..200).map(|key| key << 33));
        }
        queries!(report, treemap, treemap);
        algebra!(report, treemap, treemap_view);
        edits!(report, treemap, u64);
    }
}
