//! Answers a small query with the plain operators, as a plan would cost more than it could save.
//!
//! It takes a union of terms, each of which intersects owned 32-bit sets and subtracts others. No
//! term is larger than its smallest set, which bounds the memory before anything is computed.

use super::expression::{Connective, Step, Steps};
use super::leaf::Leaf;
use crate::RoaringBitmap;
use crate::arch::tuning::SMALL_MEMORY;
use crate::arch::{Block, Le16, Operator};
use crate::borrowed::bitmap::{BitmapSource, Keys};
use crate::bulk::sets::{Fold, narrow};
use crate::memory::{AllocError, List};

/// The most bytes that the smallest sets of the terms may take, on average.
const TERM_BYTES: u64 = 32 << 10;
const MAX_SETS: usize = 32;
/// Each set is a step, and so is each operator between two.
const MAX_STEPS: usize = 2 * MAX_SETS;

#[inline]
fn set_at<'a>(steps: Steps<'_, 'a>, step: usize) -> Option<&'a RoaringBitmap> {
    match *steps.step(step) {
        Step::Set(Leaf::Bitmap(set)) => Some(set),
        _ => None,
    }
}

/// At most how many bytes a term's result takes, if all its operands are sets.
#[inline]
fn bound(steps: Steps<'_, '_>, term: usize) -> Option<u64> {
    let (mut least, mut all_are_sets) = (u64::MAX, true);
    steps.conditions(term, &mut |step, is_excluded| match set_at(steps, step) {
        Some(set) if !is_excluded => {
            let as_arrays = set.len() * size_of::<Le16>() as u64;
            let as_bitsets = (set.parts().count() * size_of::<Block>()) as u64;
            least = least.min(as_arrays.min(as_bitsets));
        }
        set => all_are_sets &= set.is_some(),
    });
    all_are_sets.then_some(least)
}

fn evaluate_term(steps: Steps<'_, '_>, term: usize) -> Result<RoaringBitmap, AllocError> {
    static NO_SET: RoaringBitmap = RoaringBitmap::new();
    // Required sets fill it from the start, and excluded ones from the end.
    let (mut sets, mut unused) = ([&NO_SET; MAX_SETS], 0..MAX_SETS);
    steps.conditions(term, &mut |step, is_excluded| {
        let slot = if is_excluded { unused.next_back() } else { unused.next() };
        sets[slot.unwrap()] = set_at(steps, step).unwrap();
    });
    let (required, excluded) = sets.split_at_mut(unused.end);
    let (required, excluded) = (&mut required[..unused.start], &mut excluded.iter().copied());
    let mut result = RoaringBitmap::new();
    narrow(&mut result, required, Operator::AndNot, excluded).map(|()| result)
}

/// The result, if the query is of that kind.
#[inline]
pub fn evaluate(steps: Steps<'_, '_>) -> Result<Option<RoaringBitmap>, AllocError> {
    let (root, or) = (steps.root(), Connective::Operator(Operator::Or));
    if SMALL_MEMORY || root >= MAX_STEPS {
        return Ok(None);
    }
    let (mut terms, mut bytes) = (0, Some(0));
    steps.operands(root, or, &mut |term| {
        (terms, bytes) = (terms + 1, bytes.and_then(|bytes| Some(bytes + bound(steps, term)?)))
    });
    match bytes {
        Some(bytes) if bytes > terms * TERM_BYTES => Ok(None),
        Some(_) if terms == 1 => evaluate_term(steps, root).map(Some),
        Some(_) => {
            let (mut parts, mut outcome) = (List::new(), Ok(()));
            steps.operands(root, or, &mut |term| {
                outcome = outcome.and_then(|()| match evaluate_term(steps, term)? {
                    part if part.is_empty() => Ok(()),
                    part => parts.push(part),
                });
            });
            outcome?;
            match &parts[..] {
                [] | [_] => Ok(Some(parts.pop().unwrap_or_default())),
                _ => {
                    let mut all = RoaringBitmap::new();
                    all.start_with_merged(Operator::Or, &parts).map(|()| Some(all))
                }
            }
        }
        None => Ok(None),
    }
}
