//! Answers a small query with the plain operators, as a plan would cost more than it could save.
//!
//! It takes a union of terms, each of which intersects owned 32-bit sets and subtracts others. No
//! term is larger than its smallest set, which bounds the memory before anything is computed.

use super::expression::{Connective, Expression, Step};
use super::leaf::{Bitmap, Leaf};
use crate::RoaringBitmap;
use crate::arch::Operator;
use crate::arch::tuning::SMALL_MEMORY;
use crate::borrowed::bitmap::{BitmapSource, Keys};
use crate::container::OnFailure;
use crate::memory::{AllocError, List};

/// The most bytes that the smallest sets of the terms may take, on average.
const TERM_BYTES: u64 = 32 << 10;
const MAX_STEPS: usize = 64;

#[inline]
fn set_at<'a>(expression: &Expression<'a>, step: usize) -> Option<&'a RoaringBitmap> {
    match *expression.step(step) {
        Step::Set(Leaf::Bitmap(Bitmap::Owned(set))) => Some(set),
        _ => None,
    }
}

/// At most how many bytes a term's result takes, if all its operands are sets.
#[cfg_attr(for_speed, inline)]
fn bound(expression: &Expression<'_>, term: usize) -> Option<u64> {
    let (mut least, mut all_are_sets) = (u64::MAX, true);
    expression.conditions(term, &mut |step, is_excluded| match set_at(expression, step) {
        Some(set) if !is_excluded => {
            least = least.min((2 * set.len()).min(8192 * set.parts().count() as u64))
        }
        set => all_are_sets &= set.is_some(),
    });
    all_are_sets.then_some(least)
}

fn evaluate_term(expression: &Expression<'_>, term: usize) -> Result<RoaringBitmap, AllocError> {
    // The two smallest sets come first, and with only one, the first that is excluded.
    let (mut first, mut second) = ((u64::MAX, term), (u64::MAX, term));
    expression.conditions(term, &mut |step, is_excluded| {
        let entry = (
            set_at(expression, step)
                .filter(|_| !is_excluded)
                .map_or(u64::MAX - 1, RoaringBitmap::len),
            step,
        );
        (first, second) = (first.min(entry), second.min(first.max(entry)));
    });
    let operator = |is_excluded| if is_excluded { Operator::AndNot } else { Operator::And };
    let mut result = match (set_at(expression, first.1).unwrap(), set_at(expression, second.1)) {
        (first, Some(other)) if second.0 < u64::MAX => {
            RoaringBitmap::combine(operator(second.0 == u64::MAX - 1), first, other)?
        }
        (only, _) => return only.try_clone(),
    };
    let mut outcome = Ok(());
    if !result.is_empty() {
        expression.conditions(term, &mut |step, is_excluded| {
            if let Some(set) = set_at(expression, step)
                .filter(|_| step != first.1 && step != second.1 && !result.is_empty())
            {
                outcome = outcome
                    .and_then(|()| result.assign(operator(is_excluded), set, OnFailure::Discard));
            }
        });
    }
    outcome.map(|()| result)
}

/// The result, if the query is of that kind.
#[cfg_attr(for_speed, inline)]
pub fn evaluate(expression: &Expression<'_>) -> Result<Option<RoaringBitmap>, AllocError> {
    let (root, or) = (expression.len()? - 1, Connective::Operator(Operator::Or));
    if SMALL_MEMORY || root >= MAX_STEPS {
        return Ok(None);
    }
    let (mut terms, mut bytes) = (0, Some(0));
    expression.operands(root, or, &mut |term| {
        (terms, bytes) = (terms + 1, bytes.and_then(|bytes| Some(bytes + bound(expression, term)?)))
    });
    match bytes {
        Some(bytes) if bytes > terms * TERM_BYTES => Ok(None),
        Some(_) if terms == 1 => evaluate_term(expression, root).map(Some),
        Some(_) => {
            let (mut parts, mut outcome) = (List::new(), Ok(()));
            expression.operands(root, or, &mut |term| {
                outcome = outcome.and_then(|()| match evaluate_term(expression, term)? {
                    part if part.is_empty() => Ok(()),
                    part => parts.push(part),
                });
            });
            outcome?;
            match &parts[..] {
                [] | [_] => Ok(Some(parts.pop().unwrap_or_default())),
                _ => {
                    let mut all = RoaringBitmap::new();
                    all.fill_with_merged(Operator::Or, parts.iter()).map(|()| Some(all))
                }
            }
        }
        None => Ok(None),
    }
}
