//! Claims about simulations.
