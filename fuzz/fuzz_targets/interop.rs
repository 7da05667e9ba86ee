//! Other systems' formats: no panic, and what a reader accepts is valid and can be written again.

#![no_main]

#[allow(dead_code)]
#[path = "../../tests/common/radix_tree.rs"]
mod radix_tree;

use libfuzzer_sys::arbitrary::{self, Arbitrary};
use uproar::interop::{candidates, clickhouse, deletion_vector, doris, frozen, java, native};
use uproar::{FormatError, RoaringBitmap, RoaringTreemap};
use uproar_fuzz::{Bytes, Recipe, activate};

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    /// The bytes after some others, and with a right length and checksum around them if asked.
    Wrapped {
        prefix: Vec<u8>,
        magic: Option<u8>,
        bytes: Bytes<'a>,
        is_framed: bool,
    },
    Damaged {
        recipe: Recipe,
        format: u8,
        patches: Vec<(u16, u8)>,
    },
}

fn build(input: Input<'_>) -> Vec<u8> {
    match input {
        Input::Wrapped { prefix, magic, bytes, is_framed } => {
            let magics =
                [[0xD1, 0xD3, 0x39, 0x64], [0xD0, 0xD3, 0x39, 0x64], [0x5E, 0x43, 0xF2, 0xD0]];
            let magic = magic.map_or(&[][..], |index| &magics[usize::from(index % 3)]);
            let body = [magic, &prefix, &bytes.build()].concat();
            let (len, checksum) =
                ((body.len() as u32).to_be_bytes(), crc32fast::hash(&body).to_be_bytes());
            if is_framed { [&len, &body[..], &checksum].concat() } else { body }
        }
        Input::Damaged { recipe, format, patches } => {
            let bitmap = recipe.build();
            let treemap = RoaringTreemap::from_bitmaps([(0, bitmap.clone()), (9, bitmap.clone())]);
            let mut bytes = match format % 8 {
                0 => deletion_vector::write_z85(&treemap).map(|(text, _)| text.into_bytes()),
                1 => java::write(&treemap),
                2 => native::write(&bitmap),
                3 => frozen::write(&bitmap),
                4 => clickhouse::write32(&bitmap),
                5 => clickhouse::write64(&treemap),
                6 => doris::write(&treemap),
                _ => Ok(radix_tree::of(&treemap)),
            }
            .unwrap();
            let len = bytes.len();
            // The frozen layout has its tables at the end.
            let place = |at: u16| {
                if at.is_multiple_of(2) {
                    usize::from(at / 2) % len
                } else {
                    len - 1 - usize::from(at / 2) % len
                }
            };
            patches.into_iter().for_each(|(at, byte)| bytes[place(at)] = byte);
            bytes
        }
    }
}

macro_rules! check {
    ($bytes:expr, $read:expr, $write:expr) => {{
        let read: fn(&[u8]) -> Result<_, FormatError> = $read;
        match read($bytes) {
            Ok(set) => assert_eq!(
                read(&$write(&set).unwrap()),
                Ok(set).inspect(|set| assert_eq!(Valid::check(set), Ok(())))
            ),
            Err(error) => {
                assert!(error.offset() <= $bytes.len() as u64 && !error.to_string().is_empty())
            }
        }
    }};
}

trait Valid {
    fn check(&self) -> Result<(), &'static str>;
}

impl Valid for RoaringBitmap {
    fn check(&self) -> Result<(), &'static str> {
        self.internal_validate()
    }
}

impl Valid for RoaringTreemap {
    fn check(&self) -> Result<(), &'static str> {
        self.internal_validate()
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, Input<'_>)| {
    activate(input.0);
    let bytes: &[u8] = &build(input.1).into_boxed_slice();
    check!(bytes, |bytes| Ok(deletion_vector::read(bytes)?.0), deletion_vector::write);
    check!(bytes, |bytes| Ok(java::read(bytes)?.0), java::write);
    check!(bytes, |bytes| Ok(native::read(bytes)?.0), native::write);
    check!(bytes, |bytes| Ok(doris::read(bytes)?.0), doris::write);
    check!(bytes, |bytes| Ok(java::read_art(bytes)?.0), |set| Some(radix_tree::of(set)));
    check!(bytes, frozen::read, frozen::write);
    check!(bytes, |bytes| Ok(clickhouse::read32(bytes)?.0), clickhouse::write32);
    check!(bytes, |bytes| Ok(clickhouse::read64(bytes)?.0), clickhouse::write64);
    if bytes.is_ascii() {
        check!(
            bytes,
            |bytes| deletion_vector::read_z85(std::str::from_utf8(bytes).unwrap()),
            |set| deletion_vector::write_z85(set).map(|text| text.0.into_bytes())
        );
    }
    if let Ok((view, len)) = deletion_vector::view(bytes) {
        assert_eq!(deletion_vector::read(bytes), Ok((view.to_treemap(), len)));
    }
    assert!(candidates(bytes).count() <= 4);
});
