//! What payloads are made of. Owned and serialized payloads are both little-endian and may be
//! unaligned, so one set of kernels reads both and serialization is a copy.

use core::slice;

use core::cmp::Ordering;

use bytemuck::{Pod, Zeroable};

/// How many values one chunk spans.
pub const CHUNK_VALUES: u32 = 1 << 16;
/// How many words a bitset has.
pub const BLOCK_WORDS: usize = 1024;

/// The bits of one chunk.
pub type Block = [Le64; BLOCK_WORDS];

/// How many words fill a cache line.
pub const LINE_WORDS: usize = 8;
pub type Line = [Le64; LINE_WORDS];

macro_rules! little_endian {
    ($name:ident, $int:ty) => {
        /// An unaligned little-endian integer.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[repr(C, packed)]
        pub struct $name($int);

        impl $name {
            #[inline(always)]
            pub const fn new(value: $int) -> Self {
                Self(value.to_le())
            }

            #[inline(always)]
            pub const fn get(self) -> $int {
                <$int>::from_le(self.0)
            }
        }

        // SAFETY: it wraps one integer, so it has no padding and no invalid bit pattern.
        unsafe impl Zeroable for $name {}
        // SAFETY: as above.
        unsafe impl Pod for $name {}
    };
}

little_endian!(Le16, u16);
little_endian!(Le64, u64);
little_endian!(Limb, usize);

pub const LIMB_BITS: usize = usize::BITS as usize;

/// A bitset in pieces that fit a register, as a 32-bit CPU takes twice the code for whole words.
#[inline(always)]
pub fn limbs(words: &[Le64]) -> &[Limb] {
    // SAFETY: both types are plain bytes at any address, and the same bytes are covered.
    unsafe { slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words) / size_of::<Limb>()) }
}

#[inline(always)]
pub fn limbs_mut(words: &mut [Le64]) -> &mut [Limb] {
    let len = limbs(words).len();
    // SAFETY: as in `limbs`.
    unsafe { slice::from_raw_parts_mut(words.as_mut_ptr().cast(), len) }
}

/// Consecutive values, laid out as the portable format has them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed)]
pub struct Run(u32);

// SAFETY: it wraps one integer, so it has no padding and no invalid bit pattern.
unsafe impl Zeroable for Run {}
// SAFETY: as above.
unsafe impl Pod for Run {}

impl Run {
    /// The run `start..end`, which must be non-empty and within a chunk.
    #[inline(always)]
    pub const fn new(start: u32, end: u32) -> Self {
        debug_assert!(start < end && end <= CHUNK_VALUES);
        Self((start | (end - start - 1) << 16).to_le())
    }
}

/// The whole items that `bytes` hold. Unlike `bytemuck::cast_slice`, it links no panic.
#[cfg_attr(inline_kernels, inline(always))]
pub fn items_of<T: Pod>(bytes: &[u8]) -> &[T] {
    const { assert!(align_of::<T>() == 1) };
    // SAFETY: any bytes are a valid `T` at any address, and no more are covered than there are.
    unsafe { slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len() / size_of::<T>()) }
}

/// A half-open interval. An array value is one of length 1, so run algorithms read arrays too.
pub trait Span: Copy {
    fn start(self) -> u32;
    fn size(self) -> u32;

    #[inline(always)]
    fn end(self) -> u32 {
        self.start() + self.size()
    }
}

impl Span for Run {
    #[inline(always)]
    fn start(self) -> u32 {
        u32::from_le(self.0) & 0xFFFF
    }

    #[inline(always)]
    fn size(self) -> u32 {
        (u32::from_le(self.0) >> 16) + 1
    }
}

impl Ord for Le16 {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        self.get().cmp(&other.get())
    }
}

impl PartialOrd for Le16 {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Span for Le16 {
    #[inline(always)]
    fn start(self) -> u32 {
        self.get().into()
    }

    #[inline(always)]
    fn size(self) -> u32 {
        1
    }
}
