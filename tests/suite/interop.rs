//! Other systems' formats: round trips, bytes made by hand, bad input and real files.

#![cfg(feature = "interop")]

use fastrand::Rng;
use uproar::FormatErrorKind::{self, *};
use uproar::interop::{
    Format, WriteError, candidates, clickhouse, deletion_vector, detect, doris, frozen, java,
    native,
};
use uproar::{FormatError, RoaringBitmap, RoaringTreemap, RoaringTreemapView, RoaringView};

use crate::common::{radix_tree, rounds, run_bytes, shapes, treemap_bytes};

const MAGIC: [u8; 4] = [0xD1, 0xD3, 0x39, 0x64];

type Reader = fn(&[u8]) -> Result<RoaringTreemap, FormatError>;

fn widen(set: RoaringBitmap) -> RoaringTreemap {
    RoaringTreemap::from_bitmaps([(0, set)])
}

/// Each format and its reader.
const READERS: [(Format, Reader); 12] = [
    (Format::Portable32, |bytes| Ok(widen(RoaringBitmap::from_bytes(bytes)?.0))),
    (Format::Portable64, |bytes| Ok(RoaringTreemap::from_bytes(bytes)?.0)),
    (Format::DeletionVector, |bytes| Ok(deletion_vector::read(bytes)?.0)),
    (Format::DeletionVectorBody, deletion_vector::read_body),
    (Format::DeletionVectorZ85, |bytes| deletion_vector::read_z85(&String::from_utf8_lossy(bytes))),
    (Format::Java, |bytes| Ok(java::read(bytes)?.0)),
    (Format::Native, |bytes| Ok(widen(native::read(bytes)?.0))),
    (Format::Frozen, |bytes| frozen::read(bytes).map(widen)),
    (Format::ClickHouse32, |bytes| Ok(widen(clickhouse::read32(bytes)?.0))),
    (Format::ClickHouse64, |bytes| Ok(clickhouse::read64(bytes)?.0)),
    (Format::JavaArt, |bytes| Ok(java::read_art(bytes)?.0)),
    (Format::Doris, |bytes| Ok(doris::read(bytes)?.0)),
];

/// The bytes for each of `READERS`, and the set that they hold.
fn written(bitmap: &RoaringBitmap, treemap: &RoaringTreemap) -> [(Vec<u8>, RoaringTreemap); 12] {
    let (low, mut signed) = (widen(bitmap.clone()), treemap.clone());
    signed.remove_range(1 << 63..);
    let frame = deletion_vector::write(&signed).unwrap();
    [
        (bitmap.to_bytes(), low.clone()),
        (treemap.to_bytes(), treemap.clone()),
        (frame.clone(), signed.clone()),
        (frame[4..frame.len() - 4].to_vec(), signed.clone()),
        (deletion_vector::write_z85(&signed).unwrap().0.into_bytes(), signed),
        (java::write(treemap).unwrap(), treemap.clone()),
        (native::write(bitmap).unwrap(), low.clone()),
        (frozen::write(bitmap).unwrap(), low.clone()),
        (clickhouse::write32(bitmap).unwrap(), low),
        (clickhouse::write64(treemap).unwrap(), treemap.clone()),
        (radix_tree::of(treemap), treemap.clone()),
        (doris::write(treemap).unwrap(), treemap.clone()),
    ]
}

fn samples() -> [(RoaringBitmap, RoaringTreemap); 2] {
    let mut runs = RoaringBitmap::from_iter((0..60).map(|index| 70_000 + 7 * index));
    runs.insert_range(9..900);
    [
        ([70_000, 3, 9].into(), [3, 1 << 40].into()),
        (runs.clone(), RoaringTreemap::from_bitmaps([(0, runs.clone()), (7, runs)])),
    ]
}

