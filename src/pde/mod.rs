//! The PDE route.
