//! Seeded comparisons of two routes to the same value.

use approx::assert_relative_eq;
use fastrand::Rng;
use rug::Rational;

use super::{read, value};
use crate::certified::holomorphic::{Mode, Span, Spans};
use crate::certified::{Interval, Tape, enclose, sign_over};
use crate::expr::Sign;
use crate::expr::{Expr, Func, Kind, Name};
use crate::flint::Ball;

fn fraction(rng: &mut Rng, range: std::ops::RangeInclusive<i64>, bottom: i64) -> Expr {
    Expr::num((rng.i64(range), bottom))
}

/// A formula in `x` that calls only the given functions.
fn formula(rng: &mut Rng, depth: u32, functions: &[Func]) -> Expr {
    if depth == 0 {
        return if rng.u8(..4) == 0 { fraction(rng, -9..=9, 3) } else { Expr::sym("x") * fraction(rng, 1..=6, 2) };
    }
    let shallower = rng.u32(..depth);
    let (a, b) = (formula(rng, depth - 1, functions), formula(rng, shallower, functions));
    match rng.u8(..10) {
        0 => a + b,
        1 => a - b,
        2 => a * b,
        3 => a / b,
        4 => a.pow(fraction(rng, -5..=6, 2)),
        _ => match functions[rng.usize(..functions.len())] {
            f @ (Func::Max | Func::Min | Func::Beta | Func::Binomial) => Expr::new(Kind::Call(f, vec![b, a])),
            f => Expr::apply(f, (1..f.arity()).map(|_| fraction(rng, 1..=6, 2)).chain([a]).collect::<Vec<_>>()),
        },
    }
}

fn at(expr: &Expr, x: &Rational, prec: i64) -> Option<Ball> {
    enclose(expr, &[("x".into(), x.clone())], prec).ok().filter(Ball::is_finite)
}

#[test]
fn exact_folding_agrees_with_a_reused_tape() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let expr = formula(rng, 3, Func::ALL);
        let mut tape = Tape::compile(std::slice::from_ref(&expr), &["x".into()]).unwrap();
        for _ in 0..4 {
            let (x, prec) = (Rational::from((rng.i64(-12..=12), 6)), [40, 100][rng.usize(..2)]);
            let (folded, plain) = (at(&expr, &x, 120), tape.enclose(&[Ball::rational(&x, prec)], prec));
            if let (Some(folded), Ok(plain)) = (folded, plain) {
                assert!(folded.overlaps(&plain[0]), "{expr} at {x}: {folded:?} and {plain:?}");
            }
        }
    }
}

#[test]
fn a_bound_over_a_box_holds_the_values_on_its_axis() {
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let expr = formula(rng, 2, Func::ALL);
        let (centre, radius) = (Rational::from((rng.i64(-40..=40), 8)), Rational::from((1, 1 << rng.u8(..8))));
        let mut tape = Tape::compile(std::slice::from_ref(&expr), &["x".into()]).unwrap();
        if tape.run(&[Ball::indeterminate()], 64).is_err() {
            continue;
        }
        let z = Span::new(Ball::rational(&centre, 64).add(&Ball::rational(&radius, 64).disc(), 64), true);
        let mut spans = Spans::new(&tape, 64);
        let Some(span) = spans.body(&tape, &z, Mode::Symmetric) else { continue };
        for x in [centre.clone() - &radius, centre.clone(), centre + radius / 3] {
            let Some(value) = at(&expr, &x, 128) else { continue };
            assert!(span.ball.overlaps(&value) && (!span.real || value.im().contains_zero()), "{expr} at {x}");
        }
    }
}

/// The fundamental theorem of calculus, which also fails if a cut or a pole is missed.
#[test]
fn integrals_of_derivatives_are_differences() {
    use Func::*;
    let continuous = [Exp, Sin, Cos, Tanh, Sech, Sinh, Atan, Asinh, Erf, Erfc, Sqrt, Log, Abs];
    let mut narrow = 0;
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let primitive = formula(rng, 2, &continuous);
        let (from, to) = (Rational::from((rng.i64(0..4), 3)), Rational::from((rng.i64(4..12), 3)));
        let (Some(low), Some(high)) = (at(&primitive, &from, 128), at(&primitive, &to, 128)) else { continue };
        let integral = primitive.derivative("x").unwrap().integral("x", Expr::num(from), Expr::num(to));
        let Ok(found) = enclose(&integral, &[], 64) else { continue };
        assert!(found.overlaps(&high.sub(&low, 128)), "{integral}: {found:?}");
        narrow += usize::from(found.accuracy() > 50);
    }
    assert!(narrow > 70, "only {narrow} enclosures were narrow");
}

