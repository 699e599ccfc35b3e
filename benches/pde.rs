//! Time to a given accuracy on one core: the PDE, its fold, and the response that stands in for it.
//!
//! `cargo bench --bench pde`. With `-- --once` it prints the mean processor time as CSV, for `peers/pde.py`.

use std::hint::black_box;
use std::time::{Duration, UNIX_EPOCH};

use criterion::Criterion;
use frontproof::model::{Shape, Variation};
use frontproof::pde::{self, Medium, Options, Parameters};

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

/// The time that this thread has run, where Linux tells it, and otherwise the wall clock.
fn processor_time() -> Duration {
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    let nanoseconds = statistics.split(' ').next().and_then(|field| field.parse().ok());
    nanoseconds.map_or_else(|| UNIX_EPOCH.elapsed().unwrap(), Duration::from_nanos)
}

fn main() {
    let mut criterion = (!std::env::args().any(|argument| argument == "--once")).then(|| {
        let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200));
        brief.measurement_time(Duration::from_secs(2)).configure_from_args()
    });
    for (quantity, solve, shape, amplitude, period, tolerance) in CASES {
        let name = format!("{quantity} {shape:?} A={amplitude} L={period} tol={tolerance:e}");
        let medium = Medium::new(Variation::U2, shape, Parameters::new(0.35, amplitude, period)).unwrap();
        let run = || solve(black_box(&medium), tolerance);
        if let Some(criterion) = &mut criterion {
            criterion.bench_function(&name, |bencher| bencher.iter(run));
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
    }
}
