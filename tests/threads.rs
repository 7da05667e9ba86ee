//! Clones that share containers are dropped and edited at the same moment. CI runs this under
//! ThreadSanitizer too.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use uproar::RoaringBitmap;

const ROUNDS: usize = 1500;
const CHUNKS: u32 = 200;

#[test]
fn shared_clones_are_dropped_and_edited() {
    // Arrays that are just long enough to be shared.
    let bytes = RoaringBitmap::from_iter((0..CHUNKS << 16).step_by(500)).to_bytes();
    let arrived = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let senders = [0, 1].map(|thread| {
            let (sender, clones) = std::sync::mpsc::sync_channel::<RoaringBitmap>(1);
            let arrived = &arrived;
            scope.spawn(move || {
                for (round, mut set) in clones.into_iter().enumerate() {
                    // Relaxed, so that the barrier does not order what the counts have to.
                    arrived.fetch_add(1, Relaxed);
                    while arrived.load(Relaxed) < 2 * (round + 1) {
                        std::thread::yield_now();
                    }
                    if round % 4 > thread as usize + 1 {
                        let before = set.len();
                        assert!((0..CHUNKS).all(|key| set.insert(key << 16 | 1 | thread << 1)));
                        assert!(
                            set.len() == before + u64::from(CHUNKS)
                                && !set.contains(3 - 2 * thread)
                        );
                    }
                }
            });
            sender
        });
        for _ in 0..ROUNDS {
            let set = RoaringBitmap::from_bytes(&bytes).unwrap().0;
            senders[0].send(set.clone()).unwrap();
            senders[1].send(set).unwrap();
        }
    });
    assert_eq!(arrived.into_inner(), 2 * ROUNDS);
}
