//! Each prediction by two routes: from the moments, and from the integrals that define it.

use rug::Rational;

use super::*;
use crate::flint::integrate;

const PREC: Prec = 96;

fn point(values: &[(&str, (i64, i64))]) -> Point {
    let values: Vec<_> =
        values.iter().map(|(name, value)| ((*name).into(), Value::Rational(Rational::from(*value)))).collect();
    let mut point = Model::default().vocabulary(Default::default()).point();
    point.assign(&values);
    point
}

fn general() -> Point {
    point(&[
        ("u1", (1, 5)),
        ("u2", (11, 10)),
        ("u3", (3, 2)),
        ("k", (3, 2)),
        ("D", (4, 5)),
        ("A", (1, 20)),
        ("L", (7, 1)),
    ])
}

fn standard(u2: (i64, i64)) -> Point {
    point(&[("u2", u2), ("A", (1, 10)), ("L", (12, 1))])
}

fn predict(what: Prediction, model: &Model, point: &Point) -> Ball {
    let mut out = Ball::default();
    Theory::new(model).enclose(what, &mut point.clone(), 128, &mut out).unwrap();
    out
}

fn models() -> Vec<Model> {
    let named = ["u1", "u2", "u3", "k", "D"].map(Model::varying);
    named.into_iter().chain(["1 + u", "u^5 - u2 u"].map(Model::with_kappa)).map(Result::unwrap).collect()
}

#[track_caller]
fn assert_close(found: &Ball, expected: &Ball, case: impl std::fmt::Debug) {
    let narrow = |ball: &Ball| ball.radius().log2_upper() < -55.0;
    assert!(found.overlaps(expected) && narrow(found) && narrow(expected), "{case:?}: {found:?} and {expected:?}");
}

#[test]
fn predictions_equal_their_defining_integrals() {
    use Prediction::*;
    let all = [Speed, Norm, Width, ProjectedSpeed, ProjectedThreshold].into_iter().chain((1..=5).map(Coefficient));
    for (index, model) in models().iter().enumerate() {
        for what in all.clone().filter(|what| what.check(model).is_ok()) {
            for point in [general(), point(&[("u2", (7, 20)), ("A", (1, 100)), ("L", (12, 1))])] {
                let found = predict(what, model, &point);
                if !found.is_zero() {
                    let definition = define(what, model, &point, &mut |e, _| Ok(e.clone())).unwrap();
                    assert_close(&found, &point.real(&definition, PREC).unwrap(), (what, index));
                }
            }
        }
    }
}

#[test]
fn balanced_states_get_their_limits() {
    let (model, point) = (Model::varying("u3").unwrap(), standard((1, 2)));
    for what in [Prediction::Norm, Prediction::Coefficient(1), Prediction::Coefficient(4), Prediction::Coefficient(5)] {
        let definition = define(what, &model, &point, &mut |e, _| Ok(e.clone())).unwrap();
        assert_close(&predict(what, &model, &point), &point.real(&definition, PREC).unwrap(), what);
    }
}

#[test]
fn the_averaged_speed_is_the_harmonic_mean_of_its_equation() {
    for model in models().iter().filter(|model| Prediction::AveragedSpeed.check(model).is_ok()) {
        let point = point(&[("u2", (7, 10)), ("A", (1, 100)), ("L", (12, 1))]);
        let h: Vec<Ball> = (1..=5).map(|index| predict(Prediction::Coefficient(index), model, &point)).collect();
        let speed = predict(Prediction::Speed, model, &point);
        let mut slowness = |angle: &Ball, _| {
            let waves = [(1, Unary::Sin), (1, Unary::Cos), (2, Unary::Sin), (2, Unary::Cos)];
            let terms = waves.iter().zip(&h).map(|((n, f), h)| angle.mul_int(*n, PREC).apply(*f, PREC).mul(h, PREC));
            terms.fold(h[4].clone(), |sum, term| sum.add(&term, PREC)).mul_int(144, PREC).add(&speed, PREC).recip(PREC)
        };
        let period = Ball::pi(PREC).scale(1);
        let time = integrate(&mut slowness, (&Ball::default(), &period), (80, -80), 10_000, PREC);
        assert_close(&predict(Prediction::AveragedSpeed, model, &point), &period.div(&time, PREC), "c_avg2");
    }
}

#[test]
fn a_named_shape_equals_a_long_stretch_of_its_fourier_series() {
    let series = [
        ("square", "sum(4 sin(2 pi (2n+1) x)/(pi (2n+1)), n, 0, 60)"),
        ("triangle", "sum(8 (-1)^n sin(2 pi (2n+1) x)/(pi (2n+1))^2, n, 0, 60)"),
    ];
    for (name, sum) in series {
        let [named, summed] = [name, sum].map(|shape| Model::varying("u3").unwrap().with_shape(shape).unwrap());
        let both = |what| [&named, &summed].map(|model| predict(what, model, &standard((7, 20))));
        for what in [Prediction::ProjectedSpeed, Prediction::ProjectedThreshold] {
            let [found, expected] = both(what);
            assert_close(&found, &expected, (name, what));
        }
        // Every harmonic of the shape reaches the mean of g², so there the cut is felt as its inverse cube.
        let [found, expected] = both(Prediction::AveragedSpeed);
        assert!((found.to_f64() / expected.to_f64() - 1.0).abs() < 1e-7, "{name}: {found:?} and {expected:?}");
    }
}

