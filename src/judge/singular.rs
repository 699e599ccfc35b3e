//! Where a formula is not analytic, read off its nodes and the catalogue of functions.

use super::Domain;
use crate::expr::{Constant, Expr, Func, Kind, Name, Relation, Singularity};

/// Where this node is not analytic in its own operands.
pub(super) fn singularities(node: &Expr) -> Vec<Singularity> {
    match node.kind() {
        Kind::Div(_, bottom) => vec![Singularity::Pole(bottom.clone())],
        Kind::Pow(base, _) if *base.kind() == Kind::Const(Constant::E) => Vec::new(),
        Kind::Pow(base, exponent) => {
            let power = exponent.as_rational();
            let mut all = Vec::new();
            if power.as_ref().is_some_and(|power| *power < 0) {
                all.push(Singularity::Pole(base.clone()));
            }
            if !power.is_some_and(|power| power.is_integer()) {
                all.push(Singularity::Cut(base.clone()));
            }
            all
        }
        Kind::Call(f, args) => f.singularities(args),
        Kind::Num(_) | Kind::Const(_) | Kind::Sym(_) | Kind::Add(_) | Kind::Mul(_) | Kind::Neg(_) => Vec::new(),
        // An unknown function is smooth.
        Kind::Apply { .. } => Vec::new(),
        _ => vec![Singularity::Unlisted],
    }
}

/// The values at whose zeros `e` certainly has no value. Nothing under an integral, a sum or a limit counts.
pub(super) fn divisors(e: &Expr) -> Vec<Expr> {
    let mut found = Vec::new();
    for node in e.nodes_where(|kind| kind.bound().is_none() && !matches!(kind, Kind::Cases(_))) {
        // The catalogue's poles of a function with parameters may be absent for some of those.
        if matches!(node.kind(), Kind::Call(_, args) if args.len() > 1) {
            continue;
        }
        for singularity in singularities(node) {
            if let Singularity::Pole(value) = singularity
                && !found.contains(&value)
                && !matches!(node.kind(), Kind::Call(f, _) if *f != Func::Log && !f.is_trigonometric())
            {
                found.push(value);
            }
        }
    }
    found
}

/// Whether `e` may have a pole or a jump in these variables, across which its derivatives say nothing.
pub(super) fn may_break(e: &Expr, variables: &[Name], domain: &Domain) -> bool {
    let moves = |e: &Expr| variables.iter().any(|var| e.depends_on(var));
    let is_positive = |value: &Expr| domain.shows(value, Relation::Greater);
    let breaks = |singularity: Singularity| match singularity {
        Singularity::Kink(_) | Singularity::NotHolomorphic(_) => false,
        Singularity::Pole(value) | Singularity::Jump(value) => {
            moves(&value) && !is_positive(&value) && !is_positive(&-value)
        }
        // A real value runs along a cut, and never across it.
        Singularity::Cut(value) => moves(&value) && !domain.is_real(&value) && !is_positive(&value.call(Func::Re)),
        Singularity::Poles(value) => moves(&value) && !is_positive(&value),
        _ => true,
    };
    let is_plain = |kind: &Kind| !matches!(kind, Kind::Antiderivative { .. });
    let nodes = e.nodes_where(is_plain).into_iter().filter(|node| is_plain(node.kind()) && moves(node));
    nodes.flat_map(singularities).any(breaks)
}

/// Whether `e` stays continuous where the symbols of `thin` move, as far as it is defined.
///
/// Integrals count as continuous: those with a closed form are, and any other cancels from a proof as a whole.
pub(super) fn is_continuous(e: &Expr, thin: &Expr) -> bool {
    let moving = thin.symbols();
    !e.any(|kind| match kind {
        Kind::Call(f, _) => !f.is_continuous(),
        // `x^y` jumps at the origin.
        Kind::Pow(base, exponent) => !exponent.symbols().is_disjoint(&moving) && !base.symbols().is_disjoint(&moving),
        Kind::Limit { .. } | Kind::Cases(_) => true,
        _ => false,
    })
}
