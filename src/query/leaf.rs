//! The sets in a query, of either width and owned or serialized, as one type.

use crate::bitmap::Slots;
use crate::borrowed::FRONT;
use crate::borrowed::bitmap::compare::CommonKeys;
use crate::borrowed::bitmap::{BitmapSource, Chunks, Keys, lookup};
use crate::borrowed::treemap::{BucketIter, split};
use crate::chunk::Chunk;
use crate::container::Container;
use crate::format::bitmap::PackedDirectory;
use crate::format::treemap::PackedWalk;
use crate::memory::AllocError;
use crate::{RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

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

#[derive(Clone, Copy)]
pub enum Bitmap<'a> {
    Owned(&'a RoaringBitmap),
    View(PackedDirectory<'a>),
}

/// The same, with an owned set's keys and slots looked up.
#[derive(Clone, Copy)]
enum Opened<'a> {
    Owned(Slots<'a>),
    View(PackedDirectory<'a>),
}

impl<'a> Bitmap<'a> {
    #[inline]
    fn open(self) -> Opened<'a> {
        match self {
            Self::Owned(set) => Opened::Owned(set.parts()),
            Self::View(packed) => Opened::View(packed),
        }
    }
}

/// Evaluates `$body` with `$set` bound to the set's chunks. Views are kept out of line.
macro_rules! with_chunks {
    ($opened:expr, |$set:ident| $body:expr) => {
        match $opened {
            Opened::Owned($set) => $body,
            Opened::View(packed) => out_of_line(|| {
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

#[derive(Clone, Copy)]
pub enum Treemap<'a> {
    Owned(&'a RoaringTreemap),
    View(PackedWalk<'a>),
}

impl<'a> Treemap<'a> {
    /// The first bucket from `key` on. Keys must rise from call to call.
    fn bucket_from(&mut self, key: u32) -> Option<(u32, Bitmap<'a>)> {
        match self {
            Self::Owned(set) => {
                let mut buckets = set.bitmaps();
                buckets.skip_below(key);
                buckets.next().map(|(key, set)| (key, Bitmap::Owned(set)))
            }
            Self::View(walk) => {
                walk.next_from(key).map(|(key, set)| (key, Bitmap::View(set.pack())))
            }
        }
    }
}

/// An operand that is a set.
#[derive(Clone, Copy)]
pub enum Leaf<'a> {
    Bitmap(Bitmap<'a>),
    Treemap(Treemap<'a>),
}

impl<'a> From<&'a RoaringBitmap> for Leaf<'a> {
    #[inline]
    fn from(set: &'a RoaringBitmap) -> Self {
        Self::Bitmap(Bitmap::Owned(set))
    }
}

impl<'a> From<RoaringView<'a>> for Leaf<'a> {
    #[inline]
    fn from(view: RoaringView<'a>) -> Self {
        Self::Bitmap(Bitmap::View(view.0.pack()))
    }
}

impl<'a> From<&'a RoaringTreemap> for Leaf<'a> {
    #[inline]
    fn from(set: &'a RoaringTreemap) -> Self {
        Self::Treemap(Treemap::Owned(set))
    }
}

impl<'a> From<RoaringTreemapView<'a>> for Leaf<'a> {
    #[inline]
    fn from(view: RoaringTreemapView<'a>) -> Self {
        Self::Treemap(Treemap::View(view.0.pack()))
    }
}

impl Leaf<'_> {
    pub fn contains(self, value: u64) -> bool {
        let (key, low) = split(value);
        let bucket = match self {
            Self::Bitmap(set) => Some((0, set)),
            Self::Treemap(mut set) => set.bucket_from(key),
        };
        bucket.is_some_and(|(found, set)| {
            found == key && with_chunks!(set.open(), |set| lookup::contains(set, low))
        })
    }
}

/// A place in a set, which only moves forwards.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    bucket: Opened<'a>,
    bucket_key: u32,
    index: u32,
    later_buckets: Option<Treemap<'a>>,
}

impl<'a> Place<'a> {
    #[inline]
    pub fn in_bitmap(set: Bitmap<'a>) -> Self {
        Self { bucket: set.open(), bucket_key: 0, index: 0, later_buckets: None }
    }

    /// The start of the first bucket from `key` on, if there is one.
    pub fn in_treemap(mut set: Treemap<'a>, key: u32) -> Option<Self> {
        let (bucket_key, bucket) = set.bucket_from(key)?;
        Some(Self { bucket: bucket.open(), bucket_key, index: 0, later_buckets: Some(set) })
    }

    /// Moves to the first chunk from key `from` on.
    #[cfg_attr(for_speed, inline(always))]
    pub fn seek(&mut self, from: u64) -> Option<NextChunk> {
        self.seek_in_bucket(from)
            .or_else(|| self.later_buckets.and_then(|_| self.seek_in_later_buckets(from)))
    }

    #[cfg_attr(for_speed, inline(always))]
    fn seek_in_bucket(&mut self, from: u64) -> Option<NextChunk> {
        let (base, start) = (u64::from(self.bucket_key) << 16, self.index as usize);
        let key = u16::try_from(from.saturating_sub(base)).ok()?;
        let (index, key, len) = with_chunks!(self.bucket, |set| {
            let index = set.keys_before::<FRONT>(
                start + usize::from(start < set.count() && set.key(start) < key),
                key,
            );
            (index < set.count()).then(|| (index, set.key(index), set.chunk_len(index)))
        })?;
        self.index = index as u32;
        Some(NextChunk { key: base | u64::from(key), size: len })
    }

    #[inline(never)]
    fn seek_in_later_buckets(&mut self, from: u64) -> Option<NextChunk> {
        loop {
            let key = (from >> 16).max(u64::from(self.bucket_key) + 1);
            *self = Self::in_treemap(self.later_buckets?, key.try_into().ok()?)?;
            if let Some(found) = self.seek_in_bucket(from) {
                return Some(found);
            }
        }
    }

    /// The first key from here on that `other` has too, where both are owned 32-bit sets, and else
    /// `None`. Unlike the steps of two places that take turns, its searches do not wait for each other.
    #[inline]
    pub fn next_shared_key(&self, other: &Self) -> Option<u64> {
        let (Opened::Owned(a), Opened::Owned(b), None) =
            (self.bucket, other.bucket, self.later_buckets)
        else {
            return None;
        };
        let mut common = CommonKeys::resuming(a, b, (self.index as usize, other.index as usize));
        Some(common.next().map_or(NO_KEY, |(index, _)| a.key(index).into()))
    }

    /// Starts to load up to `limit` bytes of the chunk after this one.
    #[inline]
    pub fn prefetch_next(&self, limit: usize) {
        match (self.bucket, self.index as usize + 1) {
            (Opened::Owned(set), next) if cfg!(any_vector) && next < set.count() => {
                set.chunk(next).prefetch(limit)
            }
            _ => {}
        }
    }

    /// Panics on a corrupt chunk, as the operators do.
    #[cfg_attr(for_speed, inline(always))]
    pub fn chunk(&self) -> Chunk<'a> {
        with_chunks!(self.bucket, |set| set.valid_chunk(self.index as usize))
    }

    pub fn container(&self) -> Result<Container, AllocError> {
        with_chunks!(self.bucket, |set| set.container(self.index as usize))
    }
}
