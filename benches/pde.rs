//! Time to a given accuracy on one core: the PDE, its fold, and the response that stands in for it.
//!
//! `cargo bench --bench pde`. With `-- --once` it prints the mean processor time as CSV, for `peers/pde.py`.

use std::hint::black_box;
use std::time::{Duration, UNIX_EPOCH};

use criterion::Criterion;
use frontproof::model::{Model, Shape, Variation};
use frontproof::pde::{self, Medium, Options, Parameters};
use frontproof::quantity::{Accuracy, evaluate};

type Solver = fn(&Medium, f64) -> f64;

const SPEED: Solver = |medium, tolerance| pde::simulate(medium, &Options::new(tolerance)).unwrap().speed;
const FOLD: Solver = |medium, tolerance| pde::critical_amplitude(medium, tolerance).unwrap().value;
const QUADRATIC: Solver = |medium, tolerance| pde::quadratic_speed(medium, tolerance).unwrap().value;
const SEXTIC: Solver = |medium, tolerance| pde::sextic_speed(medium, tolerance).unwrap().value;

/// The quantity, its solver, the shape, `A`, `L` and the tolerance, all for a varied `u2 = 0.35`.
const CASES: [(&str, Solver, Shape, f64, f64, f64); 19] = [
    ("c_pde", SPEED, Shape::Sine, 0.1, 20.0, 1e-9),
    ("c_pde", SPEED, Shape::Sine, 0.1, 20.0, 1e-4),
    ("c_pde", SPEED, Shape::Sine, 0.1, 0.1, 1e-9),
    ("c_pde", SPEED, Shape::Sine, 0.1, 0.5, 1e-9),
    ("c_pde", SPEED, Shape::Sine, 0.1, 0.5, 1e-4),
    ("c_pde", SPEED, Shape::Sine, 0.1, 3.0, 1e-9),
    ("c_pde", SPEED, Shape::Sine, 0.1, 200.0, 1e-9),
    ("c_pde", SPEED, Shape::Sine, 0.1, 1000.0, 1e-9),
    ("c_pde", SPEED, Shape::Sine, 0.188_7, 15.0, 1e-9),
    ("c_pde", SPEED, Shape::Sine, 0.188_772, 15.0, 1e-4),
    ("c_pde", SPEED, Shape::Square, 0.1, 20.0, 1e-9),
    ("A_crit_pde", FOLD, Shape::Sine, 0.0, 15.0, 1e-7),
    ("c_quad", QUADRATIC, Shape::Sine, 0.1, 20.0, 1e-9),
    ("c_quad", QUADRATIC, Shape::Sine, 0.1, 20.0, 1e-4),
    ("c_quad", QUADRATIC, Shape::Sine, 0.1, 0.5, 1e-9),
    ("c_quad", QUADRATIC, Shape::Sine, 0.1, 3.0, 1e-9),
    ("c_quad", QUADRATIC, Shape::Sine, 0.1, 200.0, 1e-9),
    ("c_quad", QUADRATIC, Shape::Square, 0.1, 20.0, 1e-9),
    ("c_sextic", SEXTIC, Shape::Sine, 0.1, 20.0, 1e-9),
];

/// A reaction that is no polynomial, at `A = 0.1` and `L = 20`. Its time includes reading and checking the formula.
const SINE: &str = "-sin(2 pi u)/(2 pi) + (0.2 + 0.1 sin(2 pi x/L)) sin(pi u)/pi";

fn own_speed() -> f64 {
    let (model, accuracy) = (Model::with_reaction(SINE).unwrap(), Accuracy::default().with_tolerance(1e-9).unwrap());
    evaluate("c_pde", &model, &[("L", 20.into())], accuracy).unwrap().to_f64()
}

/// The time that this process has run, where Linux tells it, and otherwise the wall clock.
fn processor_time() -> Duration {
    const TICK: Duration = Duration::from_millis(10);
    let status = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let Some((_, fields)) = status.rsplit_once(") ") else { return UNIX_EPOCH.elapsed().unwrap() };
    TICK * fields.split(' ').skip(11).take(2).map(|ticks| ticks.parse::<u32>().unwrap()).sum::<u32>()
}

fn main() {
    let mut criterion = (!std::env::args().any(|argument| argument == "--once")).then(|| {
        let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
        brief.measurement_time(Duration::from_secs(2)).configure_from_args()
    });
    let mut measure = |name: &str, run: &dyn Fn() -> f64| {
        if let Some(criterion) = &mut criterion {
            criterion.bench_function(name, |bencher| bencher.iter(run));
        } else {
            let (value, began, mut runs) = (run(), processor_time(), 0);
            while processor_time() - began < Duration::from_millis(400) {
                for _ in 0..=runs {
                    black_box(run());
                }
                runs = 2 * runs + 1;
            }
            println!("{name},{},{value}", (processor_time() - began).as_secs_f64() / f64::from(runs));
        }
    };
    for (quantity, solve, shape, amplitude, period, tolerance) in CASES {
        let name = format!("{quantity} {shape:?} A={amplitude} L={period} tol={tolerance:e}");
        let medium = Medium::new(Variation::U2, shape, Parameters::new(0.35, amplitude, period)).unwrap();
        measure(&name, &|| solve(black_box(&medium), tolerance));
    }
    measure("c_pde Reaction A=0.1 L=20 tol=1e-9", &own_speed);
}
