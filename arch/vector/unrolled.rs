//! Set-bit decoding for instruction sets that cannot compress bytes.

use super::tables::BIT_INDEXES;
use crate::arch::decode::{Decoded, WordDecoder};

/// XORs eight bytes with a base and stores them as eight `T`.
pub trait StoreIndexes<T> {
    /// # Safety
    /// The CPU must have the implementor's instructions, and `out` be valid for eight values.
    unsafe fn store_indexes(indexes: &[u8; 8], base: u32, out: *mut T);

    /// For each byte of `word`, how many bits are set in the bytes before it.
    #[cfg_attr(inline_kernels, inline(always))]
    fn ones_before_bytes(word: u64) -> [usize; 8] {
        let mut starts = [0; 8];
        for byte in 0..7 {
            starts[byte + 1] = starts[byte] + ((word >> (8 * byte)) as u8).count_ones() as usize;
        }
        starts
    }
}

/// Decodes a sparse word in a fixed number of scalar steps and a dense one with a vector per
/// byte, so that neither loops on the number of bits.
pub struct Unrolled<V>(core::marker::PhantomData<V>);

impl<T: Decoded, V: StoreIndexes<T>> WordDecoder<T> for Unrolled<V> {
    const OVERRUN: usize = 8;

    #[cfg_attr(inline_kernels, inline(always))]
    unsafe fn decode(mut word: u64, base: u32, out: *mut T) {
        // SAFETY: no step writes more than eight slots past the bits decoded so far, and the
        // caller vouches for the CPU.
        unsafe {
            if word.count_ones() <= 4 {
                for slot in 0..4 {
                    out.add(slot).write(T::from_index(base ^ word.trailing_zeros()));
                    word &= word.wrapping_sub(1);
                }
            } else {
                let starts = V::ones_before_bytes(word);
                for byte in 0..8 {
                    let indexes = &BIT_INDEXES[usize::from((word >> (8 * byte)) as u8)];
                    V::store_indexes(indexes, base ^ (8 * byte as u32), out.add(starts[byte]));
                }
            }
        }
    }
}
