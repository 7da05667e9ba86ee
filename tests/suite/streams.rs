//! Readers and writers that are slow, interrupted or broken.

#![cfg(feature = "std")]

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use fastrand::Rng;
use uproar::{RoaringBitmap, RoaringTreemap};

use crate::common::shapes;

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
    for round in 0..8 {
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

#[test]
fn intersection_with_a_stream() {
    let rng = &mut Rng::with_seed(51);
    for _ in 0..30 {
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
