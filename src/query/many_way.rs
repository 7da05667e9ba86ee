//! Hands a query that is only a union or an intersection to the many-way operations.
//!
//! Where the sets are small, planning is most of the work. Without this, a union of many takes 1.5 to 2
//! times as long, and the set and the count of the other queries 1.3 times. An intersection, or a union
//! of intersections, is handed over only if its sets are owned and have 32 bits. It then goes set by
//! set, and not chunk by chunk.

use super::expression::{Connective, Step, Steps};
use super::plan::WIDE;
use crate::RoaringBitmap;
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{Block, Le16, Operator};
use crate::borrowed::bitmap::{BitmapSource, Form, Keys};
use crate::bulk::sets::{BATCH, Fold, narrow, smallest_first};
use crate::container::Goal;
use crate::many::merge::merge_into;
use crate::many::{AnySet, Collect};
use crate::memory::{AllocError, List};

const OR: Connective = Connective::Operator(Operator::Or);

/// The most sets in an intersection.
const MAX_SETS: usize = 24;

/// A result of up to this many bytes may be built though it is only counted. From a larger one a plan
/// also subtracts faster, as it counts each bitset once.
const SMALL_BYTES: u64 = 32 << 10;

/// An intersection of sets, less some others.
struct Term<'a> {
    /// The required sets from the start, and the excluded ones from the end.
    sets: [&'a RoaringBitmap; MAX_SETS],
    required: usize,
    excluded: usize,
}

impl<'a> Term<'a> {
    #[inline]
    fn new() -> Self {
        static NO_SET: RoaringBitmap = RoaringBitmap::new();
        Self { sets: [&NO_SET; MAX_SETS], required: 0, excluded: 0 }
    }

    /// Becomes the operand that ends at step `index`, and tells whether that is a term.
    #[inline]
    fn read(&mut self, steps: Steps<'_, 'a>, index: usize) -> bool {
        let mut is_term = true;
        let mut add = |step: usize, is_excluded: bool| match *steps.step(step) {
            Step::Set(AnySet::Bitmap(set)) if self.required + self.excluded < MAX_SETS => {
                self.sets[if is_excluded { MAX_SETS - 1 - self.excluded } else { self.required }] =
                    set;
                *(if is_excluded { &mut self.excluded } else { &mut self.required }) += 1;
            }
            _ => is_term = false,
        };
        steps.conditions(index, &mut |step, is_excluded| match is_excluded {
            true => steps.operands(step, OR, &mut |step| add(step, true)),
            false => add(step, false),
        });
        is_term
    }

    #[inline]
    fn is_small(&self) -> bool {
        self.sets[..self.required].iter().any(|set| {
            set.len() * size_of::<Le16>() as u64 <= SMALL_BYTES
                || match set.parts() {
                    Form::Chunked(set) => (set.count() * size_of::<Block>()) as u64 <= SMALL_BYTES,
                    Form::Sparse(_) => true,
                }
        })
    }

    #[inline]
    fn fill(&mut self, result: &mut RoaringBitmap) -> Result<(), AllocError> {
        let (required, excluded) = self.sets.split_at_mut(MAX_SETS - self.excluded);
        narrow(
            result,
            &mut required[..self.required],
            Operator::AndNot,
            &mut excluded.iter().copied(),
        )
    }
}

/// Whether it unites many owned sets that have few values between them. A plan would take a step for almost
/// every value, and count them in four or five times as long as building their union takes.
pub fn is_small_union(steps: Steps<'_, '_>) -> bool {
    let len = |step: &Step<'_>| match *step {
        Step::Set(AnySet::Bitmap(set)) => Some(set.len()),
        Step::Set(AnySet::Treemap(set)) => Some(set.len()),
        Step::Pair { connective: OR, .. } => Some(0),
        _ => None,
    };
    let room = |room: u64, step| room.checked_sub(len(step)?);
    !SMALL_MEMORY
        && steps.root() > 2 * WIDE as usize
        && steps.all().iter().try_fold(SMALL_BYTES / size_of::<u32>() as u64, room).is_some()
}

/// Fills `result` with the query's set if that is a union of sets, and tells whether it is.
#[inline]
pub fn unite_sets<S: Collect>(steps: Steps<'_, '_>, result: &mut S) -> Result<bool, AllocError> {
    let is_part =
        |step: &Step<'_>| matches!(step, Step::Set(_) | Step::Pair { connective: OR, .. });
    if SMALL_MEMORY || !steps.all().iter().all(is_part) {
        return Ok(false);
    }
    // The cursors of a batch stay in the cache. With all at once, 50,000 sets take twice as long or more.
    for batch in steps.all().chunks(2 * BATCH) {
        let sets = batch
            .iter()
            .filter_map(|step| if let Step::Set(set) = step { Some(*set) } else { None });
        merge_into(result, Operator::Or, sets)?;
    }
    Ok(true)
}

/// Fills `result` with the query's set, or as much of it as shows the count, which it returns.
/// `None` leaves the query to a plan.
#[inline]
pub fn evaluate(
    steps: Steps<'_, '_>,
    goal: Goal,
    result: &mut RoaringBitmap,
) -> Option<Result<u64, AllocError>> {
    match *steps.step(steps.root()) {
        _ if SMALL_MEMORY => None,
        Step::Pair { connective: OR, .. } => unite_terms(steps, goal, result).transpose(),
        _ => intersect(steps, goal, result).transpose(),
    }
}

fn intersect(
    steps: Steps<'_, '_>,
    goal: Goal,
    result: &mut RoaringBitmap,
) -> Result<Option<u64>, AllocError> {
    let term = &mut Term::new();
    if !term.read(steps, steps.root()) || term.excluded > 0 && !term.is_small() {
        return Ok(None);
    } else if goal == Goal::Values || term.excluded > 0 {
        return term.fill(result).map(|()| Some(result.len()));
    }
    let sets = &mut term.sets[..term.required];
    smallest_first(sets, |set| set.len());
    Ok(Some(match *sets {
        [only] => only.len(),
        [a, b] => a.intersection_len(b),
        [.., largest] => {
            term.required -= 1;
            term.fill(result)?;
            result.intersection_len(largest)
        }
        [] => 0,
    }))
}

fn unite_terms(
    steps: Steps<'_, '_>,
    goal: Goal,
    result: &mut RoaringBitmap,
) -> Result<Option<u64>, AllocError> {
    let (mut parts, term, mut outcome) = (List::new(), &mut Term::new(), Ok(true));
    steps.operands(steps.root(), OR, &mut |step| {
        (term.required, term.excluded) = (0, 0);
        let suits = |term: &Term<'_>| {
            term.required + term.excluded > 1
                && (term.is_small() || goal == Goal::Values && term.excluded == 0)
        };
        if outcome == Ok(true) {
            let mut part = RoaringBitmap::new();
            outcome = match term.read(steps, step) && suits(term) {
                true => term
                    .fill(&mut part)
                    .and_then(|()| if part.is_empty() { Ok(()) } else { parts.push(part) })
                    .map(|()| true),
                false => Ok(false),
            };
        }
    });
    if !outcome? {
        return Ok(None);
    }
    match parts.len() {
        0 | 1 => *result = parts.pop().unwrap_or_default(),
        _ => result.apply_merged(Operator::Or, &parts)?,
    }
    Ok(Some(result.len()))
}
