//! Builds sets in bulk.

use super::RoaringBitmap;
use crate::NonSortedIntegers;
use crate::arch::{CHUNK_VALUES, Le16, Le64, Writer};
use crate::chunk::{ARRAY_LIMIT, Chunk};
use crate::container::{Container, Or};
use crate::memory::{AllocError, OrAbort, Scratch};
use crate::set::{Chunks, Keys, Source};

/// The most values that are gathered before they are added.
const BATCH: usize = if cfg!(small_stack) { 512 } else { ARRAY_LIMIT as usize };

/// Fewer values than this are inserted one by one into a container that exists.
const FEW: usize = 8;

/// What `gather` demands of its input.
#[derive(Clone, Copy)]
pub enum Order {
    Any,
    RisingAbove(Option<u64>),
}

/// Cuts `values` into rising stretches that share all but their low 16 bits, and gives `add` the
/// shared bits and the low ones. Returns how many values there were.
#[cfg_attr(for_speed, inline(always))]
pub fn gather<V: Into<u64>>(
    mut values: impl Iterator<Item = V>,
    mut order: Order,
    mut add: impl FnMut(u64, &[Le16], &mut Scratch) -> Result<(), AllocError>,
) -> Result<u64, NonSortedIntegers> {
    let (mut gathered, mut scratch) = (Scratch::new(), Scratch::new());
    let room = gathered.room(values.size_hint().1.unwrap_or(BATCH).clamp(1, BATCH)).or_abort();
    let (mut next, mut count) = (values.next().map(V::into), 0);
    while let Some(first) = next {
        if matches!(order, Order::RisingAbove(Some(floor)) if first <= floor) {
            return Err(NonSortedIntegers { valid_until: count });
        }
        let (mut lows, mut last) = (Writer::new(room), first);
        lows.push(Le16::new(first as u16));
        loop {
            next = values.next().map(V::into);
            match next {
                Some(value) if value > last && value <= first | 0xFFFF && !lows.is_full() => {
                    last = value
                }
                _ => break,
            }
            lows.push(Le16::new(last as u16));
        }
        count += lows.len() as u64;
        add(first >> 16, lows.finish(), &mut scratch).or_abort();
        if let Order::RisingAbove(floor) = &mut order {
            *floor = Some(last);
        }
    }
    Ok(count)
}

impl RoaringBitmap {
    /// Adds up to 4096 rising values of one chunk.
    pub(crate) fn insert_lows(
        &mut self,
        key: u16,
        lows: &[Le16],
        scratch: &mut Scratch,
    ) -> Result<(), AllocError> {
        let keys = self.spine.entries().0;
        let appends = keys.last().is_none_or(|last| last.get() < key);
        match if appends { Err(keys.len()) } else { keys.find(key) } {
            Err(index) => {
                self.insert_container(index, key, Container::copy_of(Chunk::Array(lows))?)
            }
            Ok(index) => self.edit_container(index, |container| match lows.len() {
                ..FEW => lows.iter().try_for_each(|low| container.insert(low.get()).map(drop)),
                _ => container.insert_sorted(lows, scratch),
            }),
        }
    }

    #[inline]
    pub(super) fn extend_with(
        &mut self,
        values: impl Iterator<Item = u32>,
        order: Order,
    ) -> Result<u64, NonSortedIntegers> {
        gather(values, order, |key, lows, scratch| self.insert_lows(key as u16, lows, scratch))
    }

    /// Builds a set from a strictly rising slice, in linear time.
    ///
    /// ```
    /// use uproar::RoaringBitmap;
    ///
    /// assert_eq!(RoaringBitmap::from_sorted_slice(&[1, 5, 70_000])?.len(), 3);
    /// assert_eq!(RoaringBitmap::from_sorted_slice(&[1, 5, 5]).unwrap_err().valid_until(), 2);
    /// # Ok::<(), uproar::NonSortedIntegers>(())
    /// ```
    ///
    /// # Errors
    /// At the first value that is not above the one before.
    pub fn from_sorted_slice(values: &[u32]) -> Result<Self, NonSortedIntegers> {
        Self::from_sorted_iter(values.iter().copied())
    }

