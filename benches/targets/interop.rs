//! Reading other systems' formats, against reading the same sets in the portable one.

use std::hint::black_box;

use uproar::RoaringTreemap;
use uproar::interop::{clickhouse, deletion_vector, doris, frozen, java, native};

use crate::common::data::Data;
use crate::common::library::{Library, Uproar};
use crate::common::passes::over_each;
use crate::common::timing::race_agreeing;
use crate::common::{print_heading, print_row};

type Read = fn(&[u8]) -> u64;

pub fn report(all: &[Data]) {
    let columns = [
        "deletion vector",
        "inline",
        "java",
        "clickhouse64",
        "doris",
        "native",
        "frozen",
        "clickhouse32",
    ];
    print_heading("Read over a portable read, with any checksum", columns);
    for data in all {
        let bitmaps = Uproar::prepare(&data.sets, true);
        let treemaps = Vec::from_iter(
            bitmaps.iter().map(|set| RoaringTreemap::from_bitmaps([(0, set.clone())])),
        );
        let of_bitmaps = |write: fn(&Uproar) -> Vec<u8>| Vec::from_iter(bitmaps.iter().map(write));
        let of_treemaps =
            |write: fn(&RoaringTreemap) -> Vec<u8>| Vec::from_iter(treemaps.iter().map(write));
        let (portable32, portable64) =
            (of_bitmaps(Uproar::to_bytes), of_treemaps(RoaringTreemap::to_bytes));
        let bitmap: (_, Read) = (&portable32, |bytes| Uproar::from_bytes(bytes).unwrap().0.len());
        let treemap: (_, Read) =
            (&portable64, |bytes| RoaringTreemap::from_bytes(bytes).unwrap().0.len());
        let checked: (_, Read) = (&portable64, |bytes| {
            (black_box(crc32fast::hash(bytes)), RoaringTreemap::from_bytes(bytes).unwrap().0.len())
                .1
        });
        let formats: [(_, Read, _); 8] = [
            (
                of_treemaps(|set| deletion_vector::write(set).unwrap()),
                |bytes| deletion_vector::read(bytes).unwrap().0.len(),
                checked,
            ),
            (
                of_treemaps(|set| deletion_vector::write_z85(set).unwrap().0.into()),
                |bytes| {
                    deletion_vector::read_z85(std::str::from_utf8(bytes).unwrap()).unwrap().len()
                },
                treemap,
            ),
            (
                of_treemaps(|set| java::write(set).unwrap()),
                |bytes| java::read(bytes).unwrap().0.len(),
                treemap,
            ),
            (
                of_treemaps(|set| clickhouse::write64(set).unwrap()),
                |bytes| clickhouse::read64(bytes).unwrap().0.len(),
                treemap,
            ),
            (
                of_treemaps(|set| doris::write(set).unwrap()),
                |bytes| doris::read(bytes).unwrap().0.len(),
                treemap,
            ),
            (
                of_bitmaps(|set| native::write(set).unwrap()),
                |bytes| native::read(bytes).unwrap().0.len(),
                bitmap,
            ),
            (
                of_bitmaps(|set| frozen::write(set).unwrap()),
                |bytes| frozen::read(bytes).unwrap().len(),
                bitmap,
            ),
            (
                of_bitmaps(|set| clickhouse::write32(set).unwrap()),
                |bytes| clickhouse::read32(bytes).unwrap().0.len(),
                bitmap,
            ),
        ];
        let ratios = formats.iter().map(|(written, read, (portable, read_portable))| {
            let [theirs, ours] = race_agreeing([
                over_each(written, |bytes| read(bytes)),
                over_each(portable, |bytes| read_portable(bytes)),
            ]);
            theirs / ours
        });
        print_row(&data.name, ratios);
    }
}
