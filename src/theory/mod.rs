//! Projection, averaging and the harmonic mean.