#[test]
fn each_threshold_parts_moving_fronts_from_pinned_ones() {
    use Prediction::*;
    for shape in ["sine", "square", "triangle", "sin(2 pi x) + cos(4 pi x)/2"] {
        for (vary, u2) in [("u2", (7, 20)), ("u3", (2, 5)), ("k", (3, 5)), ("u1", (3, 5))] {
            let (model, mut point) = (Model::varying(vary).unwrap().with_shape(shape).unwrap(), standard(u2));
            for (threshold, speed) in [(ProjectedThreshold, ProjectedSpeed), (AveragedThreshold, AveragedSpeed)] {
                let mut critical = Ball::default();
                if let Err(error) = Theory::new(&model).enclose(threshold, &mut point, 128, &mut critical) {
                    // Where the A² term outruns the oscillation, no amplitude pins the front.
                    assert_eq!((threshold, error), (AveragedThreshold, pinning::never_pinned()));
                    for amplitude in [0.1, 0.3, 1.0, 3.0, 100.0] {
                        *point.change(Parameter::A as usize) = Value::Rational(Rational::from_f64(amplitude).unwrap());
                        assert!(!predict(speed, &model, &point).contains_zero(), "{shape}, {vary}, {amplitude}");
                    }
                    continue;
                }
                assert!(critical.accuracy() > 80, "{shape}, {vary}, {threshold:?}: {critical:?}");
                for (side, pinned) in [(-1i64, false), (1, true)] {
                    let amplitude = critical.to_rational().unwrap() * Rational::from(((1i64 << 50) + side, 1i64 << 50));
                    *point.change(Parameter::A as usize) = Value::Rational(amplitude);
                    let found = predict(speed, &model, &point);
                    assert!(
                        found.is_zero() == pinned && found.sign().is_some(),
                        "{shape}, {vary}, {speed:?}: {found:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_harmonic_mean_of_a_named_variation_equals_that_of_its_kappa() {
    let kappas = [
        ("u1", "k (u - u2) (u - u3)"),
        ("u2", "k (u - u1) (u - u3)"),
        ("u3", "k (u - u1) (u - u2)"),
        ("k", "-(u - u1) (u - u2) (u - u3)"),
    ];
    for shape in ["sine", "square", "triangle", "sin(2 pi x) + cos(4 pi x)/2"] {
        for (vary, kappa) in kappas {
            let [named, cubic] =
                [Model::varying(vary), Model::with_kappa(kappa)].map(|model| model.unwrap().with_shape(shape).unwrap());
            let front = Front::new(&mut general(), 128).unwrap().unwrap();
            let by_roots = harmonic::enclose_as_given(&cubic, &front, &mut general()).unwrap();
            let [named, cubic] = [named, cubic].map(|model| predict(Prediction::HarmonicMean, &model, &general()));
            assert!(named.is_negative());
            assert_close(&named, &by_roots, (shape, vary));
            assert_close(&named, &cubic, (shape, vary));
        }
    }
}

/// The derivation files are typed from the paper, and share no code with the moments.
#[test]
fn predictions_equal_the_integrals_in_the_derivations() {
    let mut cases = vec![("projection", "u2", Prediction::Norm, "K_c".to_owned())];
    for (vary, z) in [("u1", "1, u_2, 1, 0"), ("u2", "1, 0, 1, 0"), ("u3", "0, u_2, 1, 0"), ("k", "1, u_2, 0, -1")] {
        cases.push(("sinusoid", vary, Prediction::ProjectedSpeed, format!("sqrt(c^2 - swing(A, {z}))")));
        cases.push(("sinusoid", vary, Prediction::ProjectedThreshold, format!("c / sqrt(swing(1, {z}))")));
    }
    for (file, vary) in [("appendix-b", "u2"), ("appendix-c", "u3")] {
        cases.extend((1..=5).map(|index| (file, vary, Prediction::Coefficient(index), format!("H_{index}"))));
    }
    crate::judge::on_deep_stack(|| {
        let (sources, point) = (crate::audit::Audit::bundled().sources().unwrap(), standard((7, 20)));
        for (file, vary, what, formula) in cases {
            let source = sources.iter().find(|source| source.document.name.ends_with(&format!("{file}.toml"))).unwrap();
            let written = crate::expr::parse(&formula, &source.context.scope).unwrap().value;
            let integrals = source.context.definitions.expand(&written).unwrap();
            // The mean `m` of G must not matter.
            let integrals = integrals.with("m", &Expr::num((1, 3)));
            assert!(integrals.any(|kind| matches!(kind, crate::expr::Kind::Integral(_))), "{formula}");
            let found = predict(what, &Model::varying(vary).unwrap(), &point);
            assert_close(&found, &point.real(&integrals, PREC).unwrap(), (vary, formula));
        }
    });
}