fn frame(body: &[u8]) -> Vec<u8> {
    [&(body.len() as u32).to_be_bytes(), body, &crc32fast::hash(body).to_be_bytes()].concat()
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(
    result: Result<T, FormatError>,
    kind: FormatErrorKind,
    offset: u64,
) {
    let error = result.unwrap_err();
    assert_eq!((error.kind(), error.offset()), (kind, offset), "{error}");
}

#[test]
fn every_format_round_trips_and_is_detected() {
    let rng = &mut Rng::with_seed(40);
    for round in rounds(45) {
        let (bitmap, treemap) = match round {
            ..35 => (
                (0..round).map(|_| rng.u32(..)).collect(),
                (0..round).map(|_| rng.u64(..)).collect(),
            ),
            _ => (shapes::bitmap(rng), shapes::treemap(rng)),
        };
        for ((bytes, set), (format, read)) in written(&bitmap, &treemap).into_iter().zip(READERS) {
            assert_eq!(
                read(&bytes).inspect(|set| set.internal_validate().unwrap()).as_ref(),
                Ok(&set),
                "{format}"
            );
            assert!(candidates(&bytes).any(|found| found == format));
            assert!(
                detect(&bytes) == Some(format)
                    || set.is_empty() && detect(&bytes).is_none()
                    || format == Format::Doris && detect(&bytes) == Some(Format::Native),
                "{format}"
            );
            if format == Format::DeletionVector {
                let (view, len) = deletion_vector::view(&bytes).unwrap();
                assert!(
                    view == set
                        && len == bytes.len()
                        && deletion_vector::write(&view).unwrap() == bytes
                );
            }
        }
    }
}

#[test]
fn a_wrong_reader_points_to_candidates() {
    for (bitmap, treemap) in samples() {
        for ((bytes, set), (format, _)) in written(&bitmap, &treemap).into_iter().zip(READERS) {
            let hex = bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>();
            let mut refusals = 0;
            for (other, read) in READERS.into_iter().filter(|reader| reader.0 != format) {
                // Bytes may follow a set, so a short one can be found at the start of another.
                match read(&bytes) {
                    Ok(found) => assert!(
                        found.len() < set.len()
                            || found == set
                            || matches!(format, Format::ClickHouse64 | Format::JavaArt),
                        "{format} as {other}"
                    ),
                    // Bytes that are not UTF-8 cannot reach that reader unchanged.
                    Err(_) if other == Format::DeletionVectorZ85 => {}
                    Err(error) => {
                        let hint = match (other, format) {
                            (Format::Portable32, _) => "interop::candidates",
                            (Format::Portable64, Format::Portable32) => "32-bit set",
                            _ => "at byte",
                        };
                        assert!(error.to_string().contains(hint), "{format} as {other}: {error}");
                        refusals += 1;
                    }
                }
                assert!(
                    read(hex.as_bytes()).is_err() && read(b"OjAAAAEAAAAAAAAAEAAAAAcA").is_err(),
                    "{other}"
                );
            }
            assert!(refusals >= 6, "{format}");
            #[cfg(feature = "std")]
            if !matches!(format, Format::Portable32 | Format::Frozen) {
                let error = RoaringBitmap::deserialize_from(&bytes[..]).unwrap_err();
                assert!(error.to_string().contains("candidates"), "{format} as a stream: {error}");
            }
        }
    }
}

#[test]
fn truncation_and_damage() {
    for (bitmap, treemap) in samples() {
        for ((bytes, _), (format, read)) in written(&bitmap, &treemap).into_iter().zip(READERS) {
            for len in 1..bytes.len() {
                assert!(
                    read(&bytes[..len]).is_err_and(|error| error.offset() <= len as u64),
                    "{format} cut to {len}"
                );
            }
            for (at, flip) in (0..bytes.len()).flat_map(|at| [(at, 1), (at, 0x40)]) {
                let mut damaged = bytes.clone();
                damaged[at] ^= flip;
                let verdict = read(&damaged).inspect(|set| set.internal_validate().unwrap());
                assert!(format != Format::DeletionVector || verdict.is_err());
            }
        }
    }
}

#[test]
fn deletion_vectors_made_by_hand() {
    use deletion_vector::{read, read_z85, view, write, write_paimon32};
    let (one, none) = (RoaringBitmap::from([7]).to_bytes(), RoaringBitmap::new().to_bytes());
    let body = |buckets: &[(u32, &[u8])]| [&MAGIC[..], &treemap_bytes(buckets)].concat();
    let gaps = frame(&body(&[(0, &none), (4, &one)]));
    assert_eq!(read(&[&gaps[..], b"more"].concat()), Ok(([4 << 32 | 7].into(), gaps.len())));
    assert_refused(
        read(&[&gaps[..gaps.len() - 1], &[!gaps[gaps.len() - 1]]].concat()),
        WrongChecksum,
        50,
    );
    assert_refused(read(&frame(&[&body(&[])[..], &[0]].concat())), WrongLength, 16);
    assert_refused(read(&frame(&[1, 2, 3, 4])), UnknownTag, 4);
    assert_refused(read(&frame(&body(&[(1 << 31, &none)]))), ValueTooLarge, 16);
    assert_refused(view(&frame(&body(&[(1 << 31, &one)]))), ValueTooLarge, 16);

    let older = |size: u8| {
        frame(
            &[
                &[0xD0, 0xD3, 0x39, 0x64, 2, 0, 0, 0, 8, 0, 0, 0],
                &none[..],
                &[size, 0, 0, 0],
                &one,
                &[0][..usize::from(size - 18)],
            ]
            .concat(),
        )
    };
    assert_eq!(read(&older(18)).unwrap().0.to_vec(), [1 << 32 | 7]);
    assert_refused(read(&older(19)), WrongLength, 46);
    assert_refused(view(&older(18)), NotViewable, 4);

    let paimon = |set: &[u8]| frame(&[&[0x5E, 0x43, 0xF2, 0xD0], set].concat());
    assert_eq!(write_paimon32(&RoaringBitmap::from([7])), Ok(paimon(&one)));
    assert_refused(read(&paimon(&RoaringBitmap::from([1 << 31]).to_bytes())), ValueTooLarge, 8);
    assert_eq!(
        write_paimon32(&RoaringBitmap::from([1 << 31])),
        Err(WriteError::ValueTooLarge { value: 1 << 31, limit: (1 << 31) - 1 })
    );
    assert_eq!(
        write(&RoaringTreemap::from([1 << 63])),
        Err(WriteError::ValueTooLarge { value: 1 << 63, limit: (1 << 63) - 1 })
    );

    let text = deletion_vector::write_z85(&RoaringTreemap::from([3])).unwrap().0;
    let head = text.strip_suffix("0@@r3").unwrap();
    assert_eq!(
        [read_z85(""), read_z85(&format!("{head}##093"))],
        [Ok(RoaringTreemap::new()), Ok([3].into())]
    );
    for (tail, kind, offset) in [
        ("0@@r", InvalidText, 40),
        ("0@ r3", InvalidText, 42),
        ("%nSc1", InvalidText, 40),
        ("###zz", InvalidText, 40),
        ("0@@r4", WrongLength, 40),
        ("0@@r300000", WrongLength, 40),
    ] {
        assert_refused(read_z85(&format!("{head}{tail}")), kind, offset);
    }
}

#[test]
fn other_layouts_made_by_hand() {
    let one = RoaringBitmap::from([7]).to_bytes();
    let longs = |flag: u8, keys: [u32; 2]| {
        [&[flag, 0, 0, 0, 2], &keys[0].to_be_bytes()[..], &one, &keys[1].to_be_bytes(), &one]
            .concat()
    };
    assert_eq!(java::read(&longs(1, [1 << 31, 0])).unwrap().0.to_vec(), [7, 1 << 63 | 7]);
    assert_refused(java::read(&longs(0, [1 << 31, 0])), UnsortedBuckets, 27);
    assert_refused(java::read(&longs(1, [0, 1 << 31])), UnsortedBuckets, 27);
    assert_refused(java::read(&longs(2, [0, 1])), UnknownTag, 0);
    assert_refused(java::read(&[0, 0x80, 0, 0, 0]), CountTooLarge, 1);

    assert_eq!(
        native::read(&[1, 3, 0, 0, 0, 9, 0, 0, 0, 2, 0, 0, 0, 9, 0, 0, 0, 77]),
        Ok(([2, 9].into(), 17))
    );
    assert_refused(native::read(&[1, 255, 255, 255, 255, 0]), Truncated, 5);
    assert_refused(native::read(&[3]), UnknownTag, 0);

    assert_eq!(
        clickhouse::read32(&[&[1, 20], &one[..], &[0, 0, 0]].concat()),
        Ok(([7].into(), 22))
    );
    assert_eq!(clickhouse::write64(&RoaringTreemap::new()), Ok(vec![0, 0]));
    assert_refused(clickhouse::read32(&[0, 33]), CountTooLarge, 1);
    assert_refused(clickhouse::read64(&[1, 0]), WrongLength, 1);
    assert_refused(clickhouse::read64(&[&[1][..], &[255; 9], &[2]].concat()), CountTooLarge, 1);
    assert_refused(clickhouse::read32(&[2, 0]), UnknownTag, 0);

    let touching = run_bytes(&[(5, &[(0, 4), (5, 4)])]);
    let ice = frozen::write(&RoaringView::new(&touching).unwrap()).unwrap();
    assert_eq!(ice, [0, 0, 9, 0, 5, 0, 1, 0, 3, 0xC6, 0xB5, 0, 0]);
    assert_refused(frozen::read(&[0, 0, 0x35, 0xC6]), ByteSwapped, 0);
    assert_refused(frozen::read(&[0xC6, 0xB5, 0, 0x80]), TooManyContainers, 0);
    assert_refused(frozen::read(&[&[0], &ice[..]].concat()), WrongLength, 4);
    assert_refused(frozen::read(&[&ice[..8], &[4], &ice[9..]].concat()), UnknownTag, 8);
    assert_refused(frozen::read(&[&[255, 255], &ice[2..]].concat()), RunPastEnd, 0);
}

#[test]
fn doris_values_made_by_hand() {
    let (one, none) = (RoaringBitmap::from([7]).to_bytes(), RoaringBitmap::new().to_bytes());
    let (far, key) = ((1u64 << 40).to_le_bytes(), |key: u32| key.to_le_bytes());
    let values: [(&[&[u8]], &[u64]); 10] = [
        (&[&[0]], &[]),
        (&[&[1, 7, 0, 0, 0]], &[7]),
        (&[&[3], &far], &[1 << 40]),
        (&[&[2], &RoaringBitmap::from([7, 9]).to_bytes()], &[7, 9]),
        (&[&[4, 2], &key(0), &one, &key(3), &one], &[7, 3 << 32 | 7]),
        (&[&[4, 2], &key(0), &none, &key(3), &one], &[3 << 32 | 7]),
        (&[&[5, 2], &far, &9u64.to_le_bytes()], &[9, 1 << 40]),
        (&[&[10, 2, 0, 0, 0], &far, &9u64.to_le_bytes()], &[9, 1 << 40]),
        (&[&[12, 2], &one], &[7]),
        (
            &[&[13, 2], &key(0), &[2], &one, &key(1), &[1, 1, 0, 0, 0, 5, 0, 0, 0]],
            &[7, 1 << 32 | 5],
        ),
    ];
    for (index, (parts, values)) in values.into_iter().enumerate() {
        let (bytes, set) = (parts.concat(), RoaringTreemap::from_iter(values));
        assert_eq!(doris::read(&[&bytes[..], b"more"].concat()), Ok((set.clone(), bytes.len())));
        assert!(index > 4 || doris::write(&set).unwrap() == bytes, "{values:?}");
        assert!((0..bytes.len()).all(|len| doris::read(&bytes[..len]).is_err_and(|error| error.kind() == Truncated)));
    }
    let many = RoaringTreemap::from_iter((0..200).map(|key| key << 32));
    assert_eq!(
        doris::write(&RoaringTreemapView::new(&many.to_bytes()).unwrap()).unwrap()[..3],
        [4, 0xC8, 1]
    );
    assert_refused(doris::read(&[6]), UnknownTag, 0);
    assert_refused(doris::read(&[12, 3]), UnknownTag, 1);
    assert_refused(doris::read(&[5, 33]), CountTooLarge, 1);
    assert_refused(doris::read(&[4, 128, 128, 128, 128, 16]), TooManyBuckets, 1);
    assert_refused(
        doris::read(&[&[4, 2], &key(3)[..], &one, &key(3), &one].concat()),
        UnsortedBuckets,
        24,
    );
    // These are sets of Doris too, but were detected before it was known.
    assert_eq!(detect(&[&[2], &one[..]].concat()), Some(Format::Native));
    assert_eq!([detect(&[0]), detect(&[1])], [None, Some(Format::DeletionVectorFile)]);
}

#[test]
fn radix_trees_made_by_hand() {
    use radix_tree::{array, bytes};
    let two = |leaves: &[(u64, u64)]| bytes(leaves, &[Some(array(&[1])), None, Some(array(&[2]))]);
    assert_eq!(java::read_art(&two(&[(0, 2), (5, 0)])).unwrap().0.to_vec(), [2, 5 << 16 | 1]);
    assert_refused(java::read_art(&two(&[(5, 2), (5, 0)])), UnsortedKeys, 39);
    for slot in [1, 2, 3, 1 << 32] {
        assert_refused(java::read_art(&two(&[(0, 2), (5, slot)])), MissingContainer, 45);
    }
    let patched = |at: usize, byte: u8| {
        let mut bytes = two(&[(0, 2), (5, 0)]);
        bytes[at] = byte;
        java::read_art(&bytes)
    };
    assert_refused(patched(1, 3), WrongKeyCount, 1);
    assert_refused(patched(10, 5), CountTooLarge, 10);
    for at in [0, 9, 57, 62, 63] {
        assert_refused(patched(at, 9), UnknownTag, at as u64);
    }

    // The stated form holds, whatever the number of values.
    let only = |container: Vec<u8>| {
        java::read_art(&bytes(&[(0, 0)], &[Some(container)])).map(|(set, _)| set)
    };
    let long = Vec::from_iter(0..5000);
    let bitset = |len: u8, first: u8| [&[1, len, 0, 0, 0, first][..], &[0; 8191]].concat();
    for (container, values) in [
        (array(&long), 0..5000),
        (array(&[]), 0..0),
        (bitset(2, 0b11), 0..2),
        (bitset(0, 0), 0..0),
        (vec![0, 4, 0, 0, 0, 2, 0, 0, 0, 1, 0, 2, 0, 1, 0], 0..4),
        (vec![0, 0, 0, 0, 0, 0, 0], 0..0),
    ] {
        let set = only(container).unwrap();
        assert!(set.internal_validate().is_ok() && set.iter().eq(values));
    }
    assert_refused(only(bitset(3, 0b11)), WrongCardinality, 42);
    assert_refused(only(array(&[2, 2])), UnsortedArray, 44);

    // A chain of branches, far deeper than any stack.
    let leaf = bytes(&[(0, 0)], &[Some(array(&[1]))]);
    let deep = [&leaf[..9], &[0, 1, 0, 0, 0, 0, 0, 0].repeat(200_000), &leaf[9..]].concat();
    assert_eq!(java::read_art(&deep), Ok(([1].into(), deep.len())));
}

#[test]
fn no_format_is_named_whose_reader_would_stop_short() {
    let (one, set) = (RoaringBitmap::from([7]).to_bytes(), RoaringTreemap::from([3, 1 << 40]));
    let more = |bytes: Vec<u8>| [bytes, one.repeat(5)].concat();
    for bytes in [
        // Java's bit-sliced index starts with its least and greatest value, and a flag.
        more(vec![0, 0, 0, 0, 0, 0, 0, 100, 0]),
        more(vec![0, 0, 0, 0, 1, 0, 0, 0, 0]),
        more(vec![2]),
        more(set.to_bytes()),
        more(java::write(&set).unwrap()),
        more(doris::write(&set).unwrap()),
        more(radix_tree::of(&set)),
        more(deletion_vector::write(&set).unwrap()),
        more([&[1, 18], &one[..]].concat()),
        more(b"PFA1a sketch".to_vec()),
        more(one.clone()),
    ] {
        assert_eq!(candidates(&bytes).next(), None, "{bytes:?}");
    }
}

#[test]
fn a_puffin_file_ends_with_its_footer() {
    let start =
        [b"PFA1", &deletion_vector::write(&RoaringTreemap::from([3])).unwrap()[..], b"PFA1"]
            .concat();
    let whole = [&start[..], b"{}", &[2, 0, 0, 0, 0, 0, 0, 0], b"PFA1"].concat();
    assert_eq!(detect(&whole), Some(Format::Puffin));
    assert!((0..whole.len()).all(|len| candidates(&whole[..len]).next().is_none()));
}

#[cfg(feature = "croaring")]
#[test]
fn native_and_frozen_bytes_go_both_ways_with_croaring() {
    use croaring::{Bitmap, BitmapView, Frozen, Native, Portable};
    let rng = &mut Rng::with_seed(41);
    for round in rounds(60) {
        let ours = if round < 9 {
            (0..round).map(|_| rng.u32(..70_000)).collect()
        } else {
            shapes::bitmap(rng)
        };
        let (theirs, mut aligned) = (Bitmap::deserialize::<Portable>(&ours.to_bytes()), Vec::new());
        assert_eq!(native::write(&ours).unwrap(), theirs.serialize::<Native>());
        assert_eq!(native::read(&theirs.serialize::<Native>()).unwrap().0, ours);

        let bytes = theirs.serialize_into_vec::<Frozen>(&mut aligned);
        assert_eq!(frozen::read(bytes).unwrap(), ours);
        bytes.copy_from_slice(&frozen::write(&ours).unwrap());
        // SAFETY: the bytes lie where CRoaring aligned its own, and are a frozen set of that length.
        let view = unsafe { BitmapView::deserialize::<Frozen>(bytes) };
        assert!(view.internal_validate().is_ok() && view.iter().eq(&ours));
    }
}

#[test]
#[ignore = "needs the files in UPROAR_INTEROP_FILES"]
fn files_of_the_real_systems() {
    let folder = std::path::PathBuf::from(
        std::env::var_os("UPROAR_INTEROP_FILES").expect("UPROAR_INTEROP_FILES is set"),
    );
    let (max, high) = (u64::MAX, 1 << 63);
    for (name, format, offset, len, first, last) in [
        ("delta-six-vectors.bin", Format::DeletionVectorFile, 43, 2, 70, 81),
        ("delta-inline.z85", Format::DeletionVectorZ85, 0, 6, 3, 29),
        ("delta-inline-hash-tail.z85", Format::DeletionVectorZ85, 0, 1, 3, 3),
        ("iceberg-two-buckets.bin", Format::DeletionVector, 0, 132_561, 5, 4_295_163_902),
        ("iceberg-one-blob.puffin", Format::Puffin, 4, 5, 1, 9),
        ("paimon-32.bin", Format::DeletionVectorFile, 1, 2, 2, 3),
        ("java-unsigned.bin", Format::Java, 0, 902, 100, max),
        ("java-signed.bin", Format::Java, 0, 104, 1, max),
        ("java-portable-signed.bin", Format::Portable64, 0, 104, 1, max),
        ("java-art-three.bin", Format::JavaArt, 0, 3, 1, (1 << 32) + 5),
        ("java-art-49-keys.bin", Format::JavaArt, 0, 49, 7, 48 * 65_536 + 7),
        ("java-art-kinds.bin", Format::JavaArt, 0, 33_769, 0, max),
        ("native-tag1.bin", Format::Native, 0, 4, 1, u32::MAX.into()),
        ("native-tag2.bin", Format::Native, 0, 94_210, 0, 0x8FFFE),
        ("frozen-mixed.bin", Format::Frozen, 0, 188_546, 0, 393_214),
        ("clickhouse32-small.bin", Format::ClickHouse32, 0, 4, 1, u32::MAX.into()),
        ("clickhouse64-large.bin", Format::ClickHouse64, 0, 100, 0, high + 99_000),
    ] {
        let bytes = std::fs::read(folder.join(name)).unwrap();
        assert_eq!(detect(&bytes), Some(format), "{name}");
        let (_, read) = READERS.into_iter().find(|reader| reader.0 == format).unwrap_or(READERS[2]);
        let set = read(&bytes[offset..]).unwrap();
        assert_eq!((set.len(), set.min(), set.max()), (len, Some(first), Some(last)), "{name}");
        assert!(RoaringView::new(&bytes).unwrap_err().to_string().contains("candidates"), "{name}");
        assert!(RoaringTreemapView::new(&bytes).is_err(), "{name}");
    }
    for name in ["java-slice-index.bin", "iceberg-statistics.puffin"] {
        let bytes = std::fs::read(folder.join(name)).unwrap();
        assert!(detect(&bytes).is_none() && RoaringView::new(&bytes).is_err(), "{name}");
    }
}
