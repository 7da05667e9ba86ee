//! A place among the chunks of any set, which moves one way and can leap ahead.
//!
//! Its keys have 48 bits: the high 32 name a bucket, and a 32-bit set is the bucket 0. A cursor that
//! goes backwards sees the [mirror image](crate::arch::facing) of the keys. A sparse set or a pack has no chunk to lend,
//! so the cursor makes a container of the values of a key when it is asked for them.

use core::iter;

use super::AnySet;
use super::pool::WholeValues;
use crate::RoaringBitmap;
use crate::arch::facing::{self, mirror};
use crate::arch::tuning::{IF_SPARSE, IfSparse};
use crate::bitmap::Slots;
use crate::borrowed::Value;
use crate::borrowed::bitmap::compare::CommonKeys;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Form, Keys};
use crate::borrowed::sparse::{CHUNK_BITS, are_grouped, passed_before};
use crate::borrowed::treemap::{BucketIter, Buckets};
use crate::bulk::queue::NO_KEY;
use crate::chunk::Chunk;
use crate::container::{Accumulator, Container};
use crate::format::BitmapDirectory;
use crate::format::bitmap::{PackedDirectory, Trust};
use crate::format::treemap::Walk;
use crate::memory::{AllocError, List, bug};
use crate::treemap::{Bucket, LentBuckets};
use crate::view::IndexedBuckets;

/// What is known of the next chunk of a set, or of part of a query.
#[derive(Clone, Copy)]
pub struct NextChunk {
    /// No key from the last that was asked for up to this one has a value.
    pub key: u64,
    /// At most how many values that key has. In a query, it is 0 while some set has yet to be moved there.
    pub size: u32,
}

impl NextChunk {
    pub const NONE: Self = Self { key: NO_KEY, size: 0 };
}

