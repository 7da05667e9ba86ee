//! Kernels over whole values that strictly rise, of either width.
//!
//! A merge that does not branch has to wait at each step for the comparison before it. So these go from both
//! ends at once, which gives the CPU two steps that do not depend on each other. Where one side is far
//! shorter, or has all but run out, its values are searched for in the other.

use super::search::{halve, last_reached, partition};
use super::shims::select_unpredictable;
use super::{Operator, Uninit, Writer};

/// One side is searched when it is this many times longer than the other.
const SEARCH_RATIO: usize = 8;
/// A search of this many bytes takes less time than a step of a merge, as no search waits for another.
const SEARCHED_BYTES: usize = if cfg!(any_vector) { 512 } else { 32 };
/// Up to this many values of both sides are merged from the front alone, which mispredicts less.
pub const SHORT_MERGE: usize = 32;

#[inline(always)]
fn has_any(lanes: [u32; 4]) -> bool {
    cfg_if::cfg_if! {
        if #[cfg(any_x86_vector)] {
            // SAFETY: the target has SSE2.
            unsafe { core::arch::x86_64::_mm_movemask_epi8(bytemuck::cast(lanes)) != 0 }
        } else {
            lanes != [0; 4]
        }
    }
}

#[inline(always)]
pub fn contains<V: Copy + Ord>(values: &[V], value: V) -> bool {
    /// Compares the `N` values at each end at once. Those must be all.
    #[inline(always)]
    fn ends_have<V: Copy + Ord, const N: usize>(values: &[V], value: V) -> bool {
        let ends = values.first_chunk::<N>().zip(values.last_chunk::<N>());
        let Some((low, high)) = ends else { return false };
        let is_equal = |other: V| u32::from(other == value).wrapping_neg();
        let equal: [u32; 4] = core::array::from_fn(|lane| {
            (lane..N).step_by(4).fold(0, |any, at| any | is_equal(low[at]) | is_equal(high[at]))
        });
        has_any(equal)
    }
    match values.len() {
        0 => false,
        len @ 1..4 => {
            (values[0] == value) | (values[len / 2] == value) | (values[len - 1] == value)
        }
        4..=8 => ends_have::<V, 4>(values, value),
        9..=16 => ends_have::<V, 8>(values, value),
        len if cfg!(any_vector) && size_of::<V>() < 8 => {
            let start = halve(values, 16, |other| other <= value).0.min(len - 16);
            ends_have::<V, 8>(&values[start..][..16], value)
        }
        _ => last_reached(values, |other| other <= value).is_some_and(|(_, found)| found == value),
    }
}

/// How many groups the values make, of those that agree above their lowest `bits`.
#[cfg_attr(inline_kernels, inline(always))]
pub fn count_groups<V: Copy + Into<u64>>(values: &[V], bits: u32) -> usize {
    let pairs = values.iter().zip(values.iter().skip(1));
    // A count as narrow as the values lets a vector hold twice as many. No list of them is that long.
    let changes: u32 = pairs.map(|(&a, &b)| u32::from((a.into() ^ b.into()) >> bits != 0)).sum();
    changes as usize + usize::from(!values.is_empty())
}

#[cfg_attr(inline_kernels, inline(always))]
pub fn count_rising_chunks(values: &[u32]) -> Option<usize> {
    let (mut chunks, mut falls) = (u32::from(!values.is_empty()), 0);
    for (a, b) in values.iter().zip(values.get(1..).unwrap_or_default()) {
        chunks = chunks.wrapping_add(u32::from((a ^ b) >> 16 != 0));
        falls |= u32::from(a >= b);
    }
    (falls == 0).then_some(chunks as usize)
}

/// Whether it is best to search `long` for each value of `short`, if none of its own values are wanted.
#[inline(always)]
fn favours_lookups<V>(short: &[V], long: &[V]) -> bool {
    size_of_val(long) <= SEARCHED_BYTES * 4 / size_of::<V>()
        || short.len() * SEARCH_RATIO / 2 <= long.len()
}

/// Calls `step` with the least value of each side, and with the greatest, and passes those that come
/// first from each end. Returns what is left once a side has no more than one value.
#[inline(always)]
fn close_in<'v, V: Copy + Ord>(
    a: &'v [V],
    b: &'v [V],
    mut step: impl FnMut([V; 2], [V; 2]),
) -> (&'v [V], &'v [V]) {
    let (Some(mut top_i), Some(mut top_j)) = (a.len().checked_sub(1), b.len().checked_sub(1))
    else {
        return (a, b);
    };
    let (mut i, mut j) = (0, 0);
    while (i < top_i) & (j < top_j) {
        // SAFETY: the indexes only move towards each other, by one at most, and have not met.
        let [x, y, top_x, top_y] = unsafe {
            [
                *a.get_unchecked(i),
                *b.get_unchecked(j),
                *a.get_unchecked(top_i),
                *b.get_unchecked(top_j),
            ]
        };
        step([x, y], [top_x, top_y]);
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
        (top_i, top_j) = (top_i - usize::from(top_x >= top_y), top_j - usize::from(top_y >= top_x));
    }
    (&a[i..top_i + 1], &b[j..top_j + 1])
}

