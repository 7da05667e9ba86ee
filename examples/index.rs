//! A bitmap index over four million generated orders: one set of row numbers per column value.
//!
//! Run it with `cargo run --release --example index`.

use std::time::{Duration, Instant};

use uproar::{Backend, Query, RoaringBitmap};

const ROWS: u32 = 4_000_000;
const COUNTRIES: usize = 40;
const DAYS: usize = 365;

const PAID: usize = 0;
const SHIPPED: usize = 1;
const REFUNDED: usize = 2;

struct Order {
    country: usize,
    day: usize,
    status: usize,
}

/// Orders arrive by date, a few countries dominate, and refunds are rare.
fn generate_orders() -> Vec<Order> {
    let mut rng = fastrand::Rng::with_seed(2024);
    let order = |row: u32| Order {
        country: (rng.f64().powi(3) * COUNTRIES as f64) as usize,
        day: (u64::from(row) * DAYS as u64 / u64::from(ROWS)) as usize,
        status: match rng.u8(..100) {
            0 => REFUNDED,
            1..30 => PAID,
            _ => SHIPPED,
        },
    };
    (0..ROWS).map(order).collect()
}

/// For each value of a column, the rows that have it.
fn index_column(
    orders: &[Order],
    distinct: usize,
    column: fn(&Order) -> usize,
) -> Vec<RoaringBitmap> {
    let mut sets = vec![RoaringBitmap::new(); distinct];
    for (row, order) in (0..).zip(orders) {
        sets[column(order)].insert(row);
    }
    for set in &mut sets {
        // Turns consecutive rows into runs, and frees the room left over from growing.
        set.optimize();
    }
    sets
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let start = Instant::now();
    (work(), start.elapsed())
}

/// Answers a query from the index, and checks it against a scan of the table.
fn answer(title: &str, orders: &[Order], query: Query<'_>, matches: impl Fn(&Order) -> bool) {
    let (count, counting) = timed(|| query.len());
    let (page, paging): (Vec<u32>, _) = timed(|| query.iter().take(20).collect());
    let (expected, scanned): (Vec<u32>, _) =
        timed(|| (0..ROWS).filter(|&row| matches(&orders[row as usize])).collect());
    assert_eq!(query.to_bitmap().to_vec(), expected, "the index and the scan disagree");
    assert_eq!((count, &page[..]), (expected.len() as u64, &expected[..expected.len().min(20)]));
    println!(
        "{title:<42} {count:>7} rows   count {counting:>7.1?}   first 20 {paging:>7.1?}   scan {scanned:>7.1?}"
    );
}

fn main() {
    println!("back end: {}", Backend::active());
    let orders = generate_orders();
    let ([country, day, status], building) = timed(|| {
        [
            index_column(&orders, COUNTRIES, |order| order.country),
            index_column(&orders, DAYS, |order| order.day),
            index_column(&orders, 3, |order| order.status),
        ]
    });
    println!("indexed {ROWS} rows in {building:.1?}\n");
    for (name, sets) in [("country", &country), ("day", &day), ("status", &status)] {
        let bytes: usize = sets.iter().map(RoaringBitmap::serialized_size).sum();
        let bits_per_row = 8.0 * bytes as f64 / f64::from(ROWS);
        println!(
            "{name:<8} {:>4} sets {bytes:>9} bytes {bits_per_row:>7.3} bits per row",
            sets.len()
        );
    }
    println!();

    answer(
        "refunded in country 0",
        &orders,
        Query::from(&status[REFUNDED]) & &country[0],
        |order| order.status == REFUNDED && order.country == 0,
    );
    answer("country 3 or 7", &orders, Query::any([&country[3], &country[7]]), |order| {
        order.country == 3 || order.country == 7
    });
    answer(
        "not shipped, first quarter, country 1 or 2",
        &orders,
        (Query::any(&day[..90]) & Query::any(&country[1..=2])) - &status[SHIPPED],
        |order| {
            order.status != SHIPPED && order.day < 90 && (order.country == 1 || order.country == 2)
        },
    );
    answer(
        "paid on day 200 in country 5",
        &orders,
        // The query starts from whichever operand is smallest in each chunk.
        Query::all([&status[PAID], &day[200], &country[5]]),
        |order| order.status == PAID && order.day == 200 && order.country == 5,
    );
    println!("\nevery answer matches the scan");
}
