//! The exact route.
