//! `frontproof table`.

use super::Status;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Status> {
    Err(Error::input("`table` is not available"))
}
