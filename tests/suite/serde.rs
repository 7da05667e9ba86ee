//! `serde`, with formats that lend, copy and stream their bytes.

#![cfg(feature = "serde")]

use uproar::{RoaringBitmap, RoaringTreemap};

/// A set of each width, and something after them that must be found too.
type Record = (RoaringBitmap, RoaringTreemap, u8);

/// Sends a record through each format, and reads it from a slice and from a reader.
fn assert_round_trips(value: Record) {
    let check = |format: &str, read: [Record; 2]| {
        assert!(read == [value.clone(), value.clone()], "{format}");
    };
    let mut bytes = Vec::new();
    ciborium::into_writer(&value, &mut bytes).unwrap();
    let small_buffer = ciborium::from_reader_with_buffer(&bytes[..], &mut [0; 16]);
    check("ciborium", [ciborium::from_reader(&bytes[..]).unwrap(), small_buffer.unwrap()]);
    let bytes = rmp_serde::to_vec(&value).unwrap();
    check(
        "rmp-serde",
        [rmp_serde::from_slice(&bytes).unwrap(), rmp_serde::from_read(&bytes[..]).unwrap()],
    );
    let bytes = bincode::serialize(&value).unwrap();
    check(
        "bincode",
        [bincode::deserialize(&bytes).unwrap(), bincode::deserialize_from(&bytes[..]).unwrap()],
    );
    let bytes = postcard::to_allocvec(&value).unwrap();
    let streamed = postcard::from_io((&bytes[..], &mut vec![0; bytes.len()][..])).unwrap().0;
    check("postcard", [postcard::from_bytes(&bytes).unwrap(), streamed]);
    let bytes = serde_json::to_vec(&value).unwrap();
    check(
        "serde_json",
        [serde_json::from_slice(&bytes).unwrap(), serde_json::from_reader(&bytes[..]).unwrap()],
    );
}

#[test]
fn sets_of_any_size_round_trip() {
    for len in [0, 3, 2040, 2041, 100_000] {
        let bitmap = RoaringBitmap::from_iter((0..len).map(|index| 3 * index));
        let treemap = RoaringTreemap::from_bitmaps([(0, bitmap.clone()), (7, bitmap.clone())]);
        assert_round_trips((bitmap, treemap, 7u8));
    }
}

#[test]
fn output_matches_roaring() {
    let values = [1u32, 5, 1 << 20];
    let (bitmap, their_bitmap) =
        (RoaringBitmap::from(values), roaring::RoaringBitmap::from(values));
    let (treemap, their_treemap) =
        (RoaringTreemap::from([1, 1 << 50]), roaring::RoaringTreemap::from([1, 1 << 50]));
    let (ours, theirs) = ((bitmap, treemap), (their_bitmap, their_treemap));
    let (json, binary) =
        (serde_json::to_string(&theirs).unwrap(), postcard::to_allocvec(&theirs).unwrap());
    assert_eq!(
        (serde_json::to_string(&ours).unwrap(), postcard::to_allocvec(&ours).unwrap()),
        (json.clone(), binary.clone())
    );
    assert_eq!(
        (serde_json::from_str(&json).unwrap(), postcard::from_bytes(&binary).unwrap()),
        (ours.clone(), ours)
    );
    assert!(
        serde_json::from_str::<RoaringBitmap>("[1, 2, 3, 4]")
            .unwrap_err()
            .to_string()
            .contains("unknown cookie")
    );
}
