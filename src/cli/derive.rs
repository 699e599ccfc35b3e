//! `frontproof derive`.

use super::model::{ModelArgs, assignments, refuse_option};
use super::{Status, note, print, warn};
use crate::Result;
use crate::quantity::{Language, derive_at};

#[derive(clap::Args)]
pub struct Args {
    /// An integral, a limit or a quantity such as H5, or a formula in them
    #[arg(allow_hyphen_values = true)]
    expr: String,
    /// A condition such as '0 < a < 1'. A symbol without one is real
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    assume: Vec<String>,
    /// An exact value for a name
    #[arg(long, value_name = "NAME=VALUE")]
    at: Vec<String>,
    /// Keep u1, u3, k and D as symbols
    #[arg(long)]
    general: bool,
    #[arg(long, value_enum, default_value_t = Emit::Text)]
    emit: Emit,
    #[command(flatten)]
    model: ModelArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Emit {
    Text,
    Latex,
    Sympy,
    Mathematica,
    C,
    Rust,
}

pub fn run(args: Args) -> Result<Status> {
    refuse_option(&args.expr)?;
    let assumed: Vec<&str> = args.assume.iter().map(String::as_str).collect();
    let form = derive_at(&args.expr, &args.model.vocabulary()?, &assumed, &assignments(&args.at)?, args.general)?;
    form.warnings.iter().for_each(warn);
    let text = form.emit(match args.emit {
        Emit::Text => Language::Text,
        Emit::Latex => Language::Latex,
        Emit::Sympy => Language::Sympy,
        Emit::Mathematica => Language::Mathematica,
        Emit::C => Language::C,
        Emit::Rust => Language::Rust,
    })?;
    print(&(text + "\n"))?;
    form.conditions().iter().for_each(|condition| note("holds if", anstyle::AnsiColor::Cyan, condition));
    Ok(Status::Done)
}
