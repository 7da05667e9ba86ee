//! Answers the commonest queries of owned sets without a plan, which would cost more than it could save.
//!
//! A union of sets is `MultiOps::union`. A term goes through the plain operators, leaving out what shares
//! no key with its smallest set, and then through its columns. A union of terms unites those.

use core::mem;

use super::evaluate::Goal;
use super::expression::{Connective, Step, Steps};
use super::leaf::Leaf;
use super::partial::Partial;
use super::terms::{MAX_SETS, Terms};
use crate::arch::shims::select_unpredictable;
use crate::arch::sort::sort_by_key;
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{Block, Le16, Operator};
use crate::borrowed::bitmap::compare::CommonKeys;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Keys};
use crate::bulk::sets::{Fold, narrow, smallest_first, try_fold};
use crate::format::bitmap::{PackedDirectory, Trust};
use crate::memory::{AllocError, List, Scratch, bug};
use crate::{RoaringBitmap, RoaringTreemap, RoaringView};

/// A term is small if its smallest set takes no more bytes than this.
const TERM_BYTES: u64 = 32 << 10;

/// From a set of this many values, the largest sets are taken first, which pays for sorting them.
const WORTH_ORDERING: u64 = 2000;

static NO_SET: RoaringBitmap = RoaringBitmap::new();

type Answer<T> = Option<Result<T, AllocError>>;

/// The union of the sets, if the query is nothing else and `pick` takes each.
#[inline]
fn union_of<'a, R: Fold<S>, S>(
    steps: Steps<'_, 'a>,
    pick: impl Fn(Leaf<'a>) -> Option<S>,
) -> Answer<R> {
    let set_of = |step: &Step<'a>| if let Step::Set(set) = *step { pick(set) } else { None };
    let is_or = |step: &Step<'a>| {
        matches!(step, Step::Pair { connective: Connective::Operator(Operator::Or), .. })
    };
    let is_union = steps.all().iter().rev().all(|step| is_or(step) || set_of(step).is_some());
    (is_union && steps.root() > 0)
        .then(|| try_fold(Operator::Or, steps.all().iter().filter_map(set_of)))
}

#[inline(never)]
fn union_of_bitmaps(steps: Steps<'_, '_>) -> Answer<RoaringBitmap> {
    union_of(steps, |set| if let Leaf::Bitmap(set) = set { Some(set) } else { None }).or_else(
        || {
            union_of(steps, |set| match set {
                Leaf::View(trust @ Trust::Valid(_), bytes) => {
                    Some(RoaringView(PackedDirectory { bytes, trust }.unpack()))
                }
                _ => None,
            })
        },
    )
}

#[inline(never)]
pub fn treemap(steps: Steps<'_, '_>) -> Answer<RoaringTreemap> {
    union_of(steps, |set| {
        if let (false, Leaf::Treemap(set)) = (SMALL_MEMORY, set) { Some(set) } else { None }
    })
}

/// At most how many bytes a term's result takes, unless it has no set to start from.
#[inline]
fn bound(term: Terms<'_, '_>) -> Option<u64> {
    let bytes = |set: &RoaringBitmap| {
        (set.len() * size_of::<Le16>() as u64)
            .min((set.parts().count() * size_of::<Block>()) as u64)
    };
    term.required().map(bytes).min()
}

/// A plan subtracts from a large set faster, as it counts each bitset only once.
#[inline]
fn suits(term: Terms<'_, '_>) -> bool {
    if term.subtracts() {
        bound(term).is_some_and(|bytes| bytes <= TERM_BYTES)
    } else {
        term.required().next().is_some()
    }
}

#[inline(always)]
fn share_a_key(a: &RoaringBitmap, b: &RoaringBitmap) -> bool {
    CommonKeys::new(a.parts(), b.parts()).next().is_some()
}

/// Moves the smallest set to the front, without a branch on which that is.
#[inline(always)]
fn swap_in_smallest(sets: &mut [&RoaringBitmap]) {
    let (mut smallest, mut least) = (0, u64::MAX);
    for (index, set) in sets.iter().enumerate() {
        smallest = select_unpredictable(set.len() < least, index, smallest);
        least = least.min(set.len());
    }
    sets.swap(0, smallest);
}

/// The sets of a term that matter, in the order in which to take them.
struct Ordered<'r, 'a> {
    required: &'r mut [&'a RoaringBitmap],
    excluded: &'r [&'a RoaringBitmap],
}

