//! Drives the evaluation of a whole query, for the answers that are not lazy.

use core::ops::Range;

use super::evaluate::Evaluator;
use super::expression::{Connective, Expression, Step};
use crate::arch::Operator;
use crate::arch::facing::FRONT;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::bitmap::lookup::add_to_lsb0_bytes;
use crate::container::Container;
use crate::many::{Collect, Collector};
use crate::memory::{AllocError, MOST_NEW_VALUES, Scratch};

pub fn is_empty(expression: &Expression<'_>) -> Result<bool, AllocError> {
    let mut evaluator = Evaluator::default();
    evaluator.start(expression, FRONT)?;
    Ok(evaluator.next_count(0, &mut Scratch::new())?.is_none())
}

pub fn count(expression: &Expression<'_>) -> Result<u64, AllocError> {
    let (mut evaluator, mut from, mut total) = (Evaluator::default(), 0, 0u64);
    let scratch = &mut Scratch::new();
    evaluator.start(expression, FRONT)?;
    while let Some((keys, len)) = evaluator.next_count(from, scratch)? {
        (from, total) =
            (keys.end, total.saturating_add((keys.end - keys.start).saturating_mul(len.into())));
    }
    Ok(total)
}

/// Hands `take` the keys of the result with their container. Several keys come at once only if
/// their chunks are full, and a range or runs have made them so.
#[inline]
fn for_each_container(
    evaluator: &mut Evaluator<'_>,
    mut take: impl FnMut(Range<u64>, Container) -> Result<(), AllocError>,
) -> Result<(), AllocError> {
    let (mut from, scratch) = (0, &mut Scratch::new());
    while let Some((keys, container)) = evaluator.next_container(from, scratch)? {
        from = keys.end;
        take(keys, container)?;
    }
    Ok(())
}

pub fn collect<S: Collect + Default>(expression: &Expression<'_>) -> Result<S, AllocError> {
    let (mut evaluator, mut set) = (Evaluator::default(), S::default());
    evaluator.start(expression, FRONT)?;
    let mut result = Collector::new(&mut set, evaluator.plan.has_unchecked_sets);
    for_each_container(&mut evaluator, |keys, container| result.push(keys, container))?;
    result.finish().map(|()| set)
}

/// Refuses a query to which ranges give more values than one call may add to a set.
pub fn check_limit(expression: &Expression<'_>) -> Result<(), AllocError> {
    let in_ranges = expression.steps()?.all().iter().fold(0, |total: u64, step| match *step {
        Step::Range { first, last } => total.saturating_add(last - first).saturating_add(1),
        _ => total,
    });
    let is_past = in_ranges > MOST_NEW_VALUES && count(expression)? > MOST_NEW_VALUES;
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
    for_each_container(&mut evaluator, |keys, container| {
        for key in keys {
            add_to_lsb0_bytes(container.parts(), first.wrapping_sub(key << 16) as i64, out);
        }
        Ok(())
    })
}
