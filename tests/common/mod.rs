//! What the test programs share: a model of a set, generators, and a way to switch back ends.

#![allow(dead_code, unused_imports, reason = "each test program uses its own part")]

pub mod model;
pub mod radix_tree;
pub mod shapes;

use std::sync::{Mutex, MutexGuard, PoisonError};

use uproar::{Backend, RoaringBitmap, RoaringTreemap};

pub use model::Model;

/// The form that the library was built to hold all sets to, if any. Answers are the same in each, but
/// allocations are not. A build without `std` may be firmware's, which has only chunks.
pub fn forced_form() -> Option<&'static str> {
    option_env!("UPROAR_TEST_FORM").or((!cfg!(feature = "std")).then_some("chunked"))
}

/// The numbers of a test's rounds. Miri is thousands of times slower than a CPU, and gets two at most.
pub fn rounds<T: From<u8> + Ord>(count: T) -> std::ops::Range<T> {
    T::from(0)..if cfg!(miri) { count.min(T::from(2)) } else { count }
}

/// The back end is global, so tests that set it take turns.
pub fn backend_turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `test` under each back end. The last is the default one, which stays active.
pub fn on_every_backend(mut test: impl FnMut()) {
    let _turn = backend_turn();
    for backend in Backend::available() {
        backend.activate().unwrap();
        println!("back end: {backend}");
        test();
    }
}

/// Says what was being tried, if the test fails while this lives.
pub struct Context<F: Fn() -> String>(pub F);

impl<F: Fn() -> String> Drop for Context<F> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            println!("while trying: {}", (self.0)());
        }
    }
}

/// The same values as a set in each form that they can take: as inserted, and optimized.
pub fn forms(values: impl IntoIterator<Item = u32>) -> [RoaringBitmap; 2] {
    let plain = RoaringBitmap::from_iter(values);
    let mut optimized = plain.clone();
    optimized.optimize();
    [plain, optimized]
}

/// Asserts that the set is valid, and that we and `roaring` read its bytes back to its values.
#[track_caller]
pub fn assert_round_trips(set: &RoaringBitmap) {
    set.internal_validate().unwrap();
    let bytes = set.to_bytes();
    assert_eq!(RoaringBitmap::from_bytes(&bytes).unwrap(), (set.clone(), set.serialized_size()));
    assert_eq!(uproar::RoaringView::new(&bytes).unwrap(), set);
    assert!(roaring::RoaringBitmap::deserialize_from(&bytes[..]).unwrap().iter().eq(set));
    #[cfg(feature = "croaring")]
    {
        assert!(
            croaring::Bitmap::try_deserialize::<croaring::Portable>(&bytes).unwrap().iter().eq(set)
        );
    }
}

#[track_caller]
pub fn assert_treemap_round_trips(set: &RoaringTreemap) {
    set.internal_validate().unwrap();
    let bytes = set.to_bytes();
    assert_eq!(RoaringTreemap::from_bytes(&bytes).unwrap(), (set.clone(), set.serialized_size()));
    assert_eq!(uproar::RoaringTreemapView::new(&bytes).unwrap(), set);
    assert!(roaring::RoaringTreemap::deserialize_from(&bytes[..]).unwrap().iter().eq(set));
    #[cfg(feature = "croaring")]
    {
        assert!(
            croaring::Bitmap64::try_deserialize::<croaring::Portable>(&bytes)
                .unwrap()
                .iter()
                .eq(set)
        );
    }
}

/// Hand-made bytes for a set of run containers, which may be spelled in ways that we never write.
pub fn run_bytes(containers: &[(u16, &[(u16, u16)])]) -> Vec<u8> {
    let count = containers.len();
    let mut words = vec![12347, count as u16 - 1];
    let cookie: Vec<u8> =
        words.drain(..).flat_map(u16::to_le_bytes).chain(vec![0xFF; count.div_ceil(8)]).collect();
    for (key, runs) in containers {
        words.extend([
            *key,
            runs.iter().map(|run| u32::from(run.1) + 1).sum::<u32>().wrapping_sub(1) as u16,
        ]);
    }
    let mut offset = cookie.len() + 8 * count;
    for (_, runs) in containers.iter().filter(|_| count >= 4) {
        words.extend([offset as u16, (offset >> 16) as u16]);
        offset += 2 + 4 * runs.len();
    }
    for (_, runs) in containers {
        words.push(runs.len() as u16);
        words.extend(runs.iter().flat_map(|&(start, extent)| [start, extent]));
    }
    cookie.into_iter().chain(words.into_iter().flat_map(u16::to_le_bytes)).collect()
}

/// The bytes of a 64-bit set with these buckets.
pub fn treemap_bytes(buckets: &[(u32, &[u8])]) -> Vec<u8> {
    let body = buckets
        .iter()
        .flat_map(|(key, bytes)| key.to_le_bytes().into_iter().chain(bytes.iter().copied()));
    (buckets.len() as u64).to_le_bytes().into_iter().chain(body).collect()
}
