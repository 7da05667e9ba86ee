//! Sorting within the stack budget.

#![forbid(unsafe_code)]

use super::tuning::SMALL_MEMORY;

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
