//! The response to a small amplitude, against the PDE and against its limits.

use std::f64::consts::PI;

use frontproof::ErrorKind;
use frontproof::model::Shape::{self, Fourier, Sine, Square, Triangle};
use frontproof::model::Variation::{self, D, K, Kappa, U1, U2, U3};
use frontproof::pde::{Medium, Options, Parameters, quadratic_response, quadratic_speed, sextic_speed, simulate};

fn medium(variation: &Variation, shape: &Shape, u2: f64, amplitude: f64, period: f64) -> Medium {
    Medium::new(variation.clone(), shape.clone(), Parameters::new(u2, amplitude, period)).unwrap()
}

#[track_caller]
fn c2(variation: &Variation, shape: &Shape, u2: f64, period: f64) -> f64 {
    quadratic_response(&medium(variation, shape, u2, 0.0, period), 1e-10).unwrap().value
}

fn speed(medium: &Medium) -> f64 {
    simulate(medium, &Options::new(1e-10)).unwrap().speed
}

fn uniform(u2: f64) -> f64 {
    (1.0 - 2.0 * u2) / 2f64.sqrt()
}

#[track_caller]
fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} against {expected}");
}

#[test]
fn matches_values_from_an_independent_solver() {
    for (variation, period, expected) in [(U2, 3.0, 0.016_010_203), (U3, 4.0, 0.106_016_191), (K, 12.0, -0.103_795_643)]
    {
        assert!((c2(&variation, &Sine, 0.35, period) - expected).abs() < 1e-8);
    }
}

#[test]
fn is_the_limit_of_the_pde_as_the_amplitude_vanishes() {
    let cases = [
        (U1, Sine, 0.3, 6.0),
        (U2, Square, 0.35, 10.0),
        (U3, Triangle, 0.7, 25.0),
        (K, Square, 0.25, 60.0),
        (U3, Square, 0.35, 1.0),
        (Kappa(vec![0.1, -0.3, 0.0, 0.2, 0.3]), Fourier(vec![(0.5, 0.2), (0.0, 0.0), (-0.3, 0.4)]), 0.35, 14.0),
    ];
    for (variation, shape, u2, period) in cases {
        // The mean over both signs of A has no odd powers, and two sizes then remove the fourth.
        let quotient = |size: f64| {
            let [up, down] = [size, -size].map(|amplitude| speed(&medium(&variation, &shape, u2, amplitude, period)));
            (0.5 * (up + down) - uniform(u2)) / (size * size)
        };
        assert_close((4.0 * quotient(0.004) - quotient(0.008)) / 3.0, c2(&variation, &shape, u2, period), 1e-5);
    }
}

#[test]
fn long_periods_give_the_expansion_of_the_harmonic_mean() {
    let c = uniform(0.35);
    for (variation, limit) in [(U1, -0.25 / c), (U2, -1.0 / c), (U3, -0.25 / c), (K, -3.0 * c / 16.0)] {
        assert_close(c2(&variation, &Sine, 0.35, 1000.0), limit, 1e-3);
        assert_close(c2(&variation, &Sine, 0.35, 1e7), limit, 1e-9);
        // The limit scales with the mean square of the shape.
        assert_close(c2(&variation, &Triangle, 0.35, 1e7), limit * 2.0 / 3.0, 1e-9);
        assert_close(c2(&variation, &Square, 0.35, 1e7), limit * 2.0, 1e-4);
    }
}

#[test]
fn harmonics_add() {
    let sum = |power: i32, last: i32| -> f64 {
        (1..=last).step_by(2).map(f64::from).map(|n| c2(&U3, &Sine, 0.3, 40.0 / n) / n.powi(power)).sum()
    };
    // Beyond the last term the response is c2(L/n) ∝ 1/n², and the sum of the rest is an integral.
    let rest = c2(&U3, &Sine, 0.3, 40.0 / 1000.0) / (6.0 * 1000.0);
    assert_close(16.0 / PI.powi(2) * (sum(2, 999) + rest), c2(&U3, &Square, 0.3, 40.0), 2e-10);
    assert_close(64.0 / PI.powi(4) * sum(4, 399), c2(&U3, &Triangle, 0.3, 40.0), 2e-10);
}

#[test]
fn has_a_simple_pole_where_the_speed_vanishes() {
    let residue = |u2: f64| uniform(u2) * quadratic_response(&medium(&U2, &Sine, u2, 0.0, 30.0), 1e-6).unwrap().value;
    assert_close(residue(0.5 - 1e-8), residue(0.5 - 1e-5), 1e-6);
    assert_close(residue(0.5 + 1e-8), residue(0.5 - 1e-5), 1e-6);
    let balanced = medium(&U2, &Sine, 0.5, 0.1, 30.0);
    assert_eq!(quadratic_response(&balanced, 1e-8).unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(quadratic_speed(&balanced, 1e-8).unwrap().value, 0.0);
}

#[test]
fn the_error_estimate_covers_the_error_at_every_tolerance() {
    let mut random = fastrand::Rng::with_seed(8);
    for case in 0..240 {
        let (variation, shape) = (&[U1, U2, U3, K][case % 4], &[Sine, Sine, Square, Triangle][random.usize(..4)]);
        let u2 = 0.5 + [-0.48, 0.48][case / 4 % 2] * 1e-3_f64.powf(random.f64());
        let medium = medium(variation, shape, u2, 0.0, 0.1 * 1e4_f64.powf(random.f64()));
        let [rough, fine] =
            [10f64.powi(-random.i32(3..7)), 1e-9].map(|tolerance| quadratic_response(&medium, tolerance).unwrap());
        assert!((rough.value - fine.value).abs() <= rough.error + fine.error, "{medium:?}: {rough:?} {fine:?}");
    }
}

#[test]
fn the_speeds_are_signed_and_vanish_when_pinned() {
    for formula in [quadratic_speed, sextic_speed] {
        let at = |u2, amplitude| formula(&medium(&U2, &Sine, u2, amplitude, 20.0), 1e-9).unwrap();
        assert_close(at(0.65, 0.1).value, -at(0.35, 0.1).value, 2e-9);
        for amplitude in [0.18, 0.3, 3.0] {
            assert_eq!((at(0.65, amplitude).value.to_bits(), at(0.65, amplitude).error), (0, 0.0));
        }
        assert_eq!(formula(&medium(&D, &Sine, 0.35, 0.1, 20.0), 1e-9).unwrap_err().kind(), ErrorKind::Input);
    }
    assert_eq!(sextic_speed(&medium(&U2, &Square, 0.35, 0.1, 20.0), 1e-9).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn the_sextic_formula_errs_at_the_eighth_power() {
    for (variation, amplitude, period) in
        [(U3, 0.1, 30.0), (K, 0.3, 40.0), (U1, 0.1, 12.0), (Kappa(vec![0.2, 0.0, 0.0, 0.0, -0.5]), 0.1, 40.0)]
    {
        let gap = |amplitude: f64| {
            let medium = medium(&variation, &Sine, 0.35, amplitude, period);
            sextic_speed(&medium, 1e-10).unwrap().value - speed(&medium)
        };
        let order = (gap(amplitude) / gap(0.5 * amplitude)).log2();
        assert!((order - 8.0).abs() < 0.7, "{variation:?}: {order}");
    }
}
