//! Running totals over a set that does not change.

mod bitmap;
mod chunks;
mod treemap;

pub use bitmap::RankIndex;
pub use treemap::TreemapRankIndex;
