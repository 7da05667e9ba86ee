//! A valid view must answer as its owned copy does. A corrupt one from `from_trusted`, or a stored
//! set whose bytes have changed, may panic, but must
//! not touch memory that it should not, or produce an invalid set.

#![no_main]

use std::cell::Cell;
use std::hint::black_box;
use std::panic::{self, AssertUnwindSafe};

use uproar::{
    BitmapOperand, MultiOps, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView,
    StoredBitmap, StoredTreemap, TreemapOperand,
};
use uproar_fuzz::{Bytes, Recipe, activate, near};

const STEPS: u8 = 16;

/// One name for what each width calls its own.
trait Build<S> {
    fn build(&self) -> S;
}

impl Build<RoaringBitmap> for uproar::Query<'_> {
    fn build(&self) -> RoaringBitmap {
        self.to_bitmap()
    }
}

impl Build<RoaringTreemap> for uproar::TreemapQuery<'_> {
    fn build(&self) -> RoaringTreemap {
        self.to_treemap()
    }
}

/// Lends whatever it was last told to.
struct Fickle<'a>(Cell<&'a [u8]>);

impl AsRef<[u8]> for Fickle<'_> {
    fn as_ref(&self) -> &[u8] {
        self.0.get()
    }
}

/// Applies one step to `$set`, which is a view or an owned set. Answers go to `$answers`.
macro_rules! step {
    ($step:expr, $set:expr, $other:expr, $x:expr, $answers:expr) => {{
        let (set, other, x) = (&$set, &mut $other, $x);
        let mut values = set.iter();
        match $step {
            0 => *other &= set,
            1 => *other |= set,
            2 => *other ^= set,
            3 => *other -= set,
            4 => *other = set - &*other,
            5 => *other = (set & set) | (set ^ set) | [set, set, set].symmetric_difference(),
            6 => $answers.extend([
                set.intersection_len(&*other),
                set.is_subset(&*other).into(),
                set.union_len(set),
            ]),
            7 => $answers.extend([
                set.contains(x).into(),
                set.rank(x),
                set.range_cardinality(x / 2..x),
                set.contains_range(x..).into(),
            ]),
            8 => $answers.extend(
                [set.select(x % 9000), set.next_value(x), set.prev_value(x), set.max()]
                    .into_iter()
                    .flatten()
                    .map(u64::from),
            ),
            9 => {
                values.advance_to(x);
                $answers.extend(values.next_many(&mut [0; 700]).iter().copied().map(u64::from));
            }
            10 => {
                values.advance_back_to(x);
                $answers
                    .extend(values.next_many_back(&mut [0; 200]).iter().copied().map(u64::from));
                $answers.extend(values.rev().take(300).map(u64::from));
            }
            14 => *other = set.subset(x / 2..x) | set.subset_by_rank(7..5000),
            15 => {
                let query = (set ^ other.query()) | set.query() & set;
                $answers.extend(
                    query.iter_rev().take(99).map(u64::from).chain(query.intersection_lens([set])),
                );
                *other = Build::build(&query);
            }
            _ => $answers.extend(
                [values.nth(x as u16 as usize), values.nth_back(x as u8 as usize)]
                    .into_iter()
                    .flatten()
                    .map(u64::from),
            ),
        }
    }};
}

macro_rules! bitmap_step {
    ($step:expr, $set:expr, $other:expr, $x:expr, $answers:expr) => {
        match $step {
            12 => $other = RoaringBitmap::at_least(2, [&$set, &$set]) | $set.shifted($x.into()),
            13 => {
                let mut bytes = [0; 50];
                $set.copy_to_lsb0_bytes($x, &mut bytes);
                let ranges = $set
                    .gaps($x..)
                    .take(9)
                    .chain($set.iter().next_range())
                    .chain($set.iter().next_range_back());
                $answers.extend(
                    ranges.map(|range| u64::from(*range.end())).chain(bytes.map(u64::from)),
                );
            }
            step => step!(step, $set, $other, $x, $answers),
        }
    };
}

/// Runs `work` without the fuzzer's panic hook, which aborts.
fn tolerating_panics(work: impl FnOnce()) {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    _ = black_box(panic::catch_unwind(AssertUnwindSafe(work)));
    panic::set_hook(hook);
}

macro_rules! check {
    ($apply:ident, $owned:ident, $view:ident, $stored:ident, $bytes:expr, $other:expr, $x:expr) => {
        let (owned, trusted) = ($owned::from_bytes($bytes).ok(), $view::from_trusted($bytes).ok());
        for (view, step) in $view::new($bytes)
            .into_iter()
            .chain(trusted)
            .flat_map(|view| (0..STEPS).map(move |step| (view, step)))
        {
            let [mut ours, mut expected]: [($owned, Vec<u64>); 2] =
                [(); 2].map(|()| ($other.clone(), Vec::new()));
            if let Some((owned, _)) = &owned {
                $apply!(step, view, ours.0, $x, ours.1);
                $apply!(step, *owned, expected.0, $x, expected.1);
                assert_eq!(ours, expected, "step {step}");
            } else {
                tolerating_panics(|| $apply!(step, view, ours.0, $x, ours.1));
            }
            ours.0.internal_validate().unwrap();
        }
        // A stored set is opened on good bytes, whose start is then overwritten with these.
        let good = $other.to_bytes();
        let changed = [&$bytes[..], good.get($bytes.len()..).unwrap_or_default()].concat();
        let holder = Fickle(Cell::new(&good));
        let stored = $stored::new(&holder).unwrap();
        holder.0.set(&changed);
        for step in 0..STEPS {
            let mut ours: ($owned, Vec<u64>) = ($other.clone(), Vec::new());
            tolerating_panics(|| $apply!(step, stored.view(), ours.0, $x, ours.1));
            ours.0.internal_validate().unwrap();
        }
    };
}

libfuzzer_sys::fuzz_target!(|input: (u8, u32, Recipe, Bytes<'_>)| {
    activate(input.0);
    let (x, other, bytes) = (near(input.1), input.2.build(), input.3.build());
    check!(bitmap_step, RoaringBitmap, RoaringView, StoredBitmap, &bytes, other, x);
    let treemap = RoaringTreemap::from_bitmaps([(0, other.clone()), (1, other)]);
    check!(
        step,
        RoaringTreemap,
        RoaringTreemapView,
        StoredTreemap,
        &bytes,
        treemap,
        u64::from(input.0 >> 7) << 32 | u64::from(x)
    );
});
