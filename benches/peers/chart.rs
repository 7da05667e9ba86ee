//! The headline chart: a bar for each table's mean lead, and a dot for each cell.

use crate::common::svg::{COLOURS, FAINT, INK, Svg};
use crate::common::{figure, geometric_mean, machine};
use crate::table::Table;

const LEFT: f64 = 100.0;
const WIDTH: f64 = 590.0;
/// Greater leads are drawn at the edge.
const TOP_LEAD: f64 = 32.0;
const TOP: f64 = 62.0;
const ROW: f64 = 44.0;

pub fn draw(tables: &[Table]) -> String {
    let rows = Vec::from_iter(
        tables.iter().map(|table| (table.name, Vec::from_iter(table.cells().map(|cell| cell.0)))),
    );
    let leads = || rows.iter().flat_map(|row| row.1.iter().copied());
    let (low, high) = (leads().fold(0.5, f64::min).log2().floor(), TOP_LEAD.log2());
    let x = |lead: f64| LEFT + WIDTH * (lead.min(TOP_LEAD).log2() - low) / (high - low);
    let bottom = TOP + ROW * rows.len() as f64;

    let mut svg = Svg::new(760.0, bottom + 50.0);
    let title = format!(
        "uproar's speed over the faster of roaring and CRoaring: {}× overall",
        figure(geometric_mean(leads()))
    );
    svg.text((12.0, 24.0), 15, "start", &title);
    svg.text((12.0, 44.0), 11, "start", &machine());
    for lead in (low as i32..=high as i32).map(|power| 2f64.powi(power)) {
        svg.line(&[(x(lead), TOP), (x(lead), bottom)], 1.0, if lead == 1.0 { INK } else { FAINT });
        svg.text((x(lead), bottom + 15.0), 11, "middle", &format!("{lead}×"));
    }
    for (row, (name, leads)) in rows.iter().enumerate() {
        let (y, mean) = (TOP + ROW * (row as f64 + 0.5), geometric_mean(leads.iter().copied()));
        svg.text((LEFT - 10.0, y + 4.0), 12, "end", name);
        svg.rectangle((x(mean.min(1.0)), y - 18.0), ((x(mean) - x(1.0)).abs(), 36.0), "#9ecae9");
        for (index, &lead) in leads.iter().enumerate() {
            svg.dot(
                (x(lead), y + (index * 13 % 31) as f64 - 15.0),
                1.5,
                COLOURS[usize::from(lead < 1.0)],
            );
        }
        svg.text((748.0, y + 4.0), 12, "end", &format!("{}×", figure(mean)));
    }
    svg.text(
        (LEFT + WIDTH / 2.0, bottom + 38.0),
        11,
        "middle",
        "Bars are geometric means; each dot is one operation on one data set. Left of 1× a peer is faster.",
    );
    svg.finish()
}
