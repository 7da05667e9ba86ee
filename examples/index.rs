//! A shop's search page over four million generated products: a count, the newest twenty, and the
//! numbers beside each facet. The table is in segments, whose sets all lie in one mapped file. Each answer is
//! checked against a scan.
//!
//! Run it with `cargo run --release --example index`.

use std::error::Error;
use std::fs::{self, File};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use memmap2::Mmap;
use uproar::{Backend, ByteRange, Query, RoaringBitmap, StoredBitmap};

const SEGMENTS: u32 = 16;
const SEGMENT_ROWS: u32 = 250_000;
const BRANDS: usize = 40;
const COLOURS: usize = 12;
const SOLD_OUT: usize = BRANDS + COLOURS + 1;
/// How many sets each segment has.
const SETS: usize = SOLD_OUT + 1;

/// Some rows of the table, a column each. Rows are in the order in which the products were added.
struct Segment {
    first_row: u32,
    brand: Vec<u8>,
    colour: Vec<u8>,
    is_sold_out: Vec<u8>,
    price: Vec<f32>,
}

/// A few brands and colours dominate.
fn generate_segment(number: u32) -> Segment {
    let mut rng = fastrand::Rng::with_seed(number.into());
    let mut skewed = |distinct: usize| -> Vec<u8> {
        (0..SEGMENT_ROWS).map(|_| (rng.f64().powi(3) * distinct as f64) as u8).collect()
    };
    let (brand, colour, is_sold_out) = (skewed(BRANDS), skewed(COLOURS), skewed(2));
    let price = (0..SEGMENT_ROWS).map(|_| 200.0 * rng.f32()).collect();
    Segment { first_row: number * SEGMENT_ROWS, brand, colour, is_sold_out, price }
}

/// A segment's sets: the rows of each brand, those of each colour, and those in stock and sold out.
fn index_segment(segment: &Segment) -> Vec<RoaringBitmap> {
    let mut sets = vec![RoaringBitmap::new(); SETS];
    for (column, first_set) in
        [(&segment.brand, 0), (&segment.colour, BRANDS), (&segment.is_sold_out, SOLD_OUT - 1)]
    {
        for (row, &value) in (segment.first_row..).zip(column) {
            sets[first_set + usize::from(value)].insert(row);
        }
    }
    sets
}

type Stored = StoredBitmap<ByteRange<Arc<Mmap>>>;

/// Validates each of the sets that follow one another in a file, once.
fn open(path: &Path) -> Result<Vec<Stored>, Box<dyn Error>> {
    // SAFETY: nothing writes to the file while it is mapped.
    let map = Arc::new(unsafe { Mmap::map(&File::open(path)?)? });
    let (mut sets, mut start) = (Vec::new(), 0);
    while start < map.len() {
        let set = StoredBitmap::new(ByteRange::new(Arc::clone(&map), start..))?;
        start += set.view().serialized_size();
        sets.push(set);
    }
    Ok(sets)
}

/// The rows that any segment has in one of these sets.
fn rows_in(index: &[Stored], sets: Range<usize>) -> Query<'_> {
    Query::any(index.chunks(SETS).flat_map(|segment| &segment[sets.clone()]))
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

fn search(index: &[Stored], table: &[Segment], request: &Request) -> Page {
    let prices = table.iter().map(|segment| {
        Query::matching_from(segment.first_row, &segment.price, request.price.clone())
    });
    let in_stock = rows_in(index, request.brands.clone()) - rows_in(index, SOLD_OUT..SETS);
    // The count and the facets both need every hit, so the query is evaluated once, into a set.
    let hits = (in_stock & Query::any(prices)).to_bitmap();
    let colours = index.chunks(SETS).flat_map(|segment| &segment[BRANDS..][..COLOURS]);
    let counts = Query::from(&hits).intersection_lens(colours);
    Page {
        count: hits.len(),
        newest: hits.iter().rev().take(20).collect(),
        per_colour: (0..COLOURS)
            .map(|colour| counts.iter().skip(colour).step_by(COLOURS).sum())
            .collect(),
    }
}

fn scan(table: &[Segment], request: &Request) -> Page {
    let mut page = Page { count: 0, newest: Vec::new(), per_colour: vec![0; COLOURS] };
    for segment in table.iter().rev() {
        for row in (0..SEGMENT_ROWS as usize).rev() {
            if request.brands.contains(&segment.brand[row].into())
                && segment.is_sold_out[row] == 0
                && request.price.contains(&segment.price[row])
            {
                page.count += 1;
                page.newest.extend((page.count <= 20).then_some(segment.first_row + row as u32));
                page.per_colour[usize::from(segment.colour[row])] += 1;
            }
        }
    }
    page
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

fn main() -> Result<(), Box<dyn Error>> {
    let table = Vec::from_iter((0..SEGMENTS).map(generate_segment));
    let bytes: Vec<u8> =
        table.iter().flat_map(index_segment).flat_map(|set| set.to_bytes()).collect();
    let path = std::env::temp_dir().join(format!("uproar-index-{}.bin", std::process::id()));
    fs::write(&path, &bytes)?;

    let (sets, opening) = timed(|| open(&path));
    let sets = sets?;
    println!("back end: {}", Backend::active());
    println!("mapped and validated {} sets, {} bytes, in {opening:.1?}", sets.len(), bytes.len());

    for request in [
        Request { brands: 0..BRANDS, price: 10.0..50.0 },
        Request { brands: 1..4, price: 0.0..100.0 },
        Request { brands: 39..40, price: 199.0..200.0 },
    ] {
        let (page, searching) = timed(|| search(&sets, &table, &request));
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