    /// Builds a set from a plain bitmap: bit `i % 8` of byte `i / 8` stands for `offset + i`.
    ///
    /// ```
    /// let set = uproar::RoaringBitmap::from_lsb0_bytes(100, &[0b0000_0110, 0b1000_0000]);
    /// assert_eq!(set.to_vec(), [101, 102, 115]);
    /// ```
    ///
    /// # Panics
    /// If a whole byte, or any set bit, lies past `u32::MAX`.
    pub fn from_lsb0_bytes(offset: u32, bytes: &[u8]) -> Self {
        let Some(&top) = bytes.last() else { return Self::new() };
        let top_start = (bytes.len() as u64 - 1).saturating_mul(8).saturating_add(offset.into());
        let last = u32::try_from(top_start.saturating_add(top.checked_ilog2().unwrap_or(0).into()))
            .unwrap_or_else(|_| {
                panic!(
                    "offset + bytes.len() must be <= 2^32, counted in bits: {offset} + 8 * {}",
                    bytes.len()
                )
            });

        let (mut set, mut scratch) = (Self::new(), Scratch::new());
        for key in offset >> 16..=last >> 16 {
            let (start, end) = crate::set::clip(key << 16, offset, last);
            let first_bit = i64::from(key << 16) - i64::from(offset);
            let container = Container::from_filled(&mut scratch, |bits| {
                for index in start / 64..end.div_ceil(64) {
                    bits[index as usize] =
                        Le64::new(word_at(bytes, first_bit + i64::from(index) * 64));
                }
            });
            set.push_container(key as u16, container.or_abort(), 1).or_abort();
        }
        set
    }
}

/// The 64 bits from bit `at` on. Those outside `bytes` are zero.
#[cfg_attr(for_speed, inline(always))]
fn word_at(bytes: &[u8], at: i64) -> u64 {
    let first_byte = at.div_euclid(8);
    let whole =
        usize::try_from(first_byte).ok().and_then(|byte| bytes.get(byte..)?.first_chunk().copied());
    let byte = |index: usize| {
        usize::try_from(first_byte + index as i64).ok().and_then(|byte| bytes.get(byte).copied())
    };
    let window = whole.unwrap_or_else(|| core::array::from_fn(|index| byte(index).unwrap_or(0)));
    (u128::from_le_bytes(window) >> at.rem_euclid(8)) as u64
}

/// The values `value + by` that are still a `u32`.
pub fn shifted<'a>(source: impl Chunks<'a>, by: i64) -> Result<RoaringBitmap, AllocError> {
    let (keys_by, lows_by) = (by >> 16, (by & 0xFFFF) as i32);
    let (mut set, mut scratch) = (RoaringBitmap::new(), Scratch::new());
    for index in 0..source.count() {
        // A chunk lands on one key, and what it overflows on the next.
        for overflow in 0..=i32::from(lows_by > 0) {
            let Ok(key) =
                u16::try_from(i64::from(source.key(index)) + keys_by + i64::from(overflow))
            else {
                continue;
            };
            let mut part = source.container(index)?;
            if lows_by > 0 {
                part = Container::shifted(
                    part.chunk(),
                    lows_by - overflow * CHUNK_VALUES as i32,
                    &mut scratch,
                )?;
            }
            match set
                .parts()
                .count()
                .checked_sub(1)
                .filter(|&last| set.parts().key(last) == key && !part.is_empty())
            {
                Some(last) => set.edit_container(last, |container| {
                    container.assign::<Or>(part.chunk(), || part.try_clone(), &mut scratch)
                })?,
                None => set.push_container(key, part, source.count() - index)?,
            }
        }
    }
    set.trim()?;
    Ok(set)
}
