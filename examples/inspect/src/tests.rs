//! The program as a user meets it: arguments and standard input in, text out.

use clap::Parser;
use hex::encode as hex;
use uproar::interop::{clickhouse, deletion_vector, doris, java};
use uproar::{RoaringBitmap, RoaringTreemap};

fn inspect(input: impl AsRef<[u8]>, options: &str) -> Result<String, String> {
    let mut out = Vec::new();
    let words = ["uproar-inspect"].into_iter().chain(options.split_whitespace());
    let options = super::Options::try_parse_from(words).map_err(|error| error.to_string())?;
    match super::run(&options, &mut input.as_ref(), &mut out) {
        Ok(()) => Ok(String::from_utf8(out).unwrap()),
        Err(error) => Err(error.to_string()),
    }
}

#[track_caller]
fn assert_says(input: impl AsRef<[u8]>, options: &str, words: &[&str]) {
    let said = inspect(&input, options)
        .unwrap_or_else(|error| panic!("{}: {error}", input.as_ref().escape_ascii()));
    assert!(words.iter().all(|words| said.contains(words)), "{said}");
}

#[track_caller]
fn assert_refuses(input: impl AsRef<[u8]>, options: &str, words: &[&str]) {
    let said = inspect(input, options).unwrap_err();
    assert!(words.iter().all(|words| said.contains(words)), "{said}");
}

fn puffin(blobs: &[u8], types: &[&str]) -> Vec<u8> {
    let entries = Vec::from_iter(types.iter().map(|name| format!("{{\"type\":\"{name}\"}}")));
    let json = format!("{{\"blobs\":[{}]}}", entries.join(","));
    let size = (json.len() as u32).to_le_bytes();
    [b"PFA1", blobs, b"PFA1", json.as_bytes(), &size, &[0; 4], b"PFA1"].concat()
}

#[test]
fn each_line_is_a_set() {
    let rows = ["0003010000000200000003000000", "000104000000", "000105000000"];
    let sets = [
        "3 values, from 1 to 3",
        "1 values, from 4 to 4",
        "1 values, from 5 to 5",
        "union: 5 values",
    ];
    let framed =
        |before: &str, after: &str| rows.map(|row| format!("{before}{row}{after}\n")).concat();
    for text in [
        rows.join("\n"),
        rows.join("\r\n"),
        format!("\"hex(state)\"\n{}", framed("\"", "\"")),
        format!(
            "   ┌─hex(state)─┐\n{}   └────┘\n\n3 rows in set. Elapsed: 0.002 sec.\n",
            framed("1. │ ", " │")
        ),
        format!("+-----+\n| ids |\n+-----+\n{}+-----+\n", framed("| 0x", " |")),
        format!(" ids\n------\n{}(3 rows)\n", framed(" \\x", "")),
        format!("BITMAP\r\n{}", framed("", "\r")),
        format!("sep=,\nBITMAP\n{}", framed("", "")),
        format!("Sets of March\n\"\"\nbitmapState\n{}", framed("\"", "\"")),
        format!("# Exported today\nid,state,note\n{}", framed("10,", ",\"a, b\"")),
        format!("\u{FEFF}sep=;\nSets of March;\nid;state\n{}", framed("01;", "")),
        format!("state\tid\n{}", framed("", "\t7")),
        format!("[\n{}]", framed("  \"", "\",")),
    ] {
        assert_says(text, "", &sets);
    }
    assert_refuses(framed("000104000000,", ""), "", &["columns 1 and 2 both hold sets"]);
    assert_refuses(format!("id,state\n1,0003010000\n2,{}", rows[1]), "", &["line 2", "truncated"]);
    assert_refuses(format!("id,state\n1,{}\n2,\n", rows[1]), "", &["line 3"]);
    assert_refuses("AAEHAA\nAAEHAAAA\nAAEIAAAA", "", &["line 1", "truncated"]);
    // Joined, these would be a state of three 64-bit values.
    assert_refuses([rows[0], "000304000000000105000000"].join("\n"), "", &["line 2", "truncated"]);
    assert_refuses(["0003010000", rows[1], rows[2]].join("\n"), "", &["line 1", "truncated"]);
    assert_refuses([rows[0], "0001zz00 0000!"].join("\n"), "", &["line 2"]);
}

