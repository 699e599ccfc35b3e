//! The arguments that choose a medium.
