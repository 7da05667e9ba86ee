//! Bad bytes: every reader must refuse the same ones, with the same cause and offset.

use uproar::FormatErrorKind::{self, *};
use uproar::{FormatError, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{on_every_backend, run_bytes, treemap_bytes};

macro_rules! agreed_verdict {
    ($name:ident, $owned:ident, $view:ident) => {
        /// What all readers say of `bytes`, having checked that they agree.
        fn $name(bytes: &[u8]) -> Result<$owned, FormatError> {
            let verdict = $owned::from_bytes(bytes);
            // Only owned sets read buckets in signed order.
            let for_views = match $view::new(bytes) {
                Err(error) if error.kind() == SignedBucketOrder && verdict.is_ok() => Err(error),
                _ => verdict.as_ref().map(|read| read.1).map_err(|error| *error),
            };
            assert_eq!($view::new(bytes).map(|view| view.serialized_size()), for_views);
            let is_payload_fault = |kind| {
                matches!(kind, UnsortedArray | WrongCardinality | OverlappingRuns | RunPastEnd)
            };
            if !verdict.as_ref().is_err_and(|error| is_payload_fault(error.kind())) {
                assert_eq!($view::from_trusted(bytes).err(), for_views.err());
            }
            #[cfg(feature = "std")]
            {
                let mut rest = bytes;
                let streamed =
                    $owned::deserialize_from(&mut rest).map(|set| (set, bytes.len() - rest.len()));
                assert_eq!(
                    streamed.map_err(|error| error.downcast::<FormatError>().unwrap()),
                    verdict
                );
                assert_eq!($owned::deserialize_unchecked_from(bytes).is_ok(), verdict.is_ok());
            }
            verdict.map(|(set, _)| set).inspect(|set| set.internal_validate().unwrap())
        }
    };
}

agreed_verdict!(bitmap, RoaringBitmap, RoaringView);
agreed_verdict!(treemap, RoaringTreemap, RoaringTreemapView);

/// Both on its own and as a bucket, where everything lies 12 bytes later.
#[track_caller]
fn assert_refused(bytes: &[u8], kind: FormatErrorKind, offset: u64) {
    let (alone, nested) =
        (bitmap(bytes).unwrap_err(), treemap(&treemap_bytes(&[(0, bytes)])).unwrap_err());
    assert_eq!(
        [(alone.kind(), alone.offset()), (nested.kind(), nested.offset())],
        [(kind, offset), (kind, offset + 12)]
    );
    assert!(alone.to_string().contains(&format!("at byte {offset}")));
}

fn patched(bytes: &[u8], at: usize, patch: &[u8]) -> Vec<u8> {
    [&bytes[..at], patch, &bytes[at + patch.len()..]].concat()
}

#[test]
fn each_cause_is_named_with_its_offset() {
    let two = RoaringBitmap::from([1, 2, 3, 65_536]).to_bytes();
    let long = RoaringBitmap::from_iter((0..1000).step_by(2)).to_bytes();
    let bitset = RoaringBitmap::from_iter(0..5000).to_bytes();
    let many_runs = Vec::from_iter((0..40).map(|index| (10 * index, 4)));
    on_every_backend(|| {
        assert_refused(&patched(&two, 2, &[1]), UnknownCookie, 0);
        assert_refused(&patched(&two, 4, &[1, 0, 1, 0]), TooManyContainers, 4);
        assert_refused(&patched(&two, 4, &[0, 0, 1, 0]), Truncated, 8);
        assert_refused(&patched(&two, 12, &[0]), UnsortedKeys, 12);
        assert_refused(&patched(&two, 20, &[31]), WrongOffset, 20);
        assert_refused(&patched(&RoaringBitmap::from([0]).to_bytes(), 12, &[0]), WrongOffset, 12);
        assert_refused(&patched(&two, 28, &[2]), UnsortedArray, 28);
        assert_refused(&patched(&long, 816, &[0, 0]), UnsortedArray, 816);
        assert_refused(&patched(&bitset, 8000, &[1]), WrongCardinality, 16);
        assert_refused(&run_bytes(&[(0, &[])]), NoRuns, 9);
        assert_refused(&run_bytes(&[(0, &[(0, 5), (5, 1)])]), OverlappingRuns, 15);
        assert_refused(&run_bytes(&[(0, &[(9, 0), (2, 0)])]), OverlappingRuns, 15);
        assert_refused(
            &patched(&run_bytes(&[(0, &many_runs)]), 11 + 4 * 30, &[0, 0]),
            OverlappingRuns,
            131,
        );
        assert_refused(&run_bytes(&[(0, &[(1, 1), (65_535, 1)])]), RunPastEnd, 15);
        assert_refused(&patched(&run_bytes(&[(0, &many_runs)]), 7, &[0]), WrongCardinality, 9);
        assert_refused(&run_bytes(&[(1, &[(0, 0)]), (1, &[(0, 0)])]), UnsortedKeys, 9);
    });
    for (bytes, kind, offset) in [
        (treemap_bytes(&[(4, &two), (4, &two)]), UnsortedBuckets, 44),
        (vec![0, 0, 0, 0, 1, 0, 0, 0], TooManyBuckets, 0),
    ] {
        assert_eq!(
            treemap(&bytes).map_err(|error| (error.kind(), error.offset())),
            Err((kind, offset))
        );
    }
}

#[test]
fn errors_point_to_the_right_reader() {
    let mut with_runs = RoaringBitmap::new();
    with_runs.insert_range(0..100);
    let (small, large) =
        (RoaringBitmap::from([5]).to_bytes(), RoaringTreemap::from([5, 1 << 40]).to_bytes());
    let vector = [&[0xD1, 0xD3, 0x39, 0x64], &large[..]].concat();
    for (bytes, hint) in [
        (large.clone(), "64-bit set"),
        (RoaringTreemap::from([5]).to_bytes(), "64-bit set"),
        (RoaringTreemap::new().to_bytes(), "64-bit set"),
        (vector.clone(), "interop::candidates"),
        ([&[0, 0, 0, 56], &vector[..]].concat(), "interop::candidates"),
        ([&[2], &small[..]].concat(), "interop::candidates"),
        (vec![1, 1, 0, 0, 0, 5, 0, 0, 0], "interop::candidates"),
    ] {
        assert!(bitmap(&bytes).unwrap_err().to_string().contains(hint), "{bytes:?}");
    }
    for (bytes, hint) in [
        (small, "32-bit set"),
        (RoaringBitmap::new().to_bytes(), "32-bit set"),
        (with_runs.to_bytes(), "32-bit set"),
        (vector, "interop::candidates"),
    ] {
        assert!(treemap(&bytes).unwrap_err().to_string().contains(hint), "{bytes:?}");
    }
    let cut = &RoaringBitmap::from([5]).to_bytes()[..17];
    assert_eq!(bitmap(cut).unwrap_err().to_string(), "the input is truncated (at byte 16)");
}

/// Sets with each kind of header: plain, run flags without offsets, and run flags with them.
fn samples() -> [RoaringBitmap; 3] {
    let plain =
        RoaringBitmap::from_iter((0..40).chain((65_536..75_000).step_by(2)).chain([u32::MAX]));
    let mut few = RoaringBitmap::from([1, 1 << 20]);
    few.insert_range(70_000..70_100);
    let many =
        &few | &plain.shifted(1 << 24) | RoaringBitmap::from_iter((30..39).map(|key| key << 16));
    [plain, few, many]
}

#[test]
fn truncation_at_every_length() {
    for bytes in samples().map(|set| set.to_bytes()) {
        let nested = treemap_bytes(&[(1, &RoaringBitmap::from([1]).to_bytes()), (2, &bytes)]);
        assert!(bitmap(&bytes).is_ok() && treemap(&nested).is_ok());
        let errors = (0..bytes.len()).map(|len| (len, bitmap(&bytes[..len]).unwrap_err()));
        for (len, error) in
            errors.chain((0..nested.len()).map(|len| (len, treemap(&nested[..len]).unwrap_err())))
        {
            assert!(
                error.kind() == Truncated && error.offset() <= len as u64,
                "{error} with {len} bytes"
            );
        }
    }
}

#[test]
fn damage_to_every_header_byte() {
    for set in samples() {
        let (bytes, statistics) = (set.to_bytes(), set.statistics());
        let payloads = statistics.n_bytes_array_containers
            + statistics.n_bytes_bitset_containers
            + statistics.n_bytes_run_containers;
        let nested = treemap_bytes(&[(1, &bytes), (2, &bytes)]);
        let mut refused = 0;
        for at in 0..bytes.len() - payloads as usize + 12 {
            for flip in [1, 2, 4, 8, 16, 32, 64, 128, 255] {
                let damaged = patched(&nested, at, &[nested[at] ^ flip]);
                refused += usize::from(treemap(&damaged).is_err());
                // What we accept, `roaring` must read to the same values.
                if let Ok(read) = bitmap(&damaged[12..]) {
                    assert!(
                        roaring::RoaringBitmap::deserialize_from(&damaged[12..])
                            .unwrap()
                            .iter()
                            .eq(read)
                    );
                }
            }
        }
        assert!(refused > 100);
    }
}

#[test]
fn buckets_in_signed_order() {
    let one = RoaringBitmap::from([7]).to_bytes();
    let bytes =
        |keys: &[u32]| treemap_bytes(&Vec::from_iter(keys.iter().map(|&key| (key, &one[..]))));
    let signed = bytes(&[1 << 31, u32::MAX, 0, 5]);
    assert_eq!(treemap(&signed).unwrap().to_vec(), [7, 5 << 32 | 7, 1 << 63 | 7, !0 << 32 | 7]);
    let error = RoaringTreemapView::new(&signed).unwrap_err();
    assert!(error.offset() == 52 && error.to_string().contains("signed bucket order"));
    for (keys, offset) in
        [(&[0, 1 << 31, 5][..], 52), (&[1 << 31, 5, 4], 52), (&[1 << 31, 5, u32::MAX], 52)]
    {
        let error = treemap(&bytes(keys)).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (UnsortedBuckets, offset));
    }
}

/// With many containers and no runs, the tables are checked by a kernel.
#[test]
fn damage_to_long_tables() {
    let bytes =
        RoaringBitmap::from_iter((0..40).flat_map(|key| [key << 17, key << 17 | 9])).to_bytes();
    on_every_backend(|| {
        assert_refused(&patched(&bytes, 8 + 4 * 30, &[58]), UnsortedKeys, 128);
        assert_refused(&patched(&bytes, 168, &[0]), WrongOffset, 168);
        assert_refused(&patched(&bytes, 168 + 4 * 39, &[0]), WrongOffset, 324);
        assert_refused(&bytes[..bytes.len() - 1], Truncated, bytes.len() as u64 - 4);
    });
}
