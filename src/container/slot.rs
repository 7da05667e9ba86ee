//! The 16-byte slot, and reading it without branching on whether its contents are inline.
//!
//! Inline and heap containers alternate unpredictably in sparse sets, so a `match` on the variant
//! would cost a misprediction per container.

use core::{ptr, slice};

use crate::arch::shims::select_unpredictable;
use crate::arch::tuning::CHEAP_BRANCHES;
use crate::arch::{BLOCK_WORDS, Le16, Le64, Run, Span, facing};
use crate::chunk::{Chunk, FEW_VALUES, Footprint};
use crate::memory::{AllocError, Payload, Slot, bug, require};

pub const FEW_RUNS: usize = 3;

/// Bits of the tag.
const ON_HEAP: u8 = 1;
const RUNS: u8 = 2;
const BITS: u8 = 4;

/// One chunk's values. Small ones live in the slot, and a larger one is one allocation.
///
/// An array has at most 4096 values and a bitset more; runs never touch. `last` is the number of
/// values less one, which fits 16 bits. Only [`Container::EMPTY`] is empty, and no set keeps one.
/// `spare` only keeps every byte initialized. In a bitset, the top `256 * clear_top` bits are known
/// to be clear, which spares `max` a scan; 0 is always right.
#[repr(u8)]
pub enum Container {
    FewValues { len: u8, values: [Le16; FEW_VALUES] } = 0,
    Array { spare: u8, last: u16, values: Payload<Le16> } = ON_HEAP,
    FewRuns { count: u8, last: u16, runs: [Run; FEW_RUNS] } = RUNS,
    Runs { spare: u8, last: u16, runs: Payload<Run> } = RUNS | ON_HEAP,
    Bits { clear_top: u8, last: u16, bits: Payload<Le64> } = BITS | ON_HEAP,
}

const _: () =
    assert!(size_of::<Container>() == 16 && align_of::<Container>() == align_of::<Fields>());

/// What the variants have in common, with the fields of a `RawPayload` last.
/// A field that a variant lacks holds other initialized bytes.
#[repr(C, packed(4))]
struct Fields {
    tag: u8,
    inline_len: u8,
    last: u16,
    count: u16,
    capacity: u16,
    items: *const u8,
}

#[inline(always)]
fn end_of<const BACK: bool>(spans: &[impl Span]) -> u16 {
    let outermost = facing::item::<BACK, _>(spans, 0);
    outermost.map_or(0, |span| if BACK { span.end() - 1 } else { span.start() } as u16)
}

impl Container {
    /// An array of one value, written as two words.
    #[inline(always)]
    pub fn single(low: u16) -> Self {
        let head = (u64::from(low) << 16 | 1 << 8).to_le();
        // SAFETY: these are the bytes of `FewValues`: a tag of 0, a length of 1, then the values.
        unsafe { core::mem::transmute::<[u64; 2], Self>([head, 0]) }
    }

    #[inline]
    fn fields(&self) -> &Fields {
        // SAFETY: `repr(u8)` lays each variant out as a C struct that starts with the tag, and
        // none has padding where `Fields` has a field.
        unsafe { &*ptr::from_ref(self).cast() }
    }

    #[inline]
    pub fn len(&self) -> u32 {
        let fields = self.fields();
        select_unpredictable(fields.tag == 0, fields.inline_len.into(), u32::from(fields.last) + 1)
    }

    /// The least or the greatest value.
    #[inline(always)]
    pub fn end<const BACK: bool>(&self) -> u16 {
        // For one value, a branch on where the items are takes half the instructions of a selection.
        match self {
            Self::Array { values, .. } => end_of::<BACK>(values),
            Self::FewValues { len, values } => values
                [if BACK { usize::from(len.wrapping_sub(1)).min(FEW_VALUES - 1) } else { 0 }]
            .get(),
            _ => self.end_of_others::<BACK>(),
        }
    }

    #[inline]
    fn end_of_others<const BACK: bool>(&self) -> u16 {
        match self.chunk() {
            Chunk::Runs(runs, _) => end_of::<BACK>(runs),
            _ => self.end_of_bits::<BACK>(),
        }
    }

