//! Expressions as source code.
