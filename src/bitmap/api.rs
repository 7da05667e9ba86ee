//! Gives `RoaringBitmap` and its iterators their methods, from the files of `src/api`.

// The first lines of the examples.
macro_rules! import {
    () => {
        "use uproar::RoaringBitmap as Set;"
    };
}
macro_rules! let_set {
    ($name:ident = $values:expr) => {
        concat!(
            "let ",
            stringify!($name),
            " = uproar::RoaringBitmap::from(",
            stringify!($values),
            ");"
        )
    };
}

macro_rules! if_64_bits {
    ($($item:tt)*) => {};
}

#[path = "../api"]
mod set {
    use crate::api::width::bitmap::*;
    use crate::bitmap::{IntoIter, Iter};

    type This<'a> = Set;
    const NAME: &str = "RoaringBitmap";

    // In the order of the page. Blank lines keep rustfmt from sorting them.
    mod create;

    mod insert;

    mod remove;

    mod lookups;

    mod iterate;

    mod gaps;

    mod export;

    mod comparisons;

    mod combine;

    mod many;

    mod bytes;

    mod upkeep;

    mod content;
    mod operators;
}

#[path = "../api"]
mod iter {
    use crate::api::width::bitmap::Value;

    type This<'a> = crate::bitmap::Iter<'a>;
    const NAME: &str = "Iter";

    macro_rules! let_values {
        ($values:expr) => {
            concat!(let_set!(set = $values), "\nlet mut values = set.iter();")
        };
    }

    mod iterator;
}

#[path = "../api"]
mod into_iter {
    use crate::api::width::bitmap::Value;

    type This<'a> = crate::bitmap::IntoIter;
    const NAME: &str = "IntoIter";

    macro_rules! let_values {
        ($values:expr) => {
            concat!(let_set!(set = $values), "\nlet mut values = set.into_iter();")
        };
    }

    mod iterator;
}
