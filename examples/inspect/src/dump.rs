//! Finds the bytes of each set in what a console or an editor gave.
//!
//! Text is cut into rows, without the frame and the heading of a table. Each row is a set, unless the
//! rows are one dump that was wrapped.

use std::borrow::Cow;

use crate::encodings::{self, decodings, hex_digits, is_blank};
use crate::search::Search;
use crate::{Fallible, columns, table};

/// Where `xxd -p`, `base64`, `openssl` and terminals break their lines.
const USUAL_WIDTHS: [usize; 6] = [32, 60, 64, 72, 76, 80];

/// A title, a subtitle and the name of the column.
const MOST_HEADINGS: usize = 3;

/// Bytes that should be in one format, and their line if there are several.
pub struct Piece<'a> {
    pub line: Option<usize>,
    pub bytes: Cow<'a, [u8]>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub line: usize,
    pub text: &'a str,
}

/// Whether a line is a table's frame or summary, a comment, or a bracket on its own.
fn is_decoration(text: &str) -> bool {
    let is_rule = text.contains("--") && text.chars().all(|c| "-+|: ".contains(c));
    let is_summary =
        [" row)", " rows)", " row in set", " rows in set"].iter().any(|words| text.contains(words));
    is_rule
        || is_summary
        || matches!(text, "" | "\"\"" | "[" | "]" | "{" | "}" | "};" | "];")
        || text.starts_with(['┌', '├', '└', '┏', '┡', '─'])
        || ["# ", "// ", "-- ", "```"].iter().any(|start| text.starts_with(start))
}

/// What a table's row has between its bars.
fn cell(text: &str) -> &str {
    let bars = if text.starts_with('|') { &['|'][..] } else { &['│', '┃'] };
    let inner = text.split_once(bars).and_then(|(_, rest)| rest.rsplit_once(bars));
    inner.map_or(text, |(inner, _)| inner.trim_matches(is_blank))
}

/// Whether a row is a title, or names a column. A dump that is damaged must not pass for that.
fn is_heading(text: &str, search: &Search) -> bool {
    // In base64, every format has zeros near its start, which are spelled with the letter A.
    let reads_as_words = text.contains([' ', '(', '_']) || !text.contains("AA");
    let starts_with_letter = text.trim_start_matches('"').starts_with(char::is_alphabetic);
    starts_with_letter
        && reads_as_words
        && !text.contains('\'')
        && hex_digits(text).is_none()
        && !decodings(text).iter().any(|bytes| search.resembles_set(bytes))
}

/// The bytes that a row most likely stands for, and whether they fit a format.
fn decode(Row { line, text }: Row<'_>, search: &Search) -> Fallible<(Vec<u8>, bool)> {
    let mut all = decodings(text);
    if let Some(index) = all.iter().position(|bytes| search.fits(bytes)) {
        return Ok((all.swap_remove(index), true));
    }
    match all.iter().position(|bytes| search.resembles_set(bytes)) {
        Some(index) => Ok((all.swap_remove(index), false)),
        None if hex_digits(text).is_some_and(|digits| digits.len() % 2 == 1) => Err(format!(
            "the hex from line {line} on has an odd number of digits, and may be truncated"
        )
        .into()),
        None if all.is_empty() => {
            Err(format!("it is text, but line {line} is not hex, base64 or Z85; remove it if it is a title, and keep one column").into())
        }
        None => Ok((all.swap_remove(0), false)),
    }
}

/// Whether rows that are not all sets are parts of one dump. `fits` tells which are sets.
fn is_one_dump(rows: &[Row<'_>], fits: &[bool]) -> bool {
    let [first, middle @ .., last] = rows else { return true };
    let width = first.text.len();
    let is_wrapped = middle.iter().all(|row| row.text.len() == width) && last.text.len() <= width;
    let is_list = first.text.ends_with(',') && !first.text.contains(['"', '\'']);
    // The start of a set can be a whole set of another format.
    !fits.contains(&true) || is_list || is_wrapped && (!fits[0] || USUAL_WIDTHS.contains(&width))
}

fn pieces_of_text(text: &str, search: &Search) -> Fallible<Vec<Piece<'static>>> {
    let whole = |bytes: Vec<u8>| vec![Piece { line: None, bytes: bytes.into() }];
    let text = text.replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r']).map(|line| line.trim_matches(is_blank)));
    let lines = Vec::from_iter(
        lines.map(|(line, text)| Row { line, text }).filter(|row| !is_decoration(row.text)),
    );
    // `Format-Hex` has a path and a heading first.
    if let Some(first) = lines.iter().take(4).position(|row| columns::is_first_row(row.text)) {
        return columns::decode(&lines[first..]).map(whole);
    }
    let cells = table::column_of_sets(&text, search)?;
    let rows: Vec<Row<'_>> = match &cells {
        // An empty cell is a row that lacks its set, which must not go unnoticed.
        Some(cells) => cells
            .iter()
            .map(|(line, text)| Row { line: *line, text })
            .filter(|row| row.text.is_empty() || !is_decoration(row.text))
            .collect(),
        None => lines.iter().map(|row| Row { text: cell(row.text), ..*row }).collect(),
    };
    let headings =
        rows.iter().take(MOST_HEADINGS).take_while(|row| is_heading(row.text, search)).count();
    let rows = &rows[headings.min(rows.len().saturating_sub(1))..];
    let Some(&Row { line, .. }) = rows.first() else { return Err("it is empty".into()) };
    let apart = Vec::from_iter(rows.iter().map(|&row| decode(row, search)));
    let fits = Vec::from_iter(apart.iter().map(|row| matches!(row, Ok((_, true)))));
    if rows.len() == 1 || cells.is_none() && fits.contains(&false) && is_one_dump(rows, &fits) {
        let text = &Vec::from_iter(rows.iter().map(|row| row.text)).join("\n");
        match decode(Row { line, text }, search) {
            Ok((bytes, joined_fits)) if joined_fits || !fits[0] => return Ok(whole(bytes)),
            Err(error) if !fits.contains(&true) => return Err(error),
            _ => {}
        }
    }
    let piece = |(row, decoded): (&Row<'_>, Fallible<(Vec<u8>, bool)>)| {
        Ok(Piece { line: Some(row.line), bytes: decoded?.0.into() })
    };
    rows.iter().zip(apart).map(piece).collect()
}

/// The sets of a dump, or else the input as it is.
pub fn pieces<'a>(input: &'a [u8], search: &Search) -> Fallible<Vec<Piece<'a>>> {
    match encodings::text(input).filter(|_| !search.fits(input)) {
        Some(text) => pieces_of_text(&text, search),
        None => Ok(vec![Piece { line: None, bytes: input.into() }]),
    }
}
