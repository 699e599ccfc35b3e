//! Grids to rows.
