//! The ways in which bytes are spelled as text, and text is saved as bytes.

use std::borrow::Cow;

use base64::engine::{GeneralPurpose, general_purpose::NO_PAD};
use base64::{Engine, alphabet};

/// A dump that was cut short ends in stray bits. Its reader then says that it is truncated.
const BASE64: GeneralPurpose =
    GeneralPurpose::new(&alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));

const QUOTES: [char; 7] = ['"', '\'', '`', '‘', '’', '“', '”'];

/// White space, and what editors add unseen.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

/// The text, if that is what the bytes are: in UTF-8, or as a byte-order mark says.
pub fn text(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(bytes);
    (!is_malformed && text.chars().all(|c| !c.is_control() || is_blank(c))).then_some(text)
}

/// What stands within quotes, as in `X'…'`, `unhex('…')` and `b"…"`, or else all of it.
fn unquoted(text: &str) -> &str {
    let text = text.trim_end_matches([',', ';']);
    match text.split_once(QUOTES).filter(|(before, _)| !before.contains('\n')) {
        Some((_, rest)) => rest.rsplit_once(QUOTES).map_or(rest, |(inner, _)| inner),
        None => text,
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| is_blank(c) || ",[]{}()".contains(c)).filter(|word| !word.is_empty())
}

/// The digits of hex, whether its bytes are run together or set apart, with or without prefixes.
pub fn hex_digits(text: &str) -> Option<String> {
    let digits_of = |word: &str| {
        let bare = ["\\\\x", "\\x", "0x", "0X"].iter().find_map(|prefix| word.strip_prefix(prefix));
        bare.filter(|bare| !bare.is_empty()).map_or(word.into(), |bare| format!("{bare:0>2}"))
    };
    let digits: String =
        words(unquoted(text)).flat_map(|word| word.split([':', '-'])).map(digits_of).collect();
    digits.chars().all(|c| c.is_ascii_hexdigit()).then_some(digits)
}

pub fn hex(text: &str) -> Option<Vec<u8>> {
    hex::decode(hex_digits(text)?).ok()
}

/// A list of bytes in decimal, as JSON has them, or signed, as Java prints them.
fn decimal(text: &str) -> Option<Vec<u8>> {
    let byte = |word: &str| word.parse::<i16>().ok().filter(|byte| (-128..256).contains(byte));
    let bytes: Option<Vec<u8>> = words(text).map(|word| Some(byte(word)? as u8)).collect();
    bytes.filter(|bytes| bytes.len() > 1)
}

/// A string with escapes, as Python and redis-cli print bytes.
fn escaped(text: &str) -> Option<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    while !rest.is_empty() {
        let (byte, len) = match *rest {
            [b'\\', b'x', high, low, ..] => (hex::decode([high, low]).ok()?[0], 4),
            [b'\\', b'a', ..] => (7, 2),
            [b'\\', b'b', ..] => (8, 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', byte @ (b'\\' | b'\'' | b'"'), ..] => (byte, 2),
            [b'\\', ..] => return None,
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[len..];
    }
    text.contains("\\x").then_some(bytes)
}

/// Base64 in either alphabet, padded or not.
fn base64(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim_end_matches(|c| c == '=' || is_blank(c));
    BASE64.decode(digits.replace('\n', "").replace('-', "+").replace('_', "/")).ok()
}

/// All the bytes that the text may stand for, the likeliest first. Z85 is left for its own reader.
pub fn decodings(text: &str) -> Vec<Vec<u8>> {
    let inner = unquoted(text);
    let z85 = inner.starts_with('^').then(|| inner.replace(is_blank, "").into_bytes());
    let all = [z85, hex(text), decimal(inner), escaped(inner), base64(inner)];
    all.into_iter().flatten().filter(|bytes| !bytes.is_empty()).collect()
}
