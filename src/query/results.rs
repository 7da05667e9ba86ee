//! Drives the evaluation of a whole query, for the answers that are not lazy.
//!
//! Each first offers the query to `many_way`, if that could take it. Otherwise it asks an evaluator for one
//! chunk after another, and counts, collects or copies them.

use super::evaluate::Evaluator;
use super::expression::{Connective, Expression, Step};
use super::many_way;
use crate::RoaringBitmap;
use crate::arch::Operator;
use crate::arch::facing::FRONT;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::bitmap::lookup::add_to_lsb0_bytes;
use crate::container::{Accumulator, Goal};
use crate::many::{Collect, Collector};
use crate::memory::{AllocError, MOST_NEW_VALUES, Scratch};

#[inline]
pub fn len<S: Collect>(expression: &Expression<'_>) -> Result<u64, AllocError> {
    let steps = expression.steps()?;
    match many_way::evaluate(steps, Goal::Count, &mut RoaringBitmap::new()) {
        Some(outcome) => outcome,
        None if many_way::is_small_union(steps) => {
            collect::<S>(expression).map(|set| S::len_of(&set))
        }
        None => count(expression, u64::MAX),
    }
}

#[inline]
pub fn bitmap(expression: &Expression<'_>) -> Result<RoaringBitmap, AllocError> {
    let mut set = RoaringBitmap::new();
    match many_way::evaluate(expression.steps()?, Goal::Values, &mut set) {
        Some(outcome) => outcome.map(|_| set),
        None => collect(expression),
    }
}

/// Counts the values, but stops once they are `enough`.
pub fn count(expression: &Expression<'_>, enough: u64) -> Result<u64, AllocError> {
    let (mut evaluator, mut from, mut total) = (Evaluator::default(), 0, 0u64);
    let (result, scratch) = (&mut Accumulator::default(), &mut Scratch::new());
    evaluator.start(expression, FRONT)?;
    while total < enough {
        let Some(keys) = evaluator.next(from, result, Goal::Count, scratch)? else { break };
        (from, total) = (
            keys.end,
            total.saturating_add((keys.end - keys.start).saturating_mul(result.len().into())),
        );
    }
    Ok(total)
}

pub fn collect<S: Collect>(expression: &Expression<'_>) -> Result<S, AllocError> {
    let mut set = S::default();
    if many_way::unite_sets(expression.steps()?, &mut set)? {
        return Ok(set);
    }
    let (mut evaluator, mut from) = (Evaluator::default(), 0);
    let (result, scratch) = (&mut Accumulator::default(), &mut Scratch::new());
    evaluator.start(expression, FRONT)?;
    let mut collector = Collector::new(&mut set, evaluator.plan.has_unchecked_sets);
    while let Some(keys) = evaluator.next(from, result, Goal::Values, scratch)? {
        from = keys.end;
        collector.push(keys, result, |node| evaluator.cursor(node))?;
    }
    collector.finish().map(|()| set)
}

/// How many values the query's ranges have, whether or not they overlap or matter.
pub fn count_in_ranges(expression: &Expression<'_>) -> Result<u64, AllocError> {
    Ok(expression.steps()?.all().iter().fold(0, |total: u64, step| match *step {
        Step::Range { first, last } => total.saturating_add(last - first).saturating_add(1),
        _ => total,
    }))
}

/// Refuses a query to which ranges give more values than one call may add to a set.
pub fn check_limit(expression: &Expression<'_>) -> Result<(), AllocError> {
    let in_ranges = count_in_ranges(expression)?;
    let is_past =
        in_ranges > MOST_NEW_VALUES && count(expression, MOST_NEW_VALUES + 1)? > MOST_NEW_VALUES;
    if is_past { Err(AllocError::PAST_LIMIT) } else { Ok(()) }
}

pub fn copy_to_lsb0_bytes(
    expression: &Expression<'_>,
    first: u64,
    out: &mut [u8],
) -> Result<(), AllocError> {
    out.fill(0);
    let window = match (out.len() as u64).saturating_mul(8).checked_sub(1) {
        Some(last_bit) => Step::Range { first, last: first.saturating_add(last_bit) },
        None => Step::Nothing,
    };
    let (mut within, mut evaluator) = (expression.copy(), Evaluator::default());
    within.join(Connective::Operator(Operator::And), Expression::of(window));
    evaluator.start(&within, FRONT)?;
    let (mut from, scratch) = (0, &mut Scratch::new());
    while let Some((keys, container)) = evaluator.next_container(from, scratch)? {
        from = keys.end;
        keys.for_each(|key| {
            add_to_lsb0_bytes(container.parts(), first.wrapping_sub(key << 16) as i64, out)
        });
    }
    Ok(())
}
