//! The exact route and the audit. `benches/peers/audit.py` sets the audit beside SymPy.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use frontproof::audit::Audit;
use frontproof::{Verdict, check};

const NORM: &str = r"\int_{-\infty}^{\infty} e^{c x} (\frac{d}{dx}\frac{1}{1+e^{x/\sqrt2}})^2 dx
    = \frac{\pi c (1-2c^2)}{6\sin(\sqrt2 \pi c)}";

fn engine(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engine");
    group.sample_size(10);
    group.bench_function("exact integral, proved and cross-checked", |bench| {
        bench.iter(|| assert_eq!(check(black_box(NORM), &["-1 < c < 1"]).unwrap().verdict, Verdict::Proved));
    });
    group.bench_function("audit of the formula claims", |bench| {
        bench.iter(|| assert!(Audit::bundled().without_simulations().run().unwrap().passed()));
    });
    group.finish();
}

criterion_group!(benches, engine);
criterion_main!(benches);
