//! Tests of the certified route. Most compare an enclosure with a closed form, or two algorithms with each other.

mod catalogue;
mod conventions;
mod integrals;
mod properties;
mod signs;
mod values;

use super::enclose;
use crate::Result;
use crate::expr::{Definitions, Expr, Scope, parse};
use crate::flint::{Ball, Prec};

fn read(text: &str) -> Expr {
    let parsed = parse(text, &Scope::default()).unwrap_or_else(|error| panic!("{text}: {error}"));
    Definitions::default().expand(&parsed.value).unwrap()
}

fn value(text: &str, prec: Prec) -> Result<Ball> {
    enclose(&read(text), &[], prec)
}

/// Checks lines of the form `left = right`: both sides overlap, agree to `bits`, and are real together.
fn check_equal(lines: &str, prec: Prec, bits: i64) {
    let mut faults = Vec::new();
    for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (left, right) = line.rsplit_once(" = ").unwrap();
        let expected = value(right, prec + 64).unwrap();

        let found = value(left, prec);
        let scale = if expected.is_zero() { 0.0 } else { expected.log2_upper() };
        match found {
            Ok(ball) if !ball.overlaps(&expected) => faults.push(format!("WRONG {line}: {ball:?}, not {expected:?}")),
            Ok(ball) if !ball.is_finite() || ball.radius().log2_upper() > scale - bits as f64 => {
                faults.push(format!("wide {line}: {ball:?}"))
            }
            Ok(ball) if expected.is_real() && !ball.is_real() && !line.contains(" i ") => {
                faults.push(format!("not real {line}: {ball:?}"))
            }
            Ok(_) => {}
            Err(error) => faults.push(format!("failed {line}: {error}")),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
