//! `frontproof simulate`.

mod history;

use super::model::{ModelArgs, assignments};
use super::{Status, print, warn};
use crate::front::equation;
use crate::front::pde::{self, Euler, Options};
use crate::quantity::estimated;
use crate::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The value of a parameter: u2, A and L, and optionally u1, u3, k and D; or L and the names in --reaction
    #[arg(long, value_name = "NAME=VALUE")]
    at: Vec<String>,
    /// The relative tolerance of the speed, down to 1e-10; a looser one than 1e-4 acts as 1e-4
    #[arg(long, value_name = "E", default_value = "1e-8", allow_hyphen_values = true)]
    tol: f64,
    #[arg(long, value_enum, value_name = "NAME", default_value_t = Scheme::Spectral)]
    scheme: Scheme,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    model: ModelArgs,
    #[command(flatten)]
    euler: EulerArgs,
    #[command(flatten)]
    history: history::Args,
}

#[derive(clap::Args)]
#[command(next_help_heading = "With --scheme euler")]
struct EulerArgs {
    /// The grid spacing, which is shortened to divide the period [default: at most 0.2 and L/8]
    #[arg(long, allow_hyphen_values = true)]
    dx: Option<f64>,
    /// The time step [default: half the longest stable one]
    #[arg(long, allow_hyphen_values = true)]
    dt: Option<f64>,
    /// The number of periods that the line is fitted over [default: at least 8]
    #[arg(long, value_name = "N")]
    periods: Option<u32>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Scheme {
    /// High order, refined until the tolerance is met
    #[value(alias = "default")]
    Spectral,
    /// The paper's: forward Euler, second differences and a linear fit
    #[value(alias = "paper")]
    Euler,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

pub fn run(args: Args) -> Result<Status> {
    let (equation, warnings) = equation(&args.model.model(&args.at)?, &assignments(&args.at)?)?;
    let euler = Euler { dx: args.euler.dx, dt: args.euler.dt, periods: args.euler.periods };
    let (scheme, name) = match args.scheme {
        Scheme::Euler => (pde::Scheme::Euler(euler), "euler"),
        Scheme::Spectral if euler == Euler::default() => (pde::Scheme::Spectral, "spectral"),
        Scheme::Spectral => {
            return Err(Error::input("the default scheme chooses its own grid and step")
                .help("--dx, --dt and --periods go with --scheme euler"));
        }
    };
    let options = Options { tolerance: args.tol, scheme };
    let history = args.history.read()?;
    warnings.iter().for_each(warn);
    let front = equation.simulate(&options)?;
    history.write(&equation, &options, front.speed)?;

    let error = estimated(front.speed, front.error)?.error().unwrap_or(front.error);
    // The Euler scheme is run for its wrong digits too, so its speed keeps more than its error warrants.
    let shown =
        if matches!(args.scheme, Scheme::Euler) { front.error.min(1e-6 * front.speed.abs()) } else { front.error };
    let speed = estimated(front.speed, shown)?;
    let text = match args.format {
        Format::Text => {
            let error = if error == 0.0 { "0".to_owned() } else { format!("{error:e}") };
            let basis =
                if matches!(args.scheme, Scheme::Euler) { " (measured against the spectral scheme)" } else { "" };
            format!("outcome  {}\nspeed    {speed}\nerror    {error}{basis}", front.outcome)
        }
        Format::Json => serde_json::json!({
            "format": 1,
            "outcome": front.outcome.to_string(),
            "speed": speed.to_f64(),
            "error": error,
            "scheme": name,
            "warnings": warnings,
        })
        .to_string(),
    };
    print(&(text + "\n")).map(|()| Status::Done)
}
