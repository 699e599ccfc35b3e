//! The certified route.
