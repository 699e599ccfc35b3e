//! Drafts of derivation files.
