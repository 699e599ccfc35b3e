//! `frontproof derive`.

use clap::ValueEnum;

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
    /// JSON holds the form in every language, and its conditions
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    model: ModelArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    Text,
    Latex,
    Sympy,
    Mathematica,
    C,
    Rust,
}

impl Emit {
    fn language(self) -> Language {
        match self {
            Self::Text => Language::Text,
            Self::Latex => Language::Latex,
            Self::Sympy => Language::Sympy,
            Self::Mathematica => Language::Mathematica,
            Self::C => Language::C,
            Self::Rust => Language::Rust,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<Status> {
    refuse_option(&args.expr)?;
    let assumed: Vec<&str> = args.assume.iter().map(String::as_str).collect();
    let form =
        derive_at(&args.expr, &args.model.vocabulary(&args.at)?, &assumed, &assignments(&args.at)?, args.general)?;
    form.warnings.iter().for_each(warn);
    if let Format::Json = args.format {
        let mut object = serde_json::json!({"format": 1, "conditions": form.conditions()});
        let forms = Emit::value_variants().iter().filter_map(|emit| {
            Some((emit.to_possible_value()?.get_name().to_owned(), form.emit(emit.language()).ok()))
        });
        object["forms"] = forms.collect();
        return print(&format!("{object:#}\n")).map(|()| Status::Done);
    }
    print(&(form.emit(args.emit.language())? + "\n"))?;
    form.conditions().iter().for_each(|condition| note("holds if", anstyle::AnsiColor::Cyan, condition));
    Ok(Status::Done)
}
