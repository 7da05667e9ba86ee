//! Clones that share containers are dropped and edited at the same moment. CI runs this under
//! ThreadSanitizer too.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, sync_channel};

use uproar::RoaringBitmap;

const ROUNDS: usize = if cfg!(miri) { 8 } else { 1500 };
const CHUNKS: u32 = if cfg!(miri) { 2 } else { 200 };

static ARRIVED: AtomicUsize = AtomicUsize::new(0);

fn drop_and_edit(thread: u32, clones: Receiver<RoaringBitmap>) {
    for (round, mut set) in clones.into_iter().enumerate() {
        // Relaxed, so that the barrier does not order what the counts have to.
        ARRIVED.fetch_add(1, Relaxed);
        while ARRIVED.load(Relaxed) < 2 * (round + 1) {
            std::thread::yield_now();
        }
        if round % 4 > thread as usize + 1 {
            let before = set.len();
            assert!((0..CHUNKS).all(|key| set.insert(key << 16 | 1 | thread << 1)));
            assert!(set.len() == before + u64::from(CHUNKS) && !set.contains(3 - 2 * thread));
        }
    }
}

#[test]
fn shared_clones_are_dropped_and_edited() {
    // Arrays that are just long enough to be shared.
    let bytes = RoaringBitmap::from_iter((0..CHUNKS << 16).step_by(500)).to_bytes();
    // Not scoped threads: the sanitizer cannot see how the standard library waits for those.
    let threads = [0, 1].map(|thread| {
        let (sender, clones) = sync_channel(1);
        (sender, std::thread::spawn(move || drop_and_edit(thread, clones)))
    });
    for _ in 0..ROUNDS {
        let set = RoaringBitmap::from_bytes(&bytes).unwrap().0;
        threads[0].0.send(set.clone()).unwrap();
        threads[1].0.send(set).unwrap();
    }
    for (sender, thread) in threads {
        drop(sender);
        thread.join().unwrap();
    }
    assert_eq!(ARRIVED.load(Relaxed), 2 * ROUNDS);
}

#[test]
fn threads_borrow_the_same_packed_buckets() {
    let set = std::sync::Arc::new(uproar::RoaringTreemap::from_iter(
        (0..u64::from(CHUNKS) * 20).map(|key| key << 32),
    ));
    let threads = [set.clone(), set].map(|set| {
        std::thread::spawn(move || {
            (Vec::from_iter(set.bitmaps().map(|(_, lows)| std::ptr::from_ref(lows).addr())), set)
        })
    });
    let [first, second] = threads.map(|thread| thread.join().unwrap());
    assert!(first.0 == second.0 && first.0.len() as u64 == first.1.len());
}

/// This fails by not compiling.
#[test]
fn every_public_type_can_be_sent_and_shared() {
    use uproar::*;
    fn is_send_and_sync<T: Send + Sync>() {}
    is_send_and_sync::<(RoaringBitmap, bitmap::Iter, bitmap::IntoIter, RankIndex)>();
    is_send_and_sync::<(RoaringTreemap, treemap::Iter, treemap::IntoIter, treemap::BitmapIter)>();
    is_send_and_sync::<(RoaringView, view::Iter, IndexedTreemapView, view::IndexedIter)>();
    is_send_and_sync::<(RoaringTreemapView, view::TreemapIter, view::BitmapIter)>();
    is_send_and_sync::<(Query, query::Iter, TreemapQuery, query::TreemapIter)>();
    is_send_and_sync::<(query::RevIter, query::TreemapRevIter, TreemapRankIndex)>();
    is_send_and_sync::<(StoredBitmap<Vec<u8>>, StoredTreemap<Vec<u8>>)>();
}
