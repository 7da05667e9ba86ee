//! The sets in a query, of either width and owned or serialized, as one type, and places in them.
//!
//! A place that goes backwards sees the [mirror image](crate::arch::facing) of its set's keys.

use crate::arch::facing::{self, BACK, FRONT, mirror};
use crate::bitmap::Slots;
use crate::borrowed::bitmap::compare::CommonKeys;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Keys, lookup};
use crate::borrowed::treemap::{BucketIter, Buckets, split};
use crate::chunk::Chunk;
use crate::container::Container;
use crate::format::BitmapDirectory;
use crate::format::bitmap::{PackedDirectory, Trust};
use crate::format::treemap::{PackedWalk, Walk};
use crate::memory::AllocError;
use crate::{IndexedTreemapView, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

/// Stands for the next key where there is none. A key is a value without its low 16 bits.
pub const NO_KEY: u64 = u64::MAX;

/// What is known of the next chunk of a set, or of part of a query.
#[derive(Clone, Copy)]
pub struct NextChunk {
    /// No key from the last that was asked for up to this one has a value.
    pub key: u64,
    /// At most how many values that key has. It is 0 while some set has yet to be moved there.
    pub size: u32,
}

impl NextChunk {
    pub const NONE: Self = Self { key: NO_KEY, size: 0 };
}

/// A 32-bit set, or one bucket.
#[derive(Clone, Copy)]
enum Bucket<'a> {
    Owned(Slots<'a>),
    View(PackedDirectory<'a>),
}

impl<'a> From<&'a RoaringBitmap> for Bucket<'a> {
    #[inline]
    fn from(set: &'a RoaringBitmap) -> Self {
        Self::Owned(set.parts())
    }
}

impl<'a> From<&'a crate::treemap::Bucket> for Bucket<'a> {
    #[inline]
    fn from(set: &'a crate::treemap::Bucket) -> Self {
        Self::Owned(set.parts())
    }
}

impl<'a> From<BitmapDirectory<'a>> for Bucket<'a> {
    #[inline]
    fn from(set: BitmapDirectory<'a>) -> Self {
        Self::View(set.pack())
    }
}

/// Evaluates `$body` with `$set` bound to the bucket's chunks. Views are kept out of line.
macro_rules! with_chunks {
    ($bucket:expr, |$set:ident| $body:expr) => {
        match $bucket {
            Bucket::Owned($set) => $body,
            Bucket::View(packed) => out_of_line(|| {
                let $set = &packed.unpack();
                $body
            }),
        }
    };
}

#[inline(never)]
fn out_of_line<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// An operand that is a set. The views are taken apart so that it fits three words.
#[derive(Clone, Copy)]
pub enum Leaf<'a> {
    Bitmap(&'a RoaringBitmap),
    View(Trust, &'a [u8]),
    Treemap(&'a RoaringTreemap),
    /// The buckets that are left.
    TreemapView(Trust, &'a [u8]),
    Indexed(&'a IndexedTreemapView<'a>),
}

impl<'a> From<&'a RoaringBitmap> for Leaf<'a> {
    #[inline]
    fn from(set: &'a RoaringBitmap) -> Self {
        Self::Bitmap(set)
    }
}

impl<'a> From<RoaringView<'a>> for Leaf<'a> {
    #[inline]
    fn from(view: RoaringView<'a>) -> Self {
        let PackedDirectory { bytes, trust } = view.0.pack();
        Self::View(trust, bytes)
    }
}

impl<'a> From<&'a RoaringTreemap> for Leaf<'a> {
    #[inline]
    fn from(set: &'a RoaringTreemap) -> Self {
        Self::Treemap(set)
    }
}

impl<'a> From<RoaringTreemapView<'a>> for Leaf<'a> {
    #[inline]
    fn from(view: RoaringTreemapView<'a>) -> Self {
        let PackedWalk { rest, trust } = view.0.pack();
        Self::TreemapView(trust, rest)
    }
}

