//! Finds the sets in a CSV export, which may have other columns.

use crate::Fallible;
use crate::encodings::decodings;
use crate::search::Search;

/// Fewer bytes than this, as an id may spell them, fit some format by chance.
const LEAST_BYTES: usize = 5;

/// The line and the text of each cell in the column of sets. `None` if the text is no such table.
pub fn column_of_sets(text: &str, search: &Search) -> Fallible<Option<Vec<(usize, String)>>> {
    // Spreadsheets name their delimiter in a first line.
    let named = text.strip_prefix("sep=").and_then(|rest| rest.as_bytes().first_chunk::<1>());
    let is_set = |cell: &str| {
        decodings(cell).iter().any(|bytes| bytes.len() >= LEAST_BYTES && search.fits(bytes))
    };
    for &delimiter in named.map_or(&b",;\t"[..], |named| named) {
        let mut options = csv::ReaderBuilder::new();
        options
            .delimiter(delimiter)
            .has_headers(named.is_some())
            .flexible(true)
            .trim(csv::Trim::All);
        let mut records =
            options.from_reader(text.as_bytes()).into_records().collect::<Result<Vec<_>, _>>()?;
        records.retain(|record| !record.as_slice().is_empty());
        let is_wide =
            |record: &csv::StringRecord| record.iter().filter(|cell| !cell.is_empty()).count() > 1;
        if named.is_none() && !records.iter().any(is_wide) {
            continue;
        }
        let width = records.iter().map(csv::StringRecord::len).max().unwrap_or(0);
        let has_sets =
            |&column: &usize| records.iter().filter_map(|record| record.get(column)).any(is_set);
        let column = match Vec::from_iter((0..width).filter(has_sets))[..] {
            [] if named.is_some() && width == 1 => 0,
            [] => continue,
            [only] => only,
            [a, b, ..] => {
                return Err(format!(
                    "columns {} and {} both hold sets; keep one of them",
                    a + 1,
                    b + 1
                )
                .into());
            }
        };
        // A title has only a first cell.
        let cell = |record: &csv::StringRecord| {
            let text = record
                .get(column)
                .filter(|cell| !cell.is_empty() || is_wide(record))
                .unwrap_or(&record[0]);
            (record.position().map_or(0, |start| start.line() as usize), text.into())
        };
        return Ok(Some(records.iter().map(cell).collect()));
    }
    Ok(None)
}
