//! Sorting: within the stack budget, and of plain values.

#![forbid(unsafe_code)]

use crate::arch::tuning::SMALL_MEMORY;
use crate::borrowed::Value;
use crate::memory::{AllocError, List};

/// The standard sort recurses and keeps buffers on the stack, so small stacks get a heapsort.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if !SMALL_MEMORY {
        return items.sort_unstable_by_key(key);
    }
    // The heap is first built from `root` down to zero, and then taken apart from its `end`.
    let (mut root, mut end) = (items.len() / 2, items.len());
    while end > 1 {
        if root > 0 {
            root -= 1;
        } else {
            end -= 1;
            items.swap(0, end);
        }
        let (heap, mut parent) = (&mut items[..end], root);
        while let Some([left, rest @ ..]) = heap.get(2 * parent + 1..) {
            let is_right = rest.first().is_some_and(|right| key(right) > key(left));
            let child = 2 * parent + 1 + usize::from(is_right);
            if key(&heap[child]) <= key(&heap[parent]) {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
    }
}

/// Sorts by one byte at a time, leaving out the bytes that all values share.
pub fn sort_values<V: Value>(values: &mut List<V>, spare: &mut List<V>) -> Result<(), AllocError> {
    // Below this, clearing and summing the counters costs more than comparing.
    if values.len() < 64 * size_of::<V>() {
        values.sort_unstable();
        return Ok(());
    }
    spare.truncate(values.len());
    spare.fill_to(values.len(), values[0])?;
    let varying = values.iter().fold(0, |bits, &value| bits | (value.into() ^ values[0].into()));
    for shift in (0..64).step_by(8).filter(|shift| (varying >> shift) as u8 != 0) {
        let (digit, mut starts) =
            (|value: V| usize::from((value.into() >> shift) as u8), [0u32; 256]);
        values.iter().for_each(|&value| starts[digit(value)] += 1);
        starts.iter_mut().fold(0, |start, count| start + core::mem::replace(count, start));
        let sorted: &mut [V] = spare;
        for &value in values.iter() {
            sorted[starts[digit(value)] as usize] = value;
            starts[digit(value)] += 1;
        }
        core::mem::swap(values, spare);
    }
    Ok(())
}
