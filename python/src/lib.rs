//! The engine as an extension module. The `frontproof` command and the Python module's workers both enter here.

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python names it so")]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// Runs a command line, whose first word is the program's name, and returns its exit code.
    #[pyfunction]
    fn execute(python: Python<'_>, arguments: Vec<OsString>) -> u8 {
        python.detach(|| frontproof::cli::execute(arguments))
    }
}
