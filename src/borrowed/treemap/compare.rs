//! Comparisons and counts between two sets, piece by piece.

use core::convert::Infallible;

use super::Buckets;
use super::pieces::Piece::{self, Bucket, Values};
use super::pieces::zip;
use crate::arch::Operator;
use crate::arch::sparse::count_common;
use crate::arch::tuning::SPARSE;
use crate::borrowed::bitmap::{BitmapSource, compare, lookup};
use crate::borrowed::sparse;

/// How many of the values a bucket has, which is theirs.
fn count_in(values: &[u64], bucket: &impl BitmapSource) -> u64 {
    values.iter().filter(|&&value| lookup::contains(bucket.parts(), value as u32)).count() as u64
}

/// How many values two pieces have in common, which are not both buckets.
#[inline]
fn count_listed(a: &Piece<'_, impl BitmapSource>, b: &Piece<'_, impl BitmapSource>) -> u64 {
    match (a, b) {
        _ if !SPARSE => 0,
        (Values(a), Values(b)) => count_common(a, b) as u64,
        (Values(a), Bucket(b)) => count_in(a, b),
        (Bucket(a), Values(b)) => count_in(b, a),
        (Bucket(_), Bucket(_)) => unreachable!(),
    }
}

/// Whether `holds` for each pair of pieces that matters to `operator`.
#[inline(always)]
fn all<A: Buckets, B: Buckets>(
    operator: Operator,
    a: A,
    b: B,
    holds: impl Fn(Piece<'_, A::Set>, Piece<'_, B::Set>) -> bool,
) -> bool {
    zip(operator, &mut a.buckets(), &mut b.buckets(), |_, a, b| holds(a, b).then_some(()).ok_or(()))
        .is_ok()
}

pub fn intersection_len(a: impl Buckets, b: impl Buckets) -> u64 {
    let mut count = 0;
    let Ok(()) =
        zip::<_, _, Infallible>(Operator::And, &mut a.buckets(), &mut b.buckets(), |_, a, b| {
            count += match (&a, &b) {
                (Bucket(full), _) if full.parts().is_known_full() => b.len(),
                (_, Bucket(full)) if full.parts().is_known_full() => a.len(),
                (Bucket(a), Bucket(b)) => compare::intersection_len(a.parts(), b.parts()),
                _ => count_listed(&a, &b),
            };
            Ok(())
        });
    count
}

pub fn is_disjoint(a: impl Buckets, b: impl Buckets) -> bool {
    all(Operator::And, a, b, |a, b| match (&a, &b) {
        (Bucket(a), Bucket(b)) => compare::is_disjoint(a.parts(), b.parts()),
        (Values(a), Values(b)) if SPARSE => sparse::is_disjoint(a, b),
        _ => count_listed(&a, &b) == 0,
    })
}

pub fn is_subset(a: impl Buckets, b: impl Buckets) -> bool {
    a.total() <= b.total()
        && all(Operator::AndNot, a, b, |a, b| match (&a, &b) {
            (Bucket(a), Bucket(b)) => {
                b.parts().is_known_full() || compare::is_subset(a.parts(), b.parts())
            }
            (Values(a), Values(b)) if SPARSE => sparse::is_subset(a, b),
            _ => SPARSE && count_listed(&a, &b) == a.len(),
        })
}

pub fn equal(a: impl Buckets, b: impl Buckets) -> bool {
    a.total() == b.total()
        && all(Operator::Xor, a, b, |a, b| match (&a, &b) {
            (Bucket(a), Bucket(b)) => {
                let (a, b) = (a.parts(), b.parts());
                a.is_known_full() && b.is_known_full() || compare::equal(a, b)
            }
            (Values(a), Values(b)) if SPARSE => a == b,
            _ => SPARSE && a.len() == b.len() && count_listed(&a, &b) == a.len(),
        })
}
