//! What C's pointer to a set points to, and how it is made and read.

use alloc::alloc::{Layout, alloc};
use core::mem::MaybeUninit;
use core::ptr;

use super::{Handle, Room, Set, Value, View};
use crate::status::*;

/// A view is kept in the caller's `Room`, so that a pointer to it can stand for one to a set.
#[repr(C, u32)]
#[allow(dead_code, reason = "C may hand over a `Room` of zeros")]
pub enum Content {
    Nothing = 0,
    Owned(Set),
    View(View<'static>),
}

const _: () = assert!(
    size_of::<Handle>() == size_of::<Content>()
        && size_of::<Handle>() <= size_of::<Room>()
        && align_of::<Handle>() <= align_of::<Room>()
);

#[derive(Clone, Copy)]
pub enum Operand<'a> {
    Owned(&'a Set),
    View(&'a View<'a>),
}

/// NULL is the empty set.
#[inline(always)]
pub fn operand(handle: Option<&Handle>) -> Operand<'_> {
    static EMPTY: Set = Set::new();
    match handle {
        Some(Handle(Content::Owned(set))) => Operand::Owned(set),
        Some(Handle(Content::View(view))) => Operand::View(view),
        _ => Operand::Owned(&EMPTY),
    }
}

#[inline(always)]
pub fn required(handle: Option<&Handle>) -> Outcome<Operand<'_>> {
    Ok(operand(Some(handle.ok_or(UPROAR_NULL_ARGUMENT)?)))
}

#[inline(always)]
pub fn editable(handle: Option<&mut Handle>) -> Outcome<&mut Set> {
    match handle.ok_or(UPROAR_NULL_ARGUMENT)? {
        Handle(Content::Owned(set)) => Ok(set),
        _ => Err(UPROAR_READ_ONLY.into()),
    }
}

/// Null if memory runs out, where `Box::new` would abort.
#[inline]
pub fn boxed(set: Set) -> *mut Handle {
    // SAFETY: a handle has a size.
    let handle: *mut Handle = unsafe { alloc(Layout::new::<Handle>()) }.cast();
    if !handle.is_null() {
        // SAFETY: the block is new, and of a handle's layout.
        unsafe { handle.write(Handle(Content::Owned(set))) };
    }
    handle
}

/// # Safety
/// `handle` must be null or live, and is not used again if it is an owned set.
#[inline]
pub unsafe fn free(handle: *mut Handle) {
    // SAFETY: only `boxed` makes an owned set, in a block such as a `Box` has.
    unsafe {
        if let Some(Handle(Content::Owned(_))) = handle.as_ref() {
            drop(alloc::boxed::Box::from_raw(handle));
        }
    }
}

/// Stores a new set at `out`, or else null. That comes last, as `out` may be where an operand came from.
///
/// # Safety
/// `out` must be null or writable.
#[inline(always)]
pub unsafe fn create(out: *mut *mut Handle, make: impl FnOnce() -> Outcome<Set>) -> Outcome {
    if out.is_null() {
        return Err(UPROAR_NULL_ARGUMENT.into());
    }
    let (handle, outcome) = match make().map(boxed) {
        Ok(handle) if handle.is_null() => (handle, Err(UPROAR_OUT_OF_MEMORY.into())),
        Ok(handle) => (handle, Ok(())),
        Err(failure) => (ptr::null_mut(), Err(failure)),
    };
    // SAFETY: the caller vouches for it.
    unsafe { out.write(handle) };
    outcome
}

/// # Safety
/// `bytes` must be as `items` asks, for as long as the view is used.
pub unsafe fn open(room: Option<&mut MaybeUninit<Room>>, bytes: *const u8, size: usize) -> Outcome {
    let handle = room.ok_or(UPROAR_NULL_ARGUMENT)?.as_mut_ptr().cast::<Handle>();
    // SAFETY: a handle fits the room, and the caller vouches for the bytes.
    unsafe {
        handle.write(Handle(Content::Nothing));
        handle.write(Handle(Content::View(View::new(items(bytes, size)?)?)));
    }
    Ok(())
}

/// The view in a room, if one was opened there. What uses only this links no owned set's code.
///
/// # Safety
/// `room` must be null, or hold zeros or what `open` has left.
#[inline(always)]
pub unsafe fn viewed<'a>(room: *const Room) -> Option<&'a View<'a>> {
    // SAFETY: either way it starts with a handle.
    match unsafe { room.cast::<Handle>().as_ref() }? {
        Handle(Content::View(view)) => Some(view),
        _ => None,
    }
}

impl Operand<'_> {
    #[inline]
    pub fn copy(self) -> Outcome<Set> {
        Ok(match self {
            Self::Owned(set) => set.try_clone(),
            Self::View(view) => view.try_subset(..),
        }?)
    }

    /// A view's lookup is out of line, or each call would save the registers that it needs.
    #[inline(always)]
    pub fn contains(self, value: Value) -> bool {
        #[inline(never)]
        fn in_view(view: &View<'_>, value: Value) -> bool {
            view.contains(value)
        }
        match self {
            Self::Owned(set) => set.contains(value),
            Self::View(view) => in_view(view, value),
        }
    }

    #[inline]
    pub fn next_many(self, from: Value, out: &mut [Value]) -> usize {
        either!(self, |set| set.range(from..).next_many(out).len())
    }

    /// Stores the size that is needed, whether or not there is room.
    pub fn write(self, out: &mut [u8], size: Place<'_, usize>) -> Outcome {
        let written = match self {
            Self::Owned(set) => set.write_to_slice(out).ok(),
            Self::View(view) => out.get_mut(..view.serialized_size()).map(|out| {
                out.copy_from_slice(view.as_bytes());
                out.len()
            }),
        };
        put(size, written.unwrap_or_else(|| either!(self, |set| set.serialized_size())));
        Ok(written.map(drop).ok_or(UPROAR_BUFFER_TOO_SMALL)?)
    }
}
