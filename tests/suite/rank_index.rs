//! `RankIndex`, against a sorted vector.

use fastrand::Rng;
use uproar::{RankIndex, RoaringBitmap, RoaringTreemapView, RoaringView, TreemapRankIndex};

use crate::common::{on_every_backend, rounds, shapes};

#[test]
fn ranks_and_selects_in_every_form() {
    let rng = &mut Rng::with_seed(35);
    on_every_backend(|| {
        for round in rounds(30) {
            let set = shapes::bitmap(rng)
                | (0..round % 3 * 200).map(|_| rng.u32(..)).collect::<RoaringBitmap>();
            let (values, bytes) = (set.to_vec(), set.to_bytes());
            let view = RoaringView::from_trusted(&bytes).unwrap();
            let index = if round % 2 == 0 { RankIndex::new(&set) } else { RankIndex::new(&view) };
            assert!(
                index.heap_size() <= bytes.len() / 20 + 48 * set.statistics().n_containers as usize
            );
            for _ in rounds(500) {
                let n =
                    [0, values.len().saturating_sub(1), values.len(), rng.usize(..=values.len())]
                        [rng.usize(..12).min(3)];
                assert_eq!(index.select(n as u32), values.get(n).copied());
                let x = values
                    .get(n)
                    .copied()
                    .filter(|_| rng.bool())
                    .unwrap_or_else(|| shapes::probe(rng));
                assert_eq!(index.rank(x), values.partition_point(|&value| value <= x) as u64);
                assert_eq!(index.position(x), values.binary_search(&x).ok().map(|at| at as u32));
            }
        }
    });
}

#[test]
fn the_whole_universe() {
    let set = RoaringBitmap::full();
    let index = RankIndex::new(&set);
    assert_eq!(
        (index.rank(u32::MAX), index.select(u32::MAX), index.position(u32::MAX)),
        (1 << 32, Some(u32::MAX), Some(u32::MAX))
    );
}

#[test]
fn ranks_and_selects_of_64_bits() {
    let rng = &mut Rng::with_seed(42);
    for round in rounds(30) {
        let set = shapes::treemap(rng);
        let (values, bytes) = (set.to_vec(), set.to_bytes());
        let view = RoaringTreemapView::from_trusted(&bytes).unwrap();
        let index =
            if round % 2 == 0 { TreemapRankIndex::new(&set) } else { TreemapRankIndex::new(&view) };
        let containers = set.statistics().n_containers as usize;
        let small = set
            .bitmaps()
            .map(|(_, lows)| lows.len() as usize)
            .filter(|&len| len <= 400 || crate::common::forced_form() == Some("sparse"));
        assert!(index.heap_size() <= bytes.len() / 20 + 48 * containers + 2 * small.sum::<usize>());
        for n in (0..values.len())
            .step_by(values.len() / 300 + 1)
            .chain([values.len().saturating_sub(1), values.len()])
        {
            assert_eq!(index.select(n as u64), values.get(n).copied());
            for x in values.get(n).copied().into_iter().chain([shapes::treemap_probe(rng)]) {
                assert_eq!(index.rank(x), values.partition_point(|&value| value <= x) as u64);
                assert_eq!(index.position(x), values.binary_search(&x).ok().map(|at| at as u64));
            }
        }
    }
}
