//! `frontproof derive`. Every emitted form is read back or run, and compared with the certified value of the request.

mod common;

use std::fs;
use std::process::Command;

use approx::assert_relative_eq;
use common::{frontproof, snapshot};

const POINT: [(&str, &str); 9] = [
    ("u1", "0.1"),
    ("u2", "0.35"),
    ("u3", "1.2"),
    ("k", "1.5"),
    ("D", "0.8"),
    ("A", "0.05"),
    ("L", "9.0"),
    ("w", "1.25"),
    ("beta", "0.5"),
];

/// A formula, and the options for `derive`.
const CASES: [(&str, &str); 14] = [
    ("K_c", ""),
    ("c", ""),
    ("width", "--general"),
    ("H5", "--vary u3"),
    ("H1", "--vary u2"),
    ("H4", "--vary k"),
    ("c_proj", "--vary u2"),
    ("c_proj", "--vary D --general"),
    ("A_crit_proj", "--vary k"),
    ("A_crit_proj", "--kappa u^2-u --shape cos(4*pi*x)/2"),
    ("c_harm", "--vary u3 --shape triangle"),
    (r"\lim_{L \to \infty} c_{proj}", "--vary k"),
    (r"\int_{-\infty}^{\infty} \frac{\cos(w x)}{\cosh^{2} x} \, dx", "--assume w>0"),
    (r"\int_{-\infty}^{\infty} \frac{e^{\beta x}}{\cosh x} \, dx", "--assume 0<beta<1"),
];

fn succeed(args: &[&str]) -> String {
    let run = frontproof(args);
    assert_eq!(run.code, 0, "{args:?}: {}", run.err);
    run.out.trim_end().into()
}

fn derive((formula, options): (&str, &str), language: &str) -> String {
    succeed(&[vec!["derive", formula, "--emit", language], options.split_whitespace().collect()].concat())
}

/// Evaluates a formula at the point, in the medium of a case.
fn eval(formula: &str, options: &str) -> String {
    let defaulted = |name: &str| ["u1", "u3", "k", "D"].contains(&name) && !options.contains("--general");
    let at: Vec<String> =
        POINT.iter().filter(|(name, _)| !defaulted(name)).map(|(name, value)| format!("--at={name}={value}")).collect();
    let medium = options.split_whitespace().take_while(|word| !["--general", "--assume"].contains(word));
    succeed(&["eval", formula].into_iter().chain(medium).chain(at.iter().map(String::as_str)).collect::<Vec<_>>())
}

fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn assert_values(printed: &str) {
    assert_eq!(printed.lines().count(), CASES.len());
    for (line, (formula, options)) in printed.lines().zip(CASES) {
        let expected: f64 = eval(formula, options).parse().unwrap();
        assert_relative_eq!(line.parse::<f64>().unwrap(), expected, max_relative = 1e-11, epsilon = 0.0);
    }
}

#[test]
fn text_and_latex_read_back_to_every_digit() {
    let mut all = String::new();
    for case @ (formula, options) in CASES {
        let (expected, text) = (eval(formula, options), derive(case, "text"));
        for form in [&text, &derive(case, "latex")] {
            assert_eq!(eval(form, options), expected, "{form}");
        }
        all += &format!("{formula} {options}\n    {text}\n");
    }
    snapshot("derived_forms", &all);
}

#[test]
fn sympy_reads_its_own_form_and_that_for_mathematica() {
    let point = POINT.map(|(name, value)| format!("'{name}': '{value}'")).join(", ");
    let script = format!(
        "import sys, sympy\nfrom sympy.parsing.mathematica import parse_mathematica\npoint = {{{point}}}\n\
         for text in sys.argv[2:]:\n    \
         e = sympy.sympify(text) if sys.argv[1] == 'sympy' else parse_mathematica(text.replace('beta', 'beta$').replace('$', 'dollar'))\n    \
         print(e.evalf(20, subs={{s: sympy.Rational(point[s.name.removesuffix('dollar')]) for s in e.free_symbols}}))"
    );
    for language in ["sympy", "mathematica"] {
        let forms = CASES.map(|case| derive(case, language));
        assert_values(&output_of(Command::new("python3").args(["-c", &script, language]).args(forms)));
    }
}

#[test]
fn the_c_compiles_and_runs() {
    let folder = tempfile::tempdir().unwrap();
    let variables = POINT.map(|(name, value)| format!("{name} = {value}")).join(", ");
    let prints = CASES.map(|case| format!("printf(\"%.17g\\n\", {});\n", derive(case, "c"))).concat();
    let source = format!("#include <math.h>\n#include <stdio.h>\nint main(void) {{ double {variables};\n{prints}}}\n");
    fs::write(folder.path().join("main.c"), source).unwrap();
    output_of(
        Command::new("cc").current_dir(&folder).args(["-std=c99", "-Wall", "-Werror", "main.c", "-o", "main", "-lm"]),
    );
    assert_values(&output_of(&mut Command::new(folder.path().join("main"))));
}

