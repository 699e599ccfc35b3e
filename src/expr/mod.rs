//! Expressions: the tree, its parser and its printers.

mod emit;
mod func;
mod tree;
mod walk;

pub use func::Func;
pub use tree::{Constant, Expr, Kind, Name, Over, Side};
