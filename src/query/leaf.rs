//! The sets in a query, of either width and owned or serialized, as one type.

use crate::borrowed::bitmap::{BitmapSource, Chunks, Keys, lookup};
use crate::borrowed::treemap::{BucketIter, split};
use crate::chunk::Chunk;
use crate::container::Container;
use crate::format::bitmap::PackedDirectory;
use crate::format::treemap::PackedWalk;
use crate::memory::AllocError;
use crate::{RoaringBitmap, RoaringTreemap};

/// Stands for the next key where there is none. A key is a value without its low 16 bits.
pub const NO_KEY: u64 = u64::MAX;

#[derive(Clone, Copy)]
pub enum Bitmap<'a> {
    Owned(&'a RoaringBitmap),
    View(PackedDirectory<'a>),
}

/// Evaluates `$body` with `$set` bound to the set's chunks.
macro_rules! with_chunks {
    ($bitmap:expr, |$set:ident| $body:expr) => {
        match $bitmap {
            Bitmap::Owned(set) => {
                let $set = set.parts();
                $body
            }
            Bitmap::View(packed) => {
                let $set = &packed.unpack();
                $body
            }
        }
    };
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

impl Leaf<'_> {
    pub fn contains(self, value: u64) -> bool {
        let (key, low) = split(value);
        let bucket = match self {
            Self::Bitmap(set) => Some((0, set)),
            Self::Treemap(mut set) => set.bucket_from(key),
        };
        bucket.is_some_and(|(found, set)| {
            found == key && with_chunks!(set, |set| lookup::contains(set, low))
        })
    }
}

/// A place in a set, which only moves forwards.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    bucket: Bitmap<'a>,
    bucket_key: u32,
    index: u32,
    later_buckets: Option<Treemap<'a>>,
}

impl<'a> Place<'a> {
    /// The start of a set, unless it is known to be empty.
    #[inline]
    pub fn new(leaf: Leaf<'a>) -> Option<Self> {
        match leaf {
            Leaf::Bitmap(bucket) => {
                Some(Self { bucket, bucket_key: 0, index: 0, later_buckets: None })
            }
            Leaf::Treemap(set) => Self::in_treemap(set, 0),
        }
    }

    fn in_treemap(mut set: Treemap<'a>, key: u32) -> Option<Self> {
        let (bucket_key, bucket) = set.bucket_from(key)?;
        Some(Self { bucket, bucket_key, index: 0, later_buckets: Some(set) })
    }

    /// Moves to the first chunk from key `from` on, and returns its key and its number of values.
    #[inline]
    pub fn seek(&mut self, from: u64) -> Option<(u64, u32)> {
        loop {
            let base = u64::from(self.bucket_key) << 16;
            if let Ok(key) = u16::try_from(from.saturating_sub(base)) {
                let found = with_chunks!(self.bucket, |set| {
                    let index = set.keys_from(self.index as usize, key);
                    self.index = index as u32;
                    (index < set.count())
                        .then(|| (base | u64::from(set.key(index)), set.chunk_len(index)))
                });
                if found.is_some() {
                    return found;
                }
            }
            let key = (from >> 16).max(u64::from(self.bucket_key) + 1);
            *self = Self::in_treemap(self.later_buckets?, key.try_into().ok()?)?;
        }
    }

    /// Panics on a corrupt chunk, as the operators do.
    #[inline]
    pub fn chunk(&self) -> Chunk<'a> {
        with_chunks!(self.bucket, |set| set.valid_chunk(self.index as usize))
    }

    pub fn container(&self) -> Result<Container, AllocError> {
        with_chunks!(self.bucket, |set| set.container(self.index as usize))
    }
}
