//! Drives the evaluation of a whole query, for the answers that are not lazy.

use core::ops::Range;

use super::direct;
use super::evaluate::Evaluator;
use super::expression::{Connective, Expression, Step};
use crate::arch::Operator;
use crate::arch::facing::FRONT;
use crate::borrowed::bitmap::BitmapSource;
use crate::borrowed::bitmap::lookup::add_to_lsb0_bytes;
use crate::container::Container;
use crate::format::bitmap::changed;
use crate::format::payload::{Spelling, validate};
use crate::memory::{AllocError, MOST_NEW_VALUES, Scratch};
use crate::{RoaringBitmap, RoaringTreemap};

/// A result that has no room for another container is given room for this many.
const EXPECTED: usize = 8;

#[inline]
pub fn is_empty(expression: &Expression<'_>) -> Result<bool, AllocError> {
    Ok(Evaluator::new(expression, FRONT)?.next_count(0, &mut Scratch::new())?.is_none())
}

pub fn count(expression: &Expression<'_>) -> Result<u64, AllocError> {
    direct::count(expression.steps()?).unwrap_or_else(|| count_by_plan(expression))
}

#[inline(never)]
fn count_by_plan(expression: &Expression<'_>) -> Result<u64, AllocError> {
    let (mut evaluator, mut from, mut total) = (Evaluator::new(expression, FRONT)?, 0, 0u64);
    let scratch = &mut Scratch::new();
    while let Some((keys, len)) = evaluator.next_count(from, scratch)? {
        (from, total) =
            (keys.end, total.saturating_add((keys.end - keys.start).saturating_mul(len.into())));
    }
    Ok(total)
}

fn require_valid(container: &Container) {
    if validate(container.chunk(), 0) != Ok(Spelling::Canonical) || container.check_form().is_err()
    {
        changed();
    }
}

/// Hands `take` the keys of the result with their container. Several keys come at once only if
/// their chunks are full, and a range or runs have made them so.
fn for_each_stretch(
    expression: &Expression<'_>,
    mut take: impl FnMut(Range<u64>, Container) -> Result<(), AllocError>,
) -> Result<(), AllocError> {
    let (mut evaluator, mut from) = (Evaluator::new(expression, FRONT)?, 0);
    let scratch = &mut Scratch::new();
    while let Some((keys, container)) = evaluator.next_container(from, scratch)? {
        if evaluator.has_unchecked_sets() {
            require_valid(&container);
        }
        from = keys.end;
        take(keys, container)?;
    }
    Ok(())
}

/// The same, key by key.
fn for_each_container(
    expression: &Expression<'_>,
    mut take: impl FnMut(u64, Container) -> Result<(), AllocError>,
) -> Result<(), AllocError> {
    for_each_stretch(expression, |keys, container| {
        (keys.start..keys.end - 1).try_for_each(|key| take(key, container.try_clone()?))?;
        take(keys.end - 1, container)
    })
}

#[inline]
pub fn bitmap(expression: &Expression<'_>) -> Result<RoaringBitmap, AllocError> {
    if let Some(set) = direct::bitmap(expression.steps()?) {
        return set;
    }
    let mut set = RoaringBitmap::new();
    for_each_container(expression, |key, container| {
        set.push_container(key as u16, container, EXPECTED)
    })?;
    set.trim().map(|()| set)
}

#[inline]
pub fn treemap(expression: &Expression<'_>) -> Result<RoaringTreemap, AllocError> {
    if let Some(set) = direct::treemap(expression.steps()?) {
        return set;
    }
    let in_ranges = expression.steps()?.all().iter().fold(0, |total: u64, step| match *step {
        Step::Range { first, last } => total.saturating_add(last - first).saturating_add(1),
        _ => total,
    });
    if in_ranges > MOST_NEW_VALUES && count(expression)? > MOST_NEW_VALUES {
        return Err(AllocError::PAST_LIMIT);
    }
    let mut set = RoaringTreemap::new();
    for_each_stretch(expression, |keys, container| match keys.end - keys.start {
        1 => set.push_container(keys.start, container),
        _ => set.try_insert_range(keys.start << 16..=(keys.end << 16).wrapping_sub(1)).map(drop),
    })?;
    Ok(set)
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
    let mut within = expression.copy();
    within.join(Connective::Operator(Operator::And), Expression::leaf(window));
    for_each_container(&within, |key, container| {
        let mut chunk = RoaringBitmap::new();
        chunk.push_container(0, container, 1)?;
        add_to_lsb0_bytes(chunk.parts(), first.wrapping_sub(key << 16) as i64, out);
        Ok(())
    })
}
