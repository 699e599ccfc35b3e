//! Orders of convergence, which need a resolution that the public functions choose for themselves.

use std::fmt::Write;

use super::equation::Equation;
use super::laps::{self, Run};
use super::pulsating::{self, Attempt};
use super::resolution::Resolution;
use super::simulate::refine;
use super::stepper::Stepper;
use super::window::{Line, Window};
use super::{Euler, Medium, Parameters};
use crate::front::model::{Shape, Variation};

fn standard(shape: Shape, amplitude: f64, period: f64) -> Equation {
    Equation::of(&Medium::new(Variation::U2, shape, Parameters::new(0.35, amplitude, period)).unwrap())
}

fn resolution(elements: usize, degree: usize) -> Resolution {
    Resolution { elements, degree, reach: 32.0, step_tolerance: 1e-11 }
}

fn spectral_speed(medium: &Equation, resolution: Resolution) -> f64 {
    let line = Line::new(resolution.grid(medium), resolution.reach).unwrap();
    let Run::Moving(lap) = laps::run(&line, resolution, None).unwrap() else { panic!("the front is pinned") };
    lap.speed
}

/// The error in the position of the homogeneous front after some steps of equal length.
fn position_error(duration: f64) -> f64 {
    let medium = standard(Shape::Sine, 0.0, 6.0);
    let line = Line::new(resolution(2, 16).grid(&medium), 60.0).unwrap();
    let mut stepper = Stepper::new(Window::around(&line, 0.0), 1.0);
    for _ in 0..(8.0 / duration) as usize {
        stepper.attempt(duration).unwrap();
        stepper.accept();
    }
    stepper.window.position().unwrap() - 8.0 * medium.typical_speed
}

#[test]
fn each_scheme_converges_at_its_order() {
    let uniform = standard(Shape::Sine, 0.0, 8.0);
    let euler = |dx: f64, dt: f64| Euler { dx: Some(dx), dt: Some(dt), periods: Some(4) }.speed(&uniform).unwrap();
    let mut text = String::from("scheme, what is halved: observed order\n");
    // The ratio of two successive differences gives the order without knowing the limit.
    let mut measure = |name: &str, expected: f64, values: [f64; 3]| {
        let order = ((values[0] - values[1]) / (values[1] - values[2])).log2();
        assert!((order - expected).abs() < 0.1 * expected, "{name}: {order} from {values:?}");
        writeln!(text, "{name}: {order:.0}").unwrap();
    };
    measure("euler, dx", 2.0, [0.8, 0.4, 0.2].map(|dx| euler(dx, 0.005)));
    measure("euler, dt", 1.0, [0.04, 0.02, 0.01].map(|dt| euler(0.4, dt)));
    for (shape, name) in [(Shape::Sine, "sine"), (Shape::Square, "square"), (Shape::Triangle, "triangle")] {
        let medium = standard(shape, 0.1, 10.0);
        for degree in [2, 4] {
            let speeds = [8, 16, 32].map(|elements| spectral_speed(&medium, resolution(elements, degree)));
            measure(&format!("spectral of degree {degree}, elements, {name}"), 2.0 * degree as f64, speeds);
        }
    }
    // Stiffness lowers the order of the extrapolation at short steps, once the error is near 1e-11.
    let [long, middle, short] = [4.0, 2.0, 1.0].map(|duration| position_error(duration).abs());
    assert!(long / middle > 200.0 && short < 1e-11, "{long} {middle} {short}");
    writeln!(text, "spectral, time step from 4: {:.0}, to an error of {middle:.0e}", (long / middle).log2()).unwrap();
    writeln!(text, "spectral, time step from 2: {:.0}, to an error of {short:.0e}", (middle / short).log2()).unwrap();
    insta::with_settings!({snapshot_path => "../../../snapshots", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("pde_orders", text);
    });
}

#[test]
fn the_pulsating_front_and_the_time_steps_agree() {
    // In the first, an error in a high harmonic takes many iterations to reach the speed.
    let cases = [
        (Variation::D, 0.2263, 0.6791, 0.4501),
        (Variation::U2, 0.35, 0.3, 3.0),
        (Variation::U1, 0.7, 0.15, 9.0),
        (Variation::K, 0.38, 0.5, 60.0),
    ];
    for (variation, u2, amplitude, period) in cases {
        let equation =
            Equation::of(&Medium::new(variation, Shape::Sine, Parameters::new(u2, amplitude, period)).unwrap());
        let stepped = refine(&equation, 1e-7, None).unwrap().0;
        for tolerance in [1e-4, 1e-6, 1e-9] {
            let Attempt::Found(direct) = pulsating::speed(&equation, tolerance) else { panic!("none at L = {period}") };
            assert!((direct.value - stepped.value).abs() <= direct.error + stepped.error, "{direct:?} {stepped:?}");
        }
    }
}

#[test]
fn a_pinned_front_has_no_pulsating_speed() {
    for (amplitude, period) in [(0.3, 15.0), (0.188_773, 15.0), (0.16, 300.0)] {
        assert!(!matches!(pulsating::speed(&standard(Shape::Sine, amplitude, period), 1e-4), Attempt::Found(_)));
    }
}
