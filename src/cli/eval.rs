//! `frontproof eval`.

use super::Status;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> Result<Status> {
    Err(Error::input("`eval` is not available"))
}
