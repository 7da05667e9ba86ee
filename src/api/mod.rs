//! The public methods, each written and documented once, as plain Rust.
//!
//! Apart from the modules below, a file here is not a module of `api`. Each type that has its methods
//! mounts it, in a `#[path = "../api"] mod`, and there says what these names stand for:
//!
//! | Name | Stands for |
//! |---|---|
//! | `This<'a>`, `NAME` | the type that mounts the file, and its name |
//! | `Set`, `Value`, `Operand` and the rest of [`width`] | the owned set of that width, `u32` or `u64`, … |
//! | `Iter`, `IntoIter` | the iterators over the type that mounts the file |
//! | `Directory`, `new_view`, `new_iter` | for a view: what it wraps, and the constructors of itself and its iterator |
//! | `import!()`, `import_view!()`, `let_set!(…)`, `let_values!(…)` | the first lines of an example, for that type |
//! | `if_64_bits!(…)` | items that only that width has |
//!
//! A type's page shows the files in the order in which it mounts them.

#![forbid(unsafe_code)]

pub mod bounds;
pub mod error;
#[cfg(feature = "alloc")]
pub mod multi_ops;
pub mod width;
