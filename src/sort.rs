//! Sorting within the stack budget.

#![forbid(unsafe_code)]

/// The standard sort recurses and keeps buffers on the stack, so small stacks get a heapsort.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if !cfg!(small_stack) {
        return items.sort_unstable_by_key(key);
    }
    let sift_down = |heap: &mut [T], mut parent: usize| {
        while let Some(child) =
            (2 * parent + 1..heap.len().min(2 * parent + 3)).max_by_key(|&child| key(&heap[child]))
        {
            if key(&heap[child]) <= key(&heap[parent]) {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
    };
    (0..items.len() / 2).rev().for_each(|parent| sift_down(items, parent));
    for end in (1..items.len()).rev() {
        items.swap(0, end);
        sift_down(&mut items[..end], 0);
    }
}
