//! The ways in which bytes are spelled as text, and text is saved as bytes.

const QUOTES: [char; 7] = ['"', '\'', '`', '‘', '’', '“', '”'];

/// White space, and what editors add unseen.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

/// Text in UTF-16 or UTF-32, which without a byte-order mark must be ASCII.
fn wide_text(bytes: &[u8], width: usize, is_big_endian: bool) -> Option<String> {
    let push = |code: u32, byte: &u8| code << 8 | u32::from(*byte);
    let code = |unit: &[u8]| {
        if is_big_endian { unit.iter().fold(0, push) } else { unit.iter().rfold(0, push) }
    };
    let has_mark = code(bytes.get(..width)?) == 0xFEFF;
    let character = |unit: &[u8]| {
        char::from_u32(code(unit))
            .filter(|&c| unit.len() == width && (has_mark || c.is_ascii()) && is_printable(c))
    };
    bytes.chunks(width).map(character).collect()
}

fn is_printable(c: char) -> bool {
    !c.is_control() || is_blank(c)
}

/// The text, if that is what the bytes are.
pub fn text(bytes: &[u8]) -> Option<String> {
    if let Some(text) =
        std::str::from_utf8(bytes).ok().filter(|text| text.chars().all(is_printable))
    {
        return Some(text.into());
    }
    [(2, false), (2, true), (4, false), (4, true)]
        .into_iter()
        .find_map(|(width, is_big_endian)| wide_text(bytes, width, is_big_endian))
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
pub fn hex_digits(text: &str) -> Option<Vec<u8>> {
    let mut digits = Vec::new();
    for word in words(unquoted(text)).flat_map(|word| word.split([':', '-'])) {
        let bare = ["\\\\x", "\\x", "0x", "0X"].iter().find_map(|prefix| word.strip_prefix(prefix));
        if bare.is_some_and(|bare| bare.len() == 1) {
            digits.push(0);
        }
        for digit in bare.unwrap_or(word).chars() {
            digits.push(digit.to_digit(16)? as u8);
        }
    }
    Some(digits)
}

pub fn hex(text: &str) -> Option<Vec<u8>> {
    let digits = hex_digits(text).filter(|digits| digits.len() % 2 == 0)?;
    Some(digits.chunks(2).map(|pair| 16 * pair[0] + pair[1]).collect())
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
            [b'\\', b'x', high, low, ..] => {
                (16 * char::from(high).to_digit(16)? as u8 + char::from(low).to_digit(16)? as u8, 4)
            }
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
    let (mut bytes, mut bits, mut count) = (Vec::new(), 0u32, 0);
    for digit in
        text.trim_end_matches(|c| c == '=' || is_blank(c)).bytes().filter(|&digit| digit != b'\n')
    {
        let value = match digit {
            b'A'..=b'Z' => digit - b'A',
            b'a'..=b'z' => digit - b'a' + 26,
            b'0'..=b'9' => digit - b'0' + 52,
            b'+' | b'-' => 62,
            b'/' | b'_' => 63,
            _ => return None,
        };
        (bits, count) = (bits << 6 | u32::from(value), count + 6);
        if count >= 8 {
            count -= 8;
            bytes.push((bits >> count) as u8);
        }
    }
    Some(bytes)
}

/// All the bytes that the text may stand for, the likeliest first. Z85 is left for its own reader.
pub fn decodings(text: &str) -> Vec<Vec<u8>> {
    let inner = unquoted(text);
    let z85 = inner.starts_with('^').then(|| inner.replace(is_blank, "").into_bytes());
    let all = [z85, hex(text), decimal(inner), escaped(inner), base64(inner)];
    all.into_iter().flatten().filter(|bytes| !bytes.is_empty()).collect()
}