#[derive(Clone, Copy)]
enum AnyBucket<'a> {
    Owned(Slots<'a>),
    View(BitmapDirectory<'a>),
    Sparse(&'a [u32], IfSparse),
    Pack(&'a [u64], IfSparse),
}

impl<'a> AnyBucket<'a> {
    #[inline(always)]
    fn of(set: Form<'a, Slots<'a>>) -> Self {
        match (set, IF_SPARSE) {
            (Form::Chunked(set), _) => Self::Owned(set),
            (Form::Sparse(values), proof) => Self::Sparse(values, proof.unwrap_or_else(|| bug())),
        }
    }
}

/// Evaluates `$body` with `$set` bound to the bucket's chunks, whichever type they have. It must have some.
macro_rules! with_chunks {
    ($bucket:expr, |$set:ident| $body:expr) => {
        match &$bucket {
            &AnyBucket::Owned($set) => $body,
            AnyBucket::View($set) => $body,
            AnyBucket::Sparse(..) | AnyBucket::Pack(..) => bug(),
        }
    };
}

/// The buckets of a 64-bit set that a cursor has yet to enter.
#[derive(Clone)]
enum LaterBuckets<'a> {
    Owned(LentBuckets<'a>),
    /// Those that are in no pack.
    Unpacked(LentBuckets<'a>, IfSparse),
    View(Walk<'a>),
    Indexed(IndexedBuckets<'a>),
}

impl<'a> LaterBuckets<'a> {
    /// Takes the first entry from `key` on. A pack's values have their own keys, and so it has 0.
    #[inline]
    fn take_from<const BACK: bool>(&mut self, key: u32) -> Option<(u32, AnyBucket<'a>)> {
        #[inline]
        fn take<const BACK: bool, I: BucketIter>(buckets: &mut I, key: u32) -> Option<I::Item> {
            let (found, bucket) = if BACK {
                buckets.skip_above(!key);
                buckets.next_back()
            } else {
                buckets.skip_below(key);
                buckets.next()
            }?;
            // In a stored set whose bytes have changed, it may lie behind.
            Some((mirror::<BACK, _>(found).max(key), bucket))
        }
        let view = |(key, set)| (key, AnyBucket::View(set));
        match self {
            Self::Owned(buckets) => {
                take::<BACK, _>(buckets, key).map(|(key, set)| match (set, IF_SPARSE) {
                    (Bucket::Pack(values), Some(proof)) => (0, AnyBucket::Pack(values, proof)),
                    _ => (key, AnyBucket::of(set.parts())),
                })
            }
            Self::Unpacked(buckets, _) => iter::from_fn(|| take::<BACK, _>(buckets, key))
                .find(|(_, entry)| !entry.is_pack())
                .map(|(key, set)| (key, AnyBucket::of(set.parts()))),
            Self::View(buckets) => take::<BACK, _>(buckets, key).map(view),
            Self::Indexed(buckets) => take::<BACK, _>(buckets, key).map(view),
        }
    }
}

/// The first chunk from `key` on, which has at least `start` before it: how many it has, and its index,
/// key and length.
#[inline(always)]
fn find<'a, const BACK: bool>(
    set: impl Chunks<'a>,
    start: usize,
    key: u16,
) -> Option<(u32, u32, u16, u32)> {
    let index_of = |passed: usize| facing::index_of::<BACK>(set.count(), passed);
    let key_of = |passed: usize| mirror::<BACK, _>(set.key(index_of(passed)));
    // A cursor mostly stays where it is, or goes one chunk further.
    let start = start + usize::from(start < set.count() && key_of(start) < key);
    let passed =
        Some(set.keys_before::<BACK>(start, key)).filter(|&passed| passed < set.count())?;
    // As with buckets, a changed set must not lead back.
    let found = if set.is_validated() { key_of(passed) } else { key_of(passed).max(key) };
    Some((passed as u32, index_of(passed) as u32, found, set.chunk_len(index_of(passed))))
}

#[inline]
fn find_in_view<const BACK: bool>(
    set: &BitmapDirectory<'_>,
    start: usize,
    key: u16,
) -> Option<(u32, u32, u16, u32)> {
    find::<BACK>(set, start, key)
}

/// As `find`, where it has passed values and not chunks. A pack's keys have 48 bits.
#[inline]
pub fn find_in_values<const BACK: bool, V: Value>(
    values: &[V],
    start: usize,
    key: u64,
) -> Option<(u32, u32, u64, u32)> {
    let key_of = |value: V| mirror::<BACK, V>(value).into() >> 16;
    let passed = start
        + passed_before::<BACK, V>(facing::rest::<BACK, V>(values, start), |value| {
            key_of(value) < key
        });
    let left = facing::rest::<BACK, V>(values, passed);
    let found = key_of(*facing::item::<BACK, V>(left, 0)?);
    let len = 1 + passed_before::<BACK, V>(facing::rest::<BACK, V>(left, 1), |value| {
        key_of(value) == found
    });
    Some((passed as u32, if BACK { left.len() - len } else { passed } as u32, found, len as u32))
}

/// The values of the chunk that starts at `index`.
#[inline]
pub fn chunk_at<V: Value>(values: &[V], index: u32) -> &[V] {
    values[index as usize..]
        .chunk_by(|&a, &b| are_grouped(a, b, CHUNK_BITS))
        .next()
        .unwrap_or_default()
}

/// It is at a chunk only once `seek` has found one.
#[derive(Clone)]
pub struct Cursor<'a> {
    bucket: AnyBucket<'a>,
    /// The first key that the bucket could have.
    base: u64,
    /// How many chunks of the bucket it has passed, and the index of the one that it is at.
    passed: u32,
    index: u32,
    /// One item for a 64-bit set, and none otherwise. On the heap, it leaves the other cursors small.
    later: List<LaterBuckets<'a>>,
}

impl<'a> Cursor<'a> {
    /// The start of a set. It must then go the same way in every call.
    pub fn new(set: AnySet<'a>, is_falling: bool) -> Result<Self, AllocError> {
        let bucket = match set {
            AnySet::Bitmap(set) => return Ok(Self::in_bitmap(set, is_falling)),
            AnySet::View(trust, bytes) => {
                AnyBucket::View(PackedDirectory { bytes, trust }.unpack())
            }
            _ => {
                return Ok(Self {
                    later: Self::buckets_of(set)?,
                    ..Self::in_bucket(AnyBucket::Owned(Slots::default()), false)
                });
            }
        };
        Ok(Self::in_bucket(bucket, is_falling))
    }

    /// The same for the commonest kind of set, which takes no call and cannot fail.
    #[inline(always)]
    pub fn in_bitmap(set: &'a RoaringBitmap, is_falling: bool) -> Self {
        Self::in_bucket(AnyBucket::of(set.parts()), is_falling)
    }

    #[inline(always)]
    fn in_bucket(bucket: AnyBucket<'a>, is_falling: bool) -> Self {
        let base = if is_falling { u64::from(u32::MAX) << 16 } else { 0 };
        Self { bucket, base, passed: 0, index: 0, later: List::new() }
    }

    /// Cursors that go forwards, for each of the sets.
    pub fn push_each(
        cursors: &mut List<Self>,
        sets: impl Iterator<Item = AnySet<'a>>,
    ) -> Result<(), AllocError> {
        let expected = sets.size_hint().1.unwrap_or(0);
        for set in sets {
            if cursors.is_empty() {
                cursors.reserve(expected)?;
            }
            match set {
                AnySet::Bitmap(set) => cursors.push_with(|| Self::in_bitmap(set, false)),
                _ => cursors.push(Self::new(set, false)?),
            }?;
        }
        Ok(())
    }

    #[inline(never)]
    fn buckets_of(set: AnySet<'a>) -> Result<List<LaterBuckets<'a>>, AllocError> {
        let mut later = List::with_capacity(1)?;
        later.push(match set {
            AnySet::Treemap(set) => LaterBuckets::Owned(set.buckets()),
            AnySet::TreemapView(trust, buckets) => LaterBuckets::View(Walk::over(buckets, trust)),
            AnySet::Indexed(set) => LaterBuckets::Indexed(set.buckets()),
            AnySet::Bitmap(_) | AnySet::View(..) => unreachable!("the set has 64 bits"),
        })?;
        Ok(later)
    }

    /// Makes it pass over the packs of an owned 64-bit set. It must not have moved.
    #[inline]
    pub fn ignore_packs(&mut self) {
        if let ([LaterBuckets::Owned(buckets)], Some(proof)) = (&*self.later, IF_SPARSE) {
            self.later[0] = LaterBuckets::Unpacked(buckets.clone(), proof);
        }
    }

    /// Moves to the first chunk from key `from` on.
    #[cfg_attr(for_speed, inline(always))]
    pub fn seek<const BACK: bool>(&mut self, from: u64) -> NextChunk {
        match self.seek_in_bucket::<BACK>(from) {
            Some(next) => next,
            None if self.later.is_empty() => NextChunk::NONE,
            None => self.seek_in_later_buckets::<BACK>(from).unwrap_or(NextChunk::NONE),
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    fn seek_in_bucket<const BACK: bool>(&mut self, from: u64) -> Option<NextChunk> {
        if self.is_sparse() {
            return self.seek_in_values::<BACK>(from);
        }
        let key = u16::try_from(from.saturating_sub(self.base)).ok()?;
        let (passed, index, found, size) = match &self.bucket {
            &AnyBucket::Owned(set) => find::<BACK>(set, self.passed as usize, key),
            AnyBucket::View(set) => find_in_view::<BACK>(set, self.passed as usize, key),
            AnyBucket::Sparse(..) | AnyBucket::Pack(..) => None,
        }?;
        (self.passed, self.index) = (passed, index);
        Some(NextChunk { key: self.base | u64::from(found), size })
    }

    #[inline(never)]
    fn seek_in_values<const BACK: bool>(&mut self, from: u64) -> Option<NextChunk> {
        let (start, key) = (self.passed as usize, from.saturating_sub(self.base));
        let (passed, index, found, size) = match self.bucket {
            AnyBucket::Sparse(values, _) => find_in_values::<BACK, _>(values, start, key),
            AnyBucket::Pack(values, _) => find_in_values::<BACK, _>(values, start, key),
            _ => None,
        }?;
        (self.passed, self.index) = (passed, index);
        Some(NextChunk { key: self.base | found, size })
    }

    /// Whether it is among whole values, and so has no chunk to lend.
    #[inline(always)]
    pub fn is_sparse(&self) -> bool {
        matches!(self.bucket, AnyBucket::Sparse(..) | AnyBucket::Pack(..))
    }

    /// All the values of its set, if they lie in one slice. It must not have moved.
    #[inline]
    pub fn whole_values(&self) -> Option<WholeValues<'a>> {
        match (self.bucket, &*self.later) {
            (AnyBucket::Sparse(values, _), _) => Some(WholeValues::Sparse(values)),
            (_, [LaterBuckets::Owned(buckets)]) => {
                let mut buckets = buckets.clone();
                let pack = buckets.next()?.1.pack()?;
                buckets.next_key().is_none().then_some(WholeValues::Pack(pack))
            }
            _ => None,
        }
    }

    /// Makes `result` the values of its chunk. It is that `operand` to whoever asks for a chunk that was lent.
    #[inline(always)]
    pub fn lend_to(&self, result: &mut Accumulator<'a>, operand: usize) -> Result<(), AllocError> {
        if self.is_sparse() {
            return self.copy_to(result);
        }
        result.borrow(
            #[inline(always)]
            || self.chunk(),
            operand,
        );
        Ok(())
    }

    #[inline(never)]
    fn copy_to(&self, result: &mut Accumulator<'a>) -> Result<(), AllocError> {
        self.container().map(|copy| *result = Accumulator::Owned(copy))
    }

    /// Calls `visit` with the low bits of each value of its chunk, if it is among whole values.
    #[inline]
    pub fn for_each_sparse(&self, mut visit: impl FnMut(u16)) {
        match self.bucket {
            AnyBucket::Sparse(values, _) => {
                chunk_at(values, self.index).iter().for_each(|&value| visit(value as u16))
            }
            AnyBucket::Pack(values, _) => {
                chunk_at(values, self.index).iter().for_each(|&value| visit(value as u16))
            }
            _ => {}
        }
    }

    #[inline(never)]
    fn seek_in_later_buckets<const BACK: bool>(&mut self, from: u64) -> Option<NextChunk> {
        loop {
            // Before its first bucket, a cursor has an empty one.
            let has_entered = !matches!(self.bucket, AnyBucket::Owned(set) if set.count() == 0);
            let key = (from >> 16).max((self.base >> 16) + u64::from(has_entered));
            let (key, bucket) = self.later[0].take_from::<BACK>(key.try_into().ok()?)?;
            (self.bucket, self.base, self.passed) = (bucket, u64::from(key) << 16, 0);
            if let Some(next) = self.seek_in_bucket::<BACK>(from) {
                return Some(next);
            }
        }
    }

    /// The first key from here on that `other` has too, where both go forwards through owned 32-bit
    /// sets, and else `None`. Unlike the steps of two cursors that take turns, its searches do not
    /// wait for each other.
    #[inline]
    pub fn next_shared_key(&self, other: &Self) -> Option<u64> {
        let (AnyBucket::Owned(a), AnyBucket::Owned(b), [], 0) =
            (self.bucket, other.bucket, &*self.later, self.base)
        else {
            return None;
        };
        let mut common = CommonKeys::resuming(a, b, (self.index as usize, other.index as usize));
        Some(common.next().map_or(NO_KEY, |(index, _)| a.key(index).into()))
    }

    /// The end of the keys from `key`, where it is, that all have the same chunk. It lies more than one
    /// ahead only among the runs of a full bucket.
    #[inline]
    pub fn horizon(&self, key: u64) -> u64 {
        match self.bucket {
            AnyBucket::Owned(set) if set.is_known_full() && self.unchecked_chunk().is_runs() => {
                (key | 0xFFFF) + 1
            }
            _ => key + 1,
        }
    }

    /// Starts to load up to `limit` bytes of the chunk above this one.
    #[inline]
    pub fn prefetch_next(&self, limit: usize) {
        match (self.bucket, self.index as usize + 1) {
            (AnyBucket::Owned(set), next) if cfg!(any_vector) && next < set.count() => {
                set.chunk(next).prefetch(limit)
            }
            _ => {}
        }
    }

    /// The chunk as it lies there, for lookups and counts.
    #[cfg_attr(for_speed, inline(always))]
    pub fn unchecked_chunk(&self) -> Chunk<'a> {
        with_chunks!(self.bucket, |set| set.chunk(self.index as usize))
    }

    /// Panics on a corrupt chunk of a view from `from_trusted`, as the operators do. What is made of a
    /// stored set's chunks is checked instead of them, by the [`Collector`](super::Collector).
    #[cfg_attr(for_speed, inline(always))]
    pub fn chunk(&self) -> Chunk<'a> {
        if matches!(&self.bucket, AnyBucket::View(set) if set.trust() == Trust::Headers) {
            self.validate();
        }
        self.unchecked_chunk()
    }

    /// Panics if the chunk is corrupt.
    #[inline(never)]
    pub fn validate(&self) {
        with_chunks!(self.bucket, |set| set.valid_chunk(self.index as usize));
    }

    /// The chunk as an owned container, which is shared if it can be. It panics rather than be corrupt.
    #[cfg_attr(for_speed, inline)]
    pub fn container(&self) -> Result<Container, AllocError> {
        match self.bucket {
            AnyBucket::Sparse(values, _) => Container::of_values(chunk_at(values, self.index)),
            AnyBucket::Pack(values, _) => Container::of_values(chunk_at(values, self.index)),
            _ => with_chunks!(self.bucket, |set| set.container(self.index as usize)),
        }
    }

    /// The owned set or bucket that it is in, and its index there.
    #[inline(always)]
    pub fn owned_slot(&self) -> Option<(Slots<'a>, usize)> {
        let AnyBucket::Owned(set) = self.bucket else { return None };
        Some((set, self.index as usize))
    }
}
