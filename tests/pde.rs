//! The PDE solver against answers that are known by other means.

use frontproof::ErrorKind;
use frontproof::model::Shape::{self, Fourier, Sine, Square, Triangle};
use frontproof::model::Variation::{self, D, K, Kappa, U1, U2, U3};
use frontproof::pde::{
    Euler, Medium, Options, Outcome, Parameters, Scheme, Simulation, Warning, critical_amplitude, simulate, trace,
};

fn medium(variation: Variation, shape: Shape, u2: f64, amplitude: f64, period: f64) -> Medium {
    Medium::new(variation, shape, Parameters::new(u2, amplitude, period)).unwrap()
}

#[track_caller]
fn front(medium: &Medium, tolerance: f64) -> Simulation {
    let front = simulate(medium, &Options::new(tolerance)).unwrap();
    assert!(front.error <= tolerance * front.speed.abs(), "{front:?}");
    front
}

#[track_caller]
fn assert_agree(a: Simulation, b: Simulation, factor: f64) {
    assert!((a.speed - factor * b.speed).abs() <= a.error + factor.abs() * b.error, "{a:?} against {factor} × {b:?}");
}

fn speed_of_uniform(u2: f64) -> f64 {
    (1.0 - 2.0 * u2) / 2f64.sqrt()
}

#[test]
fn the_error_estimate_covers_the_error_at_every_tolerance() {
    let mut random = fastrand::Rng::with_seed(4);
    for case in 0..60 {
        let variation = [U1, U2, U3, K, D, Kappa(vec![0.05, -0.3, 0.5, 0.0, -0.4])][case % 6].clone();
        let shape = [Sine, Square, Triangle, Fourier(vec![(0.7, 0.0), (0.0, 0.3)])][random.usize(..4)].clone();
        let (u2, amplitude) = (0.25 + 0.5 * random.f64(), 0.2 * random.f64());
        let medium = medium(variation, shape, u2, amplitude, 0.5 * 200f64.powf(random.f64()));
        let fine = front(&medium, 1e-9);
        for tolerance in [1e-4, 1e-6] {
            assert_agree(front(&medium, tolerance), fine, 1.0);
        }
    }
}

#[test]
fn a_mirrored_medium_has_the_opposite_speed() {
    // Exchanging u for 1 - u and x for -x turns a sine in u3 into the same sine in u1.
    let (forwards, backwards) = (medium(U3, Sine, 0.3, 0.25, 7.0), medium(U1, Sine, 0.7, 0.25, 7.0));
    assert_agree(front(&backwards, 1e-10), front(&forwards, 1e-10), -1.0);
}

#[test]
fn general_parameters_scale_the_standard_form() {
    let (span, k, diffusion) = (2.5, 3.0_f64, 0.4_f64);
    let (length, unit) = ((diffusion / k).sqrt() / span, (diffusion * k).sqrt() * span);
    // -(u - u1)(u - u2)(u - u3) with the roots -1, -1/4 and 3/2, which is what a varied k multiplies.
    let cubic = Kappa(vec![0.375, 1.625, 0.25, -1.0]);
    let cases = [(U1, U1, span), (U2, U2, span), (U3, U3, span), (K, K, k), (D, D, diffusion), (cubic, K, k)];
    for (variation, same, size) in cases {
        let mut parameters = Parameters::new(-0.25, 0.15 * size, 9.0 * length);
        (parameters.u1, parameters.u3, parameters.k, parameters.diffusion) = (-1.0, 1.5, k, diffusion);
        let general = Medium::new(variation, Triangle, parameters).unwrap();
        assert_agree(front(&general, 1e-9), front(&medium(same, Triangle, 0.3, 0.15, 9.0), 1e-9), unit);
    }
}

#[test]
fn a_shifted_or_repeated_sine_is_a_sine() {
    let sine = front(&medium(U3, Sine, 0.35, 0.3, 5.0), 1e-9);
    assert_agree(front(&medium(U3, Fourier(vec![(0.6, -0.8)]), 0.35, 0.3, 5.0), 1e-9), sine, 1.0);
    let third_harmonic = Fourier(vec![(0.0, 0.0), (0.0, 0.0), (0.5, 0.0)]);
    assert_agree(front(&medium(U3, third_harmonic, 0.35, 0.6, 15.0), 1e-9), sine, 1.0);
}

