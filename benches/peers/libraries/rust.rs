//! `roaring`. It has no views.

macro_rules! both_widths {
    () => {
        type Subject<'a> = Set;
        type Operand<'a> = Set;
        rust_lookups!();
        rust_operators!(roaring);
        rust_edits!();
        composed!();
        owned_sets!();
        calls! {
            values_from(set: &Set, from: V) -> impl Iterator<Item = V> => {
                let mut values = set.iter();
                values.advance_to(from);
                values
            };
            values_down_from(set: &Set, from: V) -> impl Iterator<Item = V> => {
                let mut values = set.iter();
                values.advance_back_to(from);
                values.rev()
            };
            fill(buffer: &mut [V], values: impl Iterator<Item = V>) -> &[V] => {
                let len = buffer.iter_mut().zip(values).map(|(slot, value)| *slot = value).count();
                &buffer[..len]
            };
            next_many_back(set: &Set, buffer: &mut [V]) -> u64 => {
                let mut values = set.iter().rev();
                total(std::iter::from_fn(|| fill(buffer, &mut values).last().copied()))
            };
            page_until(set: &Set, last: Option<V>, page: &mut [V]) -> u64 => {
                let mut values = set.iter();
                last.inspect(|&last| values.advance_back_to(last));
                sum(fill(page, values.rev()), u64::from)
            };
            to_vec(set: &Set) -> Vec<V> => set.iter().collect();
            jaccard_index(a: &Set, b: &Set) -> f64 => {
                let common = a.intersection_len(b);
                common as f64 / (a.len() + b.len() - common) as f64
            };
            shifted(set: &Set, by: i64) -> Set => Set::from_sorted_iter(set.iter().map(|value| value + by as V)).unwrap();
            read(bytes: &[u8]) -> Set => read_stream(bytes);
            to_bytes(set: &Set) -> Vec<u8> => {
                let mut bytes = Vec::with_capacity(set.serialized_size());
                write(set, &mut bytes);
                bytes
            };
            flip_range(set: &mut Set, start: V, end: V) => {
                let mut range = Set::new();
                range.insert_range(start..end);
                *set ^= range;
            };
        }
    };
}

#[path = "../rows"]
pub mod bitmap {
    prelude!(u32, true);
    type Set = roaring::RoaringBitmap;
    both_widths!();
    rust_ranges!();
    calls! {
        from_lsb0_bytes(offset: V, mask: &[u8]) -> Set => Set::from_lsb0_bytes(offset, mask);
        remove_smallest(set: &mut Set, n: u64) => set.remove_smallest(n);
        remove_biggest(set: &mut Set, n: u64) => set.remove_biggest(n);
        remove_run_compression(set: &mut Set) => _ = set.remove_run_compression();
        intersect_stream(set: &Set, bytes: &[u8]) -> Set => set.intersection_with_serialized_unchecked(std::io::Cursor::new(bytes)).unwrap();
        ranges_within(set: &Set, start: V, end: V) -> u64 => {
            let mut values = set.range(start..end);
            total(std::iter::from_fn(|| values.next_range()).map(edges))
        };
        intersect_trusted(set: &Set, bytes: &[u8]) -> Set => intersect_stream(set, bytes);
    }
    mod edits;
    mod lookups;
    mod operators;
    pub mod patterns;
}

#[path = "../rows"]
pub mod treemap {
    prelude!(u64, false);
    type Set = roaring::RoaringTreemap;
    both_widths!();
    calls! {
        window(set: &Set, start: V, end: V) -> u64 => total(values_from(set, start).take_while(|&value| value < end));
        remove_smallest(set: &mut Set, n: u64) => (0..n).for_each(|_| _ = set.min().map(|min| set.remove(min)));
        remove_biggest(set: &mut Set, n: u64) => (0..n).for_each(|_| _ = set.max().map(|max| set.remove(max)));
        from_lsb0_bytes(offset: V, mask: &[u8]) -> Set => {
            Set::from_bitmaps([((offset >> 32) as u32, roaring::RoaringBitmap::from_lsb0_bytes(offset as u32, mask))])
        };
        statistics(set: &Set) -> u64 => lacked();
        ranges(set: &Set) -> u64 => lacked();
        ranges_back(set: &Set) -> u64 => lacked();
        ranges_within(set: &Set, start: V, end: V) -> u64 => lacked();
        next_many(set: &Set, buffer: &mut [V]) -> u64 => lacked();
        remove_run_compression(set: &mut Set) => lacked();
        intersect_stream(set: &Set, bytes: &[u8]) -> Set => lacked();
    }
    mod edits;
    mod lookups;
    mod operators;
    pub mod treemap_patterns;
}
