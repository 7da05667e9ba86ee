//! Structured inputs for the fuzz targets. Raw bytes alone would seldom reach a large container.

#[allow(dead_code, clippy::len_without_is_empty)]
#[path = "../../tests/common/model.rs"]
mod model;

use libfuzzer_sys::arbitrary::{self, Arbitrary};
pub use model::Model;
use uproar::{Backend, RoaringBitmap};

/// Moves a value into one of a few chunks, so that sets meet.
pub fn near(value: u32) -> u32 {
    [0, 1, 2, 0xFFFF][(value >> 16) as usize % 4] << 16 | value & 0xFFFF
}

pub fn activate(choice: u8) {
    let backends: Vec<Backend> = Backend::available().collect();
    backends[usize::from(choice) % backends.len()].activate().unwrap();
}

/// `count` stretches of `size + 1` values, `gap` apart.
#[derive(Arbitrary, Debug)]
pub struct Comb {
    start: u32,
    count: u16,
    size: u8,
    gap: u8,
}

#[derive(Arbitrary, Debug)]
pub struct Recipe {
    combs: [Option<Comb>; 3],
    singles: Vec<u32>,
    /// One value in each of so many chunks in a row, which keeps a set sparse.
    thin: Option<(u32, u16)>,
    optimize: bool,
}

impl Recipe {
    pub fn build(&self) -> RoaringBitmap {
        let mut set: RoaringBitmap = self.singles.iter().copied().map(near).collect();
        for comb in self.combs.iter().flatten() {
            let (size, period) =
                (u32::from(comb.size) + 1, u32::from(comb.size) + 1 + u32::from(comb.gap));
            let offsets =
                (0..u32::from(comb.count) % 6000).map(|index| index / size * period + index % size);
            set.extend(offsets.map(|offset| near(comb.start).saturating_add(offset)));
        }
        if let Some((start, count)) = self.thin {
            set.extend((0..u32::from(count) % 6000).map(|key| near(start).wrapping_add(key << 16)));
        }
        if self.optimize {
            set.optimize();
        }
        set
    }
}

/// Bytes that are arbitrary, or a valid set with some of them overwritten.
#[derive(Arbitrary, Debug)]
pub enum Bytes<'a> {
    Raw(&'a [u8]),
    Damaged { recipe: Recipe, buckets: Option<[u8; 2]>, patches: Vec<(u16, u8)>, cut: u8 },
}

impl Bytes<'_> {
    /// In a block of their own exact size, so that AddressSanitizer sees any read past them.
    pub fn build(&self) -> Box<[u8]> {
        let (recipe, buckets, patches, cut) = match self {
            Self::Raw(bytes) => return (*bytes).into(),
            Self::Damaged { recipe, buckets, patches, cut } => (recipe, buckets, patches, cut),
        };
        let mut bytes = recipe.build().to_bytes();
        if let Some([first, second]) = *buckets {
            bytes =
                [&2u64.to_le_bytes()[..], &[first, 0, 0, 0], &bytes, &[second, 0, 0, 0], &bytes]
                    .concat();
        }
        let len = bytes.len();
        patches.iter().for_each(|&(at, byte)| bytes[usize::from(at) % len] = byte);
        bytes[..len.saturating_sub(usize::from(cut.saturating_sub(200)))].into()
    }
}
