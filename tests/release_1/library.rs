//! Every public function, type, field and variant, by the path and with the type that the release gave it.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::ControlFlow;
use std::process::ExitCode;

use frontproof::audit::{self, Audit, Claim, Correction, Coverage, Discrepancy, Unchecked, assert_holds};
use frontproof::model::{Model, Shape, Variation};
use frontproof::pde::{self, Estimate, Euler, Medium, Options, Parameters, Scheme, Simulation, Trace, Warning};
use frontproof::quantity::{Accuracy, ClosedForm, Language, Number, derive, evaluate};
use frontproof::table::{CheckedCell, Comparison, Finding, Format, Row, Table, compare};
use frontproof::{Error, ErrorKind, Judgement, Result, Verdict, Witness, check};
use rug::{Float, Rational};

use crate::{read, stored};

/// Compiles only if each type has these traits, and can be shared between threads.
macro_rules! implement {
    ([$($bounds:tt)+] $($type:ty),+) => {
        const _: () = {
            const fn has<T: $($bounds)+ + Send + Sync + Unpin + 'static>() {}
            $(has::<$type>();)+
        };
    };
}

implement!([Clone] Model, Table);
implement!([Clone + Debug] Audit, ClosedForm, Row, CheckedCell, Comparison);
implement!([Clone + Debug + PartialEq] Error, Variation, Shape, Variation<i32>, Shape<i32>, Medium, Trace, Number, Finding);
implement!([Clone + Debug + Eq] Judgement, Witness, audit::Outcome, Claim, Correction, Unchecked, Coverage, Discrepancy);
implement!([Copy + Debug + PartialEq] Accuracy, Estimate, Euler, Options, Parameters, Scheme, Simulation, Warning);
implement!([Copy + Debug + Eq] ErrorKind, Verdict, Language, Format, pde::Outcome);
implement!([Default] Model, Accuracy, Language, Number, Format, Comparison, Euler, Options);
implement!([Display] Error, Verdict, Number, Warning, pde::Outcome);
implement!([Hash + serde::Serialize + serde::de::DeserializeOwned] Verdict);
implement!([std::error::Error + std::panic::UnwindSafe] Error);
const _: fn() -> ExitCode = frontproof::cli::main;

fn ratio(top: i32, bottom: i32) -> Rational {
    Rational::from((top, bottom))
}

fn some(text: &str) -> Option<String> {
    Some(text.to_owned())
}

#[test]
fn statements() -> Result<()> {
    assert_eq!(check(r"\sqrt{x^2} = x", &["x > 0"])?.verdict, Verdict::Proved);
    let Judgement { verdict, reason, witness, mend, steps, warnings, .. } = check("(a - 1)^2 = a^2 + 2 a + 1", &[])?;
    let Witness { at, left, right, difference, .. } = witness.unwrap();
    let at: Vec<(String, String)> = at;
    let a = at[0].1.parse::<Rational>().unwrap().to_f64();
    let [left, right]: [f64; 2] = [left, right].map(|value: String| value.parse().unwrap());
    assert!(at[0].0 == "a" && (right - left - 4.0 * a).abs() < 1e-9 * right.abs());
    let _: ([Option<String>; 2], Vec<String>) = ([reason, difference], steps);
    assert!(verdict == Verdict::Refuted && mend.is_some_and(|mend: String| mend.contains("sign")));
    assert_eq!(warnings, Vec::<String>::new());

    for (verdict, word, holds) in [
        (Verdict::Proved, "proved", true),
        (Verdict::Agrees, "agrees", true),
        (Verdict::Refuted, "refuted", false),
        (Verdict::Undecided, "undecided", false),
        (Verdict::Reproduced, "reproduced", true),
        (Verdict::NotReproduced, "not-reproduced", false),
    ] {
        assert_eq!((&*verdict.to_string(), verdict.holds()), (word, holds));
        assert_eq!(serde_json::to_value(verdict).unwrap(), word);
        assert_eq!(serde_json::from_value::<Verdict>(word.into()).unwrap(), verdict);
    }
    Ok(())
}

