//! Times the whole API in uproar, `roaring` and CRoaring, and prints uproar's lead.

#[path = "../common/mod.rs"]
mod common;

#[macro_use]
mod rows;

mod chart;
mod floors;
mod input;
mod libraries;
mod sixteen;
mod table;

use common::args::Args;
use common::data::{self, Data};
use common::library::{CRoaring, Library, Roaring, Uproar};
use common::timing::race;
use common::{machine, print_heading};
use input::{Input, TREEMAP_KINDS};
use libraries::{c, ours, rust};
use sixteen::pass;
use table::{Table, summarize};

const TABLES: [&str; 6] =
    ["sixteen", "bitmap", "treemap", "bitmap-view", "treemap-view", "patterns"];

/// Whether it is built with only the first two tables, which takes a third of the time.
const QUICK: bool = option_env!("PEERS_QUICK").is_some();

fn race_the_sixteen(table: &mut Table, args: &Args, data: &Data) {
    let runs = !args.no_runs;
    let (ours, rust, c) = (
        Uproar::prepare(&data.sets, runs),
        Roaring::prepare(&data.sets, runs),
        CRoaring::prepare(&data.sets, runs),
    );
    for (name, operation) in sixteen::ALL.iter().copied().filter(|(name, _)| args.wants_row(name)) {
        let expected = pass::<_, true>(operation, &data.sets, &ours)(0);
        let agrees = [
            true,
            pass::<_, true>(operation, &data.sets, &rust)(0) == expected,
            pass::<_, true>(operation, &data.sets, &c)(0) == expected,
        ];
        assert!(
            agrees[1..].contains(&true),
            "{name} on {}: neither peer agrees with our answer",
            data.name
        );
        if args.list {
            println!("{}\t{name}", table.name);
            continue;
        }
        let timings = race([
            pass::<_, false>(operation, &data.sets, &ours),
            pass::<_, false>(operation, &data.sets, &rust),
            pass::<_, false>(operation, &data.sets, &c),
        ]);
        table.record(
            name,
            &data.name,
            &[0, 1, 2].map(|library| agrees[library].then_some(timings[library].nanos)),
        );
    }
}

/// The rows of owned sets and of views, for one data set of one width.
macro_rules! race_width {
    ($args:expr, $input:expr, $width:ident, $owned:expr, $viewed:expr, $our_views:path, $c_views:path) => {{
        let (input, name) = (&$input, &$input.name);
        let (a, b, c) = (
            ours::$width::Owned::new(input),
            rust::$width::Owned::new(input),
            c::$width::Owned::new(input),
        );
        if $args.wants($owned.name) {
            $owned.race(
                $args,
                name,
                &[&|rows| a.rows(input, rows), &|rows| b.rows(input, rows), &|rows| {
                    c.rows(input, rows)
                }],
            );
        }
        if !QUICK && $args.wants($viewed.name) {
            $viewed.race(
                $args,
                name,
                &[&|rows| $our_views(&a, input, rows), &|rows| $c_views(&c, input, rows)],
            );
        }
    }};
}

/// As a local of `main` it fixes where in a page the stack lies, which would otherwise follow the size
/// of the environment. That changes how many instructions `memset` takes: QEMU's clears blocks of 512 bytes.
#[repr(align(4096))]
struct StackAnchor {
    _byte: u8,
}

fn main() {
    std::hint::black_box(&mut StackAnchor { _byte: 0 });
    let args = &Args::parse();
    args.only(&TABLES.map(|name| (name, ())));
    let mut tables = TABLES.map(Table::new);
    let [sixteen, bitmap, treemap, bitmap_view, treemap_view, patterns] = &mut tables;
    let wants_bitmaps = args.wants(bitmap.name) || args.wants(bitmap_view.name);
    for data in
        &if wants_bitmaps || args.wants(sixteen.name) { data::load(args, true) } else { Vec::new() }
    {
        if args.wants(sixteen.name) {
            race_the_sixteen(sixteen, args, data);
        }
        if wants_bitmaps {
            let input = Input::of(data, !args.no_runs);
            race_width!(
                args,
                input,
                bitmap,
                bitmap,
                bitmap_view,
                ours::bitmap_view::rows,
                c::bitmap::viewed::rows
            );
        }
    }
    if !QUICK && (args.wants(treemap.name) || args.wants(treemap_view.name)) {
        for kind in TREEMAP_KINDS {
            let input = Input::generate(kind, args);
            race_width!(
                args,
                input,
                treemap,
                treemap,
                treemap_view,
                ours::treemap_view::rows,
                c::treemap::view_rows
            );
        }
    }
    if !QUICK && args.wants(patterns.name) {
        patterns.race(
            args,
            "its own data",
            &[
                &ours::bitmap::patterns::rows,
                &rust::bitmap::patterns::rows,
                &c::bitmap::patterns::rows,
            ],
        );
        let libraries: [table::Library<'_>; 3] = [
            &ours::treemap::treemap_patterns::rows,
            &rust::treemap::treemap_patterns::rows,
            &c::treemap::treemap_patterns::rows,
        ];
        patterns.race(args, "its own data", &libraries);
    }

    if args.list {
        return;
    }
    println!("\nThe faster peer over uproar. {}.", machine());
    tables.iter().for_each(Table::print);
    print_heading(
        "Summary",
        ["cells", "mean", "median", "below 0.95", "lowest cell", "lowest row"],
    );
    tables.chunks(1).for_each(|table| summarize(table[0].name, table));
    summarize("all but the sixteen", &tables[1..]);
    summarize("all", &tables);
    args.write_chart("peers.svg", &chart::draw(&tables));
    if let Some(path) = &args.record {
        floors::record(&tables, path);
    }
    if args.hold.as_ref().is_some_and(|path| !floors::hold(&tables, path)) {
        std::process::exit(1);
    }
}
