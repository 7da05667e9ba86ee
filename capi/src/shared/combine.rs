//! Operators and comparisons, for any mix of owned sets and views.

use core::ptr;

use super::handle::{Operand, editable, operand, required};
use super::{Handle, Set};
use crate::status::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    And,
    Or,
    Xor,
    AndNot,
}

#[inline(always)]
fn apply(operator: Operator, set: &mut Set, other: Operand<'_>) -> Outcome {
    Ok(either!(other, |other| match operator {
        Operator::And => set.try_intersection_with(other),
        Operator::Or => set.try_union_with(other),
        Operator::Xor => set.try_symmetric_difference_with(other),
        Operator::AndNot => set.try_difference_with(other),
    })?)
}

#[inline(always)]
pub fn combine(operator: Operator, a: Option<&Handle>, b: Option<&Handle>) -> Outcome<Set> {
    let (set, other) = match (required(a)?, required(b)?) {
        (Operand::Owned(a), b) => (a, b),
        (a, Operand::Owned(b)) if operator != Operator::AndNot => (b, a),
        (a, b) => {
            let swaps = operator == Operator::And && len(b) < len(a);
            let (mut copy, other) = if swaps { (b.copy()?, a) } else { (a.copy()?, b) };
            return apply(operator, &mut copy, other).map(|()| copy);
        }
    };
    Ok(either!(other, |other| match operator {
        Operator::And => set.try_intersection(other),
        Operator::Or => set.try_union(other),
        Operator::Xor => set.try_symmetric_difference(other),
        Operator::AndNot => set.try_difference(other),
    })?)
}

/// # Safety
/// Each pointer must be null or live. They may be the same.
#[inline(always)]
pub unsafe fn assign(operator: Operator, set: *mut Handle, other: *const Handle) -> Outcome {
    // SAFETY: `other` is not read if it is the same.
    let (is_same, set) = (ptr::eq(set, other), editable(unsafe { set.as_mut() })?);
    if !is_same {
        // SAFETY: as above.
        return apply(operator, set, required(unsafe { other.as_ref() })?);
    } else if matches!(operator, Operator::Xor | Operator::AndNot) {
        set.clear();
    }
    Ok(())
}

#[inline(always)]
pub fn len(set: Operand<'_>) -> u64 {
    either!(set, |set| set.len())
}

/// The number of values of `a operator b`.
#[inline(always)]
pub fn count(operator: Operator, a: Option<&Handle>, b: Option<&Handle>) -> u64 {
    let (a, b) = (operand(a), operand(b));
    let common = match (a, b) {
        (Operand::Owned(a), Operand::Owned(b)) => a.intersection_len(b),
        (Operand::View(view), other) | (other, Operand::View(view)) => {
            either!(other, |other| view.intersection_len(other))
        }
    };
    match operator {
        Operator::And => common,
        Operator::Or => len(a) - common + len(b),
        Operator::Xor => len(a) - common + (len(b) - common),
        Operator::AndNot => len(a) - common,
    }
}

pub fn equal(a: Option<&Handle>, b: Option<&Handle>) -> bool {
    match (operand(a), operand(b)) {
        (Operand::Owned(a), Operand::Owned(b)) => a == b,
        (Operand::View(view), other) | (other, Operand::View(view)) => {
            either!(other, |other| *view == *other)
        }
    }
}

pub fn is_subset(a: Option<&Handle>, b: Option<&Handle>) -> bool {
    match (operand(a), operand(b)) {
        (Operand::Owned(a), Operand::Owned(b)) => a.is_subset(b),
        (Operand::Owned(a), Operand::View(b)) => b.is_superset(a),
        (Operand::View(a), b) => either!(b, |b| a.is_subset(b)),
    }
}

/// The union or the intersection. The owned sets are taken together, and so are the views.
#[inline(always)]
pub fn combine_many(operator: Operator, sets: &[Option<&Handle>]) -> Outcome<Set> {
    sets.iter().try_for_each(|&set| required(set).map(drop))?;
    let owned = sets
        .iter()
        .filter_map(|&set| if let Operand::Owned(set) = operand(set) { Some(set) } else { None });
    let mut views = sets
        .iter()
        .filter_map(|&set| if let Operand::View(view) = operand(set) { Some(view) } else { None });
    let (has_owned, has_views) = (owned.clone().next().is_some(), views.clone().next().is_some());
    Ok(match operator {
        Operator::And if has_owned => {
            let mut common = Set::try_intersection_many(owned)?;
            views.try_for_each(|view| common.try_intersection_with(view)).map(|()| common)
        }
        Operator::And => Set::try_intersection_many(views),
        _ if has_views => {
            let mut all = Set::try_union_many(views)?;
            all.try_union_with(&Set::try_union_many(owned)?).map(|()| all)
        }
        _ => Set::try_union_many(owned),
    }?)
}
