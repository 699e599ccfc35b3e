//! The letters of the NIST Digital Library of Mathematical Functions.

pub const ROWS: &[(&str, &str)] = &[("K(k)", "ellipk(k^2)"), ("E(k)", "ellipe(k^2)")];