    #[inline(never)]
    fn end_of_bits<const BACK: bool>(&self) -> u16 {
        let Self::Bits { clear_top, bits, .. } = self else { bug() };
        let chunk = Chunk::Bits(bits.as_block(), 0);
        if BACK { chunk.prev_value(!(u16::from(*clear_top) << 8)) } else { chunk.min() }
            .unwrap_or(0)
    }

    #[inline(always)]
    pub fn is_array(&self) -> bool {
        self.fields().tag < RUNS
    }

    /// The serialized size, and whether it holds runs.
    #[inline]
    pub fn footprint(&self) -> Footprint {
        let fields = self.fields();
        let count =
            select_unpredictable(fields.tag & ON_HEAP != 0, fields.count, fields.inline_len.into());
        // Items take 2, 4 or 8 bytes, by the tag, and runs have a count before them.
        Footprint {
            size: (usize::from(count) << (1 + fields.tag / 2)) + usize::from(fields.tag & RUNS),
            is_runs: fields.tag & RUNS != 0,
        }
    }

    /// The values or runs, of which `N` fit at the end of the slot.
    ///
    /// # Safety
    /// The tag must be one of the two for `T`.
    #[inline(always)]
    unsafe fn items<T, const N: usize>(&self) -> &[T] {
        let fields = self.fields();
        let on_heap = fields.tag & ON_HEAP != 0;
        let inline = ptr::from_ref(self).wrapping_add(1).cast::<T>().wrapping_sub(N);
        let inline_len = usize::from(fields.inline_len) & N;
        let (start, len) = if !CHEAP_BRANCHES {
            (
                select_unpredictable(on_heap, fields.items.cast(), inline),
                select_unpredictable(on_heap, fields.count.into(), inline_len),
            )
        } else if on_heap {
            (fields.items.cast(), fields.count.into())
        } else {
            (inline, inline_len)
        };
        // SAFETY: they are a payload's, or else inline, with their number masked to the room there.
        unsafe { slice::from_raw_parts(start, len) }
    }

    #[inline(always)]
    pub fn chunk(&self) -> Chunk<'_> {
        let fields = self.fields();
        // SAFETY: the tag gives the items' type.
        unsafe {
            if fields.tag < RUNS {
                Chunk::Array(self.items::<_, FEW_VALUES>())
            } else if fields.tag < BITS {
                Chunk::Runs(self.items::<_, FEW_RUNS>(), u32::from(fields.last) + 1)
            } else {
                require(usize::from(fields.count) == BLOCK_WORDS);
                Chunk::Bits(&*fields.items.cast(), u32::from(fields.last) + 1)
            }
        }
    }

    #[cfg_attr(for_speed, inline(always))]
    pub fn try_clone(&self) -> Result<Self, AllocError> {
        if self.owns_memory() {
            return self.try_clone_payload();
        }
        // SAFETY: an inline container owns nothing.
        Ok(unsafe { ptr::read(self) })
    }

    /// Hands `take` a clone. An inline one then passes through no `Result`, which would store it in
    /// pieces and stall the load that follows.
    #[cfg_attr(for_speed, inline(always))]
    pub fn with_clone(&self, take: impl FnOnce(Self)) -> Result<(), AllocError> {
        if self.owns_memory() {
            return self.try_clone_payload().map(take);
        }
        // SAFETY: an inline container owns nothing.
        take(unsafe { ptr::read(self) });
        Ok(())
    }

    #[cfg_attr(for_speed, inline)]
    fn try_clone_payload(&self) -> Result<Self, AllocError> {
        Ok(match *self {
            Self::Array { spare, last, ref values } => {
                Self::Array { spare, last, values: values.try_clone()? }
            }
            Self::Runs { spare, last, ref runs } => {
                Self::Runs { spare, last, runs: runs.try_clone()? }
            }
            Self::Bits { clear_top, last, ref bits } => {
                Self::Bits { clear_top, last, bits: bits.try_clone()? }
            }
            Self::FewValues { .. } | Self::FewRuns { .. } => {
                unreachable!("the container is on the heap")
            }
        })
    }
}

impl Slot for Container {
    #[inline(always)]
    fn owns_memory(&self) -> bool {
        self.fields().tag & ON_HEAP != 0
    }
}
