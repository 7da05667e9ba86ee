//! Readers and writers that are slow, interrupted or broken.

#![cfg(feature = "std")]

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use fastrand::Rng;
use uproar::FormatErrorKind::*;
use uproar::{FormatError, RoaringBitmap, RoaringTreemap};

use crate::common::{rounds, run_bytes, shapes, treemap_bytes};

/// Moves a few bytes per call, is interrupted between calls, and fails after `budget` bytes.
struct Awkward {
    inner: Cursor<Vec<u8>>,
    calls: usize,
    budget: usize,
}

impl Awkward {
    fn new(bytes: Vec<u8>, budget: usize) -> Self {
        Self { inner: Cursor::new(bytes), calls: 0, budget }
    }

    fn transfer(
        &mut self,
        wanted: usize,
        run: impl FnOnce(&mut Cursor<Vec<u8>>, usize) -> io::Result<usize>,
    ) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(2) {
            return Err(ErrorKind::Interrupted.into());
        } else if self.budget == 0 {
            return Err(ErrorKind::BrokenPipe.into());
        }
        run(&mut self.inner, wanted.min(self.calls % 23 + 1).min(self.budget))
            .inspect(|moved| self.budget -= moved)
    }
}

impl Read for Awkward {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.transfer(out.len(), |inner, len| inner.read(&mut out[..len]))
    }
}