#[inline(always)]
fn shorter_first<'v, V>(a: &'v [V], b: &'v [V]) -> (&'v [V], &'v [V]) {
    select_unpredictable(a.len() <= b.len(), (a, b), (b, a))
}

/// How many values both have.
pub fn count_common<V: Copy + Ord>(a: &[V], b: &[V]) -> usize {
    let ((mut short, mut long), mut count) = (shorter_first(a, b), 0);
    if !favours_lookups(short, long) {
        let (a, b) = close_in(
            a,
            b,
            #[inline(always)]
            |[x, y], [top_x, top_y]| count += usize::from(x == y) + usize::from(top_x == top_y),
        );
        (short, long) = shorter_first(a, b);
    }
    count + short.iter().filter(|&&value| contains(long, value)).count()
}

/// How many slots `merge` needs.
#[inline(always)]
pub fn merge_room<V>(operator: Operator, a: &[V], b: &[V]) -> usize {
    a.len() + if operator.keeps_right() { b.len() } else { 0 }
}

/// Appends `a operator b`.
pub fn merge<V: Copy + Ord>(operator: Operator, a: &[V], b: &[V], out: &mut Writer<'_, V>) {
    specialize!(operator: Operator::And | Operator::Or | Operator::Xor | Operator::AndNot => {
        let (short, long) = if operator == Operator::AndNot { (a, b) } else { shorter_first(a, b) };
        if !operator.keeps_right() && favours_lookups(short, long) {
            out.extend_filtered(short, |value| contains(long, value) == operator.keeps_common());
        } else if a.len() + b.len() <= SHORT_MERGE {
            merge_forwards(operator, a, b, out);
        } else if a.len().min(b.len()) * SEARCH_RATIO <= a.len().max(b.len()) {
            merge_searching(operator, a, b, out);
        } else {
            merge_from_both_ends(operator, a, b, out);
        }
    })
}

#[inline(always)]
pub fn merge_forwards<V: Copy + Ord>(
    operator: Operator,
    a: &[V],
    b: &[V],
    out: &mut Writer<'_, V>,
) {
    let (mut i, mut j) = (0, 0);
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        out.push_if(operator.on_bits(x <= y, y <= x), x.min(y));
        (i, j) = (i + usize::from(x <= y), j + usize::from(y <= x));
    }
    let rest = select_unpredictable(i < a.len(), &a[i..], &b[j..]);
    if operator.keeps_right() || operator.keeps_left() && i < a.len() {
        out.extend_from_slice(rest);
    }
}

#[inline(always)]
pub fn merge_from_both_ends<V: Copy + Ord>(
    operator: Operator,
    a: &[V],
    b: &[V],
    out: &mut Writer<'_, V>,
) {
    // SAFETY: it returns how many leading slots it has written.
    unsafe { out.extend_by(|room| merge_inwards(operator, a, b, room)) }
}

/// Returns how many leading slots of `out` it has written.
#[inline(always)]
fn merge_inwards<V: Copy + Ord>(
    operator: Operator,
    a: &[V],
    b: &[V],
    out: &mut Uninit<V>,
) -> usize {
    let out = &mut out[..merge_room(operator, a, b)];
    // The least values are written up to `front`, and the greatest down to `back`.
    let (mut front, mut back) = (0, out.len());
    let (a, b) = close_in(
        a,
        b,
        #[inline(always)]
        |[x, y], [top_x, top_y]| {
            out[front].write(x.min(y));
            out[back - 1].write(top_x.max(top_y));
            front += usize::from(operator.on_bits(x <= y, y <= x));
            back -= usize::from(operator.on_bits(top_x >= top_y, top_y >= top_x));
        },
    );
    front += Writer::fill(&mut out[front..back], |out| merge_searching(operator, a, b, out));
    if front < back {
        out.copy_within(back.., front);
    }
    front + out.len() - back
}

#[inline(always)]
fn merge_searching<V: Copy + Ord>(operator: Operator, a: &[V], b: &[V], out: &mut Writer<'_, V>) {
    let (left, right) = ((a, operator.keeps_left()), (b, operator.keeps_right()));
    let ((short, keeps_short), (long, keeps_long)) =
        if a.len() <= b.len() { (left, right) } else { (right, left) };
    let keeps = |is_common: bool| if is_common { operator.keeps_common() } else { keeps_short };
    if !keeps_long {
        return out.extend_filtered(short, |value| keeps(contains(long, value)));
    }
    let mut passed = 0;
    for &value in short {
        // A search of all the values does not have to wait for the one before it.
        let below = partition(long, |other| other < value);
        let is_common = long.get(below) == Some(&value);
        out.extend_from_slice(&long[passed..below]);
        passed = below + usize::from(is_common);
        if keeps(is_common) {
            out.push(value);
        }
    }
    out.extend_from_slice(&long[passed..]);
}
