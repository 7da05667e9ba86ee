//! Every kind of operand in every role, and subsets of each.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;
use uproar::*;

use crate::common::{Model, rounds, shapes};

macro_rules! width {
    ($module:ident, $set:ident, $view:ident, $stored:ident, $query:ident, $operand:ident, $fresh:path, $probe:path, |$plain:ident| $extra:expr) => {
        mod $module {
            use super::*;

            fn check_methods(set: &impl $operand, same: &$set, other: &$set, rng: &mut Rng) {
                let (x, n) = ($probe(rng), rng.u32(..9000).into());
                assert_eq!(
                    (set.len(), set.is_empty(), set.min(), set.max()),
                    (same.len(), same.is_empty(), same.min(), same.max())
                );
                assert_eq!(
                    (set.contains(x), set.rank(x), set.select(n)),
                    (same.contains(x), same.rank(x), same.select(n))
                );
                assert!(set.iter().eq(same) && set.query().into_iter().eq(same));
                assert_eq!(
                    [other & set, other | set, other ^ set, other - set],
                    [other & same, other | same, other ^ same, other - same]
                );
                assert_eq!(other.clone() ^ set, other ^ same);
                assert_eq!(&$set::at_least(2, [set, set]), same);
                assert_eq!(other.query().intersection_lens([set]), [other.intersection_len(same)]);
            }

            #[test]
            fn each_kind_in_each_role() {
                let rng = &mut Rng::with_seed(38);
                for _ in rounds(8) {
                    let (set, other) = ($fresh(rng), $fresh(rng));
                    let (bytes, other_bytes) = (set.to_bytes(), other.to_bytes());
                    let ($plain, other_view) =
                        ($view::new(&bytes).unwrap(), $view::new(&other_bytes).unwrap());
                    let stored = $stored::new(Arc::<[u8]>::from(&bytes[..])).unwrap();
                    macro_rules! roles {
                        ($made:expr) => {{
                            let (operand, difference) = ($made, &set - &other);
                            check_methods(&operand, &set, &other, rng);
                            assert!(
                                &operand - &other == difference
                                    && &operand - other_view == difference
                            );
                            assert_eq!((&operand - other.query()).len(), difference.len());
                            assert_eq!(
                                other_view.intersection_len(&operand),
                                other.intersection_len(&set)
                            );
                            assert_eq!($query::any([&operand, &operand]).len(), set.len());
                            assert_eq!([&operand, &operand].union(), set);
                            assert_eq!([Ok::<_, ()>(operand)].intersection(), Ok(set.clone()));
                        }};
                    }
                    roles!(set.clone());
                    roles!(Box::new(set.clone()));
                    roles!(Rc::new($plain));
                    roles!(Arc::new(set.clone()));
                    roles!(Arc::new(stored.clone()));
                    roles!($stored::from_trusted(&bytes).unwrap());
                    roles!($extra);
                    assert!(stored == set && stored.as_ref() == $plain.as_ref());
                    assert_eq!($set::from($plain).to_vec(), set.to_vec());
                }
            }

            #[test]
            fn subsets() {
                let rng = &mut Rng::with_seed(39);
                for _ in rounds(30) {
                    let set = $fresh(rng);
                    let (model, bytes) = (Model::from_sorted(&set), set.to_bytes());
                    let $plain = $view::from_trusted(&bytes).unwrap();
                    for _ in rounds(10) {
                        let first = $probe(rng);
                        let last = if rng.bool() {
                            $probe(rng)
                        } else {
                            first.saturating_add(shapes::reach(rng).into())
                        };
                        let expected = if first <= last {
                            model.within(first.into(), last.into())
                        } else {
                            Model::default()
                        };
                        for subset in [
                            set.subset(first..=last),
                            $plain.subset(first..=last),
                            $extra.subset(first..=last),
                        ] {
                            subset.internal_validate().unwrap();
                            assert_eq!(Model::from_sorted(&subset), expected);
                        }
                        let (offset, limit) = (rng.u64(..set.len() + 2), shapes::reach(rng));
                        let expected = Model::from_sorted(
                            model.values().skip(offset as usize).take(limit as usize),
                        );
                        let ranks = offset..offset + u64::from(limit);
                        assert_eq!(Model::from_sorted(set.subset_by_rank(ranks.clone())), expected);
                        assert_eq!(Model::from_sorted($plain.subset_by_rank(ranks)), expected);
                    }
                    assert!(
                        set.subset(..) == set
                            && set.subset_by_rank(..) == set
                            && set.subset_by_rank(1 << 40..).is_empty()
                    );
                }
            }

            /// Having the trait in scope must not shorten a borrow, or change a type.
            #[test]
            fn iterators_outlive_what_they_were_reached_through() {
                let set = $set::from([1, 2, 5]);
                let bytes = set.to_bytes();
                let mut values = {
                    let inner = &set;
                    <&$set as $operand>::iter(&inner)
                };
                let gaps = {
                    let view = $view::new(&bytes).unwrap();
                    view.gaps(..6)
                };
                assert_eq!(values.next_range(), Some(1..=2));
                assert!(gaps.eq([0..=0, 3..=4]));
            }
        }
    };
}

width!(
    bitmaps,
    RoaringBitmap,
    RoaringView,
    StoredBitmap,
    Query,
    BitmapOperand,
    shapes::bitmap,
    shapes::probe,
    |view| view
);
width!(
    treemaps,
    RoaringTreemap,
    RoaringTreemapView,
    StoredTreemap,
    TreemapQuery,
    TreemapOperand,
    shapes::treemap,
    shapes::treemap_probe,
    |view| view.indexed()
);

#[test]
fn a_bitmap_widens() {
    for set in [RoaringBitmap::new(), shapes::bitmap(&mut Rng::with_seed(40))] {
        let wide = RoaringTreemap::from(set.clone());
        wide.internal_validate().unwrap();
        assert!(wide.iter().eq(set.iter().map(u64::from)));
    }
}
