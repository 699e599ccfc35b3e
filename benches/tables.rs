//! The cost of a printed row, on one core.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use frontproof::model::Model;
use frontproof::quantity::Accuracy;
use frontproof::table::{Format, Table};

fn rows(criterion: &mut Criterion) {
    let cases = [
        ("c_proj", "sine", 50, 20_000),
        ("c_proj", "sine", 1000, 1000),
        ("c_avg2", "sine", 50, 1000),
        ("c_avg2", "sine", 1000, 100),
        ("c_proj", "square", 50, 20),
        ("A_crit_avg2", "sine", 50, 20),
    ];
    let one_core = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let mut group = criterion.benchmark_group("rows");
    for (column, shape, digits, count) in cases {
        let model = Model::varying("u2").unwrap().with_shape(shape).unwrap();
        let table = Table::new(&model, &[column], &["u2=0.35", "A=0.1", &format!("L=1:100:{count}")]).unwrap();
        let table = table.with_accuracy(Accuracy::digits(digits).unwrap());
        group.sample_size(10).throughput(Throughput::Elements(count));
        group.bench_function(format!("{column}, {shape}, {digits} digits"), |bencher| {
            bencher.iter(|| one_core.install(|| table.write(Format::Csv, &mut std::io::sink()).unwrap()));
        });
    }
    group.finish();
}

criterion_group!(benches, rows);
criterion_main!(benches);