impl Write for Awkward {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transfer(bytes.len(), |inner, len| inner.write(&bytes[..len]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Awkward {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

#[test]
fn sets_follow_each_other_in_an_awkward_stream() {
    let rng = &mut Rng::with_seed(50);
    for round in rounds(8) {
        let sparse = RoaringBitmap::from_iter((0..round * 1500).map(|_| rng.u32(..)));
        let (bitmap, treemap) = (shapes::bitmap(rng) | sparse, shapes::treemap(rng));
        let mut stream = Awkward::new(Vec::new(), usize::MAX);
        bitmap.serialize_into(&mut stream).unwrap();
        treemap.serialize_into(&mut stream).unwrap();
        assert_eq!(*stream.inner.get_ref(), [bitmap.to_bytes(), treemap.to_bytes()].concat());
        stream.write_all(b"end").unwrap();
        stream.rewind().unwrap();
        assert_eq!(RoaringBitmap::deserialize_from(&mut stream).unwrap(), bitmap);
        assert_eq!(RoaringTreemap::deserialize_from(&mut stream).unwrap(), treemap);
        assert_eq!(io::read_to_string(stream).unwrap(), "end");
    }
}

#[test]
fn errors_of_the_stream_come_through() {
    let set = RoaringBitmap::from_iter((0..200_000).step_by(7));
    for budget in [0, 3, 20, 5000, set.serialized_size() - 1] {
        assert_eq!(
            set.serialize_into(Awkward::new(Vec::new(), budget)).unwrap_err().kind(),
            ErrorKind::BrokenPipe
        );
        assert_eq!(
            RoaringBitmap::deserialize_from(Awkward::new(set.to_bytes(), budget))
                .unwrap_err()
                .kind(),
            ErrorKind::BrokenPipe
        );
        assert_eq!(
            RoaringBitmap::deserialize_from(&set.to_bytes()[..budget]).unwrap_err().kind(),
            ErrorKind::UnexpectedEof
        );
    }
    assert_eq!(
        RoaringBitmap::deserialize_from(&[9; 20][..]).unwrap_err().kind(),
        ErrorKind::InvalidData
    );
}

/// Each input ends with the part that shows its fault. What follows it might never arrive on a pipe.
#[test]
fn no_byte_is_read_past_a_fault() {
    let patched = |bytes: &[u8], at: usize, byte: u8, len: usize| {
        let mut bytes = bytes[..len].to_vec();
        bytes[at] = byte;
        bytes
    };
    let plain = RoaringBitmap::from([1, 2, 1 << 16, 2 << 16]).to_bytes();
    let runs = run_bytes(&[(0, &[(0, 1), (5, 1)]), (1, &[(0, 9)]), (2, &[(0, 9)]), (3, &[(0, 9)])]);
    let cookies = [[0; 4], [1, 0, 0, 0], [4, 1, 0, 0], *b"PFA1", *b"text"];
    let faults = [
        (patched(&plain, 7, 1, 8), TooManyContainers),
        (patched(&plain, 16, 0, 32), UnsortedKeys),
        (patched(&plain, 28, 0, 32), WrongOffset),
        (patched(&plain, 34, 0, 36), UnsortedArray),
        (patched(&runs, 17, 0, 37), UnsortedKeys),
        (patched(&runs, 37, 0, 39), NoRuns),
        (patched(&runs, 43, 0, 47), OverlappingRuns),
        (patched(&runs, 25, 0, 47), WrongOffset),
    ];
    let stream = |bytes: &[u8]| Awkward::new([bytes, &[0; 300]].concat(), bytes.len());
    let kind = |error: io::Error| error.downcast::<FormatError>().unwrap().kind();
    let treemap = |bytes: &[u8]| {
        let mut stream = Awkward::new([bytes, &[0; 300]].concat(), usize::MAX);
        let error = RoaringTreemap::deserialize_from(&mut stream).unwrap_err();
        assert_eq!(stream.inner.position(), bytes.len() as u64);
        kind(error)
    };
    let all = RoaringBitmap::full();
    for (bytes, fault) in
        cookies.map(|cookie| (cookie.to_vec(), UnknownCookie)).into_iter().chain(faults)
    {
        let mut rest = &[&bytes[..], &[0; 300]].concat()[..];
        assert_eq!(
            (kind(RoaringBitmap::deserialize_from(&mut rest).unwrap_err()), rest.len()),
            (fault, 300)
        );
        assert_eq!(
            kind(all.intersection_with_serialized_unchecked(stream(&bytes)).unwrap_err()),
            fault
        );
        assert_eq!(treemap(&treemap_bytes(&[(0, &bytes)])), fault);
    }
    assert_eq!(treemap(&plain[..8]), TooManyBuckets);
    assert_eq!(treemap(&treemap_bytes(&[(5, &plain), (5, &[])])), UnsortedBuckets);

    let wide = RoaringTreemap::from([5]).to_bytes();
    assert!(
        RoaringBitmap::deserialize_from(&wide[..]).unwrap_err().to_string().contains("64-bit set")
    );
    assert!(
        RoaringTreemap::deserialize_from(&plain[..])
            .unwrap_err()
            .to_string()
            .contains("32-bit set")
    );
}

#[test]
fn intersection_with_a_stream() {
    let rng = &mut Rng::with_seed(51);
    for _ in rounds(30) {
        let (a, b) = (shapes::bitmap(rng), shapes::bitmap(rng));
        let mut stream = Awkward::new([b"pad", &b.to_bytes()[..], b"end"].concat(), usize::MAX);
        stream.inner.set_position(3);
        let result = a.intersection_with_serialized_unchecked(&mut stream).unwrap();
        result.internal_validate().unwrap();
        assert_eq!((result, io::read_to_string(stream).unwrap()), (&a & &b, "end".into()));
        let cut = b.to_bytes()[..b.serialized_size() - 1].to_vec();
        assert_eq!(
            a.intersection_with_serialized_unchecked(Cursor::new(cut)).unwrap_err().kind(),
            ErrorKind::UnexpectedEof
        );
    }
    let large = RoaringBitmap::from_iter((0..2_000_000).step_by(2)).to_bytes();
    let one = RoaringBitmap::from([70_000]);
    assert_eq!(
        one.intersection_with_serialized_unchecked(Awkward::new(large, 9000)).unwrap(),
        one,
        "it reads only what it needs"
    );
}
