//! Slices next to a guard page, so that reading or writing past them crashes the test.

use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use std::cell::RefCell;
use std::vec::Vec;

use bytemuck::Pod;

use crate::arch::Uninit;

/// A whole number of pages of any size in use.
const GUARD: usize = 1 << 16;
const USABLE: usize = 5 * GUARD;

std::thread_local! {
    /// Mapping is slow under emulation, so regions are reused.
    static POOL: RefCell<Vec<Region>> = const { RefCell::new(Vec::new()) };
}

cfg_if::cfg_if! {
    if #[cfg(target_family = "wasm")] {
        /// WebAssembly has no guard pages. The algorithms are those that meet them on other targets.
        type Region = Vec<u64>;
    } else {
        type Region = memmap2::MmapMut;
    }
}

#[cfg(target_family = "wasm")]
fn guarded_region() -> Region {
    std::vec![0; (USABLE + 2 * GUARD) / 8]
}

#[cfg(not(target_family = "wasm"))]
fn guarded_region() -> Region {
    #[allow(unused_mut)]
    let mut region = Region::map_anon(USABLE + 2 * GUARD).unwrap();
    #[cfg(unix)]
    for offset in [0, GUARD + USABLE] {
        // SAFETY: these pages belong to the region, and nothing is meant to touch them.
        let status = unsafe {
            libc::mprotect(region.as_mut_ptr().add(offset).cast(), GUARD, libc::PROT_NONE)
        };
        assert_eq!(status, 0);
    }
    region
}

pub struct Fenced<T> {
    region: Option<Region>,
    start: usize,
    len: usize,
    items: PhantomData<T>,
}

impl<T: Pod> Fenced<T> {
    /// Room that ends at a guard page.
    pub fn room(len: usize) -> Self {
        Self::at(GUARD + USABLE - len * size_of::<T>(), len)
    }

    fn at(start: usize, len: usize) -> Self {
        let region = Some(POOL.with_borrow_mut(Vec::pop).unwrap_or_else(guarded_region));
        Self { region, start, len, items: PhantomData }
    }

    /// Copies that end at a guard page, start at one, and start `offset` bytes after one.
    pub fn placements(items: &[T], offset: usize) -> [Self; 3] {
        [
            Self::room(items.len()),
            Self::at(GUARD, items.len()),
            Self::at(GUARD + offset % 64, items.len()),
        ]
        .map(|mut copy| {
            copy.copy_from_slice(items);
            copy
        })
    }

    pub fn uninit(&mut self) -> &mut Uninit<T> {
        // SAFETY: the layout is the same, and kernels write only initialized values.
        unsafe { core::slice::from_raw_parts_mut(self.as_mut_ptr().cast(), self.len) }
    }
}

impl<T: Pod> Deref for Fenced<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        let bytes: &[u8] = bytemuck::cast_slice(self.region.as_ref().unwrap());
        bytemuck::cast_slice(&bytes[self.start..][..self.len * size_of::<T>()])
    }
}

impl<T: Pod> DerefMut for Fenced<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(self.region.as_mut().unwrap());
        bytemuck::cast_slice_mut(&mut bytes[self.start..][..self.len * size_of::<T>()])
    }
}

impl<T> Drop for Fenced<T> {
    fn drop(&mut self) {
        POOL.with_borrow_mut(|pool| pool.extend(self.region.take()));
    }
}