#[test]
fn dumps_as_consoles_and_editors_give_them() {
    let bytes = RoaringBitmap::from([1, 5, 70_000]).to_bytes();
    let digits = hex(&bytes);
    let spaced = |form: fn(&u8) -> String, gap| Vec::from_iter(bytes.iter().map(form)).join(gap);
    let base64 = "OjAAAAIAAAAAAAEAAQAAABgAAAAcAAAAAQAFAHAR";
    let dumps = [
        digits.clone(),
        format!("\u{FEFF}  0x{}\r\n", digits.to_uppercase()),
        format!("X'{digits}'"),
        format!("unhex('{digits}');"),
        format!("“{digits}”"),
        format!("'\\x{digits}'::bytea"),
        format!("{}\n{}\n", &digits[..32], &digits[32..]),
        spaced(|byte| format!("{byte:02X}"), "-"),
        spaced(|byte| format!("{byte:#x}"), ",\n"),
        format!("{bytes:?}"),
        format!("{bytes:#?}"),
        format!("b'{}'", bytes.escape_ascii()),
        base64.into(),
        format!("\"{base64}\""),
        format!("bitmap\n{}\n{}\n", &base64[..24], &base64[24..]),
        "00000000: 3a30 0000 0200 0000 0000 0100 0100 0000  :0..............
00000010: 1800 0000 1c00 0000 0100 0500 7011       ............p."
            .into(),
        "00000000  3a 30 00 00 02 00 00 00  00 00 01 00 01 00 00 00  |:0..............|
00000010  18 00 00 00 1c 00 00 00  01 00 05 00 70 11        |............p.|
0000001e"
            .into(),
        "0000000 303a 0000 0002 0000 0000 0001 0001 0000\n0000010 0018 0000 001c 0000 0001 0005 1170\n000001e".into(),
        "0000000 3a 30 00 00 02 00 00 00 00 00 01 00 01 00 00 00
0000020 18 00 00 00 1c 00 00 00 01 00 05 00 70 11\n0000036"
            .into(),
    ];
    for dump in dumps {
        let wide = |order: fn(u16) -> [u8; 2], mark: &str| {
            Vec::from_iter(format!("{mark}{dump}").encode_utf16().flat_map(order))
        };
        for input in [
            dump.clone().into_bytes(),
            wide(u16::to_le_bytes, "\u{FEFF}"),
            wide(u16::to_be_bytes, "\u{FEFF}"),
        ] {
            assert_says(input, "", &["portable 32-bit set", "3 values, from 1 to 70000"]);
        }
    }
    assert_says(&digits, "-", &["from 1 to 70000"]);
    assert_refuses(&digits[..31], "", &["odd number"]);
    assert_refuses(
        "00000000: 3a30 0000  :0..\n00000008: 0000 0000  ....",
        "",
        &["offset on line 2"],
    );
    assert_refuses("[package]\nname = \"uproar\"", "", &["not hex, base64 or Z85"]);
    assert_refuses(" \n", "", &["empty"]);
}

#[test]
fn repeated_rows_and_wrapped_starts() {
    let mut set = RoaringBitmap::from_iter((0..65_536).step_by(2));
    let bytes = set.to_bytes();
    let dump = format!(
        "00000000: {}\n00000010: {}\n*\n00002000: {1}\n",
        hex(&bytes[..16]),
        "55".repeat(16)
    );
    assert_says(dump, "", &["32768 values"]);
    let words = |offset: usize, bytes: &[u8]| {
        format!(
            "{offset:07o}{}\n",
            String::from_iter(bytes.iter().map(|byte| format!(" {byte:02x}")))
        )
    };
    let ice = uproar::interop::frozen::write(&set).unwrap();
    let octal =
        [words(0, &ice[..16]), "*\n".into(), words(8192, &ice[8192..]), words(ice.len(), &[])];
    assert_says(octal.concat(), "", &["frozen", "32768 values"]);
    // The first line of `xxd -p` is a whole state of seven 32-bit values.
    set.remove_range(14..);
    let state = hex(clickhouse::write64(&RoaringTreemap::from_bitmaps([(1, set)])).unwrap());
    assert_says(format!("{}\n{}", &state[..60], &state[60..]), "", &["UInt64", "7 values"]);
}

