//! The command line: arguments, files, the terminal and exit codes.

mod advice;
mod audit;
mod check;
mod compare;
mod completions;
mod derive;
mod eval;
mod init;
mod model;
mod report;
mod serve;
mod simulate;
mod table;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::expr::STACK_BYTES;
use crate::{Error, ErrorKind, Result};

/// Checks the mathematics of a physics paper: exactly, at any precision and against a PDE solver.
#[derive(Parser)]
#[command(name = "frontproof", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Check the equations of a manuscript, of derivation files or of the bundled paper
    Audit(audit::Args),
    /// Judge one statement
    Check(check::Args),
    /// Print a value in which every digit is right
    Eval(eval::Args),
    /// Print the closed form of an integral, a sum, a product, a limit or a quantity
    Derive(derive::Args),
    /// Tabulate quantities over a grid
    Table(table::Args),
    /// Count the right digits in each cell of your table
    Compare(compare::Args),
    /// Measure the speed of a front in the PDE
    Simulate(simulate::Args),
    /// Write the audit as one HTML page, with figures
    Report(report::Args),
    /// Write a derivation file that holds a manuscript to today's verdicts
    Init(init::Args),
    /// Print a completion script for your shell
    Completions { shell: clap_complete::Shell },
}

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Done = 0,
    /// A statement is refuted, a claim missed its expectation or a table has wrong digits.
    Failed = 1,
    Undecided = 3,
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    ExitCode::from(execute(std::env::args_os().collect()))
}

/// Runs a command line, whose first word is the program's name, and returns its exit code.
pub fn execute(arguments: Vec<OsString>) -> u8 {
    let outcome = if arguments.get(1).is_some_and(|word| word == serve::FLAG) {
        on_threads(None, serve::serve)
    } else {
        let cli = Cli::parse_from(table::shield_columns(arguments.into_iter()));
        let takes_point = matches!(
            cli.command,
            Command::Eval(_) | Command::Derive(_) | Command::Table(_) | Command::Compare(_) | Command::Simulate(_)
        );
        on_threads(cli.jobs, || run(cli.command)).map_err(|error| advice::with_options(error, takes_point))
    };
    match outcome {
        Ok(status) => status as u8,
        Err(error) => {
            note("error", anstyle::AnsiColor::Red, &error);
            match error.kind() {
                ErrorKind::Accuracy => 3,
                ErrorKind::Internal => 70,
                _ => 2,
            }
        }
    }
}

fn on_threads(jobs: Option<u16>, work: impl FnOnce() -> Result<Status> + Send) -> Result<Status> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs.map_or(0, usize::from)).stack_size(STACK_BYTES);
    pool.build().map_err(|cause| Error::limit(format!("cannot start the threads: {cause}")))?.install(work)
}

fn run(command: Command) -> Result<Status> {
    match command {
        Command::Audit(args) => audit::run(args),
        Command::Check(args) => check::run(args),
        Command::Eval(args) => eval::run(args),
        Command::Derive(args) => derive::run(args),
        Command::Table(args) => table::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Report(args) => report::run(args),
        Command::Init(args) => init::run(args),
        Command::Completions { shell } => print(&completions::script(shell, Cli::command())).map(|()| Status::Done),
    }
}

/// Writes a result to standard output. Colour reaches a terminal only, and a closed pipe is no error.
fn print(text: &str) -> Result<()> {
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::io("write to", "standard output".as_ref(), &cause))
        }
        _ => Ok(()),
    }
}

fn warn(message: impl std::fmt::Display) {
    match &mut *serve::warnings() {
        Some(kept) => kept.push(message.to_string()),
        None => note("warning", anstyle::AnsiColor::Yellow, &message),
    }
}

fn note(heading: &str, colour: anstyle::AnsiColor, message: &dyn std::fmt::Display) {
    let style = colour.on_default().bold();
    // There is nowhere left to report a failure to write to standard error.
    let _ = writeln!(anstream::stderr(), "{style}{heading}:{style:#} {message}");
}
