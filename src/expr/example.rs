//! Examples for unknown functions, with which a statement about all functions can fail at a point.

use super::{Expr, Func, Name};

/// A smooth function that decays, and that has no symmetry. `seed` tells the functions of one statement apart.
pub(super) fn example(parameters: &[Name], seed: i64, is_complex: bool) -> Expr {
    let weighted = |first: i64, power: i64| {
        Expr::sum(parameters.iter().zip(first + seed..).map(|(name, below)| Expr::sym(name).powi(power) / below))
    };
    let real = (weighted(2, 1) - weighted(3, 2)).call(Func::Exp) * (seed + 2);
    if is_complex {
        real * (Expr::i() * (weighted(1, 1) + weighted(5, 2) + 1)).call(Func::Exp)
    } else {
        real * (weighted(1, 1) + 1)
    }
}
