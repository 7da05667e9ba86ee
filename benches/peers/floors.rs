//! Holds each row's mean lead to a committed table. Only counts repeat well enough for that.

use std::collections::BTreeMap;
use std::path::Path;

use crate::common::args::fail;
use crate::table::Table;

/// The share of its recorded lead that a row must keep.
const KEPT: f64 = 0.95;

/// By the table's name, a tab and the row's name.
type Leads = BTreeMap<String, f64>;

fn leads(tables: &[Table]) -> Leads {
    let of = |table: &Table| {
        Vec::from_iter(table.means().map(|(lead, row)| (format!("{}\t{row}", table.name), lead)))
    };
    tables.iter().flat_map(of).collect()
}

fn read(path: &Path) -> Result<Leads, Box<dyn std::error::Error>> {
    let parse = |line: &str| {
        let (lead, row) = line.split_once('\t').ok_or_else(|| format!("no tab in `{line}`"))?;
        Ok((row.to_owned(), lead.parse()?))
    };
    std::fs::read_to_string(path)?.lines().map(parse).collect()
}

pub fn record(tables: &[Table], path: &Path) {
    let lines = leads(tables).into_iter().map(|(row, lead)| format!("{lead:.3}\t{row}\n"));
    std::fs::write(path, String::from_iter(lines))
        .unwrap_or_else(|error| fail(format!("{}: {error}", path.display())));
}

/// Prints each row that fell, or that only one side has, and tells whether there is none.
pub fn hold(tables: &[Table], path: &Path) -> bool {
    let mut recorded =
        read(path).unwrap_or_else(|error| fail(format!("{}: {error}", path.display())));
    let mut faults = Vec::new();
    for (row, lead) in leads(tables) {
        match recorded.remove(&row) {
            Some(floor) if lead >= KEPT * floor => {}
            Some(floor) => faults.push(format!("{row}: the lead fell from {floor} to {lead:.3}")),
            None => faults.push(format!("{row}: it is not recorded")),
        }
    }
    faults.extend(recorded.into_keys().map(|row| format!("{row}: it was not measured")));
    faults.iter().for_each(|fault| eprintln!("{}: {fault}", path.display()));
    faults.is_empty()
}
