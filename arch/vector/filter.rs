//! Filters a sorted array by another, or by runs. The loop does not branch on the values.
//!
//! A step loads a register of the array and a window of the other side, and compares every lane with
//! every item of the window. The lanes up to the window's last value are then settled: no later item can
//! hold them. Those of them that are wanted are packed and stored. Each side then moves past all that
//! lies at or below the other's last value, by counting lanes, so at least one side moves a whole load.
//!
//! It takes time in proportion to both lengths, so a far shorter side is searched for instead.

use bytemuck::Pod;

use super::lanes::{RunLanes, first_lanes};
use super::padded::{Padded, Tail};
use crate::arch::{Filtered, Keep, Le16, Run, SLACK, Span, Uninit, Writer};

/// One more than the index of the highest lane in `mask`. On sorted input this is the number of
/// lanes in it; on any other it still guarantees progress.
#[cfg_attr(inline_kernels, inline(always))]
fn span_of(mask: u32) -> usize {
    (u32::BITS - mask.leading_zeros()) as usize
}

/// What an array is filtered by: values or runs.
///
/// # Safety
/// Every method needs a CPU that has the instructions of `V`.
pub trait FilterItem: Span + Pod {
    unsafe fn splat<V: RunLanes>(self) -> V;
    /// The lanes of `values` that the items at `window` hold.
    unsafe fn hits<V: RunLanes>(values: V, window: *const Le16) -> u32;
    /// How many 16-bit lanes of `items` hold nothing above `limit`.
    unsafe fn lanes_up_to<V: RunLanes>(items: V, limit: u16) -> usize;
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each method has its callees' contract")]
impl FilterItem for Le16 {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat<V: RunLanes>(self) -> V {
        V::splat(self.get())
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn hits<V: RunLanes>(values: V, window: *const Le16) -> u32 {
        values.found_in(window)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn lanes_up_to<V: RunLanes>(items: V, limit: u16) -> usize {
        span_of(items.at_most(V::splat(limit)))
    }
}

#[allow(unsafe_op_in_unsafe_fn, reason = "each method has its callees' contract")]
impl FilterItem for Run {
    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn splat<V: RunLanes>(self) -> V {
        V::splat32(bytemuck::cast(self))
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn hits<V: RunLanes>(values: V, window: *const Le16) -> u32 {
        values.covered_by(window)
    }

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn lanes_up_to<V: RunLanes>(items: V, limit: u16) -> usize {
        let lasts = items.high_halves().add32(items.swap_halves().high_halves());
        2 * span_of(lasts.less32(V::splat32(u32::from(limit) + 1)).mask32())
    }
}

#[cfg_attr(inline_kernels, inline(always))]
pub unsafe fn filter<'a, V: RunLanes, S: FilterItem>(
    keep: Keep,
    a: &[Le16],
    b: &[S],
    out: &'a mut Uninit<Le16>,
) -> Filtered<'a> {
    assert!(!keep.writes() || out.len() >= a.len() + SLACK);
    let b_lanes: &[Le16] = bytemuck::cast_slice(b);
    let (mut left_tail, mut right_tail) = (Tail::uninit(), Tail::uninit());
    let (mut i, mut j, mut len) = (0, 0, 0);
    if let (Some(last_a), Some(last_b)) = (a.last(), b.last()) {
        // SAFETY: the caller vouches for the CPU, and reads go through `Padded`. A step keeps no
        // more lanes than it passes, so `len <= i < a.len()` and each store has `SLACK` slots.
        unsafe {
            let left = Padded::new(a, V::LANES, last_a.splat::<V>(), &mut left_tail);
            let right = Padded::new(b_lanes, V::WINDOW, last_b.splat::<V>(), &mut right_tail);
            let inverted = if keep == Keep::Absent { u32::MAX } else { 0 };
            while i < a.len() && j < b_lanes.len() {
                let (next, window) = (left.at(i), right.at(j));
                let (values, window_last) =
                    (V::load(next), *window.add(V::WINDOW).cast::<S>().sub(1));
                let settled = values.at_most(V::splat((window_last.end() - 1).min(0xFFFF) as u16));
                let kept =
                    (S::hits(values, window) ^ inverted) & settled & first_lanes(a.len() - i);
                if keep.writes() {
                    values.store_kept(kept, out.as_mut_ptr().add(len).cast());
                }
                len += kept.count_ones() as usize;
                i += span_of(settled);
                for lane in (0..V::WINDOW).step_by(V::LANES) {
                    j += S::lanes_up_to(V::load(window.add(lane)), (*next.add(V::LANES - 1)).get());
                }
            }
        }
    }
    if keep == Keep::Absent && i < a.len() {
        Writer::new(&mut out[len..]).extend_from_slice(&a[i..]);
        len += a.len() - i;
    }
    // SAFETY: a filter that writes has stored every value that it counted.
    unsafe { Filtered::new(keep, len, out) }
}
