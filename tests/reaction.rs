//! A user's own reaction, against exact fronts and against the built-in cubic.

mod common;

use std::f64::consts::{PI, SQRT_2, TAU};

use common::frontproof;
use frontproof::model::Model;
use frontproof::quantity::{Accuracy, evaluate};
use num_complex::Complex64;
use rug::Rational;

const WAVE: &str = "sin(2 pi x/L)";
const SINE_GORDON: &str = "-sin(2 pi u)/(2 pi) + (b + A sin(2 pi x/L)) sin(pi u)/pi";

fn own(reaction: &str) -> Model {
    Model::with_reaction(reaction).unwrap()
}

/// A quantity and its error, which has to meet the tolerance.
#[track_caller]
fn value(quantity: &str, model: &Model, at: &[(&str, f64)], tolerance: f64) -> (f64, f64) {
    let at: Vec<_> = at.iter().map(|&(name, value)| (name, Rational::from_f64(value).unwrap())).collect();
    let number = evaluate(quantity, model, &at, Accuracy::default().with_tolerance(tolerance).unwrap()).unwrap();
    let (value, error) = (number.to_f64(), number.error().unwrap_or(0.0));
    assert!(error <= 1.1 * tolerance * value.abs(), "{quantity} = {value} ± {error}");
    (value, error)
}

#[track_caller]
fn assert_covers((value, error): (f64, f64), exact: f64) {
    assert!((value - exact).abs() <= error + 4.0 * f64::EPSILON * exact.abs(), "{value} ± {error:e} misses {exact}");
}

#[test]
fn a_polynomial_of_any_degree_has_its_exact_speed() {
    // U' = -λ U (1 - U^n) with λ² = 1/(n + 1).
    for (n, a) in [(1.0, 0.01), (2.0, 0.6), (3.0, 0.1), (6.0, 0.05_f64)] {
        let (model, steepness) = (own("u (1 - u^n)(u^n - a)"), (n + 1.0_f64).sqrt().recip());
        for quantity in ["c", "c_pde"] {
            assert_covers(value(quantity, &model, &[("n", n), ("a", a)], 1e-10), steepness - a / steepness);
        }
    }
}

#[test]
fn a_sine_in_u_has_its_exact_speed_norm_and_projection() {
    // U' = -sin(πU)/π = -sech(ξ)/π, and the integral of exp(zξ) sech²ξ is πz/sin(πz/2).
    let moment = |z: Complex64| (PI * z / (0.5 * PI * z).sin()).norm();
    for (b, amplitude, period) in [(0.3, 0.2, 9.0), (-0.9, 0.05, 3.0), (0.05, 0.3, 1.5)] {
        let (model, at) = (own(SINE_GORDON), [("b", b), ("A", amplitude), ("L", period)]);
        let swing = amplitude * moment(Complex64::new(b, TAU / period)) / moment(b.into());
        assert_covers(value("c", &model, &at[..2], 1e-10), b);
        assert_covers(value("K_c", &model, &at[..2], 1e-10), moment(b.into()) / (PI * PI));
        assert_covers(value("c_proj", &model, &at, 1e-10), (b * b - swing * swing).sqrt().copysign(b));
    }
    assert_eq!(value("c_proj", &own(SINE_GORDON), &[("b", 0.1), ("A", 0.3), ("L", 20.0)], 1e-8), (0.0, 0.0));
}

#[test]
fn a_front_in_a_stretched_coordinate_has_its_exact_speed() {
    // With h' = 1/D of mean 1, u = U(h(x) - bt) solves the equation whose reaction is -b U' - h' U''.
    let stretch = format!("(1 + A {WAVE})");
    let reactions =
        [format!("b sin(pi u)/pi - {stretch} sin(2 pi u)/(2 pi)"), format!("u (1 - u)(b + {stretch} (2 u - 1))")];
    for reaction in reactions {
        let model = own(&reaction).with_diffusion(&format!("1/{stretch}")).unwrap();
        for (period, tolerance) in [(0.2, 1e-10), (2.0, 1e-6), (12.0, 1e-10), (150.0, 1e-8)] {
            assert_covers(value("c_pde", &model, &[("b", 0.25), ("A", 0.3), ("L", period)], tolerance), 0.25);
        }
    }
}

#[test]
fn rest_states_that_vary_leave_an_exact_speed() {
    // u - A sin(2πx/L) solves the uniform equation.
    let w = format!("(u - A {WAVE})");
    let model = own(&format!("{w} (1 - {w})({w} - 0.3) + A (2 pi/L)^2 {WAVE}"));
    for (amplitude, period) in [(0.1, 1.0), (0.15, 25.0)] {
        assert_covers(value("c_pde", &model, &[("A", amplitude), ("L", period)], 1e-10), 0.4 / SQRT_2);
    }
}

#[test]
fn a_special_function_is_as_good_as_an_elementary_one() {
    let (special, plain) = (own("(Gamma(u + 2)/Gamma(u + 1) - 1)(1 - u)(u - 0.3)"), 0.4 / SQRT_2);
    assert_covers(value("c", &special, &[], 1e-10), plain);
    assert_covers(value("c_pde", &special, &[], 1e-8), plain);
}