#[test]
fn bytes_left_over_are_an_error() {
    assert_refuses([0; 4096], "", &["4088 left over"]);
    assert_says([0; 4096], "--from portable64 --allow-trailing", &["0 values", "4088 more bytes"]);
    let padded = [RoaringBitmap::from([7]).to_bytes(), vec![0; 9]].concat();
    assert_refuses(&padded, "", &["portable 32-bit set", "9 bytes are left over"]);
    assert_says(&padded, "--allow-trailing", &["from 7 to 7"]);
    let frame = deletion_vector::write(&RoaringTreemap::from([3])).unwrap();
    let file = [&[1], &frame[..], &frame, &[0; 20]].concat();
    assert_refuses(&file, "", &["20 bytes are left over"]);
    assert_says(&file, "--offset 43", &["at byte 43: 1 values", "union: 1"]);
}

#[test]
fn truncated_input_is_called_that() {
    let (set, low) = (
        RoaringTreemap::from_iter((0..40).map(|index| index << 27)),
        RoaringBitmap::from_iter(0..40),
    );
    let frame = deletion_vector::write(&set).unwrap();
    for bytes in [
        java::write(&set).unwrap(),
        clickhouse::write64(&set).unwrap(),
        clickhouse::write32(&low).unwrap(),
        clickhouse::write32(&RoaringBitmap::from([1, 2, 3])).unwrap(),
        deletion_vector::write_z85(&set).unwrap().0.into_bytes(),
        doris::write(&set).unwrap(),
        set.to_bytes(),
        puffin(&frame, &["deletion-vector-v1"]),
    ] {
        // Five bytes or fewer can be a whole set of another format.
        for len in 6..bytes.len() {
            let said = inspect(&bytes[..len], "").expect_err(&hex(&bytes[..len]));
            assert!(
                said.contains("truncated") && !said.contains("cookie"),
                "{}: {said}",
                hex(&bytes[..len])
            );
        }
    }
}

#[test]
fn files_with_no_vector_or_with_other_blobs() {
    assert_says([1], "", &["Paimon", "no sets"]);
    assert_refuses(puffin(b"a sketch", &["theta"]), "", &["Puffin", "no deletion vector"]);
    let mut blobs =
        [b"a sketch", &deletion_vector::write(&RoaringTreemap::from([3, 9])).unwrap()[..]].concat();
    assert_says(puffin(&blobs, &["theta", "deletion-vector-v1"]), "", &["at byte 12: 2 values"]);
    assert_refuses(puffin(&blobs, &["deletion-vector-v1"; 2]), "", &["lists 2"]);
    *blobs.last_mut().unwrap() ^= 1;
    assert_refuses(puffin(&blobs, &["theta", "deletion-vector-v1"]), "", &["checksum"]);
}

#[test]
fn ambiguous_bytes_name_their_formats() {
    assert_refuses([1, 0, 0, 0, 0], "", &["--from native", "--from doris", "--from java:"]);
    assert_says([1, 0, 0, 0, 0], "--from doris", &["1 values, from 0 to 0"]);
    assert_says("AQAAAAA=", "--from native", &["0 values"]);
    assert_says("AjswAAABAAAgAAEAAAAgAA==", "", &["native layout or", "Doris", "33 values"]);
    assert_refuses([1, 0, 0, 0, 0], "--from parquet", &["invalid value 'parquet'"]);
}

#[test]
fn z85_comes_with_its_size() {
    let target = std::env::temp_dir().join(format!("uproar-inspect-{}", std::process::id()));
    let options = format!("--to {} --as z85", target.display());
    assert_says(
        RoaringBitmap::from([3]).to_bytes(),
        &options,
        &["sizeInBytes: 34", "cardinality: 1"],
    );
    let text = std::fs::read_to_string(&target).unwrap();
    std::fs::remove_file(target).unwrap();
    assert_says(format!("\"{text}\",\n"), "", &["inline", "from 3 to 3"]);
}
