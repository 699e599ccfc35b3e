//! The `frontproof` command.

fn main() -> std::process::ExitCode {
    frontproof::cli::main()
}
