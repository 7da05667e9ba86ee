//! uproar.

macro_rules! own_lookups {
    () => {
        rust_lookups!();
        rust_ranges!();
        calls! {
            next_many_back(set: &Subject<'_>, buffer: &mut [V]) -> u64 => {
                let mut values = set.iter();
                total(std::iter::from_fn(|| values.next_many_back(buffer).last().copied()))
            };
            page_until(set: &Subject<'_>, last: Option<V>, page: &mut [V]) -> u64 => {
                let mut values = set.iter();
                last.inspect(|&last| values.advance_back_to(last));
                sum(values.next_many_back(page), u64::from)
            };
            next_value(set: &Subject<'_>, from: V) -> Option<V> => set.next_value(from);
            prev_value(set: &Subject<'_>, from: V) -> Option<V> => set.prev_value(from);
            next_absent(set: &Subject<'_>, from: V) -> V => set.next_absent(from).unwrap();
            prev_absent(set: &Subject<'_>, from: V) -> Option<V> => set.prev_absent(from);
            gaps(set: &Subject<'_>, start: V, end: V) -> u64 => total(set.gaps(start..end).map(edges));
            ranges_within(set: &Subject<'_>, start: V, end: V) -> u64 => total(set.ranges(start..end).map(edges));
            to_vec(set: &Subject<'_>) -> Vec<V> => set.to_vec();
            jaccard_index(a: &Subject<'_>, b: &Subject<'_>) -> f64 => a.jaccard_index(b);
            copy_to_lsb0_bytes(set: &Subject<'_>, offset: V, mask: &mut [u8]) => set.copy_to_lsb0_bytes(offset, mask);
            contains_many(set: &Subject<'_>, values: &[V]) -> u64 => {
                let found = &mut [false; 256][..values.len()];
                set.contains_many(values, found);
                sum(found, u64::from)
            };
            at_least_two(sets: &[&Operand<'_>]) -> Set => Set::at_least(2, sets);
            subset(set: &Operand<'_>, start: V, end: V) -> Set => set.subset(start..end);
            page_by_rank(set: &Operand<'_>, offset: V, limit: V) -> Set => set.subset_by_rank(u64::from(offset)..u64::from(offset + limit));
            shifted(set: &Operand<'_>, by: i64) -> Set => set.shifted(by.into());
        }
        rust_operators!(uproar);
    };
}

macro_rules! own_edits {
    () => {
        type Subject<'a> = Set;
        type Operand<'a> = Set;
        own_lookups!();
        rust_edits!();
        owned_sets!();
        calls! {
            read(bytes: &[u8]) -> Set => Set::from_bytes(bytes).unwrap().0;
            to_bytes(set: &Set) -> Vec<u8> => set.to_bytes();
            from_lsb0_bytes(offset: V, mask: &[u8]) -> Set => Set::from_lsb0_bytes(offset, mask);
            from_ranges(ranges: impl Iterator<Item = std::ops::Range<V>>) -> Set => Set::from_ranges(ranges);
            remove_smallest(set: &mut Set, n: u64) => set.remove_smallest(n);
            remove_biggest(set: &mut Set, n: u64) => set.remove_biggest(n);
            flip_range(set: &mut Set, start: V, end: V) => set.flip_range(start..end);
            remove_run_compression(set: &mut Set) => _ = set.remove_run_compression();
        }
    };
}

#[path = "../rows"]
pub mod bitmap {
    prelude!(u32, true);
    pub type Set = uproar::RoaringBitmap;
    own_edits!();
    #[cfg(feature = "std")]
    calls! {
        intersect_stream(set: &Set, bytes: &[u8]) -> Set => set.intersection_with_serialized_unchecked(std::io::Cursor::new(bytes)).unwrap();
    }
    #[cfg(not(feature = "std"))]
    calls! {
        intersect_stream(set: &Set, bytes: &[u8]) -> Set => intersect_trusted(set, bytes);
    }
    calls! {
        intersect_trusted(set: &Set, bytes: &[u8]) -> Set => set & uproar::RoaringView::from_trusted(bytes).unwrap();
    }
    mod edits;
    mod lookups;
    mod operators;
    pub mod patterns;
}

#[path = "../rows"]
pub mod treemap {
    prelude!(u64, false);
    pub type Set = uproar::RoaringTreemap;
    own_edits!();
    calls! {
        intersect_stream(set: &Set, bytes: &[u8]) -> Set => lacked();
    }
    mod edits;
    mod lookups;
    mod operators;
    pub mod treemap_patterns;
}

#[path = "../rows"]
pub mod bitmap_view {
    use super::bitmap::{Owned, Set, values};

    prelude!(u32, false);
    type Subject<'a> = uproar::RoaringView<'a>;
    type Operand<'a> = Subject<'a>;
    own_lookups!();
    calls! {
        serialized_size(set: &Subject<'_>) -> usize => set.serialized_size();
        to_owned(set: &Subject<'_>) -> Set => set.to_bitmap();
    }
    mod lookups;
    mod operators;

    pub fn rows<'a>(owned: &'a Owned, input: &'a Input<V>, rows: &mut Rows<'a>) {
        let (all, bytes) = (&Vec::from_iter(0..owned.bytes.len()), &owned.bytes);
        row!(rows, "new", all, |i| Subject::new(&bytes[i]).unwrap().len());
        row!(rows, "from_trusted", all, |i| Subject::from_trusted(&bytes[i]).unwrap().len());
        let views = Vec::from_iter(bytes.iter().map(|bytes| Subject::new(bytes).unwrap())).leak();
        let views = Vec::from_iter(&*views).leak();
        lookups::rows(rows, input, views);
        operators::rows(rows, input, views, owned);
        operators::assign_rows(rows, views);
    }
}

/// Lookups go through the index, as CRoaring's frozen form has one.
#[path = "../rows"]
pub mod treemap_view {
    use super::treemap::{Owned, Set, values};

    prelude!(u64, false);
    type Subject<'a> = uproar::IndexedTreemapView<'a>;
    type Operand<'a> = uproar::RoaringTreemapView<'a>;
    own_lookups!();
    calls! {
        serialized_size(set: &Subject<'_>) -> usize => set.view().serialized_size();
        to_owned(set: &Operand<'_>) -> Set => set.to_treemap();
    }
    mod lookups;
    mod operators;

    pub fn rows<'a>(owned: &'a Owned, input: &'a Input<V>, rows: &mut Rows<'a>) {
        let (all, bytes) = (&Vec::from_iter(0..owned.bytes.len()), &owned.bytes);
        row!(rows, "new, from_trusted, indexed", all, |i| Operand::new(&bytes[i])
            .unwrap()
            .indexed()
            .len());
        let views = &*Vec::from_iter(bytes.iter().map(|bytes| Operand::new(bytes).unwrap())).leak();
        let indexed = &*Vec::from_iter(views.iter().map(Operand::indexed)).leak();
        lookups::rows(rows, input, Vec::from_iter(indexed).leak());
        let views = Vec::from_iter(views).leak();
        operators::rows(rows, input, views, owned);
        operators::assign_rows(rows, views);
    }
}
