//! CRoaring.

macro_rules! both_widths {
    () => {
        use croaring::Portable;

        type Subject<'a> = Set;
        type Operand<'a> = Set;

        /// The methods that only have other names.
        trait Renamed {
            fn len(&self) -> u64;
            fn insert(&mut self, value: V);
            fn insert_range(&mut self, range: std::ops::Range<V>);
            fn is_disjoint(&self, other: &Self) -> bool;
            fn intersection_len(&self, other: &Self) -> u64;
            fn union_len(&self, other: &Self) -> u64;
            fn difference_len(&self, other: &Self) -> u64;
            fn symmetric_difference_len(&self, other: &Self) -> u64;
        }

        impl Renamed for Set {
            crate::methods! {
                len(&self) -> u64 => self.cardinality();
                insert(&mut self, value: V) => self.add(value);
                insert_range(&mut self, range: std::ops::Range<V>) => self.add_range(range);
                is_disjoint(&self, other: &Self) -> bool => !self.intersect(other);
                intersection_len(&self, other: &Self) -> u64 => self.and_cardinality(other);
                union_len(&self, other: &Self) -> u64 => self.or_cardinality(other);
                difference_len(&self, other: &Self) -> u64 => self.andnot_cardinality(other);
                symmetric_difference_len(&self, other: &Self) -> u64 => self.xor_cardinality(other);
            }
        }

        /// Sums what `read` puts in a buffer, until it puts nothing.
        #[inline(always)]
        fn in_batches<T>(buffer: &mut [T], mut read: impl FnMut(&mut [T]) -> usize, work: impl Fn(&T) -> u64) -> u64 {
            total(std::iter::from_fn(|| match read(buffer) {
                0 => None,
                len => Some(total(buffer[..len].iter().map(&work))),
            }))
        }

        composed!();
        owned_sets!();
        calls! {
            min(set: &Set) -> Option<V> => set.minimum();
            max(set: &Set) -> Option<V> => set.maximum();
            statistics(set: &Set) -> u64 => black_box(set.statistics()).cardinality;
            serialized_size(set: &Set) -> usize => set.get_serialized_size_in_bytes::<Portable>();
            values_from(set: &Set, from: V) -> impl Iterator<Item = V> => {
                let mut values = set.iter();
                values.reset_at_or_after(from);
                values
            };
            values_down_from(set: &Set, from: V) -> impl Iterator<Item = V> => {
                let mut cursor = set.cursor();
                cursor.reset_at_or_after(from.saturating_add(1));
                std::iter::from_fn(move || cursor.prev())
            };
            window(set: &Set, start: V, end: V) -> u64 => total(values_from(set, start).take_while(|&value| value < end));
            fold(set: &Set) -> u64 => {
                let mut cursor = set.cursor();
                in_batches(&mut [0; 128], |buffer| cursor.read_many(buffer), |&value| value.into())
            };
            backwards(set: &Set) -> u64 => {
                let mut cursor = set.cursor_to_last();
                in_batches(&mut [0; 128], |buffer| cursor.read_many_rev(buffer), |&value| value.into())
            };
            last_twenty(set: &Set) -> u64 => {
                let mut cursor = set.cursor_to_last();
                total(std::iter::successors(cursor.current(), |_| cursor.prev()).take(20))
            };
            next_many_back(set: &Set, buffer: &mut [V]) -> u64 => {
                let mut cursor = set.cursor_to_last();
                total(std::iter::from_fn(|| cursor.read_many_rev(buffer).checked_sub(1).map(|last| buffer[last])))
            };
            page_until(set: &Set, last: Option<V>, page: &mut [V]) -> u64 => {
                let mut cursor = if last.is_some() { set.cursor() } else { set.cursor_to_last() };
                // The rows ask only for members.
                last.inspect(|&last| cursor.reset_at_or_after(last));
                let len = cursor.read_many_rev(page);
                sum(&page[..len], u64::from)
            };
            nth(set: &Set, n: usize) -> Option<V> => set.select(n as V);
            ranges(set: &Set) -> u64 => {
                let mut cursor = set.cursor();
                in_batches(&mut [croaring::RangeInclusive { start: 0, last: 0 }; 64], |buffer| cursor.read_many_ranges(buffer), |range| edges(range.start..=range.last))
            };
            ranges_within(set: &Set, start: V, end: V) -> u64 => {
                let (mut cursor, mut buffer, mut sum) = (set.cursor(), [croaring::RangeInclusive { start: 0, last: 0 }; 8], 0u64);
                cursor.reset_at_or_after(start);
                while cursor.current().is_some_and(|next| next < end) {
                    let len = cursor.read_many_ranges(&mut buffer);
                    let within = buffer[..len].iter().take_while(|range| range.start < end);
                    sum = sum.wrapping_add(total(within.map(|range| edges(range.start..=range.last.min(end - 1)))));
                }
                sum
            };
            ranges_back(set: &Set) -> u64 => {
                let mut cursor = set.cursor_to_last();
                in_batches(&mut [croaring::RangeInclusive { start: 0, last: 0 }; 64], |buffer| cursor.read_many_ranges_rev(buffer), |range| edges(range.start..=range.last))
            };
            next_many(set: &Set, buffer: &mut [V]) -> u64 => {
                let mut values = set.iter();
                total(std::iter::from_fn(|| values.next_many(buffer).checked_sub(1).map(|last| buffer[last])))
            };
            advance_to(set: &Set, targets: &[V]) -> u64 => {
                let (mut cursor, mut last) = (set.cursor(), None);
                sum(targets, |x| {
                    if last < Some(x) {
                        cursor.reset_at_or_after(x);
                        last = cursor.current().or(Some(V::MAX));
                    }
                    last.map_or(0, u64::from)
                })
            };
            advance_back_to(set: &Set, targets: &[V]) -> u64 => {
                let (mut cursor, mut last) = (set.cursor(), V::MAX);
                total(targets.iter().rev().map(|&x| {
                    if last > x {
                        cursor.reset_at_or_after(x + 1);
                        last = cursor.prev().unwrap_or(0);
                    }
                    last
                }))
            };
            to_vec(set: &Set) -> Vec<V> => set.to_vec();
            jaccard_index(a: &Set, b: &Set) -> f64 => a.jaccard_index(b);
            shifted(set: &Set, by: i64) -> Set => set.add_offset(by.into());
            to_owned(set: &Set) -> Set => set.clone();
            in_turn(sets: &[&Set], first: impl Fn(&Set, &Set) -> Set, next: impl Fn(&mut Set, &Set)) -> Set => {
                let mut result = first(sets[0], sets[1]);
                sets[2..].iter().for_each(|set| next(&mut result, set));
                result
            };
            intersection(sets: &[&Set]) -> Set => {
                let mut sets = sets.to_vec();
                sets.sort_by_cached_key(|set| set.cardinality());
                in_turn(&sets, Set::and, Set::and_inplace)
            };
            difference(sets: &[&Set]) -> Set => in_turn(sets, Set::andnot, Set::andnot_inplace);

            from_sorted(values: &[V]) -> Set => Set::of(values);
            collect(values: &[V]) -> Set => {
                let mut set = Set::new();
                set.add_many(values);
                set
            };
            append(set: &mut Set, values: &[V]) => set.add_many(values);
            push(set: &mut Set, value: V) => set.add(value);
            optimize(set: &mut Set) => _ = (set.run_optimize(), set.shrink_to_fit());
            remove_run_compression(set: &mut Set) => _ = set.remove_run_compression();
            remove_smallest(set: &mut Set, n: u64) => (0..n).for_each(|_| _ = set.minimum().map(|min| set.remove(min)));
            remove_biggest(set: &mut Set, n: u64) => (0..n).for_each(|_| _ = set.maximum().map(|max| set.remove(max)));
            flip_range(set: &mut Set, start: V, end: V) => set.flip_inplace(start..end);
            consume(set: Set) -> u64 => total(set.iter());
            read(bytes: &[u8]) -> Set => Set::try_deserialize::<Portable>(bytes).unwrap();
            read_stream(bytes: &[u8]) -> Set => read(bytes);
            to_bytes(set: &Set) -> Vec<u8> => set.serialize::<Portable>();
            write(set: &Set, out: &mut Vec<u8>) => _ = set.serialize_into_vec::<Portable>(out);
            retain(set: &mut Set, keep: impl Fn(V) -> bool) => lacked();
            from_lsb0_bytes(offset: V, mask: &[u8]) -> Set => lacked();
        }
    };
}

