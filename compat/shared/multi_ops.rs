//! Operations on everything that an iterator yields.

/// As uproar's `MultiOps`.
pub trait MultiOps<T>: IntoIterator<Item = T> {
    /// The set type, in a `Result` if the items are.
    type Output;

    /// The values that are in any set.
    fn union(self) -> Self::Output;

    /// The values that are in every set.
    fn intersection(self) -> Self::Output;

    /// The values of the first set that are in no other.
    fn difference(self) -> Self::Output;

    /// The values that are in an odd number of the sets.
    fn symmetric_difference(self) -> Self::Output;
}

/// `$unwrap` makes uproar's item of ours, and `$wrap` our output of uproar's.
macro_rules! methods {
    ($unwrap:expr, $wrap:expr) => {
        methods!($unwrap, $wrap, union intersection difference symmetric_difference);
    };
    ($unwrap:expr, $wrap:expr, $($method:ident)*) => {$(
        fn $method(self) -> Self::Output {
            $wrap(uproar::MultiOps::$method(self.into_iter().map($unwrap)))
        }
    )*};
}

/// `$own` and `$lend` make uproar's set of an owned and a borrowed `$set`, and `$wrap` goes back.
macro_rules! multi_ops {
    ($set:ident, $own:expr, $lend:expr, $wrap:expr) => {
        impl<I: IntoIterator<Item = $set>> crate::MultiOps<$set> for I {
            type Output = $set;
            methods!($own, $wrap);
        }

        impl<'a, I: IntoIterator<Item = &'a $set>> crate::MultiOps<&'a $set> for I {
            type Output = $set;
            methods!($lend, $wrap);
        }

        impl<I: IntoIterator<Item = Result<$set, E>>, E> crate::MultiOps<Result<$set, E>> for I {
            type Output = Result<$set, E>;
            methods!(|set| set.map($own), |all| Result::map(all, $wrap));
        }

        impl<'a, I: IntoIterator<Item = Result<&'a $set, E>>, E>
            crate::MultiOps<Result<&'a $set, E>> for I
        {
            type Output = Result<$set, E>;
            methods!(|set| set.map($lend), |all| Result::map(all, $wrap));
        }
    };
}