#[test]
fn the_rust_compiles_and_runs() {
    let folder = tempfile::tempdir().unwrap();
    let variables = POINT.map(|(name, value)| format!("let {name}: f64 = {value};\n")).concat();
    let prints = CASES.map(|case| format!("println!(\"{{:e}}\", {});\n", derive(case, "rust"))).concat();
    fs::write(folder.path().join("main.rs"), format!("fn main() {{\n{variables}{prints}}}\n")).unwrap();
    output_of(Command::new("rustc").current_dir(&folder).arg("main.rs"));
    assert_values(&output_of(&mut Command::new(folder.path().join("main"))));
}

/// The output of `derive` for a line `FORM :: FORMULA :: ASSUMPTION :: …`.
fn derived(fields: &[&str], more: &[&str]) -> common::Run {
    let assumptions = fields[2..].iter().flat_map(|assumption| ["--assume", assumption]);
    frontproof(&["derive", fields[1]].into_iter().chain(assumptions).chain(more.iter().copied()).collect::<Vec<_>>())
}

#[test]
fn textbook_forms_are_short_and_real_and_name_their_conditions() {
    for line in include_str!("cases/forms.txt").lines().filter(|line| !line.starts_with('#')) {
        let fields: Vec<&str> = line.split(" :: ").collect();
        let (form, condition) = fields[0].split_once(" if ").unwrap_or((fields[0], ""));
        let run = derived(&fields, &[]);
        let further: Vec<&str> = run.err.lines().skip(fields.len() - 2).collect();
        assert_eq!(run.out.trim_end(), form, "{line}: {}", run.err);
        assert!(further.is_empty() == condition.is_empty() && run.err.contains(condition), "{line}: {}", run.err);
    }
}

#[test]
fn forms_keep_their_digits_in_doubles_at_the_edges_of_their_ranges() {
    let cases: [(&[&str], &[&str]); 4] = [
        (&["", r"\int_0^{2\pi} \frac{dt}{(1+q\cos t)^2}", "0 <= q < 1"], &["0", "1e-9", "0.03", "0.9"]),
        (&["", r"\int_0^{2\pi} \frac{\cos 2t}{1+q\cos t} dt", "0 <= q < 1"], &["1e-6", "0.5"]),
        (&["", r"\int_0^\infty e^{-x^2-qx} dx"], &["-3", "0", "20"]),
        (&["", r"\int_0^\infty x^{q-1} e^{-x} dx", "q > 0"], &["1e-9", "171"]),
    ];
    let (mut source, mut expected) =
        (String::from("#include <math.h>\n#include <stdio.h>\nint main(void) {\n"), Vec::new());
    for (fields, points) in cases {
        let (code, text) = (derived(fields, &["--emit", "c"]).out, derived(fields, &[]).out);
        for q in points {
            source += &format!("{{ double q = {q}; printf(\"%.17g\\n\", {code}); }}\n");
            expected.push(succeed(&["eval", &format!("--at=q={q}"), "--", text.trim_end()]).parse::<f64>().unwrap());
        }
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.c"), source + "}\n").unwrap();
    output_of(Command::new("cc").current_dir(&folder).args(["main.c", "-o", "main", "-lm"]));
    let printed = output_of(&mut Command::new(folder.path().join("main")));
    assert_eq!(printed.lines().count(), expected.len());
    for (line, expected) in printed.lines().zip(expected) {
        assert_relative_eq!(line.parse::<f64>().unwrap(), expected, max_relative = 1e-12, epsilon = 0.0);
    }
}

#[test]
fn conditions_go_to_standard_error() {
    let cases: [(&[&str], &str); 3] = [
        (&["c_proj", "--vary", "u2"], "A_crit_proj"),
        (&["H5", "--vary", "u3", "--general"], "u1 < u2 < u3"),
        (&[r"\int_{-\infty}^{\infty} \frac{e^{c x}}{\cosh^2 x} dx"], "c"),
    ];
    for (args, condition) in cases {
        let run = frontproof(&[&["derive"], args].concat());
        assert!(run.code == 0 && run.out.lines().count() == 1 && run.err.contains(condition), "{args:?}: {}", run.err);
    }
}

#[test]
fn what_has_no_closed_form_is_refused_with_the_cause() {
    for (formula, cause) in [
        (r"\sum_{k=0}^\infty \frac{\sin(\pi k)}{k-3}", "none of the exact methods"),
        (r"\int e^{\sin x} dx", "no primitive"),
    ] {
        let run = frontproof(&["derive", formula]);
        assert!(run.code == 3 && run.out.is_empty() && run.err.contains(cause), "{formula}: {}", run.err);
    }
    let cases: [(&[&str], &str); 6] = [
        (&["c_avg2", "--vary", "u2"], "no closed form"),
        (&["c_pde", "--vary", "u2"], "no closed form"),
        (&["c_proj", "--vary", "u2", "--shape", "square"], "one sinusoid"),
        (&["c_harm", "--vary", "k", "--emit", "c"], "no way to write ellipk"),
        (&["K_c", "--at", "u2=2"], "u1 < u2 < u3"),
        (&[r"\int_{-\infty}^{\infty} \frac{e^{3x}}{\cosh^2 x} dx"], "diverge"),
    ];
    for (args, cause) in cases {
        let run = frontproof(&[&["derive"], args].concat());
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(cause), "{args:?}: {} {}", run.code, run.err);
    }
}