#[test]
fn a_triangle_is_the_limit_of_its_fourier_sums() {
    let coefficient = |n: i32| f64::from((n % 2) * (2 - n % 4)) * 8.0 / (std::f64::consts::PI * f64::from(n)).powi(2);
    let sum = Fourier((1..=15).map(|n| (coefficient(n), 0.0)).collect());
    let [sum, triangle] = [sum, Triangle].map(|shape| front(&medium(U2, shape, 0.35, 0.15, 12.0), 1e-8).speed);
    assert!((sum - triangle).abs() < 1e-8, "{sum} against {triangle}");
}

#[test]
fn short_periods_see_the_harmonic_mean_of_the_diffusion() {
    for (shape, mean) in [(Sine, 0.75_f64.sqrt()), (Square, 0.75), (Triangle, 1.0 / 3f64.ln())] {
        let gap = |period| {
            front(&medium(D, shape.clone(), 0.35, 0.5, period), 1e-8).speed - speed_of_uniform(0.35) * mean.sqrt()
        };
        let (coarse, fine) = (gap(0.4), gap(0.2));
        assert!(fine.abs() < 1e-4 && (coarse / fine - 4.0).abs() < 0.05, "{coarse} then {fine}");
    }
}

#[test]
fn one_jump_pins_a_front_at_the_amplitude_that_the_energy_gives() {
    // A stationary front conserves the flux across the jump, so the two barriers must balance the two coefficients.
    let a: f64 = 0.38;
    let barriers = (1.0 - a).powi(3) * (1.0 + a) / (a.powi(3) * (2.0 - a));
    for variation in [K, D] {
        let fold = critical_amplitude(&medium(variation, Square, a, 0.0, 120.0), 1e-9).unwrap();
        assert!((fold.value - (barriers - 1.0) / (barriers + 1.0)).abs() <= fold.error, "{fold:?}");
    }
}

#[test]
fn a_front_crawls_just_below_the_fold_and_is_pinned_just_above() {
    for (variation, shape, u2, period) in [(U2, Sine, 0.35, 8.0), (U3, Square, 0.6, 12.0), (D, Sine, 0.45, 10.0)] {
        let at = |amplitude| medium(variation.clone(), shape.clone(), u2, amplitude, period);
        let fold = critical_amplitude(&at(0.0), 1e-10).unwrap().value;
        let above = front(&at(fold + 1e-9), 1e-8);
        assert_eq!((above.outcome, above.speed, above.error), (Outcome::Pinned, 0.0, 0.0));
        // The squared speed is linear in A there, which locates the fold by time stepping alone.
        let [near, far] = [1e-7, 4e-7].map(|gap| front(&at(fold - gap), 1e-5).speed);
        assert!((far / near - 2.0).abs() < 2e-3 && near * (0.5 - u2) > 0.0, "{near} and {far}");
    }
}

#[test]
fn a_slow_front_is_not_taken_for_a_pinned_one() {
    let slow = front(&medium(U2, Sine, 0.499_999, 0.0, 3.0), 1e-6);
    assert!((slow.speed - speed_of_uniform(0.499_999)).abs() <= slow.error);
    assert_eq!(front(&medium(U2, Sine, 0.5, 0.1, 1.0), 1e-8).outcome, Outcome::Pinned);
    // A varied u3 tips the balance at second order.
    assert!(front(&medium(U3, Sine, 0.5, 0.1, 1.0), 1e-5).speed > 1e-4);
    assert_eq!(critical_amplitude(&medium(K, Sine, 0.5, 0.0, 10.0), 1e-8).unwrap().value, 0.0);
}

#[test]
fn a_front_that_splits_on_a_jump_is_still_found_pinned() {
    // The start lies between a stretch that pushes the front back and one that pulls it on.
    let torn = medium(U2, Square, 0.499, -0.3, 400.0);
    for tolerance in [1e-4, 1e-9] {
        assert_eq!(front(&torn, tolerance).outcome, Outcome::Pinned);
    }
    assert_eq!(front(&medium(U2, Square, 0.5856, -0.4016, 146.651), 1e-4).outcome, Outcome::Pinned);
    assert_eq!(trace(&torn, &Options::new(1e-4), &[500.0], &[]).unwrap_err().kind(), ErrorKind::Undefined);
}