/// A tail from one point equals a tail from another plus the quadrature between them.
#[test]
fn tails_agree_with_quadrature() {
    let mut narrow = 0;
    let functions: Vec<Func> =
        Func::ALL.iter().copied().filter(|f| crate::certified::functions::cost(*f, 0) < 500.0).collect();
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let x = Expr::sym("x");
        let (shift, upwards) = (Expr::num(rng.i64(-1..=1)), rng.bool());
        // The integrand is f'(x) for an f that vanishes at the far end.
        let inner = formula(rng, 2, &functions);
        let (primitive, near, far) = match upwards {
            true => (inner * x.powi(-rng.i64(1..5)), Expr::num(20), Expr::infinity()),
            false => {
                (inner.with("x", &(&x + shift)) * x.pow(fraction(rng, 1..=9, 2)), Expr::num((1, 40)), Expr::num(0))
            }
        };
        let remote = if upwards { Rational::from(1) << 300 } else { Rational::from(1) >> 300 };
        let Some(left_over) = at(&primitive, &remote, 1500).filter(|value| value.log2_upper() < -100.0) else {
            continue;
        };
        let (Ok(slope), Some(start)) = (primitive.derivative("x"), at(&primitive, &near.as_rational().unwrap(), 128))
        else {
            continue;
        };
        let integral = slope.integral("x", far, near);
        match enclose(&integral, &[], 64) {
            Ok(found) => {
                assert!(
                    found.overlaps(&start.add(&left_over.scale(20).disc(), 128)),
                    "{integral}: {found:?}, not {start:?}"
                );
                narrow += usize::from(found.accuracy() > 50);
            }
            Err(error) => assert!(
                !error.message().ends_with(if upwards { "diverges at ∞" } else { "diverges at 0" }),
                "{integral}"
            ),
        }
    }
    assert!(narrow > 60, "only {narrow} enclosures were narrow");
}

#[test]
fn front_integrals_agree_in_three_ways() {
    for seed in 0..25 {
        let rng = &mut Rng::with_seed(seed);
        let (m, n, c, q) =
            (rng.i32(1..4), rng.i32(1..4), f64::from(rng.i32(-6..=6)) / 8.0, f64::from(rng.i32(1..24)) / 8.0);
        let front = ["(1/(1 + exp(x)))", "((1 - tanh(x/2))/2)"][rng.usize(..2)];
        let body = read(&format!("exp(({c})*x) * cos({q}*x) * {front}^{m} * (1 - {front})^{n}"));
        let prec = rng.i64(40..500);
        let over = |from: Expr, to: Expr| enclose(&body.integral("x", from, to), &[], prec).unwrap();
        let trapezoid = over(-Expr::infinity(), Expr::infinity());
        let gauss = over(-Expr::infinity(), Expr::num(1)).add(&over(Expr::num(1), Expr::infinity()), prec);
        let closed = value(&format!("Re(Beta({m} - ({c}) - {q}*i, {n} + ({c}) + {q}*i))"), prec + 64).unwrap();
        for found in [&trapezoid, &gauss] {
            assert!(
                found.is_real() && found.overlaps(&closed) && found.radius().log2_upper() < (12 - prec) as f64,
                "{body}: {found:?}"
            );
        }
        let f = |x: f64| (c * x).exp() * (q * x).cos() * (1.0 + x.exp()).powi(-m) * (1.0 + (-x).exp()).powi(-n);
        let rough: f64 = (-80..80)
            .map(|k| quadrature::integrate(f, 2.0 * f64::from(k), 2.0 * f64::from(k + 1), 1e-15).integral)
            .sum();
        assert_relative_eq!(trapezoid.to_f64(), rough, epsilon = 1e-12);
    }
}

#[test]
fn means_over_a_period_agree_with_their_halves() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let wave = read(&format!("sin({}*pi*x + 1/3)", 2 * rng.i32(1..5)));
        let body = formula(rng, 2, &[Func::Exp, Func::Sqrt, Func::Atan, Func::Log])
            .with("x", &(wave + fraction(rng, 9..=30, 8)));
        let over = |from: Expr, to: Expr| enclose(&body.integral("x", from, to), &[], 80).ok();
        let halves = over(Expr::num(0), Expr::num((3, 7))).zip(over(Expr::num((3, 7)), Expr::num(1)));
        if let Some((whole, (first, second))) = over(Expr::num(0), Expr::num(1)).zip(halves) {
            assert!(whole.overlaps(&first.add(&second, 80)), "{body}");
        }
    }
}

#[test]
fn a_proved_sign_holds_at_sample_points() {
    let mut proved = 0;
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let expr = formula(rng, 2, Func::ALL) - fraction(rng, -1..=1, 1);
        let (low, length, closed, bounded) = (rng.i64(-4..=3), rng.i64(1..=4), rng.bool(), rng.u8(..4) > 0);
        let end = |value: i64| Some((Expr::num((value, 2)), closed));
        let domain = [(Name::from("x"), Interval { low: end(low), high: end(low + length).filter(|_| bounded) })];
        let Some(sign) = sign_over(&expr, &domain, 40) else { continue };
        proved += 1;
        for step in if closed { 0..=24 } else { 1..=23 } {
            let x = Rational::from((24 * low + step * length * if bounded { 1 } else { step }, 48));
            let Some(value) = at(&expr, &x, 128).filter(Ball::is_real) else { continue };
            let contradicts = match sign {
                Sign::Positive => value.is_nonpositive(),
                Sign::NonNegative => value.is_negative(),
                Sign::Negative => value.is_nonnegative(),
                Sign::NonPositive => value.is_positive(),
            };
            assert!(!contradicts, "{expr} is not {sign:?} at {x}");
        }
    }
    assert!(proved > 200, "only {proved} signs were proved");
}
