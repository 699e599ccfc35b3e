use super::read;
use crate::certified::{Interval, sign_over};
use crate::expr::Sign;
use crate::expr::Sign::*;

/// A domain is written `x (0,1]; y (,)`.
fn sign(expr: &str, domain: &str) -> Option<Sign> {
    let interval = |text: &str| {
        let (name, range) = text.trim().split_once(' ').unwrap();
        let (low, high) = range[1..range.len() - 1].split_once(',').unwrap();
        let end = |text: &str, included| (!text.is_empty()).then(|| (read(text), included));
        (name.into(), Interval { low: end(low, range.starts_with('[')), high: end(high, range.ends_with(']')) })
    };
    sign_over(&read(expr), &domain.split(';').filter(|text| !text.is_empty()).map(interval).collect::<Vec<_>>(), 400)
}

#[test]
fn signs_are_proved_only_where_they_hold() {
    let cases = [
        ("sin(2*pi*u)", "u (0,1/2)", Some(Positive)),
        ("sin(2*pi*u)", "u [0,1/2)", Some(NonNegative)),
        ("sin(2*pi*u)", "u (0,0.500001)", None),
        ("cosh(1/L) - cos(u)", "L (0,); u (,)", Some(Positive)),
        ("cosh(L) - cos(u)", "L [0,); u (,)", Some(NonNegative)),
        ("x*exp(x)", "x (0,)", Some(Positive)),
        ("x*exp(x)", "x (,0)", Some(Negative)),
        ("x*exp(x)", "x (,)", None),
        ("x - sin(x)", "x (0,)", Some(Positive)),
        ("x - sin(x)", "x [0,)", Some(NonNegative)),
        ("exp(x) - 1 - x", "x (-1,1)", Some(NonNegative)),
        ("tanh(x) - x", "x (0,)", Some(Negative)),
        ("x - x^2", "x (0,1)", Some(Positive)),
        ("x - x^2", "x (0,1]", Some(NonNegative)),
        ("x^2 - x + 0.26", "x [-5,5]", Some(Positive)),
        ("x^2 - x + 0.2499999", "x [-5,5]", None),
        ("2 - x^2", "x (0,sqrt(2))", Some(Positive)),
        ("cos(x)", "x (-pi/2,pi/2)", Some(Positive)),
        ("tan(x)", "x (0,pi/2)", Some(Positive)),
        ("tan(x) - x", "x (0,3)", None),
        ("1/x", "x [0,1]", Some(Positive)),
        ("1/x^2", "x (,)", Some(Positive)),
        ("1/x", "x (-1,1)", None),
        ("-x*y", "x [0,); y (0,)", Some(NonPositive)),
        ("sqrt(x)", "x (,)", Some(NonNegative)),
        ("sqrt(x)*sqrt(2*x)", "x (,)", None),
        ("log(x)", "x (0,1)", Some(Negative)),
        ("gamma(x)*x^y", "x (0,); y (,)", Some(Positive)),
        ("x - floor(x) - x/2", "x (0,3)", None),
        ("pi - 22/7", "", Some(Negative)),
        ("x^2", "", None),
    ];
    let faults: Vec<_> =
        cases.iter().map(|case| (case, sign(case.0, case.1))).filter(|(case, found)| case.2 != *found).collect();
    assert!(faults.is_empty(), "{faults:#?}");
}