#[path = "../rows"]
pub mod bitmap {
    prelude!(u32, true);
    type Set = croaring::Bitmap;
    both_widths!();
    calls! {
        union(sets: &[&Set]) -> Set => Set::fast_or(sets);
        symmetric_difference(sets: &[&Set]) -> Set => Set::fast_xor(sets);
        intersect_stream(set: &Set, bytes: &[u8]) -> Set => lacked();
        intersect_trusted(set: &Set, bytes: &[u8]) -> Set => set.and(&view(bytes));
    }
    mod edits;
    mod lookups;
    mod operators;
    pub mod patterns;

    fn view(bytes: &[u8]) -> croaring::BitmapView<'_> {
        // SAFETY: the benchmark only views bytes that CRoaring wrote in the portable format.
        unsafe { croaring::BitmapView::deserialize::<Portable>(bytes) }
    }

    /// The rows that the sixteen operations leave out for owned sets are needed for views.
    #[path = "."]
    pub mod viewed {
        use super::*;

        const HAS_THE_SIXTEEN: bool = false;
        mod lookups;
        mod operators;

        pub fn rows<'a>(owned: &'a Owned, input: &'a Input<V>, rows: &mut Rows<'a>) {
            let (all, bytes) = (&Vec::from_iter(0..owned.bytes.len()), &owned.bytes);
            row!(rows, "new", all, |i| read(&bytes[i]).len());
            row!(rows, "from_trusted", all, |i| view(&bytes[i]).len());
            let views = Vec::from_iter(bytes.iter().map(|bytes| view(bytes))).leak();
            // On 32-bit ARM its views fault on a bitset that is not aligned, so it gets its copies.
            let views = match cfg!(target_arch = "arm") {
                true => Vec::from_iter(&owned.sets).leak(),
                false => Vec::from_iter(views.iter().map(|view| &**view)).leak(),
            };
            lookups::rows(rows, input, views);
            operators::rows(rows, input, views, owned);
            operators::assign_rows(rows, views);
        }
    }
}

