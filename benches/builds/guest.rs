//! The three libraries and their workloads, behind two C functions, so that they can be built for a
//! target that has no clock and no files.

#![cfg_attr(target_os = "none", no_std)]

extern crate alloc;

#[path = "../common"]
#[allow(dead_code, reason = "the other benchmarks use the rest")]
mod common {
    pub mod library;
    pub mod passes;
    #[cfg(not(any(feature = "std", target_os = "none")))]
    pub mod slices;
}
mod race;
#[cfg(target_os = "none")]
mod runtime;
#[path = "../peers/sixteen.rs"]
mod sixteen;

use alloc::vec::Vec;
use core::ffi::c_void;
use core::slice;

use common::library::{self, Library};
use common::passes::Pass;
use race::Race;
use sixteen::{Operation, pass};

/// The pass that is timed, and the one that hashes its results.
fn entrant<'a, L: Library>(
    operation: Operation,
    values: &'a [Vec<u32>],
    sets: &'a [L],
) -> [Pass<'a>; 2] {
    [pass::<_, false>(operation, values, sets), pass::<_, true>(operation, values, sets)]
}

/// Builds `count` sets in each library, and calls `visit` with each operation but reading and writing.
///
/// # Safety
/// `starts` and `lens` must describe `count` slices of rising values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn guest_races(
    starts: *const *const u32,
    lens: *const usize,
    count: usize,
    runs: bool,
    visit: unsafe extern "C" fn(*mut c_void, &Race),
    context: *mut c_void,
) {
    // SAFETY: the caller vouches for the slices.
    let copy = |at| unsafe { slice::from_raw_parts(*starts.add(at), *lens.add(at)) }.to_vec();
    let values = &Vec::from_iter((0..count).map(copy));
    let (ours, rust) =
        (library::Uproar::prepare(values, runs), library::Roaring::prepare(values, runs));
    #[cfg(not(target_family = "wasm"))]
    let c = library::CRoaring::prepare(values, runs);
    for &(name, operation) in &sixteen::ALL[..14] {
        let mut passes = [
            entrant(operation, values, &ours),
            entrant(operation, values, &rust),
            #[cfg(not(target_family = "wasm"))]
            entrant(operation, values, &c),
        ];

        let race = Race {
            name: name.as_ptr(),
            name_len: name.len(),
            libraries: passes.len(),

            passes: passes.as_mut_ptr().cast(),
        };
        // SAFETY: the context is the caller's own.
        unsafe { visit(context, &race) };
    }
}

/// Runs pass `number` of one library.
///
/// # Safety
/// `race` must be the one that is being visited, and have that library.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn guest_pass(
    race: &Race,
    library: usize,
    thorough: bool,
    number: usize,
) -> u64 {
    // SAFETY: the caller vouches for both.
    unsafe { (*race.passes.cast::<[Pass<'_>; 2]>().add(library))[usize::from(thorough)](number) }
}
