//! A set of either width as the sorted points where membership changes. Simple enough to trust,
//! and compact enough for whole universes.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model(Vec<u128>);

impl Model {
    pub fn range(first: u64, last: u64) -> Self {
        Self(if first <= last { vec![first.into(), u128::from(last) + 1] } else { vec![] })
    }

    /// From inclusive ranges in rising order, which may touch.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (u64, u64)>) -> Self {
        let mut edges = Vec::new();
        for (first, last) in ranges {
            assert!(edges.last() <= Some(&first.into()) && first <= last, "values out of order");
            if edges.pop_if(|end| *end == first.into()).is_none() {
                edges.push(first.into());
            }
            edges.push(u128::from(last) + 1);
        }
        Self(edges)
    }

    pub fn from_sorted<V: Into<u64>>(values: impl IntoIterator<Item = V>) -> Self {
        Self::from_ranges(values.into_iter().map(V::into).map(|value| (value, value)))
    }

    pub fn combine(&self, other: &Self, keep: impl Fn(bool, bool) -> bool) -> Self {
        let (mut edges, mut i, mut j) = (Vec::new(), 0, 0);
        while let Some(&edge) = self.0.get(i).into_iter().chain(other.0.get(j)).min() {
            i += usize::from(self.0.get(i) == Some(&edge));
            j += usize::from(other.0.get(j) == Some(&edge));
            if keep(i % 2 == 1, j % 2 == 1) != (edges.len() % 2 == 1) {
                edges.push(edge);
            }
        }
        Self(edges)
    }

    pub fn within(&self, first: u64, last: u64) -> Self {
        self.combine(&Self::range(first, last), |a, b| a && b)
    }

    pub fn shifted(&self, by: i64) -> Self {
        self.shifted_within(by.into(), u32::MAX.into())
    }

    pub fn shifted_within(&self, by: i128, max: u64) -> Self {
        let moved = self.ranges().map(|(first, last)| {
            ((first as i128 + by).max(0), (last as i128 + by).min(max.into()))
        });
        Self::from_ranges(
            moved
                .filter(|(first, last)| first <= last)
                .map(|(first, last)| (first as u64, last as u64)),
        )
    }

    pub fn ranges(&self) -> impl DoubleEndedIterator<Item = (u64, u64)> {
        self.0.chunks(2).map(|edge| (edge[0] as u64, (edge[1] - 1) as u64))
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = u64> {
        self.ranges().flat_map(|(first, last)| first..=last)
    }

    pub fn len(&self) -> u64 {
        self.ranges().map(|(first, last)| last - first + 1).sum()
    }

    pub fn contains(&self, value: u64) -> bool {
        self.0.partition_point(|&edge| edge <= value.into()) % 2 == 1
    }

    pub fn select(&self, mut rank: u64) -> Option<u64> {
        self.ranges().find_map(|(first, last)| {
            let found = (rank <= last - first).then(|| first + rank);
            rank = rank.saturating_sub(last - first + 1);
            found
        })
    }
}