#[test]
fn errors() {
    let undefined: Result<Number, Error> = evaluate("1/0", &Model::default(), &[], Accuracy::default());
    assert_eq!(undefined.unwrap_err().kind(), ErrorKind::Undefined);
    assert_eq!(check("x = (", &[]).unwrap_err().kind(), ErrorKind::Input);
    assert_eq!(Accuracy::digits(0).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(Audit::open([stored("absent.toml")]).run().unwrap_err().kind(), ErrorKind::Io);
    for kind in [ErrorKind::Accuracy, ErrorKind::Internal] {
        let error = Error::new(kind, "mine");
        assert_eq!((error.kind(), error.message(), &*error.to_string()), (kind, "mine", "mine"));
    }
}

#[test]
fn audits() -> Result<()> {
    assert_holds(stored("kink.toml"));
    assert!(std::panic::catch_unwind(|| assert_holds(stored("draft.toml"))).is_err());
    assert!(Audit::bundled().only("speed-u2").run()?.passed());

    let outcome = Audit::open([stored("kink.toml")]).against(stored("paper.tex")).without_simulations().run()?;
    assert_eq!((outcome.passed(), outcome.count(Verdict::Proved), outcome.count(Verdict::Refuted)), (false, 9usize, 3));
    let audit::Outcome { claims, unchecked, coverage, .. } = outcome;
    let (claims, unchecked): (Vec<Claim>, Vec<Unchecked>) = (claims, unchecked);
    assert!(claims.iter().all(Claim::met));

    let Claim { id, label, section, file, about, statement, assumptions, expect, judgement, remark, printed, .. } =
        claims[0].clone();
    assert_eq!([id, section], ["slope", "A kink"].map(String::from));
    assert_eq!(
        [label, about, remark, printed],
        [some("eq:pair"), some("The slope of $U$."), some("For every $x$."), None]
    );
    assert_eq!(file, Some(stored("kink.toml").display().to_string()));
    let (statement, assumptions): (String, Vec<String>) = (statement, assumptions);
    assert!(statement.starts_with("U'(x) =") && assumptions.contains(&"w > 0".to_owned()));
    assert_eq!(expect, Some(judgement.verdict));

    let Correction { statement, judgement, why, reach, .. } = claims[2].correction.clone().unwrap();
    assert_eq!((Some(statement), judgement.verdict), (some(r"N = \frac{4 w}{3}"), Verdict::Proved));
    assert_eq!([why, reach], [some("A factor 2 is lost."), some("No later formula uses it.")]);

    let Unchecked { section, label, formulas, why, .. } = unchecked[0].clone();
    assert_eq!([Some(section), label, Some(why)], [some("A kink"), some("eq:ansatz"), some("An ansatz.")]);
    assert_eq!(formulas, vec!["u(x, t) = U(x - c t)".to_owned()]);

    let Coverage { equations, uncovered, mismatched, .. } = coverage.unwrap();
    let [uncovered, mismatched]: [Vec<Discrepancy>; 2] = [uncovered, mismatched];
    let Discrepancy { id, label, line, formula, .. } = uncovered[0].clone();
    assert_eq!((equations, id, label, line), (6usize, None::<String>, some("eq:double"), Some(14usize)));
    assert_eq!((Some(formula), &mismatched[0].id), (some(r"\sin 2 a = 2 \sin a \cos a"), &some("mismatch")));
    Ok(())
}

#[test]
fn quantities() -> Result<()> {
    let at = [("u2", ratio(7, 20)), ("A", ratio(1, 10)), ("L", ratio(10, 1))];
    let accuracy = Accuracy::digits(6usize)?.with_tolerance(1e-4)?;
    let speed: Number = evaluate("c_proj", &Model::with_kappa("u (u - 1)")?.with_shape("sine")?, &at, accuracy)?;
    assert_eq!((&*speed.to_string(), speed.to_f64(), speed.error()), ("0.194019", 0.194019f64, None::<f64>));
    assert_eq!(speed.to_rational(), Some(ratio(194_019, 1_000_000)));
    assert_eq!(speed.to_float(53u32), Float::with_val(53, 0.194019));
    let model = Model::varying("u2")?;
    let names = "c K_c width c_harm A_crit_proj H1 H2 H3 H4 H5 c_avg2 A_crit_avg2 c2 c_quad c_sextic c_pde A_crit_pde";
    for (index, name) in names.split(' ').enumerate() {
        let value = evaluate(name, &model, &at, accuracy)?;
        assert!(value.to_f64().is_finite() && value.error().is_some() == (index >= 12), "{name} is {value}");
    }

    let form: ClosedForm = derive(r"\int_0^\infty e^{-w x} dx", &Model::default(), &["w > 0"])?;
    let conditions: &[String] = form.conditions();
    assert_eq!(conditions, ["w > 0"]);
    assert_eq!((form.emit(Language::Text)?, Language::default()), ("1/w".to_owned(), Language::Text));
    for language in [Language::Latex, Language::Sympy, Language::Mathematica, Language::C, Language::Rust] {
        assert!(form.emit(language)?.contains('w'));
    }
    Ok(())
}

#[test]
fn tables() -> Result<()> {
    let model = Model::varying("u2")?;
    let grid = ["u2=0.35", "A=0.1", "L=1:100:4log"].map(String::from);
    let table = Table::new(&model, &["c_proj", "c_avg2/c"], &grid)?.with_accuracy(Accuracy::digits(8)?);
    assert_eq!((table.row_count(), table.warnings(), Format::default()), (4u64, Vec::<String>::new(), Format::Csv));
    for (format, name) in
        [(Format::Csv, "csv"), (Format::Json, "json"), (Format::Latex, "tex"), (Format::Markdown, "md")]
    {
        let mut text = Vec::new();
        assert_eq!(table.write(format, &mut text)?, 0u64);
        assert_eq!(String::from_utf8(text).unwrap(), read(stored(&format!("table.{name}"))));
    }

    let table = Table::with_values(&Model::default(), &["1/x"], &[("x", &[ratio(0, 1), ratio(4, 1)])])?;
    let rows: Vec<Row> = table.rows()?;
    let Row { at, cells, .. } = rows[1].clone();
    let (at, cells): (Vec<Number>, Vec<Result<Number>>) = (at, cells);
    assert!(rows[0].cells[0].is_err() && at[0].to_f64() == 4.0 && cells[0].clone()?.to_f64() == 0.25);
    let mut visits = 0;
    table.for_each_row(|_: Row| {
        visits += 1;
        ControlFlow::Break(())
    })?;
    assert_eq!(visits, 1);

    let text = "L,c_proj,1/(L - 10),note\n10,0.194020,1,a\n100,0.158776,,b\n";
    let Comparison { cells, warnings, .. } = compare(text, &model, &[("u2", ratio(7, 20)), ("A", ratio(1, 10))])?;
    let (cells, warnings): (Vec<CheckedCell>, Vec<String>) = (cells, warnings);
    let CheckedCell { line, column, text, digits, right_digits, reference, finding, .. } = cells[0].clone();
    assert_eq!(([line, digits, right_digits], finding), ([2usize, 6, 5], Finding::Wrong));
    assert_eq!([column, text], ["c_proj", "0.194020"].map(String::from));
    assert_eq!(reference.as_ref().map(Number::to_f64), Some(0.194019428));
    assert!(matches!(&cells[1].finding, Finding::NoValue(why) if why.kind() == ErrorKind::Undefined));
    assert!(cells[2].finding == Finding::Right && warnings[0].contains("note"));
    assert_ne!(Finding::Consistent, Finding::Unchecked(Error::new(ErrorKind::Accuracy, "mine")));
    Ok(())
}

#[test]
fn media() -> Result<()> {
    let standard = Parameters::new(0.35, 0.1, 20.0);
    let Parameters { u1, u2, u3, k, diffusion, amplitude, period, .. } = standard;
    assert_eq!([u1, u2, u3, k, diffusion, amplitude, period], [0f64, 0.35, 1.0, 1.0, 1.0, 0.1, 20.0]);
    for (variation, shape) in [
        (Variation::U1, Shape::Sine),
        (Variation::U3, Shape::Square),
        (Variation::K, Shape::Triangle),
        (Variation::D, Shape::Fourier(vec![(1.0, 0.0), (0.0, 0.25)])),
        (Variation::Kappa(vec![0.0, -1.0, 1.0]), Shape::Sine),
    ] {
        let medium = Medium::new(variation.clone(), shape.clone(), standard)?;
        assert_eq!((medium.variation(), medium.shape(), medium.parameters()), (&variation, &shape, standard));
    }
    let mut strong = standard;
    strong.amplitude = 0.4;
    let warnings: Vec<Warning> = Medium::new(Variation::U2, Shape::Sine, strong)?.warnings();
    assert!(matches!(warnings[..], [Warning::NotLocallyBistable { limit }] if f64::abs(limit - 0.35) < 1e-6));
    Ok(())
}

#[test]
fn simulations() -> Result<()> {
    const SPEED: f64 = 0.17294994089;
    let medium = Medium::new(Variation::U2, Shape::Sine, Parameters::new(0.35, 0.1, 20.0))?;
    let mut options = Options::new(1e-4);
    assert_eq!((options.tolerance, options.scheme, Options::default().tolerance), (1e-4f64, Scheme::Spectral, 1e-8));
    let Simulation { outcome, speed, error, .. } = pde::simulate(&medium, &options)?;
    assert!(outcome == pde::Outcome::Propagating && f64::abs(speed - SPEED) <= error && error < 1e-4);
    assert_eq!(format!("{outcome} {}", pde::Outcome::Pinned), "propagating pinned");

    let Trace { positions, field, .. } = pde::trace(&medium, &options, &[0.0, 1.0], &[0.0])?;
    let (positions, field): (Vec<f64>, Vec<Vec<f64>>) = (positions, field);
    assert!(positions[1] > positions[0] && (field[0][0] - 0.5).abs() < 1e-3);

    type Estimator = fn(&Medium, f64) -> Result<Estimate>;
    let estimators: [(Estimator, f64); 4] = [
        (pde::critical_amplitude, 0.170423),
        (pde::quadratic_response, -3.50957),
        (pde::quadratic_speed, 0.173523),
        (pde::sextic_speed, 0.172950),
    ];
    for (estimator, released) in estimators {
        let Estimate { value, error, .. } = estimator(&medium, 1e-4)?;
        assert!((value - released).abs() <= error + 1e-5 && error <= 1e-4 * value.abs(), "{value} for {released}");
    }

    let mut euler = Euler::default();
    (euler.dx, euler.dt, euler.periods) = (Some(0.5f64), Some(0.05f64), Some(2u32));
    options.scheme = Scheme::Euler(euler);
    assert!((pde::simulate(&medium, &options)?.speed - 0.1797515).abs() < 1e-4);
    Ok(())
}
