//! The PDE beside the theory and beside an independent solver, as snapshots.
//!
//! Each number is computed far more accurately than it is shown, so that the snapshots hold on any processor.

mod common;

use std::f64::consts::PI;
use std::fmt::Write;

use frontproof::model::Model;
use frontproof::quantity::Accuracy;
use frontproof::table::Table;

/// For each point of the grid, each column's value and error, or nothing where it has none.
fn table(vary: &str, shape: &str, columns: &[&str], at: &str, tolerance: f64) -> Vec<Vec<Option<(f64, f64)>>> {
    let model = Model::varying(vary).unwrap().with_shape(shape).unwrap();
    let accuracy = Accuracy::digits(17).unwrap().with_tolerance(tolerance).unwrap();
    let table = Table::new(&model, columns, &at.split(' ').collect::<Vec<_>>()).unwrap().with_accuracy(accuracy);
    let pair = |cell: frontproof::quantity::Number| (cell.to_f64(), cell.error().unwrap_or(0.0));
    table
        .rows()
        .unwrap()
        .into_iter()
        .map(|row| row.cells.into_iter().map(|cell| cell.ok().map(pair)).collect())
        .collect()
}

fn value(vary: &str, shape: &str, column: &str, at: &str, tolerance: f64) -> (f64, f64) {
    table(vary, shape, &[column], at, tolerance)[0][0].unwrap_or_else(|| panic!("{column} has no value at {at}"))
}

#[track_caller]
fn shown((value, error): (f64, f64), decimals: usize) -> String {
    assert!(error < 0.2 * 0.1_f64.powi(decimals as i32), "{value} ± {error} does not support {decimals} decimals");
    format!("{value:.decimals$}")
}

#[test]
fn the_homogeneous_speed() {
    let mut text = String::from("parameters: PDE, exact\n");
    for at in ["u2=0.05", "u2=0.35", "u2=0.49", "u2=0.8", "u1=1 u2=1.7 u3=3 k=0.5 D=0.2"] {
        let [pde, exact] = ["c_pde", "c"].map(|column| value("u2", "sine", column, &format!("{at} A=0 L=10"), 1e-10));
        assert!((pde.0 - exact.0).abs() <= pde.1, "{at}");
        writeln!(text, "{at}: {} {}", shown(pde, 9), shown(exact, 9)).unwrap();
    }
    common::snapshot("pde_homogeneous", &text);
}

#[test]
fn values_from_an_independent_solver() {
    let cases = [
        ("c_pde", "u2", "sine", "A=0.3 L=3", 0.213_625_854_275, 1e-11),
        ("c_pde", "u2", "sine", "A=0.1 L=20", 0.172_949_940_888_6, 1e-11),
        ("c_pde", "u3", "sine", "A=0.5 L=4", 0.236_839_886_536_8, 1.7e-11),
        ("c_pde", "k", "sine", "A=0.5 L=12", 0.183_111_822_372_6, 1e-11),
        ("c_pde", "u1", "sine", "A=0.1 L=10", 0.194_880_594_385_1, 1e-11),
        ("c_pde", "u2", "square", "A=0.1 L=10", 0.184_967_862_481, 1.7e-9),
        ("A_crit_pde", "u2", "sine", "L=15", 0.188_772_100_25, 1e-8),
        ("A_crit_pde", "u2", "sine", "L=8", 0.400_857_684_7, 1e-6),
    ];
    let mut text = String::from("u2 = 0.35: this solver, the reference\n");
    for (column, vary, shape, at, reference, its_error) in cases {
        let found = value(vary, shape, column, &format!("u2=0.35 {at}"), 1e-10);
        assert!((found.0 - reference).abs() <= found.1 + its_error, "{column} at {at}: {found:?}");
        writeln!(text, "{column} {vary} {shape} {at}: {} {reference} ± {its_error:e}", shown(found, 9)).unwrap();
    }
    common::snapshot("pde_reference", &text);
}

