//! `frontproof eval`. The reference digits come from mpmath, or from the paper's closed forms in mpmath.

mod common;

use common::frontproof;

/// Splits at spaces, except in the formula, which ends at the first ` --`.
fn eval(line: &str) -> common::Run {
    let (formula, options) = line.split_at(line.find(" --").unwrap_or(line.len()));
    frontproof(&[vec!["eval", formula], options.split_whitespace().collect()].concat())
}

fn check(cases: &[(&str, &str)]) {
    for (line, expected) in cases {
        let run = eval(line);
        assert_eq!((run.code, run.out.trim_end()), (0, *expected), "{line}: {}", run.err);
    }
}

#[test]
fn digits_are_rounded_to_nearest_with_ties_to_even() {
    check(&[
        ("pi", "3.14159265358979323846264338328"),
        ("-1/3 --digits 1", "-0.3"),
        ("0.125 --digits 2", "0.12"),
        ("0.135 --digits 2", "0.14"),
        ("0.15 + 10^(-400) --digits 1", "0.2"),
        ("0.25 + exp(-2000) --digits 1", "0.3"),
        ("9.995 --digits 3", "10.0"),
        ("1 - exp(-500) --digits 3", "1.00"),
        ("123456 --digits 3", "1.23e5"),
        ("exp(-10^6) --digits 5", "3.2968e-434295"),
        ("x^2 --at x=0.35 --digits 3", "0.122"),
        ("sqrt(2)^2/16 --digits 2", "0.12"),
        ("e^i --digits 4", "0.5403 + 0.8415i"),
        ("e^(i pi) --digits 3", "-1.00"),
        ("sin(x) --at x=pi/6 --digits 3", "0.500"),
    ]);
}

#[test]
fn noise_is_never_printed_as_digits() {
    check(&[
        (r"\cosh^2 9 - \sinh^2 9 - 1", "0"),
        (r"(\sin\pi)^2", "0"),
        ("c - c_proj --vary u2 --at u2=0.35 --at A=0.1 --at L=0.05 --digits 5", "5.9741e-472"),
        ("c - c_proj --vary k --at u2=0.35 --at A=0 --at L=3", "0"),
        ("c^2 --at u2=0.35 --digits 1", "0.04"),
        ("c^2 - c_harm^2 - 2 A^2 --vary u2 --at u2=0.35 --at A=0.1", "0"),
        ("H5 - A^2 c/(8 pi^2) --vary u2 --at u2=0.35 --at A=0.1", "0"),
        ("H5 --vary u2 --at u2=1/2 --at A=0.1", "0"),
    ]);
}

#[test]
fn integrals_sums_limits_and_derivatives_have_values() {
    check(&[
        (r"\int_0^{2\pi} \cos^2(16x) dx --digits 10", "3.141592654"),
        (r"\int_{-\infty}^{\infty} \frac{\cos(w x)}{\cosh^2 x} dx --at w=2 --digits 10", "0.5440581100"),
        (r"\sum_{j=1}^{n} j^2 --at n=10 --digits 3", "385"),
        (r"\lim_{x \to 0} \frac{\sin 3x}{x} --digits 3", "3.00"),
        ("diff(c_harm, A) --vary u2 --at u2=0.35 --at A=0.1 --digits 6", "-1.26491"),
        ("diff(c, u2) --at u2=0.3 --digits 6", "-1.41421"),
        (r"\lim_{L \to \infty} c_{proj} --vary u2 --at u2=0.35 --at A=0.1 --digits 6", "0.158114"),
    ]);
}

#[test]
fn the_balanced_front_has_its_limit_and_a_backward_one_its_sign() {
    check(&[
        ("K_c --at u2=1/2 --digits 10", "0.1178511302"),
        ("c_proj --vary u2 --at u2=1/2 --at A=0.1 --at L=5", "0"),
        ("A_crit_proj --vary u3 --at u2=1/2 --at L=5", "0"),
        ("c_proj --vary u2 --at u2=0.35 --at A=0.1 --at L=10 --digits 8", "0.19401943"),
        ("c_proj --vary u2 --at u2=0.65 --at A=0.1 --at L=10 --digits 8", "-0.19401943"),
        ("c_avg2 --vary u2 --at u2=0.65 --at A=0.1 --at L=10 --digits 8", "-0.19493779"),
    ]);
}

#[test]
fn pinning_is_decided_exactly() {
    check(&[
        ("c_harm --vary u2 --at u2=0.35 --at A=0.15", "0"),
        ("c_harm --vary u2 --at u2=0.35 --at A=0.15-10^(-100) --digits 4", "7.746e-51"),
        ("c_harm --vary u2 --shape triangle --at u2=0.35 --at A=0.15", "0"),
        ("c_harm --vary k --at u2=0.35 --at A=1", "0"),
        ("c_harm --kappa 2*u*(1-u) --shape 3*sin(2*pi*x)+4*cos(2*pi*x) --at u2=0.35 --at A=0.015", "0"),
        ("c_harm --kappa u^2*(1-u) --at u2=0.35 --at A=0.3", "0"),
        // The local speed is (ε + 0.3)/sqrt(2 + 2ε), so the mean tends to sqrt((0.09 - A²)/1.4).
        ("c_harm --kappa u^2*(1-u) --at u2=0.35 --at A=0.3-1e-24 --digits 3", "6.55e-13"),
        ("c_harm --vary D --shape triangle --at u2=0.35 --at A=1 --digits 3", "0.150"),
        ("c_proj --vary u2 --at u2=0.35 --at A=0.3 --at L=10", "0"),
    ]);
}

