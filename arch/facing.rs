//! Looks at sorted data from either end, so that one algorithm goes both ways.
//!
//! Going backwards is going forwards over a mirror image, in which each value is its complement
//! and indexes count from the last item. With `BACK` false, nothing here does anything.

#![forbid(unsafe_code)]

use core::ops::Not;

use super::{CHUNK_VALUES, Span};

/// The two ends, for functions that take a `const BACK: bool`.
pub const FRONT: bool = false;
pub const BACK: bool = true;

/// A value's mirror image, or the value of that image.
#[inline(always)]
pub fn mirror<const BACK: bool, T: Not<Output = T>>(value: T) -> T {
    if BACK { !value } else { value }
}

/// The index of the item that has `passed` others between itself and the end.
#[inline(always)]
pub fn index_of<const BACK: bool>(len: usize, passed: usize) -> usize {
    if BACK { len.wrapping_add(!passed) } else { passed }
}

#[inline(always)]
pub fn item<const BACK: bool, T>(items: &[T], passed: usize) -> Option<&T> {
    items.get(index_of::<BACK>(items.len(), passed))
}

/// The `count` items nearest to the end, or all if there are fewer, and the others.
#[inline(always)]
pub fn split<const BACK: bool, T>(items: &[T], count: usize) -> (&[T], &[T]) {
    let count = count.min(items.len());
    let (low, high) = items.split_at(if BACK { items.len() - count } else { count });
    if BACK { (high, low) } else { (low, high) }
}

/// The first part of [`split`].
#[inline(always)]
pub fn nearest<const BACK: bool, T>(items: &[T], count: usize) -> &[T] {
    split::<BACK, T>(items, count).0
}

/// The second part of [`split`].
#[inline(always)]
pub fn rest<const BACK: bool, T>(items: &[T], count: usize) -> &[T] {
    split::<BACK, T>(items, count).1
}

/// Where a span starts in the mirror image. A corrupt run may end past its chunk.
#[inline(always)]
pub fn start<const BACK: bool>(span: impl Span) -> u32 {
    if BACK { CHUNK_VALUES.saturating_sub(span.end()) } else { span.start() }
}

/// Where a span ends in the mirror image.
#[inline(always)]
pub fn end<const BACK: bool>(span: impl Span) -> u32 {
    if BACK { CHUNK_VALUES - span.start() } else { span.end() }
}
