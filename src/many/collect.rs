//! Makes a set of either width from containers that come in rising order of key.

use core::mem;
use core::ops::Range;

use crate::arch::CHUNK_VALUES;
use crate::container::Container;
use crate::format::bitmap::changed;
use crate::format::payload::{Spelling, validate};
use crate::memory::AllocError;
use crate::{RoaringBitmap, RoaringTreemap};

/// An owned set, to which chunks are added above all that it has.
pub trait Collect {
    /// Adds a container that is not empty.
    fn push(&mut self, key: u64, container: Container) -> Result<(), AllocError>;
    /// Adds a run of all values for each key, of which there is at least one.
    fn push_full(&mut self, keys: Range<u64>) -> Result<(), AllocError>;
    /// Gives up the room that was reserved for more.
    fn close(&mut self) -> Result<(), AllocError>;
}

impl Collect for RoaringBitmap {
    #[cfg_attr(for_speed, inline(always))]
    fn push(&mut self, key: u64, container: Container) -> Result<(), AllocError> {
        /// A set that has no room for another container is given room for this many.
        const EXPECTED: usize = 8;
        self.push_container(key as u16, container, EXPECTED)
    }

    fn push_full(&mut self, mut keys: Range<u64>) -> Result<(), AllocError> {
        keys.try_for_each(|key| Collect::push(self, key, Container::range(0, CHUNK_VALUES)))
    }

    fn close(&mut self) -> Result<(), AllocError> {
        self.trim()
    }
}

impl Collect for RoaringTreemap {
    #[inline]
    fn push(&mut self, key: u64, container: Container) -> Result<(), AllocError> {
        self.push_container(key, container)
    }

    fn push_full(&mut self, keys: Range<u64>) -> Result<(), AllocError> {
        self.insert_long_range(keys.start << 16, (keys.end << 16).wrapping_sub(1))
    }

    fn close(&mut self) -> Result<(), AllocError> {
        Ok(())
    }
}

pub struct Collector<'s, S> {
    set: &'s mut S,
    /// The latest keys, if each has one run of all values. They are added together, so that the buckets
    /// which they fill share their containers from the start.
    full: Range<u64>,
    /// Whether the containers are made of stored sets, whose bytes may have changed.
    validates: bool,
}

impl<'s, S: Collect> Collector<'s, S> {
    /// The set must be empty. After a failure or a panic, it may only be dropped.
    pub fn new(set: &'s mut S, validates: bool) -> Self {
        Self { set, full: 0..0, validates }
    }

    /// Gives each of the keys the container, which may be empty. For several keys, it is empty or full.
    #[cfg_attr(for_speed, inline(always))]
    pub fn push(&mut self, keys: Range<u64>, container: Container) -> Result<(), AllocError> {
        if container.is_empty() {
            return Ok(());
        } else if self.validates {
            require_valid(&container);
        }
        let is_full = container.len() == CHUNK_VALUES && container.chunk().is_runs();
        debug_assert!(is_full || keys.end == keys.start + 1, "only full runs come for many keys");
        if !is_full || self.full.end != keys.start {
            self.flush(keys.start)?;
        }
        if is_full {
            self.full.end = keys.end;
            return Ok(());
        }
        self.set.push(keys.start, container)
    }

    /// Adds the full chunks that were held back, and starts again at `key`.
    #[inline(always)]
    fn flush(&mut self, key: u64) -> Result<(), AllocError> {
        match mem::replace(&mut self.full, key..key) {
            keys if keys.is_empty() => Ok(()),
            keys => self.set.push_full(keys),
        }
    }

    pub fn finish(mut self) -> Result<(), AllocError> {
        self.flush(0)?;
        self.set.close()
    }
}

#[inline(never)]
fn require_valid(container: &Container) {
    if validate(container.chunk(), 0) != Ok(Spelling::Canonical) || container.check_form().is_err()
    {
        changed();
    }
}
