//! Seeded properties that tie the parser, the printers and the routes to one another.

use approx::assert_relative_eq;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rug::Rational;

use super::point::Point;
use super::{Case, Domain, Verdict, closed_form, on_deep_stack};
use crate::expr::{Definitions, Expr, Func, Kind, Relation, Scope, Statement, parse, parse_head, parse_statement};

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn point() -> Point {
    let values = [("x", (3, 7)), ("u2", (-5, 3)), ("xi", (9, 4))];
    Point(values.into_iter().map(|(name, value)| (name.into(), (Rational::from(value), 0.into()))).collect())
}

fn expressions() -> impl Strategy<Value = Expr> {
    let leaf = prop_oneof![
        (-4..9, 1..4).prop_map(Expr::num),
        prop::sample::select(vec![Expr::sym("x"), Expr::sym("u2"), Expr::sym("xi"), Expr::pi(), Expr::i()]),
    ];
    let functions = [
        Func::Exp,
        Func::Log,
        Func::Sqrt,
        Func::Sin,
        Func::Cos,
        Func::Tanh,
        Func::Sech,
        Func::Abs,
        Func::Atan,
        Func::Re,
        Func::Gamma,
    ];
    leaf.prop_recursive(4, 24, 3, move |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 2..4).prop_map(Kind::Add),
            prop::collection::vec(inner.clone(), 2..4).prop_map(Kind::Mul),
            inner.clone().prop_map(Kind::Neg),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| Kind::Div(a, b)),
            (inner.clone(), (-3..4, 1..4)).prop_map(|(a, n)| Kind::Pow(a, Expr::num(n))),
            (prop::sample::select(functions.to_vec()), inner).prop_map(|(f, a)| Kind::Call(f, vec![a])),
        ]
        .prop_map(Expr::new)
    })
}

fn same_value(a: &Expr, b: &Expr) -> bool {
    match (point().enclose(a, 128), point().enclose(b, 128)) {
        (Ok(a), Ok(b)) => a.overlaps(&b),
        (a, b) => a.is_err() == b.is_err(),
    }
}

/// Text made of the pieces that formulas are made of, in any order.
fn token_soup() -> impl Strategy<Value = String> {
    let pieces = r"\frac \int \sum \lim \left \right \sqrt \sin \partial \to \infty \mathrm \bar \prime \langle \rangle \vphantom \, \rm { } ( ) [ ] | _ ^ ' ! + - * / = < , . 0 12 1e5 d x e K J O f dx integral diff π ² ₂ √ \ $ &";
    prop::collection::vec(prop::sample::select(pieces.split(' ').chain([" "]).collect::<Vec<_>>()), 0..16)
        .prop_map(|parts| parts.concat())
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn printed_expressions_read_back_with_the_same_value(e in expressions()) {
        for text in [e.to_string(), e.latex()] {
            let scope = Scope { latex: text != e.to_string(), ..Scope::default() };
            let read = parse(&text, &scope).unwrap_or_else(|error| panic!("{text}: {error}"));
            prop_assert!(same_value(&e, &read.value), "{text} is read as {}", read.value);
        }
    }

    #[test]
    fn the_normal_form_has_the_value_of_its_expression(e in expressions()) {
        if let (Ok((closed, _)), Ok(value)) = (on_deep_stack(|| closed_form(&e, &Domain::default())).map_err(|error| {
            assert_ne!(error.kind(), crate::ErrorKind::Internal, "{e}: {error}");
        }), point().enclose(&e, 128)) {
            prop_assert!(point().enclose(&closed, 128).is_ok_and(|own| own.overlaps(&value)) || !value.is_finite(), "{e} became {closed}");
        }
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_statement_and_its_twin_never_both_hold(e in expressions()) {
        let case = Case { domain: &Domain::default(), definitions: &Definitions::default(), premises: &[], mend: true };
        let verdict = |right: Expr| on_deep_stack(|| case.judge(&Statement::new(e.clone(), Relation::Equal, right))).unwrap().verdict;
        prop_assert_ne!(verdict((&e * 3 - Expr::sym("x")) / 3 + Expr::sym("x") / 3), Verdict::Refuted);
        prop_assert_ne!(verdict(&e + Expr::num((1, 1_000_000_007))), Verdict::Proved);
    }
}

proptest! {
    #![proptest_config(config(30_000))]

    #[test]
    fn any_text_is_read_or_refused_at_a_place_within_it(text in token_soup()) {
        let mut scope = Scope::with_symbols(["x"]);
        scope.functions.insert("f".into());
        let errors = [parse_statement(&text, &scope).err(), parse_head(&text).err(), super::read_assumptions(&[&text], &mut scope).err()];
        for span in errors.into_iter().flatten().filter_map(|error| error.span()) {
            prop_assert!(span.start <= span.end && span.end <= text.len());
        }
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn exact_certified_and_double_precision_integrals_agree(m in 1..4i64, n in 1..4i64, j in 0..3i64, rate in -6..7i64, wave in 0..9i64) {
        let text = format!("x^{j} e^({rate} x/10) cos({wave} x/4 + 1) (1 + e^(x/sqrt(2)))^(-{m}) (1 + e^(-x/sqrt(2)))^(-{n})");
        let integral = parse(&text, &Scope::default()).unwrap().value.integral("x", -Expr::infinity(), Expr::infinity());
        let exact = Point::default().enclose(&closed_form(&integral, &Domain::default()).unwrap().0, 256).unwrap();
        let certified = Point::default().enclose(&integral, 200).unwrap();
        prop_assert!(certified.accuracy() > 150 && exact.overlaps(&certified));
        let logistic = |x: f64| 1.0 / (1.0 + (x / 2f64.sqrt()).exp());
        let f = |x: f64| x.powi(j as i32) * (rate as f64 * x / 10.0).exp() * (wave as f64 * x / 4.0 + 1.0).cos() * logistic(x).powi(m as i32) * logistic(-x).powi(n as i32);
        let parts: Vec<_> = (-200..200).map(|k| quadrature::integrate(f, 2.0 * f64::from(k), 2.0 * f64::from(k + 1), 1e-14)).collect();
        prop_assert!(parts.iter().all(|part| part.error_estimate < 1e-10));
        assert_relative_eq!(parts.iter().map(|part| part.integral).sum::<f64>(), exact.to_f64(), epsilon = 1e-10, max_relative = 1e-9);
    }
}

#[test]
fn a_fraction_of_a_fraction_keeps_its_brackets() {
    let e = parse(r"\frac{x}{\frac{1}{y}}", &Scope::default()).unwrap().value;
    assert_eq!(e.to_string(), "x/(1/y)");
    for text in [e.to_string(), e.latex()] {
        assert_eq!(parse(&text, &Scope::default()).unwrap().value, e);
    }
}