#[test]
fn an_integral_and_a_removable_singularity_are_smooth() {
    let hidden = ["integral(exp(t u), t, 0, 1) u/(exp(u) - 1)", "tanh(u - 1/2) cosh(u - 1/2)/sinh(u - 1/2)"];
    for one in hidden {
        let model = own(&format!("u (1 - u)(u - 0.3 - A {WAVE}) * {one}"));
        let at = [("u2", 0.3), ("A", 0.125), ("L", 6.0)];
        let (expected, margin) = value("c_pde", &Model::varying("u2").unwrap(), &at, 1e-9);
        let (found, error) = value("c_pde", &model, &at[1..], 1e-8);
        assert_covers((found, error + margin), expected);
    }
}

#[test]
fn a_front_too_slow_for_the_tolerance_is_neither_pinned_nor_waited_for() {
    let run = simulate("u (1 - u)(u - 0.5 + 1e-12)", "");
    assert!(run.code == 3 && run.err.contains("the best value is 1.41"), "{}", run.err);
}

#[test]
fn the_cubic_typed_out_agrees_with_the_built_in_one() {
    let at = [("u1", -1.0), ("u2", 0.0), ("u3", 1.5), ("k", 3.0), ("D", 0.5), ("A", 0.125), ("L", 2.5)];
    let typed = |varied: &str| {
        let term = |name: &str| if name == varied { format!("({name} + A {WAVE})") } else { format!("({name})") };
        let [u1, u2, u3, k, d] = ["u1", "u2", "u3", "k", "D"].map(term);
        own(&format!("-{k} (u - {u1})(u - {u2})(u - {u3})")).with_diffusion(&d).unwrap().with_states("u1,1").unwrap()
    };
    for varied in ["u1", "u2", "u3", "k", "D"] {
        let pinning = ["u2", "u3"].contains(&varied).then_some("A_crit_pde");
        for quantity in ["c", "K_c", "c_proj", "c_pde"].into_iter().chain(pinning) {
            let (expected, margin) = value(quantity, &Model::varying(varied).unwrap(), &at, 1e-9);
            let (found, error) = value(quantity, &typed(varied), &at, 1e-9);
            assert_covers((found, error + margin), expected);
        }
    }
}

#[test]
fn several_harmonics_are_projected_as_the_theory_does() {
    let built_in = Model::with_kappa("1 - u^2/2").unwrap().with_shape("sin(2 pi x) + cos(6 pi x)/2").unwrap();
    let typed = own(&format!("u (1 - u)(u - u2) + A ({WAVE} + cos(6 pi x/L)/2)(1 - u^2/2)"));
    // At a low threshold the integrand falls slowly ahead of the front.
    for at in [[("u2", 0.02), ("A", 0.001), ("L", 60.0)], [("u2", 0.6), ("A", 0.01), ("L", 15.0)]] {
        assert_covers(value("c_proj", &typed, &at, 1e-10), value("c_proj", &built_in, &at, 1e-10).0);
    }
}

fn simulate(reaction: &str, more: &str) -> common::Run {
    let more: Vec<&str> = more.split_whitespace().collect();
    frontproof(&[&["simulate", "--format", "json", "--reaction", reaction], &more[..]].concat())
}

#[test]
fn the_critical_amplitude_parts_moving_fronts_from_pinned_ones() {
    let (fold, _) = value("A_crit_pde", &own(SINE_GORDON), &[("b", 0.2), ("L", 10.0)], 1e-8);
    let outcome = |amplitude: f64| {
        simulate(SINE_GORDON, &format!("--at b=0.2 --at L=10 --at A={amplitude} --tol 1e-4")).json()["outcome"].clone()
    };
    assert_eq!([outcome(fold - 1e-6), outcome(fold + 1e-6)], ["propagating", "pinned"]);
    assert_eq!(simulate("u - u^3", "--states -1,1").json()["outcome"], "pinned");
    assert_eq!(simulate("u - u^3 + 1e-7", "--states -1,1 --tol 1e-4").json()["outcome"], "propagating");
}

#[test]
fn the_critical_amplitude_is_the_least_where_the_medium_is_not_monotone_in_it() {
    let critical = |height: &str| {
        let model = own(&format!("u (1 - u)(u - 0.35 - {height} {WAVE})"));
        value("A_crit_pde", &model, &[("L", 20.0)], 1e-8).0
    };
    let height = critical("A");
    assert!((critical("0.25 sin(3 A)") - (4.0 * height).asin() / 3.0).abs() < 1e-7);
    assert!((critical("A (1 - A)") - (0.5 - (0.25 - height).sqrt())).abs() < 1e-7);
    assert!((critical("0.3 tanh(1000 A)") - (height / 0.3).atanh() / 1000.0).abs() < 1e-10);
}