#[path = "../rows"]
pub mod treemap {
    prelude!(u64, false);
    type Set = croaring::Bitmap64;
    both_widths!();
    calls! {
        union(sets: &[&Set]) -> Set => in_turn(sets, Set::or, Set::or_inplace);
        symmetric_difference(sets: &[&Set]) -> Set => in_turn(sets, Set::xor, Set::xor_inplace);
        intersect_stream(set: &Set, bytes: &[u8]) -> Set => lacked();
    }
    mod edits;
    mod lookups;
    mod operators;
    pub mod treemap_patterns;

    /// CRoaring views a 64-bit set only in its frozen form. From portable bytes it has to read a copy.
    pub fn view_rows<'a>(owned: &'a Owned, input: &'a Input<V>, rows: &mut Rows<'a>) {
        row!(rows, "new, from_trusted, indexed", &Vec::from_iter(0..owned.bytes.len()), |i| read(
            &owned.bytes[i]
        )
        .len());
        let freeze = |set: &Set| {
            let mut set = set.clone();
            set.shrink_to_fit();
            let bytes = set.serialize_into_vec::<croaring::Frozen>(Box::leak(Box::default()));
            // SAFETY: CRoaring has just written these bytes, aligned as it needs them.
            unsafe { croaring::Bitmap64View::deserialize::<croaring::Frozen>(bytes) }.unwrap()
        };
        let views = Vec::from_iter(owned.sets.iter().map(freeze)).leak();
        let views = Vec::from_iter(views.iter().map(|view| &**view)).leak();
        lookups::rows(rows, input, views);
        operators::rows(rows, input, views, owned);
        operators::assign_rows(rows, views);
    }
}
