use super::{check_equal, value};
use crate::ErrorKind;

#[test]
fn functions_take_their_principal_values() {
    let lines = "
        log(-1) = pi*sqrt(-1)
        (-8)^(1/3) = 1 + sqrt(-3)
        root(3, -8) = -2
        root(3, -2) = -2^(1/3)
        log(exp(i*pi)) = pi*i
        arg(-2) = pi
        acos(-1/2) = 2*pi/3
        acosh(5/4) = log(2)
        atanh(3/5) = log(2)
        asinh(-3/4) = -log(2)
        binomial(1/2, 3) = 1/16
        binomial(1, 1/2) = 4/pi
        Beta(1/2, 1/2) = pi
        polylog(2, 1) = pi^2/6
        polylog(2, -1) = -pi^2/12
        polylog(2, 1/2) = pi^2/12 - log(2)^2/2
        polygamma(1, 1/2) = pi^2/2
        hurwitz(3, 1/2) = 7*zeta(3)
        LambertW(2*exp(2)) = 2
        LambertW(-log(2)/2) = -log(2)
        erf(1/3) + erfc(1/3) = 1
        ellipk(1/2) = gamma(1/4)^2/(4*sqrt(pi))
        ellipe(1) = 1
        besselj(1/2, 3) = sqrt(2/(3*pi))*sin(3)
        bessely(1/2, 3) = -sqrt(2/(3*pi))*cos(3)
        besseli(1/2, 3) = sqrt(2/(3*pi))*sinh(3)
        besselk(1/2, 3) = sqrt(pi/6)*exp(-3)
        besselj(1, -2) = -besselj(1, 2)
        max(pi, 3) + min(pi, 3) + floor(-pi) + sign(-pi) = pi - 2
    ";
    check_equal(lines, 128, 115);
}

#[test]
fn exact_zeros_survive() {
    for text in
        ["sin(pi)^2", "0.1 + 0.2 - 0.3", "sqrt(2)*sqrt(8) - 4", "cos(7*pi/2)", "exp(i*pi) + 1", "(1/27)^(1/3) - 1/3"]
    {
        assert!(value(text, 64).unwrap().is_zero(), "{text}");
    }
}

#[test]
fn errors_tell_what_is_wrong() {
    let cases = [
        ("1/(0.1 + 0.2 - 0.3)", ErrorKind::Undefined),
        ("0*(1/0)", ErrorKind::Undefined),
        ("tan(pi/2)", ErrorKind::Undefined),
        ("log(sin(pi))", ErrorKind::Undefined),
        ("gamma(-2)", ErrorKind::Undefined),
        ("0^(-1/3)", ErrorKind::Undefined),
        ("max(i, 1)", ErrorKind::Undefined),
        (r"\sum_{k=1}^{5/2} k", ErrorKind::Undefined),
        ("9^9^9^9", ErrorKind::Limit),
        (r"\sum_{k=1}^{10^{12}} \sin k", ErrorKind::Limit),
        (r"\int_0^\infty \sin(x^3 + x) dx", ErrorKind::Accuracy),
        ("x", ErrorKind::Input),
    ];
    for (text, kind) in cases {
        assert_eq!(value(text, 64).expect_err(text).kind(), kind, "{text}");
    }
}

#[test]
fn a_function_of_an_unresolved_pole_has_no_bound() {
    assert!(!value("atan(1/(cosh(1)^2 - sinh(1)^2 - 1))", 64).unwrap().is_finite());
}