#[inline]
fn take_from<'a, const BACK: bool>(
    buckets: &mut impl BucketIter<Set: Into<Bucket<'a>>>,
    key: u32,
) -> Option<(u32, Bucket<'a>)> {
    let (found, bucket) = if BACK {
        buckets.skip_above(!key);
        buckets.next_back()
    } else {
        buckets.skip_below(key);
        buckets.next()
    }?;
    // In a stored set whose bytes have changed, it may lie behind.
    Some((mirror::<BACK, _>(found).max(key), bucket.into()))
}

impl<'a> Leaf<'a> {
    /// The first bucket from `key` on. Keys must rise from call to call.
    fn bucket_from<const BACK: bool>(
        &mut self,
        key: u32,
        walk: Option<&mut Walk<'a>>,
    ) -> Option<(u32, Bucket<'a>)> {
        let only = |bucket: Bucket<'a>| {
            Some((mirror::<BACK, u32>(0), bucket)).filter(|_| BACK || key == 0)
        };
        match self {
            Self::Bitmap(set) => only((*set).into()),
            Self::View(trust, bytes) => {
                only(Bucket::View(PackedDirectory { bytes, trust: *trust }))
            }
            Self::Treemap(set) => take_from::<BACK>(&mut set.buckets(), key),
            Self::Indexed(set) => take_from::<BACK>(&mut set.buckets(), key),
            Self::TreemapView(..) if BACK => take_from::<BACK>(walk?, key),
            Self::TreemapView(trust, rest) => {
                let mut walk = PackedWalk { rest, trust: *trust }.unpack();
                let bucket = take_from::<FRONT>(&mut walk, key);
                *rest = walk.rest();
                bucket
            }
        }
    }

    /// What a place needs beside itself to go backwards, if anything.
    pub fn walk(self) -> Option<Walk<'a>> {
        let Self::TreemapView(trust, rest) = self else { return None };
        Some(PackedWalk { rest, trust }.unpack())
    }

    /// Whether its chunks are lent as they are, though they may have changed.
    #[inline]
    pub fn is_unchecked(self) -> bool {
        matches!(self, Self::View(Trust::Lapsed, _) | Self::TreemapView(Trust::Lapsed, _))
    }

    pub fn contains(mut self, value: u64) -> bool {
        let (key, low) = split(value);
        self.bucket_from::<FRONT>(key, None).is_some_and(|(found, set)| {
            found == key && with_chunks!(set, |set| lookup::contains(set, low))
        })
    }
}

/// A place in a set, which moves only one way.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    bucket: Bucket<'a>,
    bucket_key: u32,
    /// How many chunks of the bucket it has passed, and the index of the next.
    passed: u32,
    index: u32,
    /// Which of its owner's walks is this set's, if it needs one.
    walk: u32,
    later_buckets: Option<Leaf<'a>>,
}

impl<'a> Place<'a> {
    #[inline]
    pub fn in_bitmap(set: &'a RoaringBitmap) -> Self {
        Self {
            bucket: set.into(),
            bucket_key: 0,
            passed: 0,
            index: 0,
            walk: 0,
            later_buckets: None,
        }
    }