#[test]
fn a_speed_that_rounding_hides_is_not_given() {
    let expanded = "-u^3 + (901 + a) u^2 - (270600 + 601 a) u + 90300 (300 + a)";
    assert_eq!(simulate(expanded, "--states 300,301 --at a=0.4999999").code, 3);
    for reaction in ["u (1 - u)(u - 0.5 + 2e-15)", "u (1 - u)(u - 0.3) + 1e14 sin(u)^2 + 1e14 cos(u)^2 - 1e14"] {
        let run = simulate(reaction, "");
        assert!(run.code == 3 && run.err.contains("rounding"), "{reaction}: {}{}", run.out, run.err);
    }
}

#[test]
fn the_solver_finds_its_own_states_and_scales() {
    let run = simulate("rate (u - 100)(103 - u)(u - 101)", "--at rate=1e6 --diffusion 2e-6 --states 99.5,104");
    assert_covers((run.json()["speed"].as_f64().unwrap(), run.json()["error"].as_f64().unwrap()), 1.0);
}

#[test]
fn a_reaction_that_has_no_front_is_refused_with_the_cause() {
    let cubic = "u (1 - u)(u - 0.3)";
    let cases = [
        ("u (1 - u)", "", "not bistable"),
        ("u^2 (1 - u)", "", "not bistable"),
        ("u - u^3", "", "u = 0 is unstable"),
        ("x", "--at L=3", "not bistable"),
        (&format!("u (1 - u)(1 + {WAVE}/2)"), "--at L=3", "not bistable"),
        ("-sin(4 pi u) + 0.1", "", "third stable state"),
        ("u (1 - u)(u - 0.003)(u - 0.2)(u - 0.9)", "", "third stable state"),
        ("u (1 - u)(u - 0.3) - integral(u, x, 0, 1)/10", "", "not local"),
        (&format!("{cubic} + sin(x)/100"), "--at L=9", "not periodic"),
        (&format!("{cubic} + exp(-(x - 5000)^2)"), "--at L=9", "not periodic"),
        (&format!("{cubic} + sin(exp(-(x - 5000)^2))"), "--at L=9", "not periodic"),
        (&format!("{cubic} + exp(-((u - 0.55)/0.001)^2)"), "", "narrow peak"),
        (&format!("{cubic} - 50 u (1 - u) exp(-10^7 sin(pi x/L + 0.3)^2)"), "--at L=20", "not smooth in x"),
        (cubic, "--at L=9 --diffusion 2+sin(pi*x/L)", "diffusion is not periodic"),
        (&format!("{cubic}/(u - 0.4321)"), "", "not finite"),
        (&format!("{cubic} + tan(pi x/L + 1)/100"), "--at L=9", "not finite"),
        (&format!("{cubic} + log(u - 2)"), "", "not finite"),
        (&format!("{cubic}/b"), "--at b=0", "not finite"),
        (&format!("{cubic} (2 + abs({WAVE}))"), "--at L=9", "not smooth"),
        ("-u + (1 + sign(u - 0.3))/2", "", "not smooth"),
        (cubic, "--at L=9 --diffusion 1+sin(2*pi*x/L+1)", "D must be positive"),
        (cubic, "--diffusion 1+u", "may not depend on `u`"),
        (cubic, "--states 1", "two values"),
        (cubic, "--states 1,1", "two different"),
        (cubic, "--at b=1", "no parameter `b`"),
        (SINE_GORDON, "--at b=0.2 --at A=0.1", "`L` has no value"),
        (SINE_GORDON, "--at b=0.2 --at A=0.1 --at L=-1", "L must be positive"),
    ];
    for (reaction, more, cause) in cases {
        let run = simulate(reaction, more);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(cause), "{reaction} {more}: {}", run.err);
    }
}

#[test]
fn a_table_leaves_out_the_points_without_a_front() {
    let table =
        |column, reaction| frontproof(&["table", column, "--reaction", reaction, "--at", "b=0.25,2", "--at", "L=3"]);
    let run = table("c_pde", "u (1 - u)(u - b) + 0.1 b (b - 0.25) u^3");
    assert!(run.code == 0 && run.out.contains("0.25,3,0.353553") && run.out.ends_with("2,3,,\n"), "{}", run.out);
    assert_eq!(table("c_pde", "u (1 - u)(u - b + sin(x)/10)").code, 2);
    assert!(table("c_quad", "u (1 - u)(u - b)").err.contains("cubic reaction only"));
    assert!(table("A_crit_pde", "u (1 - u)(u - b)").err.contains("does not name"));
}

#[test]
fn a_history_and_the_euler_scheme_take_any_reaction() {
    let folder = tempfile::tempdir().unwrap();
    let (path, at) = (folder.path().join("front.csv"), "--at b=0.5 --at A=0 --at L=5 --tol 1e-6");
    assert_eq!(simulate(SINE_GORDON, &format!("{at} --until 60 --every 20 --positions {}", path.display())).code, 0);
    let text = std::fs::read_to_string(path).unwrap();
    let places: Vec<f64> = text.lines().skip(1).map(|line| line.split_once(',').unwrap().1.parse().unwrap()).collect();
    assert!((places[3] - places[2] - 10.0).abs() < 1e-5, "{text}");
    let euler = simulate(SINE_GORDON, &format!("{at} --scheme euler")).json();
    assert!((euler["speed"].as_f64().unwrap() - 0.5).abs() < 0.01, "{euler}");
}
