//! Equations and labels of a manuscript.
