//! Named quantities.