impl<'r, 'a> Ordered<'r, 'a> {
    /// `None` if the keys show that the term is empty.
    #[inline(always)]
    fn of(term: Terms<'_, 'a>, room: &'r mut [&'a RoaringBitmap]) -> Option<Self> {
        #[inline(always)]
        fn take<T>(room: &mut [T], sets: impl Iterator<Item = T>) -> (&mut [T], &mut [T]) {
            let count = sets.zip(&mut *room).map(|(set, slot)| *slot = set).count();
            room.split_at_mut(count)
        }
        let (required, room) = take(room, term.required());
        // Sparse terms mostly end here, so the others are not yet sorted.
        (0..required.len().min(2)).for_each(|first| swap_in_smallest(&mut required[first..]));
        if matches!(*required, [a, b, ..] if !share_a_key(a, b)) {
            return None;
        }
        smallest_first(required.get_mut(2..).unwrap_or_default(), |set| set.len());
        let smallest = required[0];
        let (excluded, _) = take(room, term.excluded().filter(|set| share_a_key(smallest, set)));
        if smallest.len() >= WORTH_ORDERING {
            sort_by_key(excluded, |set| !set.len());
        }
        Some(Self { required, excluded })
    }

    #[inline]
    fn fill(self, result: &mut RoaringBitmap) -> Result<(), AllocError> {
        narrow(result, self.required, Operator::AndNot, &mut self.excluded.iter().copied())
    }

    /// Hands `take` the result, which is not built if it is one of the sets.
    #[inline]
    fn lend<T>(self, take: impl FnOnce(&RoaringBitmap) -> T) -> Result<T, AllocError> {
        if let ([only], []) = (&*self.required, self.excluded) {
            return Ok(take(only));
        }
        let mut result = RoaringBitmap::new();
        self.fill(&mut result).map(|()| take(&result))
    }

    /// The last step is only counted.
    #[inline]
    fn count(self) -> Result<u64, AllocError> {
        match (self.required, self.excluded) {
            (required, [excluded @ .., last]) => {
                Self { required, excluded }.lend(|rest| rest.difference_len(last))
            }
            ([only], []) => Ok(only.len()),
            ([required @ .., last], []) => {
                Self { required, excluded: &[] }.lend(|rest| rest.intersection_len(last))
            }
            ([], []) => Ok(0),
        }
    }

    /// Hands `take` what the term's columns leave of each chunk.
    #[inline(never)]
    fn filter(
        self,
        term: Terms<'_, '_>,
        goal: Goal,
        take: &mut dyn FnMut(u16, Partial<'_>) -> Result<(), AllocError>,
    ) -> Result<(), AllocError> {
        let (scratch, last) = (&mut Scratch::new(), term.columns().last());
        self.lend(|rows| {
            let rows = rows.parts();
            (0..rows.count()).try_for_each(|index| {
                let (key, mut left) = (rows.key(index), Partial::Borrowed(rows.chunk(index), None));
                for step in term.columns() {
                    let (column, goal) = (
                        term.steps.column(step),
                        if Some(step) == last { goal } else { Goal::Values },
                    );
                    left = (column.of.filter)(&column, key.into(), left, goal, scratch)?;
                }
                take(key, left)
            })
        })?
    }
}

fn unite(terms: Terms<'_, '_>) -> Result<RoaringBitmap, AllocError> {
    let (mut parts, mut last, room) = (List::new(), RoaringBitmap::new(), &mut [&NO_SET; MAX_SETS]);
    for term in terms.each() {
        let Some(sets) = Ordered::of(term, room) else { continue };
        if !last.is_empty() {
            parts.push(mem::take(&mut last))?;
        }
        if term.has_columns() {
            let mut push = |key: u16, chunk: Partial<'_>| {
                last.push_container(key, chunk.into_container(|_| bug())?, 1)
            };
            sets.filter(term, Goal::Values, &mut push)?;
        } else {
            sets.fill(&mut last)?;
        }
    }
    if !parts.is_empty() && !last.is_empty() {
        parts.push(mem::take(&mut last))?;
    }
    match parts.len() {
        0 | 1 => Ok(parts.pop().unwrap_or(last)),
        _ => last.start_with_merged(Operator::Or, &parts).map(|()| last),
    }
}

#[inline]
fn count_term(term: Terms<'_, '_>) -> Result<u64, AllocError> {
    let (mut total, room) = (0, &mut [&NO_SET; MAX_SETS]);
    let mut add = |_, mut chunk: Partial<'_>| {
        total += u64::from(chunk.len());
        Ok(())
    };
    match Ordered::of(term, room) {
        Some(sets) if term.has_columns() => {
            sets.filter(term, Goal::Count, &mut add).map(|()| total)
        }
        Some(sets) => sets.count(),
        None => Ok(0),
    }
}

#[inline]
pub fn bitmap(steps: Steps<'_, '_>) -> Answer<RoaringBitmap> {
    match Terms::of(steps) {
        _ if SMALL_MEMORY => None,
        Some(terms) if terms.is_single() || !terms.are_sets() => {
            terms.each().all(suits).then(|| unite(terms))
        }
        _ => union_of_bitmaps(steps),
    }
}

/// A union has to be built to be counted, and so is left to a plan unless it is small or very wide.
#[inline]
pub fn count(steps: Steps<'_, '_>) -> Answer<u64> {
    let spare = |spare: i64, term| Some(spare + TERM_BYTES as i64 - bound(term)? as i64);
    let built = match Terms::of(steps) {
        _ if SMALL_MEMORY => return None,
        Some(term) if term.is_single() => return suits(term).then(|| count_term(term)),
        Some(terms) if terms.each().try_fold(0, spare)? < 0 => return None,
        Some(terms) if !terms.are_sets() => unite(terms),
        None if steps.root() < 2 * MAX_SETS => return None,
        _ => match union_of_bitmaps(steps) {
            Some(union) => union,
            None => return Some(treemap(steps)?.map(|union| union.len())),
        },
    };
    Some(built.map(|set| set.len()))
}
