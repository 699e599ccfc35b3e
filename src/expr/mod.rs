//! Expressions: the tree, its parser and its printers.

mod arithmetic;
pub mod catalogue;
mod define;
mod derivative;
pub mod emit;
mod example;
mod finite;
mod fold;
mod func;
mod identifier;
mod layered;
mod matrix;
pub mod name;
mod parse;
mod print;
mod sign;
mod statement;
mod tree;
mod variation;
mod walk;

pub use catalogue::Singularity;
pub use define::{Definition, Definitions, Meaning, Tie};
pub use fold::fold;
pub use func::Func;
pub use layered::Layered;
pub use parse::{
    Alternative, Head, Notation, Parsed, Scope, Unknown, fingerprint, parse, parse_approach, parse_function,
    parse_head, parse_statement,
};
pub use sign::Sign;
pub use statement::{Relation, Statement};
pub use tree::{Branch, Constant, Expr, Kind, Linear, Name, Over, Rounded, Side};

/// Room for the recursion over the deepest expression that the limits allow.
pub const STACK_BYTES: usize = 64 << 20;