    /// The start of a set, unless it has no bucket. The last of `walks` is its own, if it needs one.
    pub fn new<const BACK: bool>(mut set: Leaf<'a>, walks: &mut [Walk<'a>]) -> Option<Self> {
        let (bucket_key, bucket) = set.bucket_from::<BACK>(0, walks.last_mut())?;
        let later_buckets =
            Some(set).filter(|set| !matches!(set, Leaf::Bitmap(_) | Leaf::View(..)));
        let walk = walks.len().wrapping_sub(1) as u32;
        Some(Self { bucket, bucket_key, passed: 0, index: 0, walk, later_buckets })
    }

    /// Moves to the first chunk from key `from` on.
    #[cfg_attr(for_speed, inline(always))]
    pub fn seek(&mut self, from: u64) -> Option<NextChunk> {
        self.seek_in_bucket::<FRONT>(from).or_else(|| {
            self.later_buckets.and_then(|_| self.seek_in_later_buckets::<FRONT>(from, &mut []))
        })
    }

    #[inline(never)]
    pub fn seek_back(&mut self, from: u64, walks: &mut [Walk<'a>]) -> Option<NextChunk> {
        self.seek_in_bucket::<BACK>(from)
            .or_else(|| self.seek_in_later_buckets::<BACK>(from, walks))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn seek_in_bucket<const BACK: bool>(&mut self, from: u64) -> Option<NextChunk> {
        let (base, start) = (u64::from(self.bucket_key) << 16, self.passed as usize);
        let key = u16::try_from(from.saturating_sub(base)).ok()?;
        let (passed, index, found, len) = with_chunks!(self.bucket, |set| {
            let index_of = |passed: usize| facing::index_of::<BACK>(set.count(), passed);
            let key_of = |passed: usize| mirror::<BACK, _>(set.key(index_of(passed)));
            let passed = set.keys_before::<BACK>(
                start + usize::from(start < set.count() && key_of(start) < key),
                key,
            );
            (passed < set.count()).then(|| {
                (passed, index_of(passed), key_of(passed), set.chunk_len(index_of(passed)))
            })
        })?;
        (self.passed, self.index) = (passed as u32, index as u32);
        // As with buckets, a changed set must not lead back.
        Some(NextChunk { key: base | u64::from(found.max(key)), size: len })
    }

    #[inline(never)]
    fn seek_in_later_buckets<const BACK: bool>(
        &mut self,
        from: u64,
        walks: &mut [Walk<'a>],
    ) -> Option<NextChunk> {
        loop {
            let key = (from >> 16).max(u64::from(self.bucket_key) + 1).try_into().ok()?;
            let walk = walks.get_mut(self.walk as usize);
            (self.bucket_key, self.bucket) =
                self.later_buckets.as_mut()?.bucket_from::<BACK>(key, walk)?;
            self.passed = 0;
            if let Some(found) = self.seek_in_bucket::<BACK>(from) {
                return Some(found);
            }
        }
    }

    /// The first key from here on that `other` has too, where both are owned 32-bit sets that go
    /// forwards, and else `None`. Unlike the steps of two places that take turns, its searches do not
    /// wait for each other.
    #[inline]
    pub fn next_shared_key(&self, other: &Self) -> Option<u64> {
        let (Bucket::Owned(a), Bucket::Owned(b), None, 0) =
            (self.bucket, other.bucket, self.later_buckets, self.bucket_key)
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
            Bucket::Owned(set) if set.is_known_full() && self.unchecked_chunk().is_runs() => {
                (key | 0xFFFF) + 1
            }
            _ => key + 1,
        }
    }

    /// Starts to load up to `limit` bytes of the chunk above this one.
    #[inline]
    pub fn prefetch_next(&self, limit: usize) {
        match (self.bucket, self.index as usize + 1) {
            (Bucket::Owned(set), next) if cfg!(any_vector) && next < set.count() => {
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

    /// Panics on a corrupt chunk of a view from `from_trusted`, as the operators do.
    #[cfg_attr(for_speed, inline(always))]
    pub fn chunk(&self) -> Chunk<'a> {
        match self.bucket {
            Bucket::View(PackedDirectory { trust: Trust::Headers, .. }) => self.valid_chunk(),
            _ => self.unchecked_chunk(),
        }
    }

    #[inline(never)]
    pub fn valid_chunk(&self) -> Chunk<'a> {
        with_chunks!(self.bucket, |set| set.valid_chunk(self.index as usize))
    }

    pub fn container(&self) -> Result<Container, AllocError> {
        with_chunks!(self.bucket, |set| set.container(self.index as usize))
    }
}