#[test]
fn what_does_not_exist_or_cannot_be_reached_is_refused() {
    let speed = |medium: &Medium, tolerance| simulate(medium, &Options::new(tolerance)).unwrap_err().kind();
    assert_eq!(speed(&medium(U2, Sine, 0.1, 0.3, 100.0), 1e-6), ErrorKind::Undefined);
    assert_eq!(speed(&medium(U2, Sine, 0.35, 0.188_772_1, 15.0), 1e-10), ErrorKind::Accuracy);
    assert_eq!(speed(&medium(U2, Sine, 0.35, 0.1, 1e9), 1e-6), ErrorKind::Limit);
    assert_eq!(speed(&medium(U2, Sine, 0.35, 0.1, 10.0), f64::NAN), ErrorKind::Input);
    for medium in [medium(U2, Sine, 0.35, 0.0, 2.0), medium(Kappa(vec![]), Sine, 0.35, 0.0, 10.0)] {
        assert_eq!(critical_amplitude(&medium, 1e-6).unwrap_err().kind(), ErrorKind::Undefined);
    }
}

#[test]
fn the_warning_gives_the_end_of_the_bistable_range() {
    let lopsided = Fourier(vec![(0.0, 1.0), (0.0, 1.0)]);
    // u (1 - u)(u - 1/2) has its extremes at ±√3/36, and cos x + cos 2x runs from -9/8 to 2.
    let cases = [
        (U1, Sine, 0.35, 0.35),
        (U2, Square, 0.7, 0.3),
        (U3, Triangle, 0.35, 0.65),
        (K, lopsided, 0.35, 8.0 / 9.0),
        (Kappa(vec![1.0]), Sine, 0.5, 3f64.sqrt() / 36.0),
        (Kappa(vec![0.0, 1.0]), Sine, 0.5, 0.0625),
    ];
    for (variation, shape, u2, expected) in cases {
        let warnings = |factor: f64| medium(variation.clone(), shape.clone(), u2, factor * expected, 5.0).warnings();
        assert_eq!(warnings(0.999), []);
        let [Warning::NotLocallyBistable { limit }] = warnings(1.001)[..] else {
            panic!("no warning for {variation:?}")
        };
        assert!((limit - expected).abs() < 1e-9, "{limit} for {variation:?}");
    }
}

#[test]
fn the_euler_scheme_tends_to_the_same_speed_and_sees_pinning() {
    let euler = |medium: &Medium, dx: f64| {
        let (mut settings, mut options) = (Euler::default(), Options::new(1e-7));
        (settings.dx, settings.dt, settings.periods) = (Some(dx), Some(0.25 * dx * dx), Some(800));
        options.scheme = Scheme::Euler(settings);
        simulate(medium, &options).unwrap()
    };
    for medium in [medium(D, Square, 0.3, 0.5, 4.0), medium(U1, Triangle, 0.7, 0.3, 4.0)] {
        // The fit is long enough for its bias to lie well below the error of the grid.
        let (coarse, fine) = (euler(&medium, 0.25), euler(&medium, 0.125));
        let extrapolated = (4.0 * fine.speed - coarse.speed) / 3.0;
        assert!((extrapolated - front(&medium, 1e-7).speed).abs() < 0.1 * fine.error, "{coarse:?} {fine:?}");
    }
    assert_eq!(euler(&medium(U2, Sine, 0.35, 0.3, 20.0), 0.25).outcome, Outcome::Pinned);
}

#[test]
fn a_trace_of_the_uniform_medium_is_the_travelling_front() {
    let mut parameters = Parameters::new(2.5, 0.0, 7.0);
    (parameters.u1, parameters.u3, parameters.k, parameters.diffusion) = (1.0, 3.0, 0.5, 2.0);
    let (times, places) = ([0.0, 0.1, 0.1, 30.0], [-300.0, -25.0, -20.5, 0.0, 3.3, 300.0]);
    let history = trace(&Medium::new(K, Sine, parameters).unwrap(), &Options::new(1e-9), &times, &places).unwrap();
    for ((time, position), field) in times.iter().zip(&history.positions).zip(&history.field) {
        assert!((position + time / 2f64.sqrt()).abs() < 1e-8, "{position} at {time}");
        for (x, u) in places.iter().zip(field) {
            assert!((u - 2.0 + ((x - position) / 8f64.sqrt()).tanh()).abs() < 1e-8, "{u} at {x}, {time}");
        }
    }
}
