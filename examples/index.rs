//! A shop's search page over four million generated products: a count, the newest twenty, and the
//! numbers beside each facet. The sets lie in a mapped file, and each answer is checked against a scan.
//!
//! Run it with `cargo run --release --example index`.

use std::error::Error;
use std::fs::{self, File};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use memmap2::Mmap;
use uproar::{Backend, Query, RoaringBitmap, StoredBitmap};

const ROWS: u32 = 4_000_000;
const BRANDS: usize = 40;
const COLOURS: usize = 12;

/// A column each. Rows are in the order in which the products were added.
struct Table {
    brand: Vec<u8>,
    colour: Vec<u8>,
    is_sold_out: Vec<u8>,
    price: Vec<f32>,
}

/// A few brands and colours dominate.
fn generate_table() -> Table {
    let mut rng = fastrand::Rng::with_seed(2024);
    let mut skewed = |distinct: usize| -> Vec<u8> {
        (0..ROWS).map(|_| (rng.f64().powi(3) * distinct as f64) as u8).collect()
    };
    let (brand, colour, is_sold_out) = (skewed(BRANDS), skewed(COLOURS), skewed(2));
    Table { brand, colour, is_sold_out, price: (0..ROWS).map(|_| 200.0 * rng.f32()).collect() }
}

/// For each value of a column, the rows that have it.
fn index_column(column: &[u8], distinct: usize) -> Vec<RoaringBitmap> {
    let mut sets = vec![RoaringBitmap::new(); distinct];
    for (row, &value) in (0..).zip(column) {
        sets[usize::from(value)].insert(row);
    }
    sets
}

/// The rest of a mapped file, from where a set starts.
struct Part {
    map: Arc<Mmap>,
    start: usize,
}

impl AsRef<[u8]> for Part {
    fn as_ref(&self) -> &[u8] {
        &self.map[self.start..]
    }
}

/// Validates each of the sets that follow one another in a file, once.
fn open(path: &Path) -> Result<Vec<StoredBitmap<Part>>, Box<dyn Error>> {
    // SAFETY: nothing writes to the file while it is mapped.
    let map = Arc::new(unsafe { Mmap::map(&File::open(path)?)? });
    let (mut sets, mut start) = (Vec::new(), 0);
    while start < map.len() {
        let set = StoredBitmap::new(Part { map: Arc::clone(&map), start })?;
        start += set.view().serialized_size();
        sets.push(set);
    }
    Ok(sets)
}

struct Index<'a> {
    brands: &'a [StoredBitmap<Part>],
    colours: &'a [StoredBitmap<Part>],
    sold_out: &'a StoredBitmap<Part>,
}

#[derive(Debug)]
struct Request {
    brands: Range<usize>,
    price: Range<f32>,
}

#[derive(Debug, PartialEq)]
struct Page {
    count: u64,
    newest: Vec<u32>,
    per_colour: Vec<u64>,
}

fn search(index: &Index<'_>, prices: &[f32], request: &Request) -> Page {
    let brands = Query::any(&index.brands[request.brands.clone()]);
    let hits = (brands - index.sold_out) & Query::matching(prices, request.price.clone());
    Page {
        count: hits.len(),
        newest: hits.iter_rev().take(20).collect(),
        per_colour: hits.intersection_lens(index.colours),
    }
}

fn scan(table: &Table, request: &Request) -> Page {
    let mut page = Page { count: 0, newest: Vec::new(), per_colour: vec![0; COLOURS] };
    for row in (0..ROWS as usize).rev() {
        if request.brands.contains(&table.brand[row].into())
            && table.is_sold_out[row] == 0
            && request.price.contains(&table.price[row])
        {
            page.count += 1;
            page.newest.extend((page.count <= 20).then_some(row as u32));
            page.per_colour[usize::from(table.colour[row])] += 1;
        }
    }
    page
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn main() -> Result<(), Box<dyn Error>> {
    let table = generate_table();
    let columns = [(&table.brand, BRANDS), (&table.colour, COLOURS), (&table.is_sold_out, 2)];
    let sets = columns.into_iter().flat_map(|(column, distinct)| index_column(column, distinct));
    let bytes: Vec<u8> = sets.flat_map(|set| set.to_bytes()).collect();
    let path = std::env::temp_dir().join(format!("uproar-index-{}.bin", std::process::id()));
    fs::write(&path, &bytes)?;

    let (sets, opening) = timed(|| open(&path));
    let sets = sets?;
    println!("back end: {}", Backend::active());
    println!("mapped and validated {} sets, {} bytes, in {opening:.1?}", sets.len(), bytes.len());
    let (brands, rest) = sets.split_at(BRANDS);
    let index = Index { brands, colours: &rest[..COLOURS], sold_out: &rest[COLOURS + 1] };

    for request in [
        Request { brands: 0..BRANDS, price: 10.0..50.0 },
        Request { brands: 1..4, price: 0.0..100.0 },
        Request { brands: 39..40, price: 199.0..200.0 },
    ] {
        let (page, searching) = timed(|| search(&index, &table.price, &request));
        let (expected, scanning) = timed(|| scan(&table, &request));
        assert_eq!(page, expected, "the index and the scan disagree");
        println!("\n{request:?}: {searching:.1?}, where a scan takes {scanning:.1?}");
        println!("  {} hits; the newest are {:?} and so on", page.count, &page.newest[..3]);
        println!("  per colour: {:?}", page.per_colour);
    }
    println!("\nevery answer matches the scan");
    drop(sets);
    Ok(fs::remove_file(path)?)
}
