//! Runs one command after another in one process, which is how the Python module reaches the engine.
//!
//! A request is a line of JSON: the working folder and the arguments. The reply is what the command prints, a zero
//! byte, and a line of JSON with its warnings and its error. The protocol is private to the two, and may change.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use clap::{CommandFactory, FromArgMatches};
use serde_json::json;

use super::{Cli, Status, run, table};
use crate::{Error, ErrorKind, Result};

/// The argument that starts the server. It is no command, and stays out of the help and the completions.
pub const FLAG: &str = "--serve";
/// How often the server looks whether its client still lives.
const WATCH: Duration = Duration::from_millis(500);

/// The warnings of the request in hand. Outside the server there is none.
static WARNINGS: Mutex<Option<Vec<String>>> = Mutex::new(None);

pub fn warnings() -> MutexGuard<'static, Option<Vec<String>>> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(serde::Deserialize)]
struct Request {
    folder: Option<PathBuf>,
    arguments: Vec<String>,
}

/// Answers requests until standard input ends.
pub fn serve() -> Result<Status> {
    end_with_the_client();
    let mut parser = Cli::command();
    for line in std::io::stdin().lines() {
        let line = line.map_err(|cause| Error::io("read", "standard input".as_ref(), &cause))?;
        *warnings() = Some(Vec::new());
        let outcome = catch_unwind(AssertUnwindSafe(|| answer(&line, &mut parser))).unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(Error::new(ErrorKind::Internal, text.unwrap_or("a panic")))
        });
        let error = outcome.err().map(|error| json!({"kind": name(error.kind()), "text": error.to_string()}));
        let ending = format!("\0{}\n", json!({"warnings": warnings().take(), "error": error}));
        if std::io::stdout().write_all(ending.as_bytes()).is_err() {
            break;
        }
    }
    Ok(Status::Done)
}

fn answer(line: &str, parser: &mut clap::Command) -> Result<Status> {
    let request: Request = serde_json::from_str(line).map_err(|cause| Error::input(cause.to_string()))?;
    if let Some(folder) = &request.folder {
        std::env::set_current_dir(folder).map_err(|cause| Error::io("enter", folder, &cause))?;
    }
    let arguments = std::iter::once("frontproof".to_owned()).chain(request.arguments).map(Into::into);
    let matches = parser.try_get_matches_from_mut(table::shield_columns(arguments));
    let cli = matches.and_then(|mut matches| Cli::from_arg_matches_mut(&mut matches)).map_err(|cause| {
        // The rest of clap's text is advice for a shell.
        let text = cause.to_string();
        Error::input(text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: "))
    })?;
    run(cli.command)
}

fn name(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::Input => "input",
        ErrorKind::Limit => "limit",
        ErrorKind::Undefined => "undefined",
        ErrorKind::Accuracy => "accuracy",
        ErrorKind::Io => "io",
        ErrorKind::Internal => "internal",
    }
}

/// A client that is killed cannot stop the work that it asked for, which might otherwise run for hours.
fn end_with_the_client() {
    #[cfg(unix)]
    {
        use std::os::unix::process::parent_id;
        let client = parent_id();
        std::thread::spawn(move || {
            while parent_id() == client {
                std::thread::sleep(WATCH);
            }
            std::process::exit(0);
        });
    }
}
