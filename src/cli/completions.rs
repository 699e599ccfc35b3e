//! `frontproof completions`.

use clap::{Arg, Command, ValueHint};
use clap_complete::Shell;

/// The words that options take. They take other spellings or formulas too, so the parser is not told of these.
const WORDS: [(&str, &[&str]); 2] =
    [("vary", &["u1", "u2", "u3", "k", "D"]), ("shape", &["sine", "square", "triangle"])];

pub fn script(shell: Shell, command: Command) -> String {
    let mut command = command.mut_args(hinted).mut_subcommands(|subcommand| subcommand.mut_args(hinted));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "frontproof", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// A shell offers file names for any value that has no hint. Paths have one by their type.
fn hinted(arg: Arg) -> Arg {
    if let Some((_, words)) = WORDS.iter().find(|(option, _)| arg.get_long() == Some(option)) {
        arg.value_parser(words.to_vec())
    } else if arg.get_action().takes_values() && arg.get_value_hint() == ValueHint::Unknown {
        arg.value_hint(ValueHint::Other)
    } else {
        arg
    }
}