#[test]
fn ten_thousand_digits_round_to_the_shorter_answers() {
    for quantity in ["c_proj", "c_avg2", "A_crit_avg2"] {
        let at =
            |digits| eval(&format!("{quantity} --vary u2 --at u2=0.35 --at A=0.1 --at L=20 --digits {digits}")).out;
        let (long, short) = (at(10_000), at(500));
        assert_eq!((long.len(), &long[..495]), (10_003, &short[..495]), "{quantity}");
    }
}

#[test]
fn a_value_from_the_pde_comes_with_its_error() {
    let answer = eval("c_pde --vary u2 --at u2=0.35 --at A=0.1 --at L=20 --tol 1e-6 --format json").json();
    let (value, error) = (answer["value"].as_f64().unwrap(), answer["error"].as_f64().unwrap());
    assert!((value - 0.172_949_940_888_6).abs() <= error && error < 2e-7, "{answer}");
    assert_eq!(eval("1/4 --digits 3 --format json").json(), serde_json::json!({"format": 1, "value": "0.250"}));
}

#[test]
fn what_has_no_value_is_refused_with_the_cause() {
    let cases = [
        ("(1+2)(3+4", 2, "formula:1:6"),
        ("1/(x - 0.3) --at x=0.3", 2, "division by zero"),
        ("x + 1", 2, "`x` has no value"),
        ("c_prj --vary u2", 2, "did you mean `c_proj`"),
        ("c_proj --at u2=0.35", 2, "--vary"),
        ("c_proj --vary u2 --at u2=0.35 --at A=0.1", 2, "`L` has no value"),
        ("c_proj --vary u2 --at u2=0.35 --at A=0.1 --at L=0", 2, "must be positive"),
        ("c --at u2=1", 2, "u1 < u2 < u3"),
        ("c --at u2=0.3 --at u_2=0.4", 2, "more than once"),
        ("c --at u2=i", 2, "real"),
        ("c_avg2 --vary D --at u2=0.35 --at A=0.1 --at L=1", 2, "not a varied D"),
        ("c_harm --vary k --at u2=0.35 --at A=2", 2, "negative"),
        ("c --kappa sin(u)", 2, "not a polynomial"),
        ("c --kappa u^1000", 2, "past the limit"),
        ("c --shape sin(x)", 2, "period 1"),
        ("c --shape sin(2*pi*x)^2", 2, "the mean 1/2"),
        ("c --shape sqare", 2, "did you mean `square`"),
        ("c_proj --vary u2 --shape square --at u2=0.35 --at A=0.1 --at L=1e9", 2, "harmonics"),
        ("pi --digits 10001", 2, "from 1 to 10000"),
        ("exp(exp(100))", 2, "past the limit"),
        ("c - c_proj --vary u2 --at u2=0.35 --at A=0.1 --at L=1e-7", 3, "could not be proved to be zero"),
    ];
    for (line, code, cause) in cases {
        let run = eval(line);
        assert!(run.code == code && run.out.is_empty() && run.err.contains(cause), "{line}: {} {}", run.code, run.err);
    }
}

#[test]
fn the_defaults_of_the_medium_hold_only_in_a_formula_about_fronts() {
    check(&[
        ("c --at u2=0.35 --digits 4", "0.2121"),
        ("sqrt(D k/2) (u1 + u3 - 2 u2) --at u2=0.35 --digits 4", "0.2121"),
        ("k L --vary u2 --at L=3 --digits 1", "3"),
        ("k^2 --at k=i --digits 1", "-1"),
    ]);
    for (line, name) in [(r"\sin(k x) --at x=1", "k"), ("D t --at t=2", "D"), ("u3", "u3"), ("m c^2 --at m=1", "c")] {
        let run = eval(line);
        assert!(run.code == 2 && run.err.starts_with(&format!("error: `{name}` has no value")), "{line}: {}", run.err);
        assert!(run.err.contains(&format!("--at {name}=")), "{}", run.err);
    }
}

#[test]
fn a_closed_form_is_not_used_outside_the_range_of_its_quantity() {
    check(&[(r"\int_0^1 c^2 du_2 --digits 4", "0.1667"), (r"\lim_{u_2 \to 0} c --digits 4", "0.7071")]);
    let outside = [
        "diff(c, u2) --at u2=2",
        r"\int_0^2 c du_2",
        r"\int_0^b c du_2 --at b=3/2",
        r"\lim_{u_2 \to -1} c",
        r"\lim_{L \to -\infty} c_{proj} --vary u2 --at u2=0.35 --at A=0.1",
        "diff(c_proj, L) --vary u2 --at u2=0.35 --at A=0.1 --at L=-20",
    ];
    for line in outside {
        let run = eval(line);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains("has a value only for"), "{line}: {}", run.err);
    }
}

#[test]
fn the_library_speaks_of_no_option_and_no_pinning_where_there_is_none() {
    use frontproof::quantity::{Accuracy, evaluate};
    for formula in ["x", "c_proj", "1/(sin(1)^2 + cos(1)^2 - 1)"] {
        let error = evaluate(formula, &Default::default(), &[], Accuracy::default()).unwrap_err().to_string();
        assert!(!error.contains(" --at") && !error.contains("--vary") && !error.contains("pinning"), "{error}");
    }
}
