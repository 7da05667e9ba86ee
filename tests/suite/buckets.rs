//! One bucket by its key, in sets, views and stored sets.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use uproar::{
    ByteRange, FormatErrorKind, RoaringBitmap, RoaringTreemap, RoaringTreemapView, StoredBitmap,
    StoredTreemap, TreemapOperand, TreemapQuery,
};

use crate::common::{assert_treemap_round_trips, rounds, shapes};

fn bucket(rng: &mut Rng) -> RoaringBitmap {
    match rng.u8(..60) {
        0 => shapes::bitmap(rng),
        1..10 => RoaringBitmap::new(),
        10..20 => (0..rng.u8(..60)).map(|_| rng.u32(..)).collect(),
        _ => (0..rng.u8(1..5)).map(|_| shapes::probe(rng)).collect(),
    }
}

#[test]
fn buckets_follow_a_map() {
    let rng = &mut Rng::with_seed(32);
    for round in rounds(12u32) {
        let key = |rng: &mut Rng| rng.u32(..10 + 40 * round).wrapping_sub(3);
        let mut model = BTreeMap::from_iter((0..30 * round).map(|_| (key(rng), bucket(rng))));
        model.retain(|_, set| !set.is_empty());
        let mut set = RoaringTreemap::from_bitmaps(model.clone());
        for _ in rounds(400u32) {
            let (key, new) = (key(rng), bucket(rng));
            assert_eq!(set.bitmap(key).as_deref(), model.get(&key));
            match rng.bool() {
                true => assert_eq!(set.remove_bitmap(key), model.remove(&key)),
                false if new.is_empty() => {
                    assert_eq!(set.replace_bitmap(key, new), model.remove(&key))
                }
                false => assert_eq!(set.replace_bitmap(key, new.clone()), model.insert(key, new)),
            }
            set.internal_validate().unwrap();
        }
        assert_eq!(set, RoaringTreemap::from_bitmaps(model.clone()));
        assert_treemap_round_trips(&set);

        let bytes = set.to_bytes();
        let view = RoaringTreemapView::new(&bytes).unwrap();
        let (indexed, stored) =
            (view.indexed(), StoredTreemap::new(bytes.clone()).unwrap().indexed());
        for key in (0..50).map(|_| key(rng)) {
            for found in [view.bitmap(key), indexed.bitmap(key), stored.view().bitmap(key)] {
                assert_eq!(
                    found.map(|lows| (lows.len(), lows.to_bitmap())),
                    model.get(&key).map(|lows| (lows.len(), lows.clone()))
                );
            }
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "a full bucket has 65536 containers")]
fn full_buckets_come_and_go() {
    let mut set = RoaringTreemap::from_ranges([1 << 32..3 << 32, 2 << 32..4 << 32]);
    assert!(set.bitmap(2).unwrap().is_full());
    assert!(set.remove_bitmap(2).unwrap().is_full());
    assert_eq!(set.replace_bitmap(9, RoaringBitmap::full()), None);
    assert!(set.replace_bitmap(1, [5].into()).unwrap().is_full());
    set.internal_validate().unwrap();
    assert!(set.ranges(..).eq([
        1 << 32 | 5..=1 << 32 | 5,
        3 << 32..=(4 << 32) - 1,
        9 << 32..=(10 << 32) - 1
    ]));
}

#[test]
fn an_indexed_stored_set_is_an_operand_that_keeps_its_bytes() {
    let rng = &mut Rng::with_seed(33);
    for _ in rounds(20u32) {
        let (a, b) = (shapes::treemap(rng), shapes::treemap(rng));
        let bytes: Arc<[u8]> = a.to_bytes().into();
        let first = StoredTreemap::new(Arc::clone(&bytes)).unwrap().indexed();
        let stored = first.clone();
        drop(first);
        let probe = shapes::treemap_probe(rng);
        assert_eq!(
            (stored.contains(probe), stored.rank(probe)),
            (a.contains(probe), a.rank(probe))
        );
        assert!(stored.iter().eq(&a));
        assert_eq!(&b - &stored, &b - &a);
        assert_eq!((TreemapQuery::from(&stored) & &b).to_treemap(), &a & &b);
        let values = TreemapQuery::from(stored).into_iter();
        assert_eq!(Arc::strong_count(&bytes), 2);
        assert!(values.eq(&a));
        assert_eq!(Arc::strong_count(&bytes), 1);
    }
}

#[test]
fn many_sets_share_one_owner() {
    let (narrow, wide) = (RoaringBitmap::from([1, 70_000]), RoaringTreemap::from([1, 1 << 40]));
    let (file, split) =
        (Arc::new([narrow.to_bytes(), wide.to_bytes()].concat()), narrow.serialized_size());
    assert_eq!(StoredBitmap::new(ByteRange::new(file.clone(), ..split)).unwrap(), narrow);
    assert_eq!(StoredBitmap::from_trusted(ByteRange::new(&*file, ..=split - 1)).unwrap(), narrow);
    assert_eq!(StoredTreemap::new(ByteRange::new(file.clone(), split..9999)).unwrap(), wide);
    #[expect(clippy::reversed_empty_ranges)]
    for range in [0..split - 1, 9999..10_000, 5..2] {
        let error = StoredBitmap::new(ByteRange::new(file.clone(), range)).unwrap_err();
        assert_eq!(error.kind(), FormatErrorKind::Truncated);
    }
}

#[test]
#[cfg(feature = "interop")]
fn a_deletion_vector_has_the_same_bytes_in_both_widths() {
    use uproar::interop::deletion_vector::{write, write_z85};

    let rng = &mut Rng::with_seed(34);
    for narrow in rounds(20u32).map(|_| shapes::bitmap(rng)).chain([RoaringBitmap::new()]) {
        let (wide, bytes) = (RoaringTreemap::from(narrow.clone()), narrow.to_bytes());
        assert_eq!(write(&narrow), write(&wide));
        assert_eq!(write(&uproar::RoaringView::new(&bytes).unwrap()), write(&wide));
        assert_eq!(write_z85(&narrow), write_z85(&wide));
        wide.bitmap(0).inspect(|rows| assert_eq!(write(rows), write(&wide)));
    }
}
