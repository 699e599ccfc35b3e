//! The conventions of the special functions against mpmath's, and those of emitted code against ours.

use std::collections::BTreeMap;
use std::fs;
use std::process::Command;

use super::{read, value};
use crate::expr::emit::{Language, emit};
use crate::expr::{Func, Kind};
use crate::flint::Ball;

const VALUES: &str = include_str!("../../../tests/data/function-values.txt");

fn calls() -> impl Iterator<Item = (&'static str, &'static str)> {
    VALUES.lines().filter_map(|line| line.split_once(" = "))
}

/// What is wrong with a real and an imaginary part, as values of the call.
fn fault(call: &str, parts: &str, tolerance: f64) -> Option<String> {
    let parts: Vec<Ball> = parts.split(' ').map(|part| Ball::from_f64(part.parse().unwrap())).collect();
    let expected = Ball::complex(&parts[0], parts.get(1).unwrap_or(&Ball::default()));
    let found = value(call, 192);
    let is_right = found
        .as_ref()
        .is_ok_and(|found| found.sub(&expected, 64).log2_upper() < expected.log2_upper().max(-20.0) + tolerance);
    (!is_right).then(|| format!("{call}: {found:?}, not {expected:?}"))
}

fn assert_none(faults: impl Iterator<Item = String>) {
    let faults: Vec<String> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn values_are_mpmaths_on_each_cut_and_on_both_sides_of_it() {
    assert_none(calls().filter_map(|(call, parts)| fault(call, parts, -48.0)));
}

/// For each function, its first call with real arguments and a real value, and cases that once went wrong.
fn real_calls() -> Vec<&'static str> {
    let mut first = BTreeMap::new();
    for (call, _) in
        calls().filter(|(call, parts)| parts.ends_with(" 0.0") && !call[call.find('(').unwrap()..].contains('i'))
    {
        if let Kind::Call(f, _) = read(call).kind() {
            first.entry(*f).or_insert(call);
        }
    }
    let others = "sinc(0) root(3,-8) root(4,5) sign(0) binomial(-3,2) binomial(2,5) Beta(400,2) rgamma(-2) pochhammer(-3,2) \
        heaviside(0) legendre(5,1/3) hermite(4,2) laguerre(3,1/2,2) chebyt(4,2/3) jacobi(2,1,1/2,1/3) legenp(3,1,1/3)";
    first.into_values().chain(others.split_whitespace()).collect()
}

/// Runs code for each call that the language can write, and compares what it prints, a line to a call.
fn check_emitted(calls: Vec<&str>, language: Language, least: usize, run: impl Fn(&[String]) -> Command) {
    let written = calls.into_iter().filter_map(|call| Some((call, emit(&read(call), language).ok()?)));
    let (calls, sources): (Vec<&str>, Vec<String>) =
        written.filter(|(_, source)| !source.contains("Function(")).unzip();
    let output = run(&sources).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(calls.len() >= least && printed.lines().count() == calls.len(), "{} calls", calls.len());
    assert_none(calls.into_iter().zip(printed.lines()).filter_map(|(call, parts)| fault(call, parts, -38.0)));
}

#[test]
fn emitted_sympy_has_our_values() {
    let script = "import sys, sympy\n\
        for text in sys.argv[1:]: z = complex(sympy.sympify(text).doit().evalf(20)); print(z.real, z.imag)";
    let calls = [real_calls(), vec!["root(3,i)", "root(3,-1+i)", "hankel1(1,2)", "faddeeva(1+i)"]].concat();
    check_emitted(calls, Language::Sympy, 90, |sources| {
        let mut python = Command::new("python3");
        python.args(["-c", script]).args(sources);
        python
    });
}

#[test]
fn emitted_c_and_rust_have_our_values() {
    let folder = tempfile::tempdir().unwrap();
    let build = |file: &str, source: String, compiler: &str, flags: &[&str]| {
        fs::write(folder.path().join(file), source).unwrap();
        let built =
            Command::new(compiler).current_dir(&folder).args([file, "-o", "main"]).args(flags).output().unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        Command::new(folder.path().join("main"))
    };
    check_emitted(real_calls(), Language::C, 30, |sources| {
        let prints: String = sources.iter().map(|source| format!("printf(\"%.17g\\n\", {source});\n")).collect();
        let source = format!("#include <math.h>\n#include <stdio.h>\nint main(void) {{\n{prints}}}\n");
        build("main.c", source, "cc", &["-std=c99", "-lm"])
    });
    check_emitted(real_calls(), Language::Rust, 20, |sources| {
        let prints: String = sources.iter().map(|source| format!("println!(\"{{:e}}\", {source});\n")).collect();
        build("main.rs", format!("fn main() {{\n{prints}}}\n"), "rustc", &[])
    });
}

#[test]
fn the_algebra_systems_can_write_every_function() {
    for f in Func::ALL.iter().copied() {
        let args: Vec<_> = (0..f.arity()).map(|place| read(&format!("x{place}"))).collect();
        let call = crate::expr::Expr::apply(f, args);
        assert_eq!(Func::named(f.name()), Some(f));
        assert_eq!(read(&call.to_string()), call);
        assert!(
            [Language::Sympy, Language::Mathematica].iter().all(|language| emit(&call, *language).is_ok()),
            "{f:?}"
        );
    }
}

#[test]
fn symbols_keep_apart_from_each_other_and_from_the_languages_words() {
    let sum =
        crate::expr::Expr::sum(["Theta^A", "Theta_A", "restrict", "restrict_", "M_E"].map(crate::expr::Expr::sym));
    assert_eq!(emit(&sum, Language::C).unwrap(), "Theta__A + Theta_A + restrict__ + restrict_ + M_E_");
    assert_eq!(emit(&sum, Language::Mathematica).unwrap(), "Theta$$A + Theta$A + restrict + restrict$ + M$E");
}

#[test]
fn a_huge_argument_gets_a_value_or_a_refusal() {
    let sizes = [
        "0",
        "-1",
        "7/3",
        "4000.3",
        "-4000.3",
        "60000",
        "10^11",
        "-10^11 + 1/3",
        "10^11 i",
        "10^1000",
        "-10^1000",
        "10^(-1000)",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for f in Func::ALL.iter().copied() {
        for _ in 0..12 {
            let args: Vec<&str> = (0..f.arity()).map(|_| sizes[random.usize(..sizes.len())]).collect();
            let call = format!("{}({})", f.name(), args.join(", "));
            let error = value(&call, 128).err();
            assert!(error.is_none_or(|error| error.kind() != crate::ErrorKind::Internal), "{call}");
        }
    }
    assert!(value("erf(10^13)", 64).unwrap().overlaps(&Ball::int(1)));
    assert!(fault("log(Gamma(6*10^23))", "3.22507299649e25", -36.0).is_none());
    assert!(value("besselj(10^9, 1)", 64).unwrap_err().to_string().contains("argument 1 of `besselj`"));
    assert_eq!(value("arg(0)", 64).unwrap_err().kind(), crate::ErrorKind::Undefined);
    assert!(fault("Im(polygamma(-1, -1/2))", "-3.14159265358979", -36.0).is_none());
}
