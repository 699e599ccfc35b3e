//! Certified integrals from their definitions. `benches/peers/integral.py` times the first two in other tools.
//!
//! The public API switches to closed forms at high precision, so the private modules are compiled in here.

#[allow(unused)]
#[path = "../src/budget.rs"]
mod budget;
#[allow(unused)]
#[path = "../src/certified/mod.rs"]
mod certified;
#[allow(unused)]
#[path = "../src/error.rs"]
mod error;
#[allow(unused)]
#[path = "../src/expr/mod.rs"]
mod expr;
#[allow(unused)]
#[path = "../src/flint/mod.rs"]
mod flint;

use std::time::Duration;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use error::{Error, ErrorKind, Result};
use expr::{Definitions, Scope, parse};

/// The adjoint mode against a sinusoidal variation of `u2`, for `u2 = 0.35`, `L = 10` and `φ = 1`.
const PROJECTION: &str = r"\int_{-\infty}^{\infty} e^{0.15 \sqrt{2} x} \left(\frac{d}{dx} U\right) U (1 - U)
    \sin\frac{2\pi (x + 1)}{10} \, dx";
const LOGISTIC: &str = r"\frac{1}{1 + e^{x/\sqrt{2}}}";
const TANH: &str = r"\frac{1 - \tanh\frac{x}{2\sqrt{2}}}{2}";

fn integrals(criterion: &mut Criterion) {
    let front = |profile: &str| PROJECTION.replace('U', &format!("({profile})"));
    let cases = [
        ("projection", front(LOGISTIC), 50),
        ("projection", front(LOGISTIC), 20),
        ("projection by tanh", front(TANH), 20),
        ("mean over a period", r"\int_0^1 \frac{dx}{\sqrt{1 + 0.6 \sin 2\pi x}}".into(), 50),
        ("singular end", r"\int_0^\infty \frac{x^{1/2}}{e^x - 1} dx".into(), 50),
        ("oscillating tail", r"\int_0^\infty \frac{\cos 2x}{1 + x^2} dx".into(), 50),
        ("projection", front(LOGISTIC), 1000),
    ];
    let mut group = criterion.benchmark_group("certified");
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    for (name, formula, digits) in cases {
        let parsed = parse(&formula, &Scope::default()).and_then(|parsed| Definitions::default().expand(&parsed.value));
        let (integral, bits) = (parsed.unwrap(), (f64::from(digits) * std::f64::consts::LOG2_10).ceil() as i64);
        let enclose = || assert!(certified::enclose(&integral, &[], bits + 4).unwrap().accuracy() >= bits);
        group.bench_function(format!("{name}, {digits} digits"), |bencher| bencher.iter(enclose));
    }
    group.finish();
}

criterion_group!(benches, integrals);
criterion_main!(benches);
