//! Finished results, for people and for programs.