#[test]
fn the_methods_at_short_middle_and_long_periods() {
    let mut text = String::from("speed/c at u2 = 0.35\nvary A     L     PDE       proj      avg2      harm\n");
    for (vary, amplitude) in [("u1", 0.1), ("u2", 0.1), ("u3", 0.2), ("k", 0.5), ("D", 0.5)] {
        for period in [1, 10, 100] {
            write!(text, "{vary:<4} {amplitude:<5} {period:<5}").unwrap();
            for column in ["c_pde/c", "c_proj/c", "c_avg2/c", "c_harm/c"] {
                let cell = table(vary, "sine", &[column], &format!("u2=0.35 A={amplitude} L={period}"), 1e-8)[0][0];
                write!(text, " {:<9}", cell.map_or("-".into(), |cell| shown(cell, 6))).unwrap();
            }
            text = text.trim_end().to_owned() + "\n";
        }
    }
    common::snapshot("pde_methods", &text);
}

#[test]
fn short_periods_follow_the_derived_coefficient() {
    let mut text =
        String::from("(speed - c)/(A L)² as L → 0, at u2 = 0.35 and A = 0.3\nvary: PDE, c2, derived H5, printed H5\n");
    let printed = value("u2", "sine", "c", "u2=0.35", 1e-8).0 / (8.0 * PI * PI);
    for (vary, printed_holds) in [("u2", true), ("u3", false)] {
        // The next term is smaller by L², and two periods remove it.
        let limit = |column: &str| {
            let [coarse, fine] =
                [0.4, 0.2].map(|period| value(vary, "sine", column, &format!("u2=0.35 A=0.3 L={period}"), 1e-10));
            ((4.0 * fine.0 - coarse.0) / 3.0, (4.0 * fine.1 + coarse.1) / 3.0)
        };
        let [pde, response, derived] = ["(c_pde - c)/(A*L)^2", "c2/L^2", "H5/A^2"].map(limit);
        assert!(
            (pde.0 / derived.0 - 1.0).abs() < 1e-4 && (response.0 / derived.0 - 1.0).abs() < 1e-4,
            "{pde:?} {derived:?}"
        );
        assert_eq!((pde.0 / printed - 1.0).abs() < 1e-2, printed_holds);
        writeln!(text, "{vary}: {}", [pde, response, derived, (printed, 0.0)].map(|each| shown(each, 6)).join(" "))
            .unwrap();
    }
    common::snapshot("pde_short_periods", &text);
}

#[test]
fn long_periods_follow_the_harmonic_mean() {
    let mut text = String::from("PDE/harmonic mean - 1 at u2 = 0.35\nvary, A: L = 250, L = 1000\n");
    for (vary, amplitude) in [("u1", 0.1), ("u2", 0.1), ("u3", 0.2), ("k", 0.5), ("D", 0.5)] {
        let gap = |period| value(vary, "sine", "c_pde/c_harm - 1", &format!("u2=0.35 A={amplitude} L={period}"), 1e-8);
        let (near, far) = (gap(250), gap(1000));
        assert!((near.0 / far.0 - 16.0).abs() < 0.5, "{vary}: the gap does not fall like 1/L²: {near:?} {far:?}");
        writeln!(text, "{vary} {amplitude}: {} {}", shown(near, 7), shown(far, 7)).unwrap();
    }
    common::snapshot("pde_long_periods", &text);
}

#[test]
fn the_response_formulas_beat_the_projection_method() {
    let mut text = String::from(
        "worst |formula - PDE|/c at u2 = 0.35, over 33 periods from 2 to 80\nvary, A: c_proj, c_quad, c_sextic\n",
    );
    for (vary, amplitude) in [("u2", 0.12), ("u3", 0.25), ("k", 0.6)] {
        let columns = ["(c_proj - c_pde)/c", "(c_quad - c_pde)/c", "(c_sextic - c_pde)/c"];
        let rows = table(vary, "sine", &columns, &format!("u2=0.35 A={amplitude} L=2:80:33log"), 1e-7);
        let worst = |column: usize| rows.iter().map(|row| row[column].unwrap().0.abs()).fold(0.0, f64::max);
        let [projection, quadratic, sextic] = [0, 1, 2].map(worst);
        assert!(quadratic <= 0.6 * projection && sextic < 0.005, "{vary}: {projection} {quadratic} {sextic}");
        writeln!(text, "{vary} {amplitude}: {projection:.5} {quadratic:.5} {sextic:.5}").unwrap();
    }
    common::snapshot("pde_response_errors", &text);
}
